"""Rows of uploaded tables, and the runs made from them."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from optimizer import parse_problem
from optimizer.messages import TEXT, Message, Ref, listing
from teambuilder.accounts.models import Student
from teambuilder.importing.services import confirm_import, start_import, undo_import
from teambuilder.teams import editing
from teambuilder.teams.erasure import blank_values, exportable_values, renamed
from teambuilder.teams.models import Build, CandidateTable, Inputs, Plan, RowLink, Run
from teambuilder.teams.row_links import link_older_tables
from tests.teams.making import run_quickly

CLASS = """Last name,First name,Student ID,Fee,Speed,Works with
Long,Will,1001,1,9,
He,Li,1002,1,8,Will Long
Na,Li,1003,1,2,
Stranger,Sam,7777,1001,1,
"""
SETTINGS = {
    "skills": {"teams": [{"name": "Will Long’s", "size": 2, "skills": ["Speed"], "breadth": 0, "minimums": {}}]},
    "squad": {
        "budget": 5,
        "cost_column": "Fee",
        "role_column": "",
        "roles": [{"name": "Will Long’s", "count": 2}],
        "objectives": [{"column": "Speed", "roles": [], "minimum": None}],
    },
}


@pytest.fixture
def upload(client_of):
    def uploaded(user, text, kind="skills"):
        client_of(user).post(f"/builds/new/?kind={kind}", {"file": SimpleUploadedFile("people.csv", text.encode())})
        return Build.objects.first()

    return uploaded


def exported_rows(office, student):
    return [each["row"] for each in office.export(student)["builds"]["uploaded_tables"]]


def links():
    return [(link.row, link.student.name, link.is_sure) for link in RowLink.objects.order_by("row", "student")]


@pytest.mark.parametrize("kind", SETTINGS)
def test_a_student_goes_from_the_table_and_its_runs_which_still_work(kind, will, teacher, upload, work, office):
    build = upload(teacher, CLASS, kind)
    build.options = SETTINGS[kind] | {"name_column": "Last name"}
    build.save()
    plan = editing.adjustable(run_quickly(build, teacher, work).plans.get(is_suggested=True), teacher)
    editing.set_lock(plan, editing.Position(0), locked=True, version=0, by=teacher)
    held = office.export(will)["builds"]
    assert [each["row"]["Speed"] for each in held["uploaded_tables"]] == ["9"]
    assert held["runs"][0]["seats"]
    assert "1002" not in json.dumps(held)

    office.erase(will)

    rows = CandidateTable.objects.get().rows
    assert (rows[0], rows[1][5], rows[3][3]) == ([], "[erased]", "1001")
    stored = repr([list(model.objects.values()) for model in (Build, CandidateTable, Inputs, Run, Plan)])
    assert not any(trace in stored for trace in ("Long", "row:0"))
    for page in (plan.get_absolute_url(), f"/plans/{plan.pk}/", f"/plans/{plan.pk}/export/?format=csv"):
        assert "Erased student" in office.client.get(page).text
    again = run_quickly(Build.objects.get(), teacher, work).plans.get(is_suggested=True)
    assert [(team["for"], set(team["members"])) for team in again.teams] == [("[erased]’s", {"row:1", "row:2"})]


def test_teams_named_after_two_erased_students_stay_apart(will, students, teacher, upload, work, office):
    build = upload(teacher, CLASS)
    teams = [SETTINGS["skills"]["teams"][0] | {"name": each.name, "size": 1} for each in students[:2]]
    build.options = {"teams": teams, "name_column": "Last name"}
    build.save()
    run = run_quickly(build, teacher, work)
    for student in students[:2]:
        office.erase(student)
    assert [team["for"] for team in Plan.objects.get().teams] == ["[erased]", "[erased] (2)"]
    assert "[erased] (2)" in office.client.get(run.get_absolute_url()).text


def test_a_strangers_row_with_the_same_number_is_neither_exported_nor_blanked(will, outsider, upload, office):
    for text in ("ID,Name,Speed\n1001,Sam Stranger,5\n", "Student ID,Speed\n1001,5\n"):
        upload(outsider, text)
    assert (links(), exported_rows(office, will)) == ([], [])
    assert [each.before for each in office.doubts(will)] == ["Student ID: 1001 · Speed: 5"]
    office.erase(will)
    assert all(table.rows[0] for table in CandidateTable.objects.all())


def test_a_namesakes_row_goes_only_if_ticked(will, students, teacher, upload, office):
    Student.objects.filter(pk=students[5].pk).update(name=will.name)
    build = upload(teacher, "Name,Speed\nWill Long,5\nWill Long,6\nLi He,7\n")
    assert links() == [*[(row, "Will Long", False) for row in (0, 0, 1, 1)], (2, "Li He", True)]
    assert build.table.link_counts == {"sure": 1, "doubtful": 2}
    assert exported_rows(office, will) == []
    office.erase(will, office.doubts(will)[1:])
    assert CandidateTable.objects.get().rows == [["Will Long", "5"], [], ["Li He", "7"]]


def test_a_row_is_found_after_its_student_is_renamed_or_joins_late(will, cohort, teacher, upload, office):
    upload(teacher, CLASS)
    Student.objects.filter(pk=will.pk).update(name="William Lang", number="2001")
    late = Student.objects.create(cohort=cohort, number="7777", name="Sam Stranger")
    assert [[row["Speed"] for row in exported_rows(office, each)] for each in (will, late)] == [["9"], ["1"]]


def test_an_older_table_is_linked_by_the_scheduler(will, teacher, upload):
    upload(teacher, CLASS)
    at_upload = links()
    RowLink.objects.all().delete()
    CandidateTable.objects.update(is_linked=False)
    for _twice in range(2):
        link_older_tables()
    assert links() == at_upload == [(0, "Will Long", True), (1, "Li He", True), (2, "Li Na", True)]


def test_a_link_does_not_stop_an_import_being_undone(admin, upload):
    record = start_import(b"Student ID,Name\n1001,Will Long", "a.csv", cohort="New", kind="roster", by=admin)
    record = confirm_import(record, by=admin)
    upload(admin, CLASS)
    assert (len(links()), undo_import(record, by=admin), links()) == (1, 0, [])


def test_an_id_is_renamed_where_it_stands_whole_or_in_an_old_sentence():
    def run(key):
        message = TEXT(text=listing([Ref.student(key), Ref.student("row:12"), "row:1 or not"]))
        notes = [message.model_dump(), f"{key} and row:12.", Message.load(f"Not {key}.").model_dump()]
        return {"notes": notes, "teams": [{"for": "Team row:1", "members": [key, "row:10"]}], "by": {key: 1}}

    assert renamed(run("row:1"), "row:1", "erased:a") == run("erased:a")


def test_a_students_fields_become_unknown_and_an_export_names_no_classmate():
    safe = {"attribute:theory": 0.7, "field:1": ["mon-9"]}
    fields = safe | {"attribute:leadership": 0.2, "field:2": ["student:2"], "mean rating": 2}
    records = [{"id": "student:1", "fields": fields}, {"id": "student:2", "fields": {"avoid": ["student:1"]}}]
    assert exportable_values(records[0]) == safe
    blank_values(records, "student:1")
    expected = [{"id": "erased:a", "fields": {}}, {"id": "student:2", "fields": {"avoid": ["erased:a"]}}]
    assert renamed(records, "student:1", "erased:a") == expected
    problem = {"format": 1, "model": "groups", "students": records, "teams": [{"id": "t", "min": 2, "max": 2}]}
    problem["criteria"] = [{"criterion": "avoid", "field": "avoid"}]
    assert parse_problem(renamed(problem, "student:1", "erased:a")).students[0].id == "erased:a"
