"""Who takes part, what is estimated, and the strength that publishing records."""

import json

import pytest
from django.urls import reverse

from teambuilder.accounts.models import Cohort
from teambuilder.collection.models import Course, Grade, SignUp, Team
from teambuilder.teams.editing import adjustable
from teambuilder.teams.erasure import forget_student
from teambuilder.teams.kinds import kind_of
from teambuilder.teams.kinds.competition import widening
from teambuilder.teams.models import Build, Inputs, Plan, Publication, TeamStrength
from teambuilder.teams.names import student_key
from teambuilder.teams.publishing import review_plan
from teambuilder.teams.strengths import record_older_strengths
from tests.api.calling import Caller
from tests.teams.making import make_build, make_competition, publish_anyway, run_quickly, seated


@pytest.fixture
def marked(cohort, students):
    """One course, in which Pupil A has 100% and each next pupil 6 points less."""
    course = Course.objects.create(cohort=cohort, code="CS1")
    Grade.objects.bulk_create(Grade(student=s, course=course, value=1 - 0.06 * n) for n, s in enumerate(students))


@pytest.fixture
def three_cups(cohort, marked, monkeypatch):
    monkeypatch.setattr(widening, "COMPARING_SECONDS", 0.3)
    return [make_competition(cohort, f"Cup {n}", theory=1, energy=0.02) for n in range(3)]


def strengths():
    return list(TeamStrength.objects.order_by("team").values_list("per_seat", "relative"))


def test_one_tick_seats_the_most_students_and_says_its_cost(three_cups, cohort, teacher, work, client_of):
    client, build = client_of(teacher), make_build(teacher, cohort, three_cups)
    free = run_quickly(build, teacher, work)
    assert len(free.plans.first().members) == 3
    page = client.get(free.get_absolute_url(), {"plan": free.plans.first().pk}).text
    assert "#id_most_students" in page
    assert "3 students</strong> have several seats" in page

    Caller(teacher).patch(f"builds/{build.pk}/", {"competition_settings": {"most_students": True}})
    run = run_quickly(Build.objects.get(pk=build.pk), teacher, work)
    assert {len(plan.members) for plan in run.plans.all()} == {9}
    loss = 1 - run.plans.first().objectives["utility"] / free.plans.first().objectives["utility"]
    page = client.get(run.get_absolute_url()).text
    assert "9 in every plan, which is the most" in page
    assert f"costs about {loss:.1%} of strength" in page
    assert "#id_most_students" not in page


def test_the_tick_guides_edits_too(three_cups, cohort, students, teacher, work):
    plan = run_quickly(make_build(teacher, cohort, three_cups, most_students=True), teacher, work).plans.first()
    adviser, draft = kind_of(plan.build).adviser, seated(plan, teacher, students[:3], students[3:6], students[6:9])
    swaps = adviser.replacements(draft.inputs, draft.lineup, 2, student_key(students[8].pk), [])
    assert [swap.joining for swap in swaps] == [student_key(student.pk) for student in students[9:]]
    assert review_plan(draft).warnings == []
    draft = seated(plan, teacher, students[:3], students[3:6], [*students[6:8], students[0]])
    assert review_plan(draft).warnings == [
        "You asked for as many students as possible. This plan seats 8, and 9 can have a seat."
    ]


def test_the_tick_allows_several_seats_where_opt_outs_force_them(three_cups, cohort, students, teacher, work):
    SignUp.objects.bulk_create(
        SignUp(activity=c, student=s, wants_in=False) for c in three_cups[:2] for s in students[4:]
    )
    run = run_quickly(make_build(teacher, cohort, three_cups, most_students=True), teacher, work)
    assert {len(plan.members) for plan in run.plans.all()} == {7}
    assert run.status == "feasible"
    assert "same students" in " ".join(widening.what_it_did(run))


def test_a_build_still_gets_plans_where_the_most_cannot_be_found(
    three_cups, cohort, teacher, work, client_of, monkeypatch
):
    monkeypatch.setattr("optimizer.competition.participation.seat_most_students", lambda *_: None)
    run = run_quickly(make_build(teacher, cohort, three_cups, most_students=True), teacher, work)
    assert "these plans do not try to" in client_of(teacher).get(run.get_absolute_url()).text


def test_a_plan_on_marks_alone_says_so_and_shows_places(
    marked, cohort, competition, students, teacher, work, client_of
):
    run = run_quickly(make_build(teacher, cohort, [competition]), teacher, work)
    client, plan = client_of(teacher), seated(run.plans.first(), teacher, students[:3], students[9:])

    def shown():
        response = client.get(plan.get_absolute_url())
        cards = response.context["rows"].page
        return response.text, [member for card in cards for member in response.context["team_views"][card]["members"]]

    page, members = shown()
    assert "rest on marks alone." in page
    assert [str(member.standing) for member in members] == [f"{n} of 12" for n in (1, 2, 3, 10, 11, 12)]
    assert members[0].series["estimated"] == (False, True, False, True, True, False)

    key = student_key(students[0].pk)
    forget_student(students[0])
    facts = Inputs.objects.get().facts
    assert (len(facts["estimated"]), f'"{key}"' in json.dumps(facts)) == (11, False)
    assert all(shown()[1][0].series["estimated"])

    Inputs.objects.update(facts={})
    page, members = shown()
    assert "did not record which values were estimated" in page
    assert not any(members[1].series["estimated"])


def test_a_plan_with_more_evidence_has_no_such_warning(run, teacher, client_of):
    assert "marks alone" not in client_of(teacher).get(run.get_absolute_url()).text


def test_the_form_offers_only_what_the_cohort_can_enter(cohort, students, competition, teacher, client_of):
    other = Cohort.objects.create(name="Class C")
    other.teachers.add(teacher)
    theirs, client = make_competition(other, "Their Cup"), client_of(teacher)
    url = f"{reverse('teams:build_new')}?kind=competition&cohort={cohort.pk}"
    offered = {box.data["value"].value: shown for box, _, shown in client.get(url).context["form"].competition_choices}
    assert offered == {competition.pk: True, theirs.pk: False}
    refusal = client.post(url, {"kind": "competition", "cohorts": [cohort.pk], "competitions": [theirs.pk]})
    assert "None of these cohorts can enter Their Cup" in refusal.text


def test_publishing_records_strength_per_seat_against_the_candidates(
    marked, cohort, competition, students, teacher, work
):
    run = run_quickly(make_build(teacher, cohort, [competition]), teacher, work)
    publish_anyway(seated(run.plans.first(), teacher, students[:2], students[8:]), teacher)
    # Theory, the neutral practice, and energy 0.75 left; neutral teammates make the exponent 1 − 0.125.
    seats = [(0.1 * (1 - 0.06 * n) + 0.0625 + 0.25 * 0.9238795325) ** 0.875 for n in range(12)]
    means = [sum(seats[:2]) / 2, sum(seats[8:]) / 4]
    assert strengths() == [pytest.approx((mean, mean / (sum(seats) / 12))) for mean in means]

    recorded = strengths()
    Grade.objects.update(value=0.1)
    run.build.delete()
    assert (strengths(), Team.objects.count()) == (recorded, 2)


@pytest.mark.parametrize("edited_since", [False, True])
def test_an_older_publication_gets_its_strengths_from_its_plan(plan, teacher, students, edited_since):
    draft = seated(plan, teacher, students[:3], students[3:6])
    publish_anyway(draft, teacher)
    recorded = strengths()
    TeamStrength.objects.all().delete()
    Publication.objects.update(has_strengths=False, teams=[])
    if edited_since:
        seated(adjustable(plan, teacher), teacher, [*students[:2], students[7]], students[3:6])
        Plan.objects.filter(pk=draft.pk).update(version=1)
    record_older_strengths()
    assert len(recorded) == 2
    assert strengths() == [pytest.approx(pair) for pair in recorded]
