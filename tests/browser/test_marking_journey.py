"""A term's two rounds, with a late joiner and a late answer, through to a gradebook file."""

import csv
import re
from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from tests.browser.visits import PHONE, inspect, sign_in

PASSWORD = "seven purple lanterns"
SCHOOL = f"""
    teacher = User.objects.create_user("teacher", password="{PASSWORD}", name="The Teacher", role="teacher")
    cohort = Cohort.objects.create(name="Class A", is_generated=True)
    cohort.teachers.add(teacher)
    project = Activity.objects.create(name="Term project", kind="project", owner=teacher)
    project.cohorts.add(cohort)
    owls, foxes = (Team.objects.create(activity=project, name=name) for name in ("Owls", "Foxes"))
    names = ["Pupil A", "Pupil B", "Pupil C", "Pupil D", "Pupil E", "Pupil E", "Pupil G", "Pupil H"]
    for n, (name, team) in enumerate(zip(names, [owls] * 3 + [None] + [foxes] * 4), start=1):
        details = dict(number=f"{{n:03d}}", name=name, login=f"p{{n}}", email=f"p{{n}}@example.org")
        row = Student.objects.create(cohort=cohort, **details)
        if team:
            Membership.objects.create(team=team, student=row)
    ann = User.objects.create_user("ann", password="{PASSWORD}", name="Pupil A", email="p1@example.org", role="student")
    Student.objects.filter(number="001").update(user=ann)
"""
# In the newest round all but Pupil A answer: `low` for Pupil A and 4 for the rest, except that Pupil H gives only 1s.
OTHERS_ANSWER = """
    from teambuilder.evaluations.answers import Assessment, people_to_rate, submit_answers
    for rater in Round.objects.first().participants.exclude(student__number="001"):
        assessments = dict()
        for member in people_to_rate(rater):
            level = 1 if rater.student.number == "008" else {low} if member.student.number == "001" else 4
            replies = dict(q1=level, q2=level, q3=level)
            assessments[member.pk] = Assessment(level, level, "Come to the meetings" if level == 2 else "", replies)
        submit_answers(rater, assessments)
"""
JOIN = 'Membership.objects.create(team=Team.objects.get(name="Owls"), student=Student.objects.get(number="004"))'


def click(page, name, role="button"):
    with page.expect_navigation():
        page.get_by_role(role, name=name, exact=True).first.click()


def choose(page, levels):
    """Gives each member one level on all five scales. The student's journey taps them one by one."""
    for name, level in levels.items():
        radios = page.get_by_role("region", name=name).locator(f"[type=radio][value='{level}']")
        expect(radios).to_have_count(5)
        radios.evaluate_all("radios => radios.forEach((radio) => radio.click())")


def moment(**later):
    return f"{datetime.now(UTC) + timedelta(**later):%Y-%m-%dT%H:%M}"


def set_up_the_first_round(staff, site):
    staff.goto(f"{site.url}/evaluations/new/?project=1")
    staff.get_by_label("Questions").select_option("contribution")
    staff.get_by_label("Name (optional)").fill("Week 6")
    click(staff, "Continue")
    click(staff, "Add a question", "link")
    staff.get_by_label("Question", exact=True).fill("What should the team do differently?")
    inspect(staff, "question")
    staff.get_by_label("Text", exact=True).check()
    staff.get_by_label("The team", exact=True).check()
    click(staff, "Save")
    click(staff, "Change settings", "link")
    staff.get_by_label("Instructions").fill("Think of the last three weeks.")
    inspect(staff, "round-settings")
    click(staff, "Save")
    click(staff, "Preview the form", "link")
    expect(staff.get_by_text("Think of the last three weeks.")).to_be_visible()
    click(staff, "Back to the round", "link")
    inspect(staff, "draft")
    click(staff, "Open the round")


def answer_on_a_bad_connection(phone):
    click(phone, "Rate", "link")
    phone.route("**/draft/", lambda route: route.fulfill(body="A sign-in page"))
    choose(phone, {"Pupil C": 4})
    expect(phone.get_by_text("Your draft is not saved")).to_be_in_viewport()
    phone.unroute("**/draft/")
    choose(phone, {"Yourself": 4})
    expect(phone.get_by_text("Draft saved")).to_be_visible()
    phone.get_by_role("button", name="Send ratings").click()
    expect(phone.get_by_role("heading", name="Pupil B")).to_be_in_viewport()
    expect(phone.get_by_text("Pupil B: this still needs an answer.").first).to_be_in_viewport()
    inspect(phone, "rating-form")
    choose(phone, {"Pupil B": 4})
    click(phone, "Send ratings")
    expect(phone.get_by_text("Sent", exact=True)).to_be_visible()


def test_two_rounds_with_a_late_joiner_and_a_late_answer_end_in_a_gradebook_file(site, new_page):
    site.start()
    site.python(SCHOOL)
    staff = sign_in(new_page(), site, "teacher", PASSWORD)
    set_up_the_first_round(staff, site)
    phone = sign_in(new_page(PHONE, has_touch=True), site, "ann", PASSWORD)
    answer_on_a_bad_connection(phone)

    site.python(JOIN)
    staff.reload()
    click(staff, "Add to the round")
    phone.reload()
    click(phone, "Continue", "link")
    phone.get_by_role("region", name="Pupil D").get_by_label("I did not work with them").check()
    click(phone, "Send ratings")
    site.python(OTHERS_ANSWER.format(low=4))
    click(staff, "Close now")
    expect(staff.get_by_role("row", name="Pupil H")).to_contain_text("Far from the others")
    expect(staff.get_by_role("link", name="Pupil E (2)")).to_be_visible()
    inspect(staff, "results")

    staff.goto(f"{site.url}/evaluations/new/?project=1")
    staff.get_by_label("Name (optional)").fill("Final")
    click(staff, "Continue")
    click(staff, "Open the round")
    site.python(OTHERS_ANSWER.format(low=2))
    click(staff, "Close now")
    click(staff, "Teams and trends", "link")
    expect(staff.locator("section.card").first).to_contain_text("Pupil A fell from 1.00 to 0.60")
    inspect(staff, "trend")
    click(staff, "Comments", "link")
    expect(staff.get_by_text("Come to the meetings")).to_have_count(3)
    inspect(staff, "comments")

    click(staff, "Results", "link")
    click(staff, "Give marks", "link")
    for label, value in {"Owls": "70", "Foxes": "82.5", "Penalty for not answering": "5"}.items():
        staff.get_by_label(label, exact=True).fill(value)
    inspect(staff, "team-marks")
    click(staff, "Work out the marks")
    click(staff, "Pupil A", "link")
    expect(staff.get_by_text("70 × (0.5 + 0.5 × 0.600) − 5 = 51.0")).to_be_visible()
    inspect(staff, "working")
    click(staff, "Cancel", "link")
    click(staff, "Pupil H", "link")
    staff.get_by_label("Give this mark instead").fill("80")
    staff.get_by_label("Reason").fill("Agreed at a meeting")
    click(staff, "Save")
    click(staff, "Confirm the marks")
    click(staff, "Release the marks", "link")
    expect(staff.get_by_label("Marks", exact=True)).to_be_checked()
    inspect(staff, "release")
    click(staff, "Release")

    click(staff, "Owls", "link")
    inspect(staff, "who-gave-what")
    click(staff, "Give more time", "link")
    staff.get_by_label("Deadline").fill(moment(days=1))
    click(staff, "Give more time")
    phone.reload()
    click(phone, "Rate", "link")
    choose(phone, {"Pupil B": 5, "Pupil C": 3, "Pupil D": 2, "Yourself": 3})
    click(phone, "Send ratings")
    click(phone, "Read", "link")
    expect(phone.get_by_role("main")).to_contain_text(re.compile(r"Your mark\s*51\s.*Leadership\s*2\.00", re.DOTALL))
    inspect(phone, "own-mark")

    click(staff, "Final", "link")
    click(staff, "Marks", "link")
    expect(staff.get_by_text("4 marks have changed since you confirmed")).to_be_visible()
    inspect(staff, "marks")
    click(staff, "Confirm the marks")
    click(staff, "Download", "link")
    inspect(staff, "downloads")
    with staff.expect_download() as download:
        staff.get_by_role("link", name="For Canvas").click()
    heading, _points, *rows = csv.reader(download.value.path().read_text().splitlines())
    # A's shares are 0.5, 0.3 and 0.2, beside the 0.8 that each has from the others: 35 + 35 × (0.6, 1.3, 1.1, 1.0).
    # Pupil H's 1s are equal shares, so Foxes keep their team's mark, but for the override.
    marks = ["56", "80.5", "73.5", "70", "82.5", "82.5", "82.5", "80"]
    assert heading[2:] == ["SIS User ID", "SIS Login ID", "Section", "Final"]
    assert [row[2:] for row in rows] == [[f"{n:03d}", f"p{n}", "", mark] for n, mark in enumerate(marks, start=1)]
    assert [row[0] for row in rows[4:6]] == ["Pupil E", "Pupil E"]
    phone.reload()
    expect(phone.get_by_role("main")).to_contain_text(re.compile(r"Your mark\s*56\s"))
    assert "Traceback" not in site.log
