import csv
import io

import pytest
from django.urls import reverse

from teambuilder.collection.fields.services import create_field, set_values
from teambuilder.collection.models import FieldType
from teambuilder.importing.reading import read_sheets
from tests.api.calling import Caller


@pytest.fixture
def fields(cohort, teacher):
    return {type_: create_field(cohort, type_.title(), type_, by=teacher) for type_ in FieldType.values}


def test_a_field_is_added_renamed_retyped_and_deleted(cohort, students, teacher, client_of):
    client = client_of(teacher)
    page = client.post(
        reverse("collection:field_new", args=[cohort.pk]), {"name": "Age", "type": "category"}, follow=True
    )
    assert "marked as sensitive" in page.text
    field = cohort.fields.get()
    set_values(students[0], {field: "19"}, by=teacher)
    assert "cannot be converted" in client.post(field.get_absolute_url(), {"name": "Age", "type": "times"}).text
    page = client.post(field.get_absolute_url(), {"name": "Years", "type": "number"}, follow=True)
    assert "From 19 to 19" in page.text
    assert list(cohort.fields.values_list("name", "is_sensitive")) == [("Years", False)]
    assert "1 value of a field" in client.get(reverse("collection:field_delete", args=[field.pk])).text
    client.post(reverse("collection:field_delete", args=[field.pk]))
    assert not cohort.fields.exists()


def test_values_of_every_type_are_edited_shown_and_filtered_by(fields, cohort, students, teacher, client_of):
    client, url = client_of(teacher), reverse("collection:student_values", args=[students[0].pk])
    typed = ["<b>North</b>", "2.5", "C\r\nJava", ["mon-9", "mon-10"], [students[1].pk], "Rover\nApp"]
    given = {str(field.pk): value for field, value in zip(fields.values(), typed, strict=True)}
    late = create_field(cohort, "Late", "category", by=teacher)
    set_values(students[0], {late: "Kept"}, by=teacher)
    page = client.post(url, given | {"shown": list(given)}, follow=True).text
    for shown in ("&lt;b&gt;North", "2.5", "C; Java", "Mon 9–11", "Pupil B", "1. Rover; 2. App", "Kept"):
        assert shown in page
    assert 'value="mon-10" aria-label="Monday 10:00" checked' in client.get(url).text

    def found(type_, **query):
        answer = client.get(reverse("attributes:roster", args=[cohort.pk]), {"field": fields[type_].pk, **query})
        return [student.number for student in answer.context["rows"].page]

    answers = {"category": typed[0], "choices": "C", "times": "mon-10", "classmates": students[1].pk, "ranking": "App"}
    for type_, answer in answers.items():
        assert (found(type_, value=f"is:{answer}"), found(type_, value="is:0")) == (["0001"], [])
    assert (found("number", least=2.5, most="x"), found("number", most=2)) == (["0001"], [])
    assert len(found("times", value="unknown")) == 11
    assert len(found("times", value="is:C", of=fields["choices"].pk)) == 12
    assert "Commonest: Mon 9–10 (1)" in client.get(reverse("collection:fields", args=[cohort.pk])).text


def test_text_stays_text_in_a_downloaded_roster(cohort, students, teacher, client_of):
    formula, level = create_field(cohort, "=A1", "category", by=teacher), cohort.fields.create(name="N", type="number")
    set_values(students[0], {formula: "=1+1", level: -2}, by=teacher)
    as_csv, as_excel = (
        client_of(teacher).get(reverse(f"attributes:roster_{form}", args=[cohort.pk])).content
        for form in ("csv", "excel")
    )
    assert [row[-2:] for row in csv.reader(io.StringIO(as_csv.decode()))][:2] == [["'=A1", "N"], ["'=1+1", "-2"]]
    first = read_sheets(as_excel)[0].rows[1]
    assert (first[0], first[-2:]) == ("0001", ["=1+1", "-2"])


def test_a_students_pages_show_no_field(fields, students, student_user, teacher, client_of):
    gender = create_field(students[0].cohort, "Gender", "category", by=teacher)
    set_values(students[0], {gender: "Nonbinary"}, by=teacher)
    assert "Nonbinary" not in client_of(student_user).get(reverse("portal:home"), follow=True).text


def test_the_api_sets_fields_and_values(cohort, students, teacher):
    api = Caller(teacher)
    field = api.post("fields/", {"cohort": cohort.pk, "name": "Ethnicity", "type": "category"})
    assert field["is_sensitive"]
    given = {"field": field["id"], "student": students[0].pk}
    api.post("values/", given | {"value": "6"})
    value = api.post("values/", given | {"value": "7"})
    for bad in (7, " ", {"a": 1}):
        assert list(api.refusal("patch", f"values/{value['id']}/", {"value": bad})) == ["value"]
    assert api.patch(f"fields/{field['id']}/", {"type": "number"})["value_count"] == 1
    assert api.rows(f"values/?cohort={cohort.pk}") == [value | {"value": 7}]
    api.delete(f"values/{value['id']}/")
    assert api.rows(f"values/?student={students[0].pk}") == []
