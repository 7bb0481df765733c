"""After any kind of write, the stored profiles equal those worked out afresh."""

from datetime import date
from types import SimpleNamespace

import pytest
from django.db import transaction

from teambuilder.accounts.models import Cohort, PendingChange, School, Student
from teambuilder.attributes import profiles
from teambuilder.attributes.computing import compute_profiles
from teambuilder.attributes.profiles import cohort_means, current_profiles, refresh_stale_profiles
from teambuilder.collection.models import Activity, Course, Grade, Membership, Rating, StatedValue, Team


@pytest.fixture
def records(cohort, students, grade, enter, rate):
    first, second, third = students[:3]
    other = Cohort.objects.create(name="Other")
    guest = Student.objects.create(cohort=other, number="1")
    mark = grade(first, "A", 0.9, evaluation=0.2)
    grade(first, "B", 0.3)
    grade(second, "A", 0.4)
    team, rated = enter(first, guest, marked_finished=True), enter(second, energy=0.5)
    rate(rated, second, (5, 4), (2, 2))
    stated = StatedValue.objects.create(student=third, attribute="theory", kind="override", value=1, academic_year=2025)
    return SimpleNamespace(**locals())


def saved(row, **values):
    for name, value in values.items():
        setattr(row, name, value)
    row.save()


def bulk_updated(row, **values):
    for name, value in values.items():
        setattr(row, name, value)
    type(row).objects.bulk_update([row], list(values))


def upserted(r):
    again = [Grade(student=r.first, course=r.mark.course, value=0.1)]
    Grade.objects.bulk_create(
        again, update_conflicts=True, update_fields=["value"], unique_fields=["student", "course"]
    )


WRITES = {
    "save": lambda r: saved(r.mark, value=0.1),
    "create": lambda r: r.grade(r.students[5], "A", 0.1),
    "delete": lambda r: r.mark.delete(),
    "update": lambda r: Grade.objects.filter(value=0.9).update(value=0.1),
    "delete by query": lambda r: r.first.grades.all().delete(),
    "bulk update": lambda r: bulk_updated(r.mark, evaluation=0.9),
    "bulk create": lambda r: Student.objects.bulk_create([Student(cohort=r.cohort, number="new")]),
    "upsert": upserted,
    "update or create": lambda r: Grade.objects.update_or_create(pk=r.mark.pk, defaults={"value": 0}),
    "credits": lambda r: Course.objects.filter(code="A").update(credits=5),
    "kind of course": lambda r: saved(r.mark.course, kind="laboratory"),
    "cascade from a course": lambda r: r.mark.course.delete(),
    "cascade from a student": lambda r: r.first.delete(),
    "cascade from a team": lambda r: r.team.delete(),
    "cascade from a competition": lambda r: r.team.activity.delete(),
    "cascade from a query": lambda r: Activity.objects.filter(marked_finished=True).delete(),
    "competition": lambda r: saved(r.team.activity, experience=0.9),
    "competition in bulk": lambda r: bulk_updated(r.team.activity, energy=0.9),
    "competition by query": lambda r: Activity.objects.filter(marked_finished=True).update(marked_finished=False),
    "team moves": lambda r: Team.objects.filter(pk=r.team.pk).update(activity=r.rated.activity),
    "related manager": lambda r: r.rated.memberships.add(r.guest.memberships.get()),
    "seat changes hands": lambda r: Membership.objects.filter(student=r.second).update(student=r.guest),
    "student moves": lambda r: saved(r.first, cohort=r.other),
    "student moves by query": lambda r: Student.objects.filter(pk=r.first.pk).update(cohort_id=r.other.pk),
    "rating": lambda r: Rating.objects.filter(leadership=5).delete(),
    "stated value": lambda r: r.stated.delete(),
    "settings": lambda r: saved(School.current(), grade_weight=0.1),
}


def figures(rows):
    return {profile.student_id: (profile.values, profile.sources) for profile in rows}


@pytest.mark.parametrize("write", WRITES)
def test_no_write_leaves_a_profile_stale(write, records):
    cohorts = [records.cohort, records.other]
    before = [figures(current_profiles([cohort])) for cohort in cohorts]
    WRITES[write](records)
    afresh = [figures(compute_profiles(cohort)) for cohort in cohorts]
    assert afresh != before
    assert [figures(current_profiles([cohort])) for cohort in cohorts] == afresh


def test_a_competition_finishes_by_itself(students, enter, profile_of, travel):
    enter(students[0], experience=0.8, ends_on=date(2026, 3, 1))
    assert profile_of(students[0]).experience == 0
    travel(2026, 3, 2)
    assert profile_of(students[0]).experience == 0.8
    assert cohort_means(students[0].cohort)["experience"] == pytest.approx(0.8 / 12)


def test_a_student_who_left_does_not_sway_the_cohorts_mean(records, profile_of):
    saved(records.first, cohort=records.other)
    assert profile_of(records.students[5]).theory == 0.4


def test_a_write_during_a_refresh_is_not_lost(records, monkeypatch, profile_of):
    def overtaken(cohort):
        computed = compute_profiles(cohort)
        records.second.grades.update(value=0.77)
        return computed

    with monkeypatch.context() as patch:
        patch.setattr(profiles, "compute_profiles", overtaken)
        current_profiles([records.cohort])
    assert profile_of(records.second).theory == 0.77


def test_only_the_cohorts_that_a_write_touches_are_worked_out_again(records):
    refresh_stale_profiles()
    Activity.objects.create(name="No teams yet")
    with transaction.atomic():
        records.guest.delete()
        transaction.set_rollback(True)
    assert not PendingChange.objects.exists()
    saved(records.rated.activity, energy=0.1)
    assert set(PendingChange.objects.values_list("cohort", flat=True)) == {records.cohort.pk}


def test_the_scheduler_clears_notes_about_deleted_cohorts(records):
    records.other.delete()
    refresh_stale_profiles()
    assert not PendingChange.objects.exists()


@pytest.mark.parametrize("model", [Student, Course, Grade, Activity, Team, Membership, Rating, StatedValue, School])
def test_a_manager_cannot_delete_a_whole_table_by_accident(model):
    assert not hasattr(model.objects, "delete")
