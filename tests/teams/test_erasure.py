import json
import re

from django.core import serializers

from teambuilder.accounts.matching import Person
from teambuilder.teams import editing
from teambuilder.teams.editing import Position
from teambuilder.teams.erasure import forget_student, held_on
from teambuilder.teams.models import Inputs, Plan, Run, Search
from teambuilder.teams.names import student_key
from teambuilder.teams.publishing import publish_plan, review_plan
from tests.teams.making import run_quickly, seated


def test_an_erased_student_leaves_no_trace_and_the_run_still_opens(build, students, teacher, work, client_of):
    gone, key = students[0], student_key(students[0].pk)
    build.rules.create(kind="apart").students.set([gone, students[3]])
    run = run_quickly(build, teacher, work)
    draft = seated(run.plans.first(), teacher, students[:3], students[3:6])
    editing.set_lock(draft, Position(0), locked=True, version=0, by=teacher)
    editing.place(
        draft,
        Position(0, student_key(students[1].pk)),
        Position(None, student_key(students[7].pk)),
        version=1,
        by=teacher,
    )
    own, *others = run.inputs.problem["students"]
    assert held_on(Person(gone))["runs"][0]["values"]["theory"] == own["theory"]

    forget_student(gone)
    gone.delete()

    stored = "".join(serializers.serialize("json", model.objects.all()) for model in (Inputs, Run, Search, Plan))
    assert not re.search(rf"{key}\b", stored)
    stand_in, *unchanged = json.loads(json.dumps(Inputs.objects.get().problem["students"]))
    assert unchanged == others
    assert stand_in["theory"] != own["theory"]
    draft = Plan.objects.get(pk=draft.pk)
    client = client_of(teacher)
    for url in (draft.get_absolute_url(), f"/plans/{draft.pk}/", f"/plans/{draft.pk}/export/?format=csv"):
        assert "Erased student" in client.get(url).text
    publish_plan(draft, teacher, version=2, confirmed=review_plan(draft).token)
    assert sorted(team.memberships.count() for team in build.activities.get().teams.all()) == [2, 3]


def test_an_edit_that_waited_for_an_erasure_is_still_applied(plan, students, teacher):
    draft = seated(plan, teacher, students[:3], students[3:6])
    assert draft.inputs.parsed
    forget_student(students[0])
    editing.place(draft, Position(1, student_key(students[3].pk)), Position(), version=0, by=teacher)
    assert draft.version == 1
