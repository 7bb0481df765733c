import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from teambuilder.accounts.models import Cohort, Student
from teambuilder.collection.models import FieldValue
from teambuilder.importing.models import Import
from teambuilder.importing.services import read_preview, start_import, undo_import
from tests.importing.files import confirmed


@pytest.fixture
def make_class(teacher, client_of):
    def through_the_pages(**given):
        client = client_of(teacher)
        answer = client.post(reverse("importing:new_class"), {"name": "Mine", **given})
        return client.post(answer.url, {"confirm": ""}, follow=True) if answer.status_code == 302 else answer

    return through_the_pages


def roster():
    return list(Student.objects.values_list("number", "name", "email"))


@pytest.mark.parametrize(
    ("pasted", "expected"),
    [
        ("Li Na\r\n\r\nLi Na\r\nSid", [("auto-001", "Li Na", ""), ("auto-002", "Li Na", ""), ("auto-003", "Sid", "")]),
        ("Max", [("auto-001", "Max", "")]),
        ("Name\n1. Ash, Ada\n2. 王芳", [("auto-001", "Ada Ash", ""), ("auto-002", "王芳", "")]),
        (
            "Ada Ash <ada@example.org>\nBo Birch, bo@example.org\n20240017 Cy Cedar\ndi@example.org",
            [
                ("auto-001", "Ada Ash", "ada@example.org"),
                ("auto-002", "Bo Birch", "bo@example.org"),
                ("20240017", "Cy Cedar", ""),
                ("auto-003", "", "di@example.org"),
            ],
        ),
        (
            "007\tAda\tAsh\tada@example.org\n008\tBo\tBirch\t",
            [("007", "Ada Ash", "ada@example.org"), ("008", "Bo Birch", "")],
        ),
        ("Student ID,Name\n17,Ada Ash\n,Bo Birch", [("17", "Ada Ash", ""), ("auto-001", "Bo Birch", "")]),
    ],
)
def test_a_pasted_list_is_enough(pasted, expected, make_class):
    assert "Make teams" in make_class(names=pasted).text
    assert roster() == expected


def test_pasted_columns_become_fields(make_class):
    make_class(names="Name\tSection\tGPA\nAda Ash\tA\t3.5\nBo Birch\tB\t3")
    assert {row.value for row in FieldValue.objects.all()} == {"A", "B", 3.5, 3}


def test_a_file_makes_the_teachers_own_class_and_undoing_removes_it(make_class, teacher):
    page = make_class(file=SimpleUploadedFile("class.csv", b"ID,Gender\n1,F\n2,M\n"))
    cohort = Cohort.objects.get()
    assert (cohort.owner, list(cohort.teachers.all())) == (teacher, [teacher])
    assert page.request["PATH_INFO"] == cohort.get_absolute_url()
    undo_import(Import.objects.get(), by=teacher)
    assert not Cohort.objects.exists()


def test_real_numbers_replace_made_up_ones_but_namesakes_are_not_guessed(make_class, teacher):
    make_class(names="Ada Ash\nLi Na\nLi Na")
    preview = read_preview(start_import(b"ID,Name\n72,Li Na\n", "a.csv", cohort="Mine", kind="roster", by=teacher))
    assert "beside a namesake" in preview["warnings"][0]["text"]
    confirmed("Student ID,Name,Maths\n71,Ada Ash,80\n", teacher, cohort="Mine")
    assert [number for number, _name, _email in roster()] == ["71", "auto-002", "auto-003"]


@pytest.mark.parametrize(
    ("given", "field", "fault"),
    [
        ({}, "names", "Choose a file, or paste"),
        ({"names": "Name"}, "names", "no students"),
        ({"names": "Ada\n" * 5_001}, "names", "at most 5,000 lines"),
        ({"names": "a@example.org; b@example.org"}, "names", "Line 1 seems to hold several"),
        ({"names": "Ada a@example.org\nAda a@example.org"}, "names", "twice"),
        ({"names": "Ada", "name": "Class A"}, "name", "already a cohort"),
    ],
)
def test_a_faulty_list_is_refused_and_kept_on_the_page(given, field, fault, make_class, cohort):
    form = make_class(**given).context["form"]
    assert fault in form.errors[field][0]
    assert (form["names"].value(), Import.objects.count()) == (given.get("names"), 0)
