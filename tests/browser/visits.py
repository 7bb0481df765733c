"""Steps that browser tests share."""

import os
from pathlib import Path

from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect

DESKTOP = {"width": 1280, "height": 900}
PHONE = {"width": 390, "height": 800}
FIND_VIOLATIONS = Path(__file__).with_name("accessibility.js").read_text()


def sign_in(page, site, login, password):
    page.goto(f"{site.url}/accounts/login/")
    page.locator("[name=login]").fill(login)
    page.locator("[name=password]").fill(password)
    with page.expect_navigation():
        page.locator("[name=password]").press("Enter")
    return page


def inspect(page, name):
    """Fails the test, at its end, unless the page is accessible and fits a phone. SCREENSHOTS names a folder for it."""
    page.wait_for_load_state()
    page.evaluate(f"window.axe || (() => {{ {AXE_SCRIPT}\n}})(); null")
    serious = [": ".join(violation) for violation in page.evaluate(FIND_VIOLATIONS)]
    viewport, too_wide = page.viewport_size, []
    for label, size in {"desktop": DESKTOP, "phone": PHONE}.items():
        page.set_viewport_size(size)
        if folder := os.environ.get("SCREENSHOTS"):
            page.wait_for_timeout(500)
            page.screenshot(path=Path(folder) / f"{name}-{label}.png", full_page=True)
        if page.evaluate("document.documentElement.scrollWidth") > size["width"]:
            too_wide.append(label)
    page.set_viewport_size(viewport)
    page.errors += [f"{name}: {each}" for each in serious] + [f"{name}: too wide for a {size}" for size in too_wide]


def click_point(page, chart, index):
    """Clicks a point of a scatter chart with the mouse, and returns what the point stands for."""
    chart.scroll_into_view_if_needed()
    expect(chart).to_have_attribute("data-drawn", "true")
    point = chart.evaluate(
        """(element, index) => {
            const chart = echarts.getInstanceByDom(element);
            const point = chart.getOption().series[0].data.at(index);
            return {at: chart.convertToPixel({seriesIndex: 0}, point.value), plan: point.plan};
        }""",
        index,
    )
    chart.click(position=dict(zip("xy", point["at"], strict=True)))
    return point["plan"]


def wait_for_plans(page):
    """The first run on a machine also compiles the search."""
    expect(page.locator("#plan")).to_be_visible(timeout=240_000)
