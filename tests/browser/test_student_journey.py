import re

import pytest
from playwright.sync_api import expect

from tests.browser.visits import PHONE, inspect, sign_in
from tests.installation import wait_for
from tests.mail.server import MailServer

PASSWORD = "seven purple lanterns"
SCHOOL = f"""
    admin = User.objects.create_superuser("admin", "{PASSWORD}", name="The Admin", email="admin@example.org")
    cohort = Cohort.objects.create(name="Class A", is_generated=True)
    cup = Activity.objects.create(name="Coding Cup", marked_finished=True)
    race = Activity.objects.create(name="Robot Race", sign_up_open=True)
    cohort.activities.add(cup, race)
    team = Team.objects.create(activity=cup, name="Owls")
    for n, letter in enumerate("ABCD"):
        address = letter.lower() + "@example.org"
        row = Student.objects.create(cohort=cohort, number=n, name="Pupil " + letter, email=address)
        Membership.objects.create(team=team, student=row, is_captain=n == 1)
"""
TEAMMATES_ANSWER = """
    from teambuilder.evaluations.answers import Assessment, people_to_rate, submit_answers
    for level, rater in enumerate(Participant.objects.exclude(student__name="Pupil A"), start=3):
        assessments = {member.pk: Assessment(level, 3, f"Remark {level}") for member in people_to_rate(rater)}
        submit_answers(rater, assessments, "We met twice a week." if level == 3 else "")
"""
PROFILES = """
    import json
    from teambuilder.attributes.profiles import current_profiles
    print(json.dumps([[p.leadership, p.cooperation] for p in current_profiles(Cohort.objects.all())]))
"""


@pytest.fixture
def mail_server():
    with MailServer() as server:
        yield server


def click(page, name, role="button"):
    with page.expect_navigation():
        page.get_by_role(role, name=name, exact=True).first.click()


def choose(page, name, leadership, cooperation):
    card = page.get_by_role("region", name=name)
    for scale, level in {"Leadership": leadership, "Cooperation": cooperation}.items():
        card.get_by_role("group", name=scale).get_by_role("radio").nth(level - 1).check()


def test_a_student_signs_in_by_mail_rates_the_team_and_sees_the_result(site, new_page, mail_server):
    site.environment["EMAIL_URL"] = f"smtp://127.0.0.1:{mail_server.port}"
    site.start()
    site.python(SCHOOL)
    staff = sign_in(new_page(), site, "admin", PASSWORD)
    staff.goto(f"{site.url}/evaluations/new/?competition=1")
    click(staff, "Continue")
    inspect(staff, "round-draft")
    click(staff, "Open the round")

    phone = new_page(PHONE, has_touch=True)
    invitation = wait_for(lambda: mail_server.text_to("a@example.org", "Rate your team"))
    phone.goto(re.search(r"http\S+", invitation)[0])
    inspect(phone, "sign-in")
    phone.get_by_label("Your school e-mail").fill("a@example.org")
    click(phone, "Send me a code")
    inspect(phone, "code")
    message = wait_for(lambda: mail_server.text_to("a@example.org", "sign-in code"))
    phone.get_by_label("Code").fill(re.search(r"\w{4}-\w{4}", message)[0].lower())
    click(phone, "Sign in")

    choose(phone, "Pupil B", 5, 4)
    expect(phone.get_by_text("Draft saved")).to_be_visible()
    phone.reload()
    expect(phone.get_by_role("radio", checked=True)).to_have_count(2)
    choose(phone, "Pupil C", 1, 2)
    choose(phone, "Pupil D", 3, 5)
    choose(phone, "Yourself", 5, 5)
    inspect(phone, "rate")
    click(phone, "Send ratings")
    inspect(phone, "student-home")
    click(phone, "Answer", "link")
    phone.get_by_label("Yes, sign me up").check()
    inspect(phone, "sign-up")
    click(phone, "Save")
    expect(phone.get_by_text("Signed up", exact=True)).to_be_visible()

    site.python(TEAMMATES_ANSWER)
    click(staff, "Close now")
    inspect(staff, "round")
    click(staff, "Release to students", "link")
    click(staff, "Release")
    click(staff, "Owls", "link")
    inspect(staff, "round-team")
    # B, C and D gave everyone 3, 4 and 5 for leadership, and 3 for cooperation.
    sums = [(3 + 4 + 5, 9), (5 + 4 + 5, 4 + 6), (1 + 3 + 5, 2 + 6), (3 + 3 + 4, 5 + 6)]
    assert site.python(PROFILES) == [pytest.approx([(total / 3 - 1) / 4 for total in pair]) for pair in sums]

    news = wait_for(lambda: mail_server.text_to("a@example.org", "is ready"))
    phone.goto(re.search(r"http\S+", news)[0])
    expect(phone.get_by_role("main")).to_contain_text(re.compile(r"Leadership\s*4\.00.*Cooperation\s*3\.00", re.DOTALL))
    expect(phone.get_by_role("blockquote")).to_have_count(3)
    inspect(phone, "feedback")
    click(phone, "See your profile", "link")
    expect(phone.get_by_role("row", name="Leadership")).to_contain_text("0.75")
    inspect(phone, "own-profile")

    for path in ("evaluations", "staff", "staff/1", "accounts/links/1", "accounts/2fa", "audit", "audit/students/1"):
        staff.goto(f"{site.url}/{path}/")
        inspect(staff, path.replace("/", "-"))
    staff.goto(f"{site.url}/accounts/2fa/activate/")
    staff.get_by_label("Password").fill(PASSWORD)
    click(staff, "Confirm")
    inspect(staff, "two-factor")
    staff.goto(f"{site.url}/accounts/links/1/")
    staff.get_by_label("Everyone").check()
    click(staff, "Make links to print")
    inspect(staff, "link-sheet")
    phone.goto(staff.locator("code").last.inner_text())
    click(phone, "Sign in")
    expect(phone.get_by_role("heading", level=1)).to_have_text("Pupil D")
    assert "Traceback" not in site.log
