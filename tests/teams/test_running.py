"""Runs: frozen inputs, merging, limits, stopping, and comparing solvers."""

from datetime import timedelta
from itertools import combinations

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from optimizer import pareto, solve
from teambuilder.accounts.models import Student
from teambuilder.collection.models import StatedValue
from teambuilder.jobs.execution import execute
from teambuilder.jobs.models import Job
from teambuilder.teams import running
from teambuilder.teams.copying import copy_build
from teambuilder.teams.models import Run
from teambuilder.teams.running import Attempt, cancel_run, checked_inputs, start_comparison, start_run, start_searches
from tests.teams.making import make_build, make_competition, run_quickly


def test_plans_run_from_strongest_to_fairest_with_the_three_marked(run):
    plans = list(run.plans.all())
    assert pareto.non_dominated([plan.objectives for plan in plans]) == list(range(len(plans)))
    assert "strongest" in plans[0].landmarks
    assert "fairest" in plans[-1].landmarks
    assert "balanced" in run.plans.get(is_suggested=True).landmarks
    assert run.details["yardsticks"]["random"]["utility"] < plans[0].objectives["utility"]


def test_an_old_plan_keeps_its_own_numbers(run, teacher, competition, client_of):
    def figures():
        cards = client_of(teacher).get(run.get_absolute_url()).context["rows"].page
        return [member.figures for card in cards for member in card.members]

    before = figures()
    StatedValue.objects.update(value=0.01)
    competition.delete()
    assert figures() == before
    assert len(before) == 6


def test_a_double_click_starts_one_run(build, teacher):
    assert start_run(build, teacher) == start_run(build, teacher)
    assert Job.objects.count() == 1


def test_runs_past_the_limit_are_refused(build, teacher, colleague, settings):
    settings.RUNS_PER_USER = 1
    start_run(build, teacher)
    with pytest.raises(ValidationError, match="which is the limit"):
        start_run(copy_build(build, teacher), teacher)
    assert start_run(build, colleague).is_active


def test_a_thorough_build_fans_out(build, teacher, settings):
    settings.THOROUGH_SEARCHES, build.options = 3, {"effort": "thorough"}
    searches = start_run(build, teacher).searches.all()
    assert len({search.seed for search in searches}) == 3
    assert {search.time_limit for search in searches} == {60}


def test_searches_merge_into_one_front_once_the_last_ends(build, teacher, work):
    run = start_searches(checked_inputs(build), [Attempt("random", seed, 1) for seed in range(8)], teacher)
    execute(run.searches.first().job_id)
    assert Run.objects.get().is_active
    work()
    points = [point for search in run.searches.all() for point in search.points]
    assert [plan.objectives for plan in run.plans.all()] == [points[index] for index in pareto.non_dominated(points)]


def test_cancelling_keeps_what_has_been_found(build, teacher):
    run = start_searches(checked_inputs(build), [Attempt("random", seed, 1) for seed in range(2)], teacher)
    execute(run.searches.first().job_id)
    cancel_run(run)
    assert (run.status, run.stopped_early, run.plans.count()) == ("feasible", True, 1)


@pytest.mark.parametrize("capped", [0, 1])
def test_a_run_says_when_the_cap_cut_any_search_short(capped, build, teacher, client_of, work, monkeypatch):
    monkeypatch.setattr(running, "cap_on", lambda work: 0.2 if work > 100 else 600)
    attempts = [Attempt("nsga2", seed, 600 if seed == capped else 0.05) for seed in range(2)]
    run = start_searches(checked_inputs(build), attempts, teacher)
    work()
    assert client_of(teacher).get(run.get_absolute_url()).text.count("before its work was done") == 1


def test_a_run_that_did_its_work_has_no_notes(run):
    assert run.notes == []


def test_the_wait_for_the_compiler_is_shown_as_such(build, teacher, client_of):
    run = start_run(build, teacher)
    began = timezone.now() - timedelta(seconds=40)
    Job.objects.update(status=Job.Status.RUNNING, started_at=began, detail={"is_preparing": True})
    page = client_of(teacher).get(run.get_absolute_url())
    assert "Preparing the search" in page.text
    assert "The search has not begun: the server has spent 4" in page.text


def test_a_run_cancelled_while_waiting_says_so(build, teacher, client_of):
    run = start_run(build, teacher)
    assert "Waiting to start" in client_of(teacher).get(run.get_absolute_url()).text
    assert "The run was stopped" in client_of(teacher).post(f"{run.get_absolute_url()}cancel/", follow=True).text


def test_a_crash_is_a_failed_run_with_a_way_on(build, teacher, work, client_of, monkeypatch):
    monkeypatch.setattr(running, "solve_with_effort", lambda *args, **options: 1 / 0)
    page = client_of(teacher).get(run_quickly(build, teacher, work).get_absolute_url()).text
    assert "The run failed" in page
    assert "Build again" in page


def test_rules_that_plainly_conflict_are_named_before_any_run(build, students, competition, teacher, client_of):
    build.rules.create(kind="exclude").students.set(students[:1])
    build.rules.create(kind="lock", competition=competition).students.set(students[:1])
    build.rules.create(kind="apart").students.set(students[6:8])
    page = client_of(teacher).post(f"{build.get_absolute_url()}start/", follow=True)
    assert (page.request["PATH_INFO"], Run.objects.count()) == (build.get_absolute_url(), 0)
    assert page.context["obstacles"] == [
        "These rules cannot all hold: Pupil A is locked to Coding Cup, but Pupil A is excluded."
    ]
    assert "This cannot be built yet" in page.text


def test_a_conflict_that_only_the_search_finds_names_just_its_rules(
    build, students, competition, teacher, work, client_of
):
    # Three pairs that must each be apart need three teams, and there are two.
    for pair in combinations(students[:3], 2):
        build.rules.create(kind="apart").students.set(pair)
    build.rules.create(kind="lock", competition=competition).students.set(students[:3])
    build.rules.create(kind="apart").students.set(students[6:8])
    page = client_of(teacher).get(run_quickly(build, teacher, work).get_absolute_url())
    assert "No teams can meet all of this" in page.text
    assert page.context["conflict"] == [
        "Pupil A and Pupil B must be apart",
        "Pupil A and Pupil C must be apart",
        "Pupil B and Pupil C must be apart",
        "Pupil A, Pupil B and Pupil C are locked to Coding Cup",
    ]


def test_a_comparison_scores_every_solver_and_seed(build, teacher, work, client_of):
    run = start_comparison(build, teacher, ["exact", "random"], seeds=3, time_limit=20)
    work()
    hypervolume, igd, _seconds = client_of(teacher).get(run.get_absolute_url()).context["measures"]
    exact, random = hypervolume["spreads"]
    assert exact.values == pytest.approx([1, 1, 1])
    assert max(random.values) < 1
    assert igd["spreads"][0].mean == pytest.approx(0, abs=1e-9)


def test_a_comparison_says_when_a_busy_server_cut_a_try_short(build, teacher, work, client_of, monkeypatch):
    def page():
        run = start_comparison(build, teacher, ["nsga2", "random"], seeds=1, time_limit=0.1)
        work()
        return client_of(teacher).get(run.get_absolute_url(), follow=True).text

    assert "before their work was done" not in page()
    monkeypatch.setattr(running, "cap_on", lambda work: 0.02)
    assert "before their work was done" in page()


def test_too_long_a_comparison_is_refused(build, teacher):
    with pytest.raises(ValidationError, match="2400 seconds"):
        start_comparison(build, teacher, ["auto", "nsga2"], seeds=20, time_limit=60)


def test_pages_make_no_more_queries_for_more_teams(run, teacher, cohort, work, client_of):
    Student.objects.bulk_create(Student(cohort=cohort, number=f"x{n}") for n in range(40))
    large = run_quickly(
        make_build(teacher, cohort, [make_competition(cohort, "Big", team_sizes=[3] * 12)]), teacher, work
    )
    client, counts = client_of(teacher), []
    for each in (run, large):
        plan = each.plans.first()
        urls = [each.get_absolute_url(), each.build.get_absolute_url(), f"/plans/{plan.pk}/publish/"]
        urls.append(client.post(f"/plans/{plan.pk}/adjust/").url)
        for url in urls:
            client.get(url)
        with CaptureQueriesContext(connection) as queries:
            assert all(client.get(url).status_code == 200 for url in urls)
        counts.append(len(queries))
    assert counts[0] >= counts[1]


def test_a_run_that_cannot_be_merged_fails_instead_of_staying_active(build, teacher, work, monkeypatch):
    monkeypatch.setattr("teambuilder.teams.running._merge", lambda run: 1 / 0)
    run = run_quickly(build, teacher, work)
    assert (run.status, run.inputs.names.word(run.reason)) == (
        "failed",
        "Something went wrong on the server, and nothing was saved.",
    )


def test_a_class_with_only_grades_gets_evenly_matched_teams(build, students, teacher, work, client_of):
    StatedValue.objects.exclude(attribute="theory").delete()
    for rank, student in enumerate(students):
        student.stated_values.update(value=0.4 + 0.05 * rank)
    build.options = {"place_everyone": True, "team_size": 2}
    page = client_of(teacher).get(run_quickly(build, teacher, work).get_absolute_url())
    assert {sum(int(member.student.number) for member in card.members) for card in page.context["rows"].page} == {13}
    assert "With no ratings yet" in page.text


def test_a_compared_solver_makes_its_usual_effort_and_is_cut_short_at_the_limit(build, teacher, work):
    whole, cut = (start_comparison(build, teacher, ["mopso"], seeds=1, time_limit=limit) for limit in (60, 0))
    work()
    usual = [plan.objectives for plan in solve(whole.inputs.problem, "mopso", seed=1).plans]
    assert whole.searches.get().points == usual != cut.searches.get().points
