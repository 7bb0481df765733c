import re

from playwright.sync_api import expect

from tests.browser.visits import inspect, sign_in

PASSWORD = "seven purple lanterns"
ROSTER = """Student ID,Name,Section,Gender,GPA,Languages,Free,Would like to work with,Project ranking,Group,Phone
101,Pupil A,North,F,3.52,C; Java,Mon 9-11; Wed 14-17,Pupil B,Rover; App,1,555 0101
102,Pupil B,South,M,2.25,Java,Mon 10; Tue 14,Pupil A; Pupil C,App; Rover,2,555 0102
103,Pupil C,North,F,,Python,,,,1,555 0103
104,Pupil D,South,M,3.1,Python; C,Fri 9-12,,Rover,2,555 0104
"""


def test_a_teacher_starts_alone_from_a_file_or_a_list(site, new_page):
    site.start()
    site.python(f"User.objects.create_user('teacher', password={PASSWORD!r}, name='A Teacher', role='teacher')")
    page = sign_in(new_page(), site, "teacher", PASSWORD)
    page.goto(f"{site.url}/classes/new/")
    inspect(page, "class-new")
    page.get_by_label("Name of the class").fill("Robotics")
    file = {"name": "robotics.csv", "mimeType": "text/csv", "buffer": ROSTER.encode()}
    page.get_by_label("Upload a roster or gradebook").set_input_files(file)
    page.get_by_role("button", name="Continue").click()
    expect(page.get_by_text("1 column is not kept: Phone")).to_be_visible()
    inspect(page, "class-preview")
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.get_by_role("link", name="Make teams")).to_be_visible()
    inspect(page, "class-roster")

    page.get_by_label("Filter by field").select_option(label="Languages")
    page.get_by_label("Value", exact=True).select_option(label="Python (2)")
    expect(page.get_by_text("2 of 4 students")).to_be_visible()
    page.get_by_label("Filter by field").select_option(label="GPA")
    expect(page.get_by_label("From")).to_be_visible()
    inspect(page, "class-filtered")
    page.get_by_role("link", name="Edit Pupil A").click()
    page.get_by_label("Monday 11:00").check()
    inspect(page, "class-values")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("Mon 9–12, Wed 14–17")).to_be_visible()
    expect(page.get_by_role("definition").filter(has_text="Pupil B")).to_be_visible()
    inspect(page, "class-student")
    page.get_by_role("link", name="Robotics").click()
    page.get_by_role("link", name="Fields").click()
    inspect(page, "class-fields")
    page.get_by_role("link", name="Edit Gender").click()
    expect(page.get_by_label("Sensitive")).to_be_checked()
    inspect(page, "class-field")

    page.goto(f"{site.url}/classes/new/")
    page.get_by_label("Name of the class").fill("Debating")
    page.get_by_label("Or paste").fill("Name\tTeam\nPupil E\tOwls\nPupil E\tLarks\nPupil F\tOwls")
    page.get_by_role("button", name="Continue").click()
    page.get_by_label("Make a project with these teams").check()
    page.get_by_role("button", name="Update the preview").nth(1).click()
    expect(page.get_by_role("row", name="Team members 3 0 0")).to_be_visible()
    inspect(page, "class-pasted")
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.get_by_role("row", name=re.compile(r"Pupil E \(\d\) auto-00"))).to_have_count(2)
    expect(page.get_by_role("link", name="Teams of Debating")).to_be_visible()
    page.get_by_role("link", name="Fields").click()
    inspect(page, "class-no-fields")
    assert "Traceback" not in site.log
