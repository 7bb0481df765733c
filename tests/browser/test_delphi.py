from playwright.sync_api import expect

from tests.browser.pickers import pick
from tests.browser.visits import inspect, sign_in

PASSWORD = "seven purple lanterns"
SCHOOL = f"""
    cohort = Cohort.objects.create(name="Class A")
    Student.objects.create(cohort=cohort, number="1", name="Hidden Pupil")
    User.objects.create_user("admin", role="admin")
    for name in ("Owner", "Second", "Third"):
        User.objects.create_user(name.lower(), "{PASSWORD}", name=name, role="teacher")
    cohort.teachers.add(User.objects.get(username="owner"))
    Activity.objects.create(name="Robot Rally", field="robotics", team_sizes=[4, 4]).cohorts.add(cohort)
"""


def answer(page, theory, reason="", **others):
    for name, value in {"theory": theory, **others}.items():
        page.get_by_label(name.title(), exact=True).fill(str(value))
    page.get_by_label("Your reasons").fill(reason)
    page.get_by_role("button", name="Send my answer").click()
    expect(page.get_by_text("Your answer is saved")).to_be_visible()


def test_a_panel_agrees_in_two_rounds(site, new_page):
    site.start()
    site.python(SCHOOL)
    owner, second, third = pages = [sign_in(new_page(), site, name, PASSWORD) for name in ("owner", "second", "third")]
    owner.goto(f"{site.url}/competitions/1/")
    owner.get_by_role("link", name="Ask a panel of colleagues").click()
    for name in ("Owner", "Second", "Third"):
        pick(owner.get_by_role("combobox", name="Panellists"), name)
    owner.get_by_label("Note to the panel").fill("Two days of building, after a month of design.")
    inspect(owner, "panel-new")
    owner.get_by_role("button", name="Start round 1").click()
    expect(owner.get_by_text("0 of 3 have answered")).to_be_visible()

    for page in (second, third):
        page.goto(f"{site.url}/panels/")
        expect(page.get_by_text("Waiting for you")).to_be_visible()
        page.get_by_role("link", name="Robot Rally").click()
    expect(third.locator("main")).not_to_contain_text("Hidden Pupil")
    first_answers = [(0.2, "Mostly soldering."), (0.4, ""), (0.8, "Control theory decides it.")]
    for page, (theory, reason) in zip(pages, first_answers, strict=True):
        answer(page, theory, reason, practice=0.9, experience=0.35, energy=0.3)

    owner.reload()
    expect(owner.get_by_role("row", name="Theory")).to_contain_text("0.30–0.60")
    expect(owner.get_by_role("button", name="Adopt the result")).to_have_count(0)
    inspect(owner, "panel-review")
    owner.get_by_role("button", name="Start round 2").click()
    expect(owner.get_by_text("Round 2 is open")).to_be_visible()
    second.reload()
    expect(second.get_by_text("Control theory decides it.")).to_be_visible()
    expect(second.locator("main")).not_to_contain_text("Third")
    inspect(second, "panel-round-2")
    for page, theory in zip(pages, (0.5, 0.55, 0.65), strict=True):
        page.reload()
        answer(page, theory)

    owner.reload()
    owner.get_by_role("button", name="Adopt the result").click()
    expect(owner.locator(".stats dd:not(.hint)")).to_have_text(["0.55", "0.90", "0.35", "0.30"])
    second.goto(f"{site.url}/panels/")
    inspect(second, "panels")
    assert "Traceback" not in site.log
