"""Two requests at once. SQLite has one writer at a time, so these need PostgreSQL."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest
from django.db import connection, transaction

from teambuilder.collection.models import Activity, Team
from teambuilder.jobs.models import Job
from teambuilder.teams import editing
from teambuilder.teams.building import BuildDeleted, delete_build
from teambuilder.teams.editing import Position
from teambuilder.teams.erasure import forget_student
from teambuilder.teams.models import Build, Inputs, Plan, Search
from teambuilder.teams.names import student_key
from teambuilder.teams.publishing import NeedsConfirming, publish_plan
from teambuilder.teams.running import start_run
from tests.teams.making import make_build, make_competition, run_quickly, seated

pytestmark = [
    pytest.mark.postgresql,
    pytest.mark.django_db(transaction=True),
]


@pytest.fixture
def draft(plan, teacher, students):
    return seated(plan, teacher, students[:3], students[3:6])


def someone_waits():
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1 FROM pg_locks WHERE pg_backend_pid() = ANY(pg_blocking_pids(pid))")
        return cursor.fetchone()


@contextmanager
def race(first, second):
    """Inside, `first` is not yet committed and `second` is waiting for it."""

    def other_request():
        try:
            return second()
        finally:
            connection.close()

    with ThreadPoolExecutor() as pool, transaction.atomic():
        first()
        outcome = pool.submit(other_request)
        while not (outcome.done() or someone_waits()):
            time.sleep(0.02)
        yield outcome


def test_the_second_of_two_builds_sees_the_energy_that_the_first_took(draft, teacher, cohort, students, work):
    build = make_build(teacher, cohort, [make_competition(cohort, "Marathon", energy=0.9, team_sizes=[1])])
    other = seated(run_quickly(build, teacher, work).plans.first(), teacher, students[:1])
    with race(lambda: publish_plan(other, teacher, version=0), lambda: publish_plan(draft, teacher, version=0)) as late:
        pass
    assert isinstance(late.exception(), NeedsConfirming)


def test_publishing_does_not_deadlock_with_a_change_to_the_competition(draft, teacher, cohort, competition):
    competition.cohorts.clear()
    rename = lambda: Activity.objects.update(name="Cup")  # noqa: E731
    Activity.objects.update(owner=teacher)
    with race(rename, lambda: publish_plan(draft, teacher, version=0)) as late:
        competition.cohorts.add(cohort)
    assert late.result().activities.get().name == "Cup"
    assert Team.objects.count() == 2


def test_erasing_does_not_overwrite_an_edit(draft, teacher, students):
    seat = Position(1, student_key(students[3].pk))
    with race(
        lambda: editing.place(draft, seat, Position(), version=0, by=teacher), lambda: forget_student(students[0])
    ):
        pass
    teams = Plan.objects.get(pk=draft.pk).teams
    assert (teams[0]["members"][0][:6], len(teams[1]["members"])) == ("erased", 2)


def test_deleting_a_build_does_not_deadlock_with_a_search_that_is_ending(run, build):
    with race(lambda: Inputs.objects.select_for_update().get(), lambda: delete_build(build, build.owner)) as late:
        Search.objects.update(seconds=1)
    assert late.exception() is None
    assert not Build.objects.exists()


def test_starting_a_build_that_is_being_deleted_is_refused(build, teacher):
    with race(lambda: delete_build(Build.objects.get(), teacher), lambda: start_run(build, teacher)) as late:
        pass
    assert isinstance(late.exception(), BuildDeleted)


def test_deleting_a_build_that_is_starting_leaves_no_job(build, teacher):
    with race(lambda: start_run(build, teacher), lambda: delete_build(Build.objects.get(), teacher)) as late:
        pass
    assert late.exception() is None
    assert not Job.objects.exists()
