import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse

from teambuilder.accounts.models import AuditEntry, Cohort, Student
from teambuilder.collection import rosters
from teambuilder.collection.models import Activity, Course, Grade, Rating, Team
from teambuilder.teams.models import Build


def test_an_admin_creates_a_cohort_with_its_teachers(admin, teacher, cohort, client_of):
    client, url = client_of(admin), reverse("collection:cohort_new")
    assert "name" in client.post(url, {"name": cohort.name}).context["form"].errors
    client.post(url, {"name": "Physics", "teachers": teacher.pk})
    assert [each.name for each in Cohort.objects.visible_to(teacher)] == ["Class A", "Physics"]


def test_a_teacher_renames_a_cohort_but_does_not_choose_who_sees_it(cohort, teacher, outsider, client_of):
    client_of(teacher).post(reverse("collection:cohort_edit", args=[cohort.pk]), {"name": "Z", "teachers": outsider.pk})
    assert list(Cohort.objects.get(name="Z").teachers.all()) == [teacher]
    for forbidden in (
        lambda: rosters.save_cohort(cohort, teachers=[outsider], by=teacher),
        lambda: rosters.delete_cohort(cohort, by=teacher),
        lambda: rosters.save_student(Student(cohort=cohort, number="9"), by=outsider),
    ):
        with pytest.raises(PermissionDenied):
            forbidden()


def test_deleting_a_cohort_counts_each_record_once(cohort, students, competition, admin, client_of):
    course = Course.objects.create(cohort=cohort, code="A")
    Grade.objects.bulk_create(Grade(student=student, course=course, value=0.5) for student in students[:3])
    team = Team.objects.create(activity=competition, name="Owls")
    Rating.objects.create(team=team, student=students[0], leadership=3, cooperation=3)
    shared = Activity.objects.create(name="Shared")
    shared.cohorts.add(cohort, Cohort.objects.create(name="Other"))
    client, url = client_of(admin), reverse("collection:cohort_delete", args=[cohort.pk])
    client.get(cohort.get_absolute_url())
    assert sorted(client.get(url).context["lost"]) == [
        "1 competition or project",
        "1 course",
        "1 rating",
        "1 team",
        "12 students",
        "3 grades",
    ]
    client.post(url)
    assert (Student.objects.count(), Grade.objects.count(), Activity.objects.count()) == (0, 0, 1)
    assert [each.name for each in shared.cohorts.all()] == ["Other"]
    assert shared.name in client.get(shared.get_absolute_url()).text


def test_what_a_build_uses_cannot_be_deleted(cohort, competition, admin, client_of):
    build = Build.objects.create(kind="competition", name="Spring")
    build.cohorts.add(cohort)
    build.activities.add(competition)
    for name, row in ("collection:cohort_delete", cohort), ("collection:competition_delete", competition):
        assert "while 1 build uses it" in client_of(admin).post(reverse(name, args=[row.pk])).text
    assert (build.cohorts.count(), build.activities.count()) == (1, 1)


def test_adding_and_editing_a_student(cohort, students, teacher, client_of):
    client, url = client_of(teacher), reverse("collection:student_new", args=[cohort.pk])
    assert "has the number 0001" in client.post(url, {"number": "0001"}).text
    assert "at most 40 characters" in client.post(url, {"number": "77", "tags": "x" * 41}).text
    client.post(url, {"number": "77", "name": "Ada", "email": "A@Example.org", "tags": " art,, art , late  entry"})
    student = Student.objects.get(number="77")
    assert (student.tags, student.email) == (["art", "late entry"], "a@example.org")
    edit = reverse("collection:student_edit", args=[student.pk])
    assert client.get(edit).context["form"]["tags"].value() == "art, late entry"
    client.post(edit, {"number": "77", "major": "Maths", "year": "2"})
    assert Student.objects.values_list("major", "year", "tags").get(number="77") == ("Maths", "2", [])
    assert not AuditEntry.objects.filter(summary__contains="Ada").exists()


@pytest.mark.parametrize("tags", ["art", [1], [["a"]], ["a,b"], [str(n) for n in range(21)], None])
def test_tags_are_a_list_of_short_texts(tags, cohort, teacher):
    with pytest.raises(ValidationError) as raised:
        rosters.save_student(Student(cohort=cohort, number="1", tags=tags), by=teacher)
    assert list(raised.value.message_dict) == ["tags"]


def test_a_student_cannot_be_moved_to_another_cohort(students, admin, outsider):
    students[0].cohort = outsider.cohorts.get()
    with pytest.raises(PermissionDenied):
        rosters.save_student(students[0], by=outsider)
    with pytest.raises(ValidationError, match="cannot move"):
        rosters.save_student(students[0], by=admin)
