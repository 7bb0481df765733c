import pytest
from django.urls import reverse

from teambuilder.accounts.models import Student
from teambuilder.collection.models import Course, Grade


@pytest.fixture
def course(cohort, students):
    course = Course.objects.create(cohort=cohort, code="CS1")
    Grade.objects.bulk_create(
        Grade(student=student, course=course, value=value, evaluation=0.5)
        for student, value in zip(students, [2 / 3, 0.8, 0.9], strict=False)
    )
    return course


@pytest.fixture
def sheet(course, teacher, client_of):
    """Loads the course's page, and returns a function that sends it back with some cells changed."""
    client, url = client_of(teacher), course.get_absolute_url()
    cells = {field.name: field.value() or "" for field in client.get(url).context["form"]}
    loaded = cells | {f"initial-{name}": value for name, value in cells.items()}
    return lambda changes: client.post(url, loaded | changes)


def grades():
    return {number: marks for number, *marks in Grade.objects.values_list("student__number", "value", "evaluation")}


def test_only_changed_cells_are_saved(sheet, students):
    first, second, third, fourth = (student.pk for student in students[:4])
    Grade.objects.filter(student=third).update(value=0.33)
    sheet({f"evaluation-{first}": "", f"value-{second}": "", f"value-{fourth}": "0"})
    assert grades() == {"0001": [2 / 3, None], "0003": [0.33, 0.5], "0004": [0, None]}


@pytest.mark.parametrize(("cell", "text"), [("value", "101"), ("value", "B+"), ("value", "nan"), ("evaluation", "70")])
def test_one_bad_cell_saves_nothing_and_keeps_what_was_typed(cell, text, sheet, students):
    before = grades()
    page = sheet({f"value-{students[0].pk}": "12.5", f"{cell}-{students[5].pk}": text}).text
    assert "Nothing was saved" in page
    assert 'value="12.5"' in page
    assert grades() == before


def test_a_student_of_another_cohort_gets_no_grade(sheet, outsider):
    stranger = Student.objects.create(cohort=outsider.cohorts.get(), number="1")
    sheet({f"value-{stranger.pk}": "50"})
    assert not stranger.grades.exists()


def test_grades_sort_with_the_missing_below_the_lowest(course, teacher, client_of):
    rows = client_of(teacher).get(course.get_absolute_url(), {"sort": "-grade"}).context["rows"]
    assert [student.number for student in rows.page][:4] == ["0003", "0002", "0001", "0004"]


def test_courses_are_added_listed_by_kind_and_deleted(course, cohort, teacher, client_of):
    client, url = client_of(teacher), reverse("collection:course_new", args=[cohort.pk])
    assert "already has a course CS1" in client.post(url, {"code": "CS1", "kind": "theory"}).text
    assert "credits" in client.post(url, {"code": "CS2", "kind": "theory", "credits": -1}).context["form"].errors
    client.post(url, {"code": "CS1", "kind": "laboratory", "credits": 1.5})

    def listed(name):
        return [(c.credits, c.graded, c.mean) for c in client.get(reverse(name, args=[cohort.pk])).context["rows"].page]

    assert listed("attributes:teaching") == [(None, 3, pytest.approx(71 / 90))]
    assert listed("attributes:laboratory") == [(1.5, 0, None)]
    delete = reverse("collection:course_delete", args=[course.pk])
    assert client.get(delete).context["lost"] == ["3 grades"]
    client.post(delete)
    assert (listed("attributes:teaching"), grades()) == ([], {})
