import re

from playwright.sync_api import expect

from tests.browser.visits import inspect


def test_the_first_start_leads_to_an_admin_and_ctrl_c_stops_it(site, new_page):
    site.start()
    page = new_page()
    page.goto(site.url)
    expect(page.get_by_label("Set-up code")).to_be_visible()
    page.goto(re.search(r"http\S+code=\w+", site.log)[0])
    inspect(page, "setup")
    page.get_by_label("Your name").fill("First Admin")
    page.get_by_label("E-mail").fill("first@example.org")
    page.get_by_label("Password").fill("seven purple lanterns")
    page.get_by_role("button", name="Create admin").click()
    expect(page.get_by_role("navigation", name="Main")).to_contain_text("First Admin")
    inspect(page, "home-empty")
    site.stop()
    assert site.server.returncode == 0
    assert "Traceback" not in site.log
