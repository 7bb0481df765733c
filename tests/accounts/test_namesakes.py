from django.core import mail

from teambuilder.accounts.models import Cohort, Student
from teambuilder.importing.changes.ledger import update_rows
from teambuilder.teams.notifying import notify_members
from teambuilder.teams.real_teams import standing_teams
from tests.evaluations.scenes import make_team, opened, place_of


def shown(**which):
    return [str(student) for student in Student.objects.filter(**which)]


def test_marks_follow_every_kind_of_write_and_stay_with_their_student(cohort):
    first, second, _other = Student.objects.bulk_create(
        Student(cohort=cohort, number=number, name=name) for number, name in enumerate(["Li Wei", "LI  WEI", "Ann"])
    )
    third = Student.objects.create(cohort=cohort, number="9", name="Li Wei")
    assert (shown(), str(third)) == (["Li Wei (1)", "LI  WEI (2)", "Ann", "Li Wei (3)"], "Li Wei (3)")
    first.delete()
    second.save()
    assert shown() == ["LI  WEI (2)", "Ann", "Li Wei (3)"]
    Student.objects.filter(pk=third.pk).update(nickname="Will")
    assert shown() == ["LI  WEI (2)", "Ann", "Li Wei (Will)"]
    update_rows(Student, {second.pk: {"name": "Ann"}})
    assert shown() == ["Ann (2)", "Ann (1)", "Li Wei"]
    Student.objects.filter(pk=second.pk).delete()
    assert shown() == ["Ann", "Li Wei"]


def test_namesakes_in_two_cohorts_are_marked_once_they_share_a_project(students, competition):
    other = Cohort.objects.create(name="Class C")
    Student.objects.create(cohort=other, number="1", name="Pupil A", email="someone@example.org")
    Student.objects.create(cohort=other, number="2", name="Pupil B", email=students[1].email)
    assert shown(cohort=other) == ["Pupil A", "Pupil B"]
    competition.cohorts.add(other)
    assert shown(cohort=other) == ["Pupil A (2)", "Pupil B"], "Pupil B is one person on two rosters"


def test_students_pages_and_mail_tell_them_apart_without_numbers_or_addresses(
    students, competition, student_user, client_of, settings
):
    settings.MAIL_ENABLED, competition.sign_up_open = True, True
    competition.save()
    Student.objects.filter(pk=students[2].pk).update(name="Pupil B")
    make_team(competition, "Owls", students[:3])
    place, client = place_of(opened(competition), students[0]), client_of(student_user)
    notify_members([competition], [], standing_teams([competition.pk]))
    urls = ["/my/", f"/my/rate/{place.pk}/", f"/my/sign-up/{competition.pk}/{students[0].pk}/"]
    for text in [*(client.get(url).text for url in urls), mail.outbox[-1].body]:
        assert [each in text for each in ("Pupil B (1)", "Pupil B (2)", "0002", "pupil2@")] == [
            True,
            True,
            False,
            False,
        ]
