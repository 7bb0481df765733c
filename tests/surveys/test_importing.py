import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from teambuilder.accounts.models import Cohort, Student
from teambuilder.accounts.models.records import PendingChange
from teambuilder.attributes.profiles import refresh_stale_profiles
from teambuilder.collection.models import Field, FieldValue
from teambuilder.privacy.erasure import erase_student
from teambuilder.privacy.export import export_student
from teambuilder.surveys.answering import stored_answers
from teambuilder.surveys.imports import saving
from teambuilder.surveys.models import Survey, Upload
from tests.surveys.scenes import started

FORM = b"""Timestamp,Username,Your name,What is your gender?,Which section?,Free [Monday],Free [Friday],\
Pick [1st choice],Pick [2nd choice],Who would you like to work with?,Notes
2026/01/05 9:00:00 AM,pupil1@example.org,Pupil A,woman,North,9AM;10AM,,Rover,App,Pupil B,Hello
2026/01/05 9:01:00 AM,pupil2@example.org,Pupil B,man,South,10AM,9AM,App,Rover,Nova Quil,
2026/01/05 9:02:00 AM,nova@example.org,Nova Quill,man,South,,9AM,App,,,
2026/01/05 9:03:00 AM,pupil1@example.org,Pupil A,woman,North,9AM,,App,Rover,Pupil B,
"""


def upload(client, content=FORM, **fields):
    return client.post(reverse("surveys:import"), {"file": SimpleUploadedFile("Form.csv", content), **fields})


def test_a_teacher_with_no_roster_gets_a_class_and_a_build_from_the_file(teacher, client_of):
    staff = client_of(teacher)
    url = upload(staff, name="Robotics").url
    page = staff.get(url)
    assert "Is this Nova Quill?" in page.text
    assert "The later answer counts (row 5), not row 2" in page.text
    assert not Cohort.objects.exists()
    (doubt,) = page.context["preview"].named_doubts
    done = staff.post(url, {"confirm": "", doubt.key: doubt.suggestions[0].pk}, follow=True)
    assert "3 of 3 have answered" in done.text
    ann, bo, nova = Student.objects.filter(cohort__owner=teacher)
    assert [row.value for row in ann.field_values.order_by("field")] == [
        "woman",
        "North",
        ["mon-9"],
        ["App", "Rover"],
        [bo.pk],
    ]
    assert bo.field_values.latest("field").value == [nova.pk]
    assert [each.name for each in Field.objects.filter(is_sensitive=True)] == ["Gender"]
    criteria, initial = started(staff, Survey.objects.get().new_build_url)
    assert [name for name, _label in criteria] == ["not_alone", "meet", "choices", "wishes"]
    assert initial["section_field"] == f"field:{Field.objects.get(name='Which section').pk}"
    assert staff.post(url, {"confirm": ""}).status_code == 404


def test_only_who_manages_a_class_can_add_to_it(project, teacher, admin, client_of):
    for user, size in [(teacher, 12), (admin, 13)]:
        staff = client_of(user)
        url = upload(staff, activity=project.pk).url
        assert "Did not answer, and will still be placed (10)" in staff.get(url).text
        staff.post(url, {"confirm": "", "strangers": "add"})
        assert project.students.count() == size
    assert Field.objects.filter(type="times").count() == 2


def test_a_refused_import_leaves_nothing(teacher, client_of):
    staff = client_of(teacher)
    url = upload(staff, FORM.replace(b"Free [", b"Hours ["), name="Robotics").url
    assert "Nothing was imported" in staff.post(url, {"confirm": ""}).text
    assert not any(model.objects.exists() for model in (Cohort, Survey, Student, FieldValue))
    assert staff.post(url, {"confirm": "", "use-4": "busy"}).status_code == 302


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (b"Name,Role\n", "no responses"),
        (b"Name,Role\n" + b"A,b\n" * 5_001, "at most 5,000"),
        (b"%PDF-1.4\0\0", "field-error"),
    ],
    ids=["empty", "long", "pdf"],
)
def test_a_bad_file_is_refused_with_its_cause(teacher, client_of, content, complaint):
    assert complaint in upload(client_of(teacher), content, name="Robotics").text
    assert not Upload.objects.exists()


def test_a_waiting_file_is_exported_and_erased(project, teacher, admin, students, client_of):
    staff = client_of(teacher)
    upload(staff, activity=project.pk)
    upload(staff, name="Another class")
    upload(staff, b"Name,Role\nZed Quux,Lead\n", name="Strangers")
    held = export_student(admin, students[1])["waiting_surveys"]
    assert [dict(each["answers"])["Your name"] for each in held] == ["Pupil B"] * 2
    erase_student(admin, students[1])
    assert [each.class_name for each in Upload.objects.all()] == ["Strangers"]


def test_respondents_who_join_the_class_get_their_own_answers_a_profile_and_namesake_marks(project, cohort, teacher):
    cohort.owner = teacher
    cohort.save()
    refresh_stale_profiles()
    file = b"Name,Email,Campus\nZed Quux,one@example.com,North\nZed Quux,two@example.com,South\n"
    upload = saving.start_upload(file, "form.csv", by=teacher, activity=project)
    survey, _preview = saving.confirm_upload(upload, {"strangers": "add"})
    added = list(cohort.students.filter(name="Zed Quux"))
    answers = [(each.email, *stored_answers(survey, each).values()) for each in added]
    assert answers == [("one@example.com", "North"), ("two@example.com", "South")]
    assert len({str(each) for each in added}) == 2
    assert PendingChange.objects.filter(cohort=cohort).exists()
    assert [(each.student, each.draft, each.sent_at) for each in survey.responses.all()] == [
        (each, {}, survey.opened_at) for each in added
    ]
