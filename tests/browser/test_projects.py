from playwright.sync_api import expect

from tests.browser.test_records import PASSWORD, follow
from tests.browser.visits import inspect, sign_in

SCHOOL = f"""
    teacher = User.objects.create_user("teacher", "{PASSWORD}", name="Teacher", role="admin")
    cohort = Cohort.objects.create(name="Computing 2026", is_generated=True)
    for n in range(1, 9):
        Student.objects.create(cohort=cohort, number=f"26{{n:03d}}", name=f"Pupil {{n}}")
    Activity.objects.create(name="Skill teams", energy=0, experience=0).cohorts.add(cohort)
"""


def test_a_project_goes_from_its_roster_to_an_evaluation(site, new_page):
    site.start()
    site.python(SCHOOL)
    page = sign_in(new_page(), site, "teacher", PASSWORD)
    next_step = page.locator("[aria-current=step]")
    page.get_by_role("link", name="Projects", exact=True).click()
    follow(page, "Add a project")
    page.get_by_label("Name").fill("Web shop")
    inspect(page, "project-new")
    follow(page, "Add project", "button")
    expect(next_step).to_contain_text("Make teams")
    inspect(page, "project-empty")

    follow(page, "Add a team by hand")
    follow(page, "Save", "button")
    for number in (1, 2, 3):
        follow(page, f"Add Pupil {number}", "button")
    expect(page.locator(".site-links [aria-current]")).to_have_text("Projects")
    follow(page, "Web shop")
    follow(page, "Start an evaluation")
    with page.expect_navigation():
        page.locator("main form.card .actions button").click()
    page.goto(f"{site.url}/projects/2/")
    expect(next_step).to_contain_text("Check and open it")
    expect(page.locator("#teams")).to_contain_text("Pupil 8")
    inspect(page, "project")
    page.goto(f"{site.url}/projects/2/to-competition/")
    inspect(page, "project-to-competition")

    page.goto(f"{site.url}/competitions/1/")
    inspect(page, "competition-like-a-project")
    follow(page, "Turn it into a project")
    inspect(page, "competition-to-project")
    follow(page, "Turn into a project", "button")
    follow(page, "Projects")
    expect(page.locator("tbody th")).to_have_text(["Web shop", "Skill teams"])
    inspect(page, "projects")
    assert "Traceback" not in site.log
