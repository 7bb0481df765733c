"""From a front to published teams and the year's report, on the demo, against a real worker."""

import csv
import re

from playwright.sync_api import expect

from teambuilder.importing.reading import read_table
from tests.browser.loading import once_loaded
from tests.browser.pickers import pick
from tests.browser.visits import inspect, sign_in, wait_for_plans

TOGETHER = ("王芳", "李伟")
# No single swap may move either of these two, so steps that need one choose somebody else.
IN_THE_RULE = re.compile("|".join(TOGETHER))


def team(page, index):
    return page.locator(f"section[data-position='{index}/'] button.person .clipped")


def download(page, link, path):
    with page.expect_download() as started:
        page.get_by_role("link", name=link).click()
    started.value.save_as(path)
    return path


def test_a_teacher_sets_a_rule_chooses_adjusts_rebuilds_and_publishes(demo, new_page, tmp_path):
    page = sign_in(new_page(), demo, "teacher", demo.passwords["teacher"])
    inspect(page, "home-teacher")
    page.get_by_role("link", name="All builds").click()
    inspect(page, "builds")
    page.get_by_role("link", name="five competitions").click()
    page.get_by_text("Add a rule").click()
    page.get_by_role("link", name="Keep students together").click()
    for name in TOGETHER:
        pick(page.get_by_role("combobox", name="Students"), name)
    inspect(page, "rule")
    page.get_by_role("button", name="Add rule").click()
    expect(page.get_by_text("王芳 and 李伟 must be together")).to_be_visible()
    inspect(page, "build")
    page.get_by_role("button", name="Build teams").click()
    wait_for_plans(page)
    expect(page.get_by_text("Against random teams")).to_be_visible()
    inspect(page, "run")

    page.get_by_role("slider").press("End")
    expect(page.locator("#plan h2").first).to_contain_text("Fairest")
    page.get_by_role("slider").press("Home")
    expect(page.locator("#plan h2").first).to_contain_text("Strongest")
    page.locator(".members button").first.click()
    expect(page.get_by_text("Strength in this seat")).to_be_visible()
    inspect(page, "reason-member")
    page.keyboard.press("Escape")
    page.locator("#people button").filter(has_not_text=IN_THE_RULE).first.click()
    expect(page.get_by_text("The best way to seat them")).to_be_visible()
    page.keyboard.press("Escape")
    page.get_by_role("link", name="Compare", exact=True).click()
    expect(page.locator("mark").first).to_be_visible()
    inspect(page, "side-by-side")
    page.get_by_role("link", name="Go on with Plan 1", exact=True).click()

    page.get_by_role("button", name="Adjust", exact=True).click()
    once_loaded(team(page, 1).first)
    first, second, scores = team(page, 0).all_inner_texts(), team(page, 1).all_inner_texts(), page.inner_text("#scores")
    team(page, 0).first.drag_to(team(page, 1).first)
    expect(team(page, 0)).to_have_text([second[0], *first[1:]])
    newcomer = page.locator("#people button").first.inner_text()
    page.locator("#people button").first.drag_to(team(page, 0).last)
    expect(team(page, 0).last).to_have_text(newcomer)
    expect(page.locator("#scores")).not_to_have_text(scores, use_inner_text=True)
    page.keyboard.press("Control+z")
    expect(team(page, 0).last).to_have_text(first[-1])
    page.keyboard.press("Control+z")
    expect(team(page, 0)).to_have_text(first)
    assert page.inner_text("#scores") == scores

    colleague = sign_in(new_page(), demo, "admin", demo.passwords["admin"])
    colleague.goto(page.url)
    page.locator("button.person").first.press("Enter")
    expect(page.get_by_text("Best replacements")).to_be_visible()
    inspect(page, "editor-dialog")
    page.get_by_label("Move to").select_option(index=1)
    page.get_by_role("button", name="Move", exact=True).press("Enter")
    expect(page.locator("#faults")).to_contain_text("should have 5 members, and has 6")
    expect(page.locator("button.person:focus")).to_contain_text(first[0])
    inspect(page, "editor")
    colleague.locator("#lock-2").click()
    expect(colleague.get_by_role("alert")).to_contain_text("Demo teacher changed this plan")
    expect(team(colleague, 1)).to_have_count(6)

    page.get_by_role("button", name="Undo").click()
    expect(team(page, 0)).to_have_text(first)
    page.locator("#lock-0").click()
    expect(page.get_by_text("keeps the 5 locked members")).to_be_visible()
    page.get_by_role("button", name="Rebuild the rest").click()
    wait_for_plans(page)
    assert set(page.locator(".members").first.get_by_role("button").all_inner_texts()) == set(first)

    page.get_by_role("link", name="Publish this plan").click()
    page.get_by_label("Team name").first.fill("=Falcons, 猎鹰")
    inspect(page, "publish")
    page.get_by_role("button", name="Publish 15 teams").click()
    expect(page.get_by_text("Students can now see their teams")).to_be_visible()
    inspect(page, "build-published")

    page.get_by_role("button", name="Amend").click()
    leaver = next(name for name in first if name not in TOGETHER)
    once_loaded(team(page, 0).get_by_text(leaver, exact=True)).click()
    page.get_by_label("has withdrawn").check()
    page.get_by_role("button", name="Replace").first.click()
    expect(team(page, 0).get_by_text(leaver, exact=True)).to_have_count(0)
    amended = [team(page, index).all_inner_texts() for index in range(15)]
    assert len(set(amended[0]) & set(first)) == 4
    page.get_by_role("link", name="Publish this plan").click()
    expect(page.get_by_text(f"leaving: 1 ({leaver})")).to_be_visible()
    inspect(page, "publish-amended")
    page.get_by_label("I have read this").check()
    page.get_by_role("button", name="Publish 15 teams").click()

    page.get_by_text("Download").click()
    with download(page, "CSV file", tmp_path / "teams.csv").open(encoding="utf-8-sig", newline="") as file:
        lines = list(csv.reader(file))
    rows = read_table(download(page, "Excel workbook", tmp_path / "teams.xlsx").read_bytes()).rows
    seated = [name for members in amended for name in members]
    assert [line[4] for line in lines[1:]] == [row[4] for row in rows] == seated
    assert (lines[1][1], rows[0][1]) == ("'=Falcons, 猎鹰", "=Falcons, 猎鹰")
    page.get_by_role("link", name="Canvas").click()
    inspect(page, "group-files")
    page.goto(page.url.replace("/export/", "/print/"))
    expect(page.get_by_text("=Falcons, 猎鹰")).to_be_visible()
    inspect(page, "printable")

    page.get_by_role("link", name="five competitions").click()
    page.get_by_text("For researchers").click()
    page.get_by_role("link", name="Compare search methods").click()
    for method in ("MOPSO: a plain", "SS-MOPSO"):
        page.get_by_label(method).uncheck()
    page.get_by_label("Tries of each").fill("2")
    page.get_by_label("Seconds for each try").fill("0.3")
    inspect(page, "comparison-form")
    page.get_by_role("button", name="Start the comparison").click()
    expect(page.get_by_role("heading", name="Hypervolume")).to_be_visible(timeout=240_000)
    expect(page.locator("[data-drawn]")).to_have_count(4)
    inspect(page, "comparison")

    page.get_by_role("link", name="five competitions").click()
    page.get_by_text("For researchers").click()
    page.get_by_role("link", name="Simulate a year").click()
    page.get_by_role("button", name="Start the simulation").click()
    expect(page.locator("[data-drawn]")).to_have_count(7, timeout=240_000)
    inspect(page, "simulation")
    page.locator(".crumbs").get_by_role("link", name="Builds").click()
    page.get_by_role("link", name="The year’s report").click()
    page.get_by_label("Beside").select_option(index=2)
    page.get_by_role("button", name="Show").click()
    page.wait_for_url("**/*beside=*")
    expect(page.locator("[data-drawn]")).to_have_count(7)
    inspect(page, "year-report")
    assert "Traceback" not in demo.log
