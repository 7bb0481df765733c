from playwright.sync_api import expect

from tests.browser.visits import inspect, sign_in

PASSWORD = "seven purple lanterns"
SCHOOL = f"""
    import datetime, random
    chance = random.Random(1)
    admin = User.objects.create_user("admin", "{PASSWORD}", name="Admin", role="admin")
    cohort = Cohort.objects.create(name="Computing 2026", is_generated=True)
    pupils = Student.objects.bulk_create([
        Student(cohort=cohort, number=f"26{{n:03d}}", name=f"Pupil {{n}}", major="Computing", tags=["art"] * (n % 2))
        for n in range(1, 15)
    ])
    for code, kind, credits in [("Algorithms", "theory", 4), ("Logic", "theory", None), ("Networks", "laboratory", 2)]:
        course = Course.objects.create(cohort=cohort, code=code, kind=kind, credits=credits)
        for pupil in pupils[:12]:
            Grade.objects.create(student=pupil, course=course, value=chance.randint(35, 98) / 100)
    past = Activity.objects.create(name="Coding Cup 2020", ends_on=datetime.date(2020, 5, 1), theory=0.6)
    past.cohorts.add(cohort)
    team = Team.objects.create(activity=past, name="Owls", award="Silver medal", coach=admin)
    for pupil in pupils[:4]:
        Membership.objects.create(team=team, student=pupil)
        for rater in range(3):
            Rating.objects.create(team=team, student=pupil, leadership=chance.randint(2, 5), cooperation=4)
"""


def follow(page, name, role="link"):
    with page.expect_navigation():
        page.locator("main").get_by_role(role, name=name, exact=True).first.click()


def test_records_are_kept_and_explained(site, new_page):
    site.start()
    site.python(SCHOOL)
    page = sign_in(new_page(), site, "admin", PASSWORD)
    page.goto(f"{site.url}/cohorts/")
    inspect(page, "cohorts")
    follow(page, "Computing 2026")
    inspect(page, "cohort")
    follow(page, "Overview")
    expect(page.locator("[data-drawn]")).to_have_count(6)
    inspect(page, "overview")
    follow(page, "Grades")
    inspect(page, "teaching")
    for course, grade, evaluation in [("Algorithms", "80", "60"), ("Logic", "50", "")]:
        page.goto(f"{site.url}/cohorts/1/teaching/")
        follow(page, course)
        page.get_by_label("Grade of Pupil 1", exact=True).fill(grade)
        page.get_by_label("Classroom evaluation of Pupil 1", exact=True).fill(evaluation)
        follow(page, "Save grades", "button")
        expect(page.get_by_text("Saved the grade of 1 student.")).to_be_visible()
    inspect(page, "course")
    follow(page, "Pupil 1")
    expect(page.locator("#theory")).to_contain_text("3.460 points ÷ 5 credits = 0.69")
    follow(page, "Override Leadership")
    page.get_by_label("Value").fill("0.9")
    page.get_by_label("Reason").fill("Leads the robotics club.")
    follow(page, "Save", "button")
    expect(page.locator("#leadership h2")).to_contain_text("0.90")
    inspect(page, "student")
    follow(page, "Remove override", "button")
    expect(page.locator("#leadership")).not_to_contain_text("robotics club")

    follow(page, "Computing 2026")
    follow(page, "Add a competition")
    page.get_by_label("Name").fill("Robot Rally")
    page.get_by_label("Number of teams").fill("3")
    page.get_by_label("Students in each team").fill("4")
    inspect(page, "competition-new")
    follow(page, "Add competition", "button")
    expect(page.locator(".lead")).to_contain_text("3 teams of 4")
    with page.expect_navigation():
        page.get_by_role("switch").click()
    expect(page.get_by_text("Sign-up is open.")).to_be_visible()
    follow(page, "Copy requirements Coding Cup 2020", "button")
    expect(page.locator(".stats dd").first).to_have_text("0.60")
    follow(page, "Add a team by hand")
    follow(page, "Save", "button")
    follow(page, "Add Pupil 1", "button")
    follow(page, "Add Pupil 2", "button")
    follow(page, "Make captain Pupil 2", "button")
    inspect(page, "team")
    site.python("SignUp.objects.create(activity_id=2, student_id=1, wants_in=True, would_avoid_id=3)")
    follow(page, "Robot Rally")
    expect(page.get_by_role("cell", name="Pupil 2 (captain), Pupil 1")).to_be_visible()
    inspect(page, "competition")

    for name, path in {
        "sign-ups": "competitions/2/sign-ups/",
        "competitions": "competitions/",
        "competition-edit": "competitions/1/edit/",
        "delete": "cohorts/1/delete/",
        "settings": "settings/",
        "levels": "settings/levels/",
    }.items():
        page.goto(f"{site.url}/{path}")
        inspect(page, name)
    assert "Traceback" not in site.log
