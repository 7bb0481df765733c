from playwright.sync_api import expect

from tests.browser.pickers import pick
from tests.browser.test_records import PASSWORD, follow
from tests.browser.visits import PHONE, inspect, sign_in

SCHOOL = f"""
    teacher = User.objects.create_user("teacher", "{PASSWORD}", name="Teacher", role="teacher")
    User.objects.create_user("coach", "{PASSWORD}", name="Coach", role="teacher")
    cohort = Cohort.objects.create(name="Computing 2026", is_generated=True)
    cohort.teachers.add(teacher)
    for n in range(1, 10):
        email = f"pupil{{n}}@example.org"
        user = User.objects.create_user(email, "{PASSWORD}", name=f"Pupil {{n}}", email=email) if n < 4 else None
        Student.objects.create(cohort=cohort, number=f"26{{n:03d}}", name=f"Pupil {{n}}", email=email, user=user)
    project = Activity.objects.create(name="Web shop", kind="project")
    project.cohorts.add(cohort)
    build = Build.objects.create(kind="groups", name="First try", owner=teacher, options={{"team_size": 3}})
    build.cohorts.add(cohort)
    build.activities.add(project)
"""


def test_students_start_a_team_on_their_phones_and_the_teacher_publishes_it(site, new_page):
    site.start()
    site.python(SCHOOL)
    teacher = sign_in(new_page(PHONE), site, "teacher", PASSWORD)
    teacher.goto(f"{site.url}/projects/1/")
    follow(teacher, "Let students start teams")
    teacher.get_by_label("Largest team").fill("3")
    inspect(teacher, "started-terms")
    follow(teacher, "Save", "button")

    first, second, third = (sign_in(new_page(PHONE), site, f"pupil{n}@example.org", PASSWORD) for n in (1, 2, 3))
    follow(first, "Find a team")
    first.get_by_label("Team name").fill("Owls")
    follow(first, "Start the team", "button")
    expect(first.locator("#next-step")).to_contain_text("Invite classmates")
    pick(first.get_by_role("combobox", name="Classmate"), "Pupil 2")
    follow(first, "Invite", "button")
    inspect(first, "started-own")

    second.reload()
    inspect(second, "started-home")
    follow(second, "Answer")
    inspect(second, "started-invited")
    follow(second, "Accept Owls", "button")
    follow(third, "Find a team")
    follow(third, "Ask to join Owls", "button")
    second.reload()
    follow(second, "Accept Pupil 3", "button")
    second.get_by_label("Coach (optional)").select_option(label="Coach")
    follow(second, "Ask for approval", "button")

    teacher.reload()
    inspect(teacher, "started-overview")
    coach = sign_in(new_page(PHONE), site, "coach", PASSWORD)
    follow(coach, "Answer")
    inspect(coach, "started-coach")
    follow(coach, "Approve and coach", "button")

    teacher.goto(f"{site.url}/builds/")
    follow(teacher, "First try")
    expect(teacher.locator("#started")).to_contain_text("1 approved team stays together: Owls.")
    inspect(teacher, "started-build")
    follow(teacher, "See them")
    follow(teacher, "Publish only the approved teams")
    inspect(teacher, "started-publish")
    follow(teacher, "Publish 1 team", "button")
    inspect(teacher, "started-project")
    first.goto(f"{site.url}/")
    team = first.locator(".card", has_text="Web shop: Owls")
    expect(team.locator(".rows li > :first-child")).to_have_text(["Pupil 1 (you)", "Pupil 2", "Pupil 3", "Coach"])
    assert "Traceback" not in site.log
