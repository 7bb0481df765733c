"""On phones in two time zones: from an invitation, to answers, to a published team and its common hours."""

import re

from playwright.sync_api import expect

from tests.browser.pickers import pick
from tests.browser.visits import PHONE, inspect, sign_in, wait_for_plans
from tests.installation import wait_for
from tests.mail.server import MailServer

PASSWORD = "seven purple lanterns"
CLASS = f"""
    teacher = User.objects.create_user("teacher", "{PASSWORD}", name="A Teacher", role="teacher")
    cohort = Cohort.objects.create(name="Class A", is_generated=True, owner=teacher)
    cohort.teachers.add(teacher)
    cohort.activities.add(Activity.objects.create(kind="project", name="Studio", owner=teacher))
    for n, letter in enumerate("ABCD"):
        Student.objects.create(cohort=cohort, number=n, name="Pupil " + letter, email=letter.lower() + "@example.org")
"""
FORM = """Timestamp,Your name,Hours [Monday],Hours [Friday],Who would you like to work with?
2026/01/05 9:00:00 AM,Pupil A,9AM;10AM,,Pupel B
2026/01/05 9:01:00 AM,Pupil B,10AM,9AM,
2026/01/05 9:02:00 AM,Pupil B,10AM,10AM,
2026/01/05 9:03:00 AM,Zed Quux,10AM,10AM,
"""


def click(page, name, role="button"):
    with page.expect_navigation():
        page.get_by_role(role, name=name, exact=True).first.click()


def hour(page, name):
    return page.get_by_role("checkbox", name=name, exact=True)


def drag_finger(page, first, last):
    hour(page, first).evaluate("box => box.scrollIntoView({block: 'center'})")
    touch = page.context.new_cdp_session(page)
    for kind, name in [("touchStart", first), ("touchMove", last)]:
        box = hour(page, name).bounding_box()
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": box["x"] + 9, "y": box["y"] + 9}]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def open_survey(staff, site):
    staff.goto(f"{site.url}/projects/1/")
    inspect(staff, "survey-step")
    click(staff, "Ask the students", "link")
    inspect(staff, "survey-new")
    click(staff, "Continue")
    staff.get_by_text("Add a question").click()
    click(staff, "Ranked projects", "link")
    staff.get_by_label("Projects", exact=True).fill("Rover; 4; 1\nKiln; 4; 1")
    inspect(staff, "survey-question")
    click(staff, "Save")
    inspect(staff, "survey-draft")
    click(staff, "Preview", "link")
    expect(staff.get_by_role("button", name="Send")).to_be_disabled()
    click(staff, "Back to the survey", "link")
    click(staff, "Open the survey", "link")
    click(staff, "Open the survey")


def common_times(phone, site, mail, address):
    phone.goto(f"{site.url}/my/")
    phone.get_by_label("Your school e-mail").fill(address)
    click(phone, "Send me a code")
    phone.get_by_label("Code").fill(re.search(r"\w{4}-\w{4}", wait_for(lambda: mail.text_to(address, "code")))[0])
    click(phone, "Sign in")
    return phone.locator(".common-times")


def say_nothing_of_an_outdated_draft(phone):
    """Holds a draft back on its way, changes an answer meanwhile, and then lets that draft through."""
    expect(phone.get_by_text("Draft kept")).to_be_visible()
    held = []
    phone.route("**/*", lambda route: held.append(route) if route.request.method == "POST" else route.continue_())
    for drafts, change in enumerate([phone.get_by_label("Design").check, phone.get_by_label("Design").uncheck], 1):
        change()
        while len(held) < drafts:
            phone.wait_for_timeout(50)
    with phone.expect_response(lambda response: response.request.method == "POST"):
        held[0].continue_()
    phone.wait_for_timeout(100)
    assert phone.locator("#draft-status").inner_text() == ""
    held[1].continue_()
    phone.unroute("**/*")
    expect(phone.get_by_text("Draft kept")).to_be_visible()
    phone.get_by_label("Design").check()


def import_a_form(staff, site):
    staff.goto(f"{site.url}/surveys/of/1/")
    click(staff, "Import a survey", "link")
    file = {"name": "Form.csv", "mimeType": "text/csv", "buffer": FORM.encode()}
    staff.get_by_label("File of responses").set_input_files(file)
    click(staff, "Continue")
    inspect(staff, "survey-import")
    staff.get_by_label("Hours", exact=True).select_option("free")
    expect(staff.get_by_text("such as: free Mon 9–11")).to_be_visible()
    staff.get_by_label("Pupel B").select_option(index=1)
    expect(staff.get_by_text("such as: Pupil B")).to_be_visible()
    click(staff, "Import")
    expect(staff.get_by_text("Imported 2 responses.")).to_be_visible()


def test_students_in_two_zones_answer_and_see_their_teams_common_hours(site, new_page):
    """Neither India (UTC+5:30) nor Hawaii (UTC−10) has summer time, so the hours are the same all year."""
    with MailServer() as mail:
        site.environment["EMAIL_URL"] = f"smtp://127.0.0.1:{mail.port}"
        site.start()
        site.python(CLASS)
        staff = sign_in(new_page(PHONE), site, "teacher", PASSWORD)
        open_survey(staff, site)
        india = new_page(PHONE, has_touch=True, timezone_id="Asia/Kolkata")
        hawaii = new_page(PHONE, timezone_id="Pacific/Honolulu")
        referrers = []
        india.on("request", lambda request: referrers.append(request.headers.get("referer", "")))
        for phone, address in [(india, "a@example.org"), (hawaii, "b@example.org")]:
            phone.goto(re.search(r"http\S+", wait_for(lambda to=address: mail.text_to(to, "A few questions")))[0])

        drag_finger(india, "Monday 8:30", "Tuesday 11:30")
        expect(india.get_by_text("8 hours marked")).to_be_visible()
        hour(india, "Tuesday 9:30").tap()
        india.get_by_label("Choice 1").select_option("Kiln")
        say_nothing_of_an_outdated_draft(india)
        pick(india.get_by_role("combobox", name="Who would you like to work with?"), "Pupil B")
        expect(india.get_by_text("Draft kept")).to_be_visible()
        india.reload()
        expect(india.get_by_text("7 hours marked")).to_be_visible()
        expect(india.get_by_label("Choice 1")).to_have_value("Kiln")
        inspect(india, "survey-form")
        click(india, "Send")
        expect(india).to_have_url(re.compile(r"\?sent$"))
        inspect(india, "survey-sent")
        assert not [each for each in referrers if "/link/" in each]

        # 18:00 on Sunday in Hawaii is 9:30 on Monday in India.
        hour(hawaii, "Sunday 18:00").focus()
        for key in ["Space", *["Shift+ArrowDown"] * 3, *["ArrowLeft"] * 6, *["ArrowUp"] * 3, "Space"]:
            hawaii.keyboard.press(key)
        hour(hawaii, "Monday 19:00").click()
        expect(hawaii.get_by_text("6 hours marked")).to_be_visible()
        click(hawaii, "Send")
        expect(hawaii.get_by_text("Please answer this question.")).to_be_visible()
        hawaii.get_by_label("Choice 1").select_option("Kiln")
        click(hawaii, "Send")

        staff.reload()
        expect(staff.get_by_text("2 of 4 have answered.")).to_be_visible()
        inspect(staff, "survey-open")
        click(staff, "Make teams", "link")
        inspect(staff, "survey-build")
        click(staff, "Make teams")
        wait_for_plans(staff)
        click(staff, "Publish these teams", "link")
        staff.get_by_role("button", name="Publish 1 team").click()
        expect(staff.get_by_text("Students can now see their teams")).to_be_visible()

        expect(common_times(india, site, mail, "a@example.org")).to_have_text("Mon 9:30–12:30, Tue 10:30–11:30")
        expect(common_times(hawaii, site, mail, "b@example.org")).to_have_text("Mon 19–20, Sun 18–21")
        expect(hawaii.get_by_text("In the time zone Pacific/Honolulu.")).to_be_visible()
        expect(india.get_by_text("Your team works on: Kiln")).to_be_visible()
        inspect(india, "survey-team")
        import_a_form(staff, site)
    assert "Traceback" not in site.log
    assert "/my/link/survey" not in site.log
