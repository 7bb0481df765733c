"""Columns kept as fields, a column of teams, and the limits that imports share with the pages."""

import pytest
from django.urls import reverse

from teambuilder.accounts.models import Cohort, Student
from teambuilder.collection.fields.services import change_field, set_values
from teambuilder.collection.fields.times import SLOTS
from teambuilder.collection.models import Activity, Field, FieldValue, Membership
from teambuilder.importing.models import Draft, Journal
from teambuilder.importing.services import (
    confirm_import,
    correct_import,
    kind_of_file,
    read_preview,
    start_import,
    undo_import,
)
from teambuilder.privacy.erasure import erase_student
from tests.importing.files import confirmed, grades, text

ROSTER = """
    ID,Name,GPA,Gender,Python,Languages,Free,Would like to work with,Project ranking,Attendance,Phone
    1,Ada Ash,3.5,F,y,C; Java,Mon 9-11,Bo Birch,Rover; App,90%,555 0101
    2,Bo Birch,2.25,M,-,Java,"Mon 10, Tue 14",Ada Ash; Cy Cedar,App; Rover,75%,555 0102
    3,Cy Cedar,n/a,-,y,,,,,,555 0103
"""
GRADEBOOK = """
    Student,ID,SIS User ID,SIS Login ID,Section,Quiz (1001),Current Score
    Points Possible,,,,,10,(read only)
    "Ash, Ada",41,S001,ada,01,8,80
    "Birch, Bo",42,S002,bo,02,6,60
"""
GROUPS = "Student ID,Name,Group\n1,Ada Ash,1\n2,Bo Birch,Owls\n3,Cy Cedar,1\n4,Di Dale,\n"


def held():
    """By field and type, then by student number."""
    return {(f.name, f.type): dict(f.values.values_list("student__number", "value")) for f in Field.objects.all()}


def previewed(content, by, kind="roster", choices=None):
    record = start_import(text(content), "file.csv", cohort="New", kind=kind, by=by)
    return read_preview(correct_import(record, choices, by=by) if choices else record)


def test_a_rosters_columns_become_typed_fields_and_the_rest_are_named(admin):
    assert previewed(ROSTER, admin)["unused_columns"] == ["Phone"]
    confirmed(ROSTER, admin, "roster")
    ada, bo, cy = Student.objects.values_list("pk", flat=True)
    assert held() == {
        ("GPA", "number"): {"1": 3.5, "2": 2.25},
        ("Gender", "category"): {"1": "F", "2": "M"},
        ("Python", "category"): {"1": "y", "2": "n", "3": "y"},
        ("Languages", "choices"): {"1": ["C", "Java"], "2": ["Java"]},
        ("Free", "times"): {"1": ["mon-9", "mon-10"], "2": ["mon-10", "tue-14"]},
        ("Would like to work with", "classmates"): {"1": [bo], "2": [ada, cy]},
        ("Project ranking", "ranking"): {"1": ["Rover", "App"], "2": ["App", "Rover"]},
        ("Attendance", "number"): {"1": 90, "2": 75},
    }
    assert [field.name for field in Field.objects.filter(is_sensitive=True)] == ["Gender"]
    assert previewed(ROSTER, admin)["changes_nothing"]


@pytest.mark.parametrize("route", ["attributes:roster_csv", "attributes:roster_excel"])
def test_a_downloaded_roster_imports_again_as_it_was(route, admin, client_of):
    cohort = confirmed(ROSTER, admin, "roster").cohort
    ada, bo, _cy = cohort.students.all()
    fields = {field.name: field for field in cohort.fields.all()}
    set_values(ada, {fields["Gender"]: "=F", fields["Attendance"]: -5, fields["Languages"]: ["C, mostly"]}, by=admin)
    set_values(bo, {fields["Languages"]: ["Java"], fields["Free"]: list(SLOTS)[::2]}, by=admin)
    preview = previewed(client_of(admin).get(reverse(route, args=[cohort.pk])).content, admin)
    assert (preview["is_ready"], preview["changes_nothing"], preview["counts"]["values"]) == (True, True, [0, 0, 17])


def test_a_type_can_be_corrected_and_a_cell_that_does_not_fit_is_named(admin):
    chosen = {"columns": {"GPA": "category_field", "Phone": "category_field", "Gender": "skip"}}
    assert previewed(ROSTER, admin, choices=chosen)["unused_columns"] == ["Gender"]
    errors = previewed(ROSTER, admin, choices={"columns": {"Gender": "number_field"}})["errors"]
    assert errors == ["Row 2, column “Gender”: “F” is not a number.", "Row 3, column “Gender”: “M” is not a number."]
    confirmed(ROSTER, admin, "roster", choices=chosen)
    assert held()["GPA", "category"] == {"1": "3.5", "2": "2.25"}

    later = "ID,GPA\n1,4\n"
    assert previewed(later, admin)["sheets"][0]["columns"][1]["role"] == "category_field"
    assert (
        "has the type “Category”" in previewed(later, admin, choices={"columns": {"GPA": "number_field"}})["errors"][0]
    )


def test_spellings_of_one_answer_are_joined_and_a_stray_word_among_figures_is_pointed_out(admin):
    file = "ID,Gender,Section,GPA\n11,F,1,3.5\n12,f,1.0,2.5\n13,Ｆ.,2,about 3\n"
    warnings = {note["text"][:18]: note["places"] for note in previewed(file, admin)["warnings"]}
    assert (len(warnings["Two spellings were"]), warnings["A column of figure"]) == (3, ["GPA: “about 3”"])
    confirmed(file, admin, "roster")
    assert set(held()["Gender", "category"].values()) == {"F"}
    assert held()["Section", "category"] == {"11": "1", "12": "1", "13": "2"}


def test_a_classmate_is_never_guessed(admin):
    file = "ID,Name,Partner\n11,Li Na,Bo Birch\n12,Li Na,Bo Brich\n13,Bo Birch,Li Na\n"
    chosen = previewed(file, admin, choices={"columns": {"Partner": "classmates_field"}})
    assert [error.split(": ")[1] for error in chosen["errors"]] == [
        "Nobody in the cohort is called or numbered “Bo Brich”.",
        "“Li Na” could be more than one student. Give their number.",
    ]
    assert [note["count"] for note in previewed(file, admin)["warnings"]] == [2]
    confirmed(file, admin, "roster")
    assert held() == {("Partner", "classmates"): {"11": [Student.objects.get(number="13").pk]}}


def test_a_gradebook_gives_its_section_and_the_same_grades(admin):
    assert previewed(GRADEBOOK, admin, "grades")["unused_columns"] == ["ID", "Quiz (1001)"]
    confirmed(GRADEBOOK, admin)
    assert held() == {("Section", "category"): {"S001": "01", "S002": "02"}}
    assert grades() == {("S001", "course"): 80, ("S002", "course"): 60}
    confirmed(GRADEBOOK.replace(",01,", ",Art 7,"), admin, name="art.csv")
    assert held()["Section", "category"]["S001"] == "01"


def test_a_section_that_goes_with_the_course_is_no_field(admin):
    confirmed("Student ID,Course,Section,Grade\n1,Maths,A,80\n1,Art,B,70\n2,Maths,A,60\n2,Art,A,90\n", admin)
    assert held() == {}


def test_undoing_takes_back_fields_and_values_but_not_later_edits(admin):
    undo_import(confirmed(ROSTER, admin, "roster"), by=admin)
    assert not Cohort.objects.exists()

    confirmed(ROSTER, admin, "roster")
    before = held()
    record = confirmed("ID,GPA,Campus\n1,1,North\n2,2,South\n3,3,South\n4,4,South\n", admin, "roster")
    ada, bo, _cy, di = Student.objects.all()
    fields = {field.name: field for field in Field.objects.all()}
    set_values(bo, {fields["GPA"]: 2.75, fields["Campus"]: "East"}, by=admin)
    set_values(ada, {fields["Would like to work with"]: [di.pk, bo.pk]}, by=admin)
    assert undo_import(record, by=admin) == 3
    assert held() == before | {("GPA", "number"): {"1": 3.5, "2": 2.75}, ("Campus", "category"): {"2": "East"}}


def test_undoing_brings_back_neither_an_erased_classmate_nor_an_old_type(admin):
    confirmed(ROSTER, admin, "roster")
    record = confirmed("ID,Would like to work with,GPA\n2,Ada Ash,4\n", admin, "roster")
    change_field(Field.objects.get(name="GPA"), type="category", by=admin)
    erase_student(admin, Student.objects.get(number="3"))
    undo_import(record, by=admin)
    ada, bo = Student.objects.values_list("pk", flat=True)
    assert held()["Would like to work with", "classmates"] == {"1": [bo], "2": [ada]}
    assert held()["GPA", "category"] == {"1": "3.5", "2": "4"}


def test_erasure_takes_a_name_out_of_another_students_value(admin):
    confirmed("ID,Name,Flat\n1,Ada Ash,Shares with Bo Birch\n2,Bo Birch,Alone\n", admin, "roster")
    erase_student(admin, Student.objects.get(number="2"))
    assert FieldValue.objects.get().value == "Shares with [erased]"


def test_a_group_column_offers_a_project_and_is_otherwise_a_field(admin, client_of):
    client = client_of(admin)
    record = start_import(text(GROUPS), "groups.csv", cohort="New", kind="roster", by=admin)
    assert "The column “Group” gives 2 teams" in client.get(record.get_absolute_url()).text
    assert [field["name"] for field in read_preview(record)["fields"]] == ["Group"]
    offer = {"make_project": "on", "project_name": "Essay"}
    assert "A student has no team in the file" in client.post(record.get_absolute_url(), offer, follow=True).text
    client.post(record.get_absolute_url(), offer | {"confirm": ""})
    project = Activity.objects.get()
    assert (project.name, project.is_project, project.is_finished, held()) == ("Essay", True, False, {})
    assert list(project.cohorts.values_list("name", flat=True)) == ["New"]
    seats = dict(Membership.objects.values_list("student__number", "team__name"))
    assert seats == {"1": "Team 1", "2": "Owls", "3": "Team 1"}
    assert previewed(GROUPS, admin, choices={"make_project": True, "project_name": "essay"})["changes_nothing"]
    assert undo_import(record, by=admin) == 0
    assert not Activity.objects.exists()


def test_what_the_first_release_stored_is_confirmed_as_previewed_and_undone(admin, client_of):
    record = start_import(text(GROUPS), "groups.csv", cohort="New", kind="roster", by=admin)
    added_since = ("fields", "unused_columns", "teams", "new_students", "made_up_numbers")
    Draft.objects.update(preview={k: v for k, v in Draft.objects.get().preview.items() if k not in added_since})
    page = client_of(admin).get(record.get_absolute_url()).text
    assert ("What will change" in page, "Kept as fields" in page) == (True, False)
    record = confirm_import(record, by=admin)
    assert (Student.objects.count(), held()) == (4, {})
    journal = Journal.objects.get()
    for part in ("added", "changed"):
        del journal.entries[part]["fields"], journal.entries[part]["values"]
    journal.save()
    undo_import(record, by=admin)
    assert not Student.objects.exists()


@pytest.mark.parametrize(
    ("kind", "content", "fault"),
    [
        ("roster", f"ID,Tags\n1,{'t' * 41}\n", "at most 40 characters"),
        ("grades", f"Student ID,Tags,Maths\n1,{'t' * 61},80\n", "at most 40 characters"),
        ("attributes", f"ID,Tags,Theory\n1,{';'.join(f't{n}' for n in range(21))},0.5\n", "at most 20 tags"),
        ("roster", f"ID,Major\n1,{'m' * 121}\n", "longer than 120"),
        ("grades", "Student ID,Maths (2000 credits),Art\n1,80,70\n", "less than or equal to 1000"),
        ("competitions", "Competition,Starts on,Student ID\nCup,2999-01-01,1\n", "not a likely year"),
    ],
)
def test_an_import_refuses_what_a_page_would(kind, content, fault, admin):
    assert fault in " ".join(previewed(content, admin, kind)["errors"])


def test_tags_are_counted_with_those_stored_and_an_address_is_checked_as_on_a_page(admin):
    confirmed(
        f"ID,E-mail,Tags,Labels\n1,a..b@example.org,{';'.join(f't{n}' for n in range(19))},last\n", admin, "roster"
    )
    student = Student.objects.get()
    assert (student.email, student.tags[-1]) == ("", "last")
    assert "at most 20 tags" in previewed("ID,Tags\n1,more\n", admin)["errors"][0]


def test_a_student_with_values_that_the_first_release_imported_can_be_edited(cohort, teacher, client_of):
    tags = ["t" * 50, *(f"t{n}" for n in range(25))]
    student = Student.objects.create(cohort=cohort, number="1", email="a..b@example.org", tags=tags)
    url = reverse("collection:student_edit", args=[student.pk])
    given = {"number": "1", "name": "Ada", "email": student.email, "tags": ", ".join(tags)}
    assert client_of(teacher).post(url, given).status_code == 302
    assert list(Student.objects.values_list("name", "tags")) == [("Ada", tags)]
    for change in ({"tags": "u" * 41}, {"tags": f"{given['tags']}, more"}, {"email": "c..d@example.org"}):
        assert client_of(teacher).post(url, given | change).context["form"].errors.keys() == change.keys()


@pytest.mark.parametrize(
    ("content", "on_upload", "for_a_new_class"),
    [
        (GROUPS, "roster", "roster"),
        (GRADEBOOK, "grades", "grades"),
        ("ID,GPA,Gender\n1,3.5,F\n2,2.5,M\n", "roster", "roster"),
        ("Student ID,Maths,Art\n1,80,70\n2,60,90\n", "grades", "grades"),
        ("Student ID,Gender,Maths\n1,F,70\n2,M,90\n", "grades", "roster"),
    ],
)
def test_a_roster_is_told_from_grades(content, on_upload, for_a_new_class, db):
    assert kind_of_file(text(content)) == on_upload
    assert kind_of_file(text(content), expects_roster=True) == for_a_new_class
