"""Both kinds, from an uploaded table, against a real worker."""

from playwright.sync_api import expect

from tests.browser.loading import once_loaded
from tests.browser.pickers import pick
from tests.browser.visits import click_point, inspect, sign_in, wait_for_plans
from tests.teams.football_table import football_csv

PASSWORD = "seven purple lanterns"
SKILLS = "Name,maths,coding,talks\nAnn,9,0,0\nBo,0,8,0\nCy,2,2,2\nDi,1,1,1\nEd,0,0,7\nFay,3,3,0\n"


def upload(page, site, kind, text):
    page.goto(f"{site.url}/builds/new/?kind={kind}")
    page.get_by_label("Table of candidates").set_input_files(
        {"name": "people.csv", "mimeType": "text/csv", "buffer": text.encode()}
    )
    page.get_by_role("button", name="Continue").click()
    # Until the page has loaded, its buttons have no script behind them.
    page.wait_for_url("**/settings/")


def test_skill_teams_and_a_squad_are_built_from_tables(site, new_page):
    site.start()
    site.python(f"User.objects.create_user('teacher', password={PASSWORD!r}, name='A Teacher', role='teacher')")
    page = sign_in(new_page(), site, "teacher", PASSWORD)
    upload(page, site, "skills", SKILLS)
    page.get_by_label("Members").fill("2")
    page.get_by_role("button", name="Add a team").click()
    page.keyboard.type("Speakers")
    expect(page.get_by_label("Team name").last).to_have_value("Speakers")
    pick(page.get_by_role("combobox", name="Skills that it needs").last, "talks")
    page.get_by_label("Members").last.fill("1")
    page.locator("summary", has_text="Minimums").last.click()
    expect(page.get_by_label("maths", exact=True).last).to_be_hidden()
    page.get_by_role("spinbutton", name="talks", exact=True).fill("5")
    expect(page.get_by_label("Level in maths")).to_have_value("2")
    inspect(page, "skills-form")
    page.get_by_role("button", name="Build teams").click()
    wait_for_plans(page)
    expect(page.get_by_text("Proven best")).to_be_visible()
    expect(page.locator(".heat-map").last.get_by_role("button")).to_have_text(["Ed"])
    page.get_by_text("How the search went").click()
    page.locator("[data-chart=steps]").scroll_into_view_if_needed()
    expect(page.locator("[data-chart=steps][data-drawn]")).to_be_visible()
    inspect(page, "skills-run")
    page.get_by_role("button", name="Find alternatives").click()
    expect(page.get_by_role("heading", name="Alternatives")).to_be_visible()
    chosen = click_point(page, page.locator("[data-chart=plans]"), 0)
    expect(page.locator(f"[data-plan='{chosen['id']}']")).to_be_visible()
    inspect(page, "skills-alternatives")

    upload(page, site, "squad", football_csv())
    page.get_by_label("Budget", exact=True).fill("1M")
    page.get_by_label("Formation").select_option("4-3-3")
    page.get_by_role("button", name="Build teams").click()
    expect(page.get_by_role("alert")).to_contain_text("cheapest squad costs")
    inspect(page, "squad-obstacle")
    page.get_by_role("link", name="Change the settings").click()
    page.get_by_label("Budget", exact=True).fill("60M")
    page.get_by_label("Also show what these budgets").fill("40M")
    inspect(page, "squad-form")
    page.get_by_role("button", name="Build teams").click()
    wait_for_plans(page)
    page.get_by_label("Up", exact=True).select_option("Attack")
    page.get_by_label("Across", exact=True).select_option("Defence")
    expect(page.locator("[data-drawn]")).to_have_count(4)
    inspect(page, "squad-run")
    page.get_by_role("slider", name="Goalkeeping").press("End")
    page.get_by_role("button", name="Find the best squad").click()
    expect(page.get_by_text("Proven best: with these weights")).to_be_visible()
    expect(page.get_by_role("cell", name="Forwards")).to_have_count(3)
    page.get_by_role("button", name="Adjust").click()
    once_loaded(page.locator("button.person").first).click()
    expect(page.get_by_text("Best replacements")).to_be_visible()
    inspect(page, "squad-editor")
    assert "Traceback" not in site.log
