"""From an empty account and a roster file to published class teams, against a real worker."""

import csv
from collections import defaultdict
from random import Random
from statistics import fmean, pstdev

from playwright.sync_api import expect

from tests.browser.loading import once_loaded
from tests.browser.visits import inspect, sign_in, wait_for_plans

PASSWORD = "seven purple lanterns"
# Two of them add a criterion, and one chooses the file.
MOST_CLICKS = 10
STUDENTS = 120


def roster():
    """Two sections of 60, each with 18 who know Python."""
    random = Random(3)
    return [
        {
            "Student ID": f"{1000 + n}",
            "Name": f"Pupil {n}",
            "Section": "North" if n % 2 else "South",
            "GPA": f"{random.uniform(2, 4):.2f}",
            "Python": "yes" if n < 36 else "no",
        }
        for n in range(STUDENTS)
    ]


class Mouse:
    """Counts the clicks that a teacher needs."""

    def __init__(self, page):
        self.page, self.clicks = page, 0

    def click(self, role, name):
        once_loaded(self.page.get_by_role(role, name=name).first).click()
        self.clicks += 1


def test_a_roster_becomes_published_class_teams_in_ten_clicks(site, new_page):
    site.start()
    site.python(f"User.objects.create_user('teacher', password={PASSWORD!r}, name='A Teacher', role='teacher')")
    page, rows = sign_in(new_page(), site, "teacher", PASSWORD), roster()
    mouse = Mouse(page)
    text = "\n".join(",".join(row) for row in [rows[0], *(row.values() for row in rows)])
    mouse.click("link", "Split my class")
    page.get_by_label("Name of the class").fill("Robotics")
    file = {"name": "robotics.csv", "mimeType": "text/csv", "buffer": text.encode()}
    page.get_by_label("Upload a roster or gradebook").set_input_files(file)
    mouse.clicks += 1
    mouse.click("button", "Continue")
    mouse.click("button", "Import")
    expect(page.locator(".sentence")).to_contain_text(["GPA"])
    mouse.click("combobox", "Add a criterion")
    mouse.click("option", "Every team has someone with “Python”")
    expect(page.locator(".sentence").last).to_contain_text("yes (36)")
    inspect(page, "class-criteria")
    mouse.click("button", "Make teams")
    wait_for_plans(page)
    expect(page.locator("#criterion-lines")).to_contain_text("30 of 30 teams are near the class’s mean")
    expect(page.locator("#criterion-lines")).to_contain_text("30 of 30 teams have that many")
    assert page.locator(".class-teams").bounding_box()["height"] <= page.viewport_size["height"]
    inspect(page, "class-result")
    mouse.click("link", "Publish these teams")
    once_loaded(page.get_by_role("heading", name="Publish the teams"))
    inspect(page, "class-publish")
    mouse.click("button", "Publish 30 teams")
    expect(page.get_by_text("Students can now see their teams")).to_be_visible()
    assert mouse.clicks <= MOST_CLICKS
    inspect(page, "class-published")

    page.get_by_text("Download", exact=True).click()
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV file").click()
    teams, by_number = defaultdict(list), {row["Student ID"]: row for row in rows}
    for seat in csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines()):
        teams[seat["Team"]].append(by_number.pop(seat["Student number"]))
    marks = [float(row["GPA"]) for row in rows]
    assert not by_number
    for members in teams.values():
        assert (len(members), len({member["Section"] for member in members})) == (4, 1)
        assert any(member["Python"] == "yes" for member in members)
        assert abs(fmean(float(member["GPA"]) for member in members) - fmean(marks)) <= pstdev(marks) / 4 + 1e-9

    page.get_by_role("button", name="Amend").click()
    first, second = page.locator("[data-team='0']"), page.locator("[data-team='1']")
    once_loaded(first.locator(".person").first).drag_to(second.locator("th"))
    expect(second.locator(".person")).to_have_count(5)
    expect(page.locator("#faults")).to_contain_text("Team 1 has 3 students")
    means = {row["Name"]: float(row["GPA"]) for row in rows}
    shown = float(second.locator("[data-label='Mean GPA']").get_attribute("title"))
    assert abs(shown - fmean(means[name.strip()] for name in second.locator(".person").all_inner_texts())) < 0.0051
    inspect(page, "class-editor")
    page.keyboard.press("Control+z")
    expect(second.locator(".person")).to_have_count(4)
    leaver = first.locator(".person").first.inner_text().strip()
    first.locator(".person").first.click()
    expect(page.get_by_role("heading", name="Best swaps")).to_be_visible()
    inspect(page, "class-member")
    page.get_by_role("link", name="They have left").click()
    inspect(page, "class-leaver")
    page.get_by_role("button", name="Fit the teams").click()
    expect(page.get_by_text(f"No longer in a team: {leaver}. Nobody else moves.")).to_be_visible()

    page.locator(".crumbs").get_by_role("link", name="Teams").click()
    once_loaded(page.get_by_role("button", name="Delete run")).click()
    expect(page.get_by_text("Deleted the run and its plans.")).to_be_visible()
    expect(page.get_by_role("button", name="Delete run")).to_have_count(0)
    assert "Traceback" not in site.log
