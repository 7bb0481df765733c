"""Builds, runs and plans for tests."""

from random import Random

from teambuilder.accounts.models import School
from teambuilder.collection.models import Activity, StatedValue
from teambuilder.teams.editing import adjustable
from teambuilder.teams.kinds import kind_of
from teambuilder.teams.models import Build, Plan, Run
from teambuilder.teams.names import student_key
from teambuilder.teams.publishing import publish_plan, review_plan
from teambuilder.teams.running import Attempt, checked_inputs, start_searches


def give_attributes(students):
    random, year = Random(1), School.current().academic_year()
    StatedValue.objects.bulk_create(
        StatedValue(
            student=student, attribute=name, kind="estimate", value=round(random.uniform(0.2, 1), 2), academic_year=year
        )
        for student in students
        for name in ("theory", "practice", "experience", "leadership", "cooperation")
    )


def make_competition(cohort, name, **fields):
    competition = Activity.objects.create(name=name, **{"team_sizes": [3]} | fields)
    competition.cohorts.add(cohort)
    return competition


def make_build(owner, cohort, competitions, kind="competition", **options):
    build = Build.objects.create(kind=kind, name="Autumn", owner=owner, options=options)
    build.cohorts.add(cohort)
    build.activities.set(competitions)
    return build


def run_quickly(build, by, work, solver="auto", pins=None):
    run = start_searches(checked_inputs(build, pins), [Attempt(solver, 1, 0.3)], by)
    work()
    return Run.objects.get(pk=run.pk)


def seated(plan, by, *teams):
    """An adjusted copy of the plan with exactly these teams of students."""
    draft = adjustable(plan, by)
    for team, members in zip(draft.teams, teams, strict=True):
        team["members"] = [student_key(student.pk) for student in members]
    draft.objectives = kind_of(draft.build).model.score(draft.inputs, draft.lineup)
    draft.save()
    return Plan.objects.get(pk=draft.pk)


def publish_anyway(plan, by, **options):
    return publish_plan(plan, by, version=plan.version, confirmed=review_plan(plan).token, **options)
