from playwright.sync_api import expect

from tests.browser.test_records import PASSWORD, follow
from tests.browser.visits import PHONE, inspect, sign_in


def choose_new(page, choice):
    menus = page.get_by_role("navigation", name="Main")
    menus.get_by_text("New", exact=True).click()
    link = menus.get_by_role("link", name=choice)
    expect(link).to_be_in_viewport(ratio=1)
    with page.expect_navigation():
        link.click()


def test_a_teacher_on_a_phone_pastes_teams_and_removes_a_leaver(site, new_page):
    site.start()
    site.python(f"User.objects.create_user('teacher', password={PASSWORD!r}, name='A Teacher', role='teacher')")
    page = sign_in(new_page(PHONE), site, "teacher", PASSWORD)
    choose_new(page, "Evaluate teams that I already have")
    page.get_by_label("Name of the project").fill("Essay")
    page.get_by_label("Name of the new class").fill("Debating")
    page.get_by_label("Paste the teams").fill("Owls: Pupil A, Pupil B, Pupil C\nLarks: Pupil D, Pupil E, Pupil F")
    follow(page, "Continue", "button")
    follow(page, "Import", "button")
    expect(page.locator("[name=activity] option:checked")).to_have_text("Essay")

    choose_new(page, "Evaluate teams that I already have")
    expect(page.get_by_label("Name of the new class")).to_be_hidden()
    inspect(page, "existing-teams")
    choose_new(page, "Split my class")
    inspect(page, "which-class")
    page.goto(f"{site.url}/cohorts/1/")
    follow(page, "Pupil B")
    follow(page, "Remove from the class")
    inspect(page, "remove-student")
    follow(page, "Remove", "button")
    follow(page, "Essay")
    expect(page.get_by_role("row", name="Owls")).to_contain_text("Pupil A, Pupil C")
    assert "Traceback" not in site.log
