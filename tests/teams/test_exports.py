import csv
import io
import zipfile
from dataclasses import replace

import pytest
from django.urls import reverse
from python_calamine import CalamineWorkbook

from teambuilder.accounts.models import AuditEntry, Student
from teambuilder.teams.publishing import publish_plan, review_plan
from tests.teams.making import seated

NAMES = ["Lee, Ann", "王芳", "=1+1"]


@pytest.fixture
def fetch(plan, teacher, students, client_of):
    for student, name in zip(students, NAMES, strict=False):
        Student.objects.filter(pk=student.pk).update(name=name, login=f"User{student.number}")
    draft = seated(plan, teacher, students[:3], students[3:6])
    first, second = review_plan(draft, teacher).sheets
    publish_plan(draft, teacher, version=0, sheets=[replace(first, name="Owls", captain=students[1].pk), second])
    url = reverse("teams:export", args=[draft.pk])
    return lambda name, **more: client_of(teacher).get(url, {"format": name, **more}, follow=True)


def csv_rows(response):
    return list(csv.reader(io.StringIO(response.content.decode("utf-8-sig"))))


def xlsx_rows(response):
    return CalamineWorkbook.from_filelike(io.BytesIO(response.content)).get_sheet_by_index(0).to_python()


def test_csv_has_a_row_for_each_seat_and_runs_no_formula(fetch):
    rows = csv_rows(fetch("csv"))
    assert [row[4] for row in rows[1:4]] == ["Lee, Ann", "王芳", "'=1+1"]
    assert rows[2][:7] == ["Coding Cup", "Owls", "Teacher", "0002", "王芳", "pupil2@example.org", "yes"]
    assert len(rows) == 7
    assert AuditEntry.objects.filter(action="export").count() == 1


def test_a_workbook_keeps_names_and_numbers_as_text(fetch):
    response = fetch("xlsx")
    assert [row[3:5] for row in xlsx_rows(response)[1:4]] == [["0001", "Lee, Ann"], ["0002", "王芳"], ["0003", "=1+1"]]
    assert b"<f>" not in zipfile.ZipFile(io.BytesIO(response.content)).read("xl/worksheets/sheet1.xml")


def test_the_sign_up_sheet_has_a_row_for_each_team(fetch):
    _headings, first, _second = xlsx_rows(fetch("sign-up"))
    assert first[:7] == ["Owls", "Teacher", "王芳", "Lee, Ann", "0001", "pupil1@example.org", "王芳"]


def test_canvas_uses_numbers_or_else_logins(fetch):
    assert fetch("canvas").content.startswith(b"user_id,group_name\r\n0001,Coding Cup - Owls\r\n")
    Student.objects.filter(number="0001").update(number="User0001")
    assert csv_rows(fetch("canvas"))[:3] == [
        ["login_id", "group_name"],
        ["User0001", "Coding Cup - Owls"],
        ["User0002", "Coding Cup - Owls"],
    ]


def test_canvas_gets_both_columns_where_neither_finds_everyone(fetch):
    Student.objects.filter(number="0001").update(number="lti-0123456789ab")
    Student.objects.filter(number="0002").update(login="", email="")
    assert csv_rows(fetch("canvas"))[:3] == [
        ["user_id", "login_id", "group_name"],
        ["", "User0001", "Coding Cup - Owls"],
        ["0002", "", "Coding Cup - Owls"],
    ]


def test_moodle_needs_the_course(fetch):
    assert "needs the course" in fetch("moodle").text
    assert csv_rows(fetch("moodle", course="CS1"))[:2] == [
        ["username", "firstname", "lastname", "email", "course1", "group1"],
        ["user0001", "Ann", "Lee", "pupil1@example.org", "CS1", "Coding Cup - Owls"],
    ]


def test_blackboards_two_files_share_their_codes(fetch):
    groups, members = csv_rows(fetch("blackboard-groups")), csv_rows(fetch("blackboard-members"))
    assert groups[0] == ["Group Code", "Title", "Description", "Group Set", "Self Enroll"]
    assert members[:2] == [["Group Code", "User Name"], [groups[1][0], "User0001"]]
    members = csv_rows(fetch("blackboard-members", numbers_are_logins="on"))
    assert [row[0] for row in members[1:]] == [groups[1][0]] * 3 + [groups[2][0]] * 3


def test_a_number_never_stands_for_a_login_unasked(fetch):
    page = fetch("").text
    assert "3 students have no user name" in page
    assert "Update existing users only" in page
    assert [row[0] for row in csv_rows(fetch("moodle", course="CS1"))[1:]] == ["user0001", "user0002", "user0003"]
    assert csv_rows(fetch("moodle", course="CS1", numbers_are_logins="on"))[4][0] == "0004"
    Student.objects.update(login="")
    assert "needs the students’ user names" in fetch("blackboard-members").text


def test_the_teachers_moodle_file_goes_by_address(fetch):
    assert csv_rows(fetch("moodle-groups"))[:2] == [["email", "group"], ["pupil1@example.org", "Coding Cup - Owls"]]


def test_brightspace_needs_a_code_for_each_group(fetch):
    assert "each of the 2 teams" in fetch("brightspace", codes="G1,G1").text
    headings, *rows = csv_rows(fetch("brightspace", codes="G1\r\nG2\r\n"))
    assert headings == ["Action", "Username", "Org Defined ID", "Group Name", "Group Code"]
    assert rows[0] == ["ENROLL", "User0001", "0001", "Coding Cup - Owls", "G1"]
    assert (rows[3][1:3], rows[3][4]) == (["", "0004"], "G2")


def test_a_builds_name_cannot_break_the_header(fetch, build):
    build.name = '班\r\nX-Evil: "1"/..'
    build.save()
    assert fetch("csv")["Content-Disposition"] == "attachment; filename*=utf-8''%E7%8F%AD--X-Evil-%20-1--...csv"


def test_names_stay_text_on_pages(plan, teacher, client_of):
    Student.objects.update(name="</script><b>x")
    for url in (plan.get_absolute_url(), f"/plans/{plan.pk}/print/", f"/plans/{plan.pk}/publish/"):
        page = client_of(teacher).get(url).text
        assert "&lt;b&gt;x" in page
        assert "<b>x" not in page
