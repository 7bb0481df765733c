from playwright.sync_api import expect
from python_calamine import CalamineWorkbook

from tests.browser.pickers import pick
from tests.browser.test_records import PASSWORD, follow
from tests.browser.visits import inspect, sign_in, wait_for_plans

# Ten teams are the fewest that the report correlates. They are pairs, since a search takes longer with each seat.
SCHOOL = f"""
    import datetime
    User.objects.create_user("teacher", "{PASSWORD}", name="Dr Poe", role="admin")
    cohort, other = Cohort.objects.create(name="Computing 2026"), Cohort.objects.create(name="History 2026")
    course = Course.objects.create(cohort=cohort, code="CS1")
    for n in range(1, 31):
        major = ["Art", "Maths"][n % 2]
        pupil = Student.objects.create(cohort=cohort, number=f"26{{n:03d}}", name=f"Pupil {{n}}", major=major)
        Grade.objects.create(student=pupil, course=course, value=1 - n / 60)
    today = datetime.date.today()
    for name, teams, whose in [("Coding Cup", 6, cohort), ("Robot League", 4, cohort), ("Essay Prize", 1, other)]:
        Activity.objects.create(name=name, team_sizes=[2] * teams, theory=0.9, energy=0.05).cohorts.add(whose)
    for name in ("Hackathon", "Maths Relay"):
        contest = Activity.objects.create(name=name, starts_on=today, ends_on=today, energy=0.2)
        contest.cohorts.add(cohort)
        Membership.objects.create(team=Team.objects.create(activity=contest, name="Owls"), student=pupil)
"""
AWARDS = {
    "Coding Cup": [("National", "First prize"), ("Provincial", "First prize"), ("Provincial", "Second prize")],
    "Robot League": [("Provincial", "Gold medal")],
}


def enter_awards(page, competition):
    """Fills in the form that the season's page leads to, without saving it."""
    with page.expect_navigation():
        page.locator(".stages li", has_text=competition).get_by_role("link", name="Enter awards").click()
    for number, (level, grade) in enumerate(AWARDS[competition], start=1):
        page.get_by_label(f"Team {number}: Level").select_option(label=level)
        page.get_by_label(f"Team {number}: Grade").select_option(label=grade)


def test_a_season_goes_from_a_build_to_awards_and_a_workbook(site, new_page):
    site.start()
    site.python(SCHOOL)
    page = sign_in(new_page(), site, "teacher", PASSWORD)
    page.goto(f"{site.url}/builds/new/?kind=competition")
    expect(page.get_by_label("Essay Prize")).to_be_visible()
    pick(page.get_by_role("combobox", name="Students from"), "Computing")
    expect(page.get_by_label("Essay Prize")).to_be_hidden()
    for name in AWARDS:
        page.get_by_label(name).check()
    page.get_by_label("Give as many students as possible a seat").check()
    inspect(page, "season-build")
    page.get_by_role("button", name="Build teams").click()
    wait_for_plans(page)
    expect(page.get_by_text("20 in every plan")).to_be_visible()
    expect(page.get_by_text("These plans rest on marks alone")).to_be_visible()
    page.get_by_text("Each member", exact=True).last.click()
    inspect(page, "season-plan")
    follow(page, "Publish this plan")
    follow(page, "Publish 10 teams", "button")

    with page.expect_navigation():
        page.get_by_role("navigation", name="Main").get_by_role("link", name="Competitions", exact=True).click()
    follow(page, "Season")
    season = page.url
    enter_awards(page, "Coding Cup")
    page.get_by_label("Team 1: In words").fill("=SUM(A1)")
    inspect(page, "awards")
    follow(page, "Save the awards", "button")
    page.goto(season)
    enter_awards(page, "Robot League")
    follow(page, "Save the awards", "button")
    expect(page.locator("#teams")).to_contain_text("Provincial · Gold medal")
    page.goto(f"{site.url}/settings/awards/")
    inspect(page, "award-lists")

    page.goto(season)
    expect(page.locator("[data-chart=timeline][data-drawn]")).to_be_visible()
    expect(page.locator("#overloaded")).to_contain_text("Pupil 30")
    inspect(page, "season")
    follow(page, "Report")
    expect(page.locator("#prediction")).to_contain_text("Rank correlation")
    expect(page.locator("[data-drawn]")).to_have_count(5)
    inspect(page, "season-report")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the workbook").click()
    with download.value.path().open("rb") as file:
        book = CalamineWorkbook.from_filelike(file)
    sheets = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    headings, *rows = sheets["By competition"]
    assert headings[4:] == ["Awards", "National", "Provincial", "First prize", "Gold medal", "Second prize"]
    assert rows[-2:] == [["Coding Cup", 6, 12, 12, 3, 1, 2, 2, 0, 1], ["Robot League", 4, 8, 8, 1, 0, 1, 0, 1, 0]]
    assert ["National", "First prize", "=SUM(A1)"] in [row[-3:] for row in sheets["Teams"]]
    assert sorted(row[-1] for row in sheets["Strength and awards"][1:]) == [0] * 6 + [1, 2, 2, 3]
    assert "Traceback" not in site.log
