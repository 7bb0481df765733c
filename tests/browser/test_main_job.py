"""From an empty installation and a grade file to published teams, against a real worker."""

import csv
import re
from random import Random

from playwright.sync_api import expect

from tests.browser.visits import click_point, inspect, wait_for_plans

LONG_NAME = "Maximiliana Wolfeschlegelsteinhausenbergerdorff-Featherstonehaugh"


def grade_file():
    random = Random(5)
    names = [LONG_NAME, "欧阳晓明", *(f"Pupil {number}" for number in range(3, 41))]
    rows = [
        f"{number:04d},{name},{random.randint(40, 99)},{random.randint(40, 99)}" for number, name in enumerate(names, 1)
    ]
    rows[0] = f"0001,{LONG_NAME},98,96"
    text = "\n".join(["Student ID,Name,Maths,Physics Lab", *rows])
    return {"name": "grades.csv", "mimeType": "text/csv", "buffer": text.encode()}


def tab_to(page, target):
    expect(target).to_be_visible()
    page.wait_for_load_state()
    for _press in range(150):
        if target.evaluate("element => element === document.activeElement"):
            return
        page.keyboard.press("Tab")
    raise AssertionError(f"the Tab key does not reach {target}")


def press(page, role, name):
    tab_to(page, page.get_by_role(role, name=name, exact=True).last)
    page.keyboard.press("Enter")


def type_into(page, label, text):
    tab_to(page, page.get_by_label(label, exact=True))
    page.keyboard.type(text)


def test_a_grade_file_becomes_published_teams_by_keyboard_and_mouse(site, new_page):
    site.starts_migrated = False
    site.start()
    page = new_page(color_scheme="dark")
    page.goto(site.url)
    expect(page.get_by_label("Set-up code")).to_be_visible()
    page.goto(re.search(r"http\S+code=\w+", site.log)[0])
    inspect(page, "setup")
    for label, text in {
        "Your name": "First Admin",
        "E-mail": "first@example.org",
        "Password": "seven purple lanterns",
    }.items():
        type_into(page, label, text)
    press(page, "button", "Create admin")
    expect(page.get_by_role("navigation", name="Main")).to_contain_text("First Admin")
    inspect(page, "home-empty")

    press(page, "link", "Pick teams for a competition")
    page.get_by_label("File", exact=True).set_input_files(grade_file())
    tab_to(page, page.locator("[name=name]"))
    page.keyboard.type("Physics 1")
    press(page, "button", "Preview")
    expect(page.get_by_text("What will change")).to_be_visible()
    press(page, "button", "Import")
    expect(page.get_by_role("heading", name="Pick teams for a competition")).to_be_visible()
    type_into(page, "Name of the competition", "Robot Cup")
    inspect(page, "build-new")
    press(page, "button", "Build teams")
    wait_for_plans(page)
    inspect(page, "run-dark")
    press(page, "link", "Publish this plan")
    press(page, "button", "Publish 3 teams")
    expect(page.get_by_text("Students can now see their teams")).to_be_visible()

    page.get_by_role("link", name="Physics 1").click()
    expect(page.get_by_role("row", name=LONG_NAME)).to_contain_text(re.compile(r"0\.98\s*0\.96"))
    page.goto(f"{site.url}/competitions/new/")
    page.get_by_label("Name", exact=True).fill("Maths Olympiad")
    page.get_by_text("Teams of different sizes").click()
    page.get_by_label("Size of each team").fill("5, 4, 3")
    page.get_by_text("What it asks of students").click()
    page.get_by_label("Theory").fill("0.9")
    page.get_by_label("Theory").press("Enter")
    page.get_by_role("link", name="Build teams").first.click()
    page.get_by_text("More settings").click()
    page.get_by_text("For researchers").click()
    page.get_by_label("Search method").select_option("mopso-ddi")
    page.get_by_role("button", name="Build teams").click()
    wait_for_plans(page)
    expect(page.get_by_text("Search method: MOPSO-DDI")).to_be_visible()
    chosen = click_point(page, page.locator("[data-chart=plans]"), -2)
    expect(page.locator(f"[data-plan='{chosen['id']}']")).to_contain_text(f"{chosen['values']['utility']:.2f}")
    expect(page.locator("[data-chart=radar][data-drawn]")).to_have_count(3)
    page.get_by_text("Each member", exact=True).first.click()
    page.locator(".radars").first.scroll_into_view_if_needed()
    expect(page.locator(".radars").first.locator("[data-drawn]")).to_have_count(5)
    page.get_by_text("Download").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV file").click()
    rows = list(csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines()))
    assert [row["Name"] for row in rows] == page.locator(".members button").all_inner_texts()
    assert [row["Team"] for row in rows] == ["Team 1"] * 5 + ["Team 2"] * 4 + ["Team 3"] * 3

    page.get_by_role("link", name="Maths Olympiad").click()
    page.get_by_role("link", name="Settings", exact=True).click()
    page.get_by_text("More settings").click()
    page.get_by_label("Thorough").check()
    page.get_by_role("button", name="Build teams").click()
    expect(page.get_by_text("Total strength: best so far")).to_be_visible()
    inspect(page, "run-active")
    page.get_by_role("button", name="Stop, and keep the best so far").click()
    expect(page.get_by_text("This run was stopped early")).to_be_visible()
    expect(page.locator(".members button")).to_have_count(12)

    site.stop()
    assert site.server.returncode == 0
    assert "Traceback" not in site.log
