"""Builds, rules, runs, plans and publishing."""

import csv
import io

import pytest
from django.urls import reverse

from optimizer.competition.rules import RULES
from teambuilder.accounts.models import AuditEntry
from teambuilder.teams.exports import FORMATS
from teambuilder.teams.kinds.competition.settings import DEFAULTS
from teambuilder.teams.models import Build
from tests.teams.making import give_attributes, make_competition


@pytest.fixture
def build(api, cohort, students, competition):
    give_attributes(students)
    return api.post("builds/", {"cohorts": [cohort.pk], "competitions": [competition.pk]})


@pytest.fixture
def finish(api, work):
    def run_to_its_end(**start):
        run = api.post("runs/", start)
        work()
        return api.get(f"runs/{run['id']}/")

    return run_to_its_end


@pytest.fixture
def plan(api, build, finish):
    return api.get(f"plans/{finish(build=build['id'])['suggested_plan']}/")


def seats(plan):
    return [[member["student"] for member in team["members"]] for team in plan["teams"]]


def test_a_build_is_stored_as_the_page_would_store_it(build, client_of, teacher, cohort, competition):
    client_of(teacher).post(
        reverse("teams:build_new") + "?kind=competition", {"cohorts": cohort.pk, "competitions": competition.pk}
    )
    from_page, from_api = Build.objects.exclude(pk=build["id"]).get(), Build.objects.get(pk=build["id"])
    assert (from_api.name, from_api.owner, from_api.options) == (from_page.name, teacher, DEFAULTS | from_page.options)


def test_settings_change_one_at_a_time(api, build):
    path, settings = f"builds/{build['id']}/", build["competition_settings"]
    api.patch(path, {"effort": "thorough", "competition_settings": {"no_repeats": True, "teamwork": "published"}})
    changed = api.patch(path, {"competition_settings": {"weights": {"leadership": 0}}})
    settings |= {"no_repeats": True, "teamwork": "published", "weights": settings["weights"] | {"leadership": 0}}
    assert changed == build | {"effort": "thorough"}
    for change, field in [
        ({"solver": "guess"}, "solver"),
        ({"competitions": []}, "competitions"),
        ({"competition_settings": {"tags": ["nobody has it"]}}, "competition_settings.tags"),
        ({"competition_settings": {"team_size": 0}}, "competition_settings.team_size"),
        ({"competition_settings": {"weights": {"cooperation": 0}}}, "competition_settings.weights.leadership"),
    ]:
        assert list(api.refusal("patch", path, change)) == [field]
    assert api.get(path) == changed


def test_rules_hold_in_the_next_run_or_are_named_as_the_obstacle(api, build, students, competition, finish):
    pair = {"build": build["id"], "students": [students[0].pk, students[1].pk]}
    assert list(api.refusal("post", "rules/", pair | {"kind": "lock"})) == ["competition"]
    assert api.refusal("post", "rules/", pair | {"kind": "apart", "most": 0}) == {"most": "This does not apply here."}
    api.post("rules/", pair | {"kind": "lock", "competition": competition.pk, "team": 2})
    assert set(pair["students"]) < set(seats(api.get(f"plans/{finish(build=build['id'])['suggested_plan']}/"))[1])

    rule = api.post("rules/", pair | {"kind": "exclude"})
    assert "Pupil A" in api.refusal("post", "runs/", {"build": build["id"]})[None]
    api.delete(f"rules/{rule['id']}/")
    assert [row["kind"] for row in api.rows(f"rules/?build={build['id']}")] == ["lock"]


def test_a_run_starts_once_within_the_limit_and_can_be_cancelled(api, build, settings):
    settings.RUNS_PER_USER = 1
    run = api.post("runs/", {"build": build["id"]})
    assert (run["status"], run["progress"], run["suggested_plan"]) == ("active", 0, None)
    assert api.post("runs/", {"build": build["id"]}) == run
    api.patch(f"builds/{build['id']}/", {"solver": "random"})
    refused = api.send("post", "runs/", {"build": build["id"]})
    assert (refused.status_code, refused.json()["errors"][0]["code"]) == (409, "limit")
    assert api.post(f"runs/{run['id']}/cancel/")["status"] == "cancelled"
    assert api.rows("runs/?status=active") == []


def test_a_plans_objectives_are_those_of_its_seats(api, plan, competition):
    strengths = [member["strength"] for team in plan["teams"] for member in team["members"]]
    assert plan["objectives"] == pytest.approx({"strength": sum(strengths), "gap": max(strengths) - min(strengths)})
    assert [(t["number"], t["competition"]) for t in plan["teams"]] == [(1, competition.pk), (2, competition.pk)]
    assert [row["id"] for row in api.rows(f"plans/?run={plan['run']}&is_suggested=true")] == [plan["id"]]


def test_each_documented_edit(api, build, plan, students, finish):
    assert "Adjust a copy" in api.refusal("post", f"plans/{plan['id']}/edit/", {"version": 0, "action": "lock"})[None]
    copy = api.post(f"plans/{plan['id']}/adjust/")
    path, ((a, b, c), (d, e, f)) = f"plans/{copy['id']}/edit/", seats(copy)
    g = next(student.pk for student in students if student.pk not in (a, b, c, d, e, f))

    def edit(action, **more):
        copy.update(api.post(path, {"version": copy["version"], "action": action, **more}))
        return seats(copy)

    first, second = {"team": 1}, {"team": 2}
    assert edit("place", source=first | {"student": a}, destination=second | {"student": d}) == [[d, b, c], [a, e, f]]
    assert edit("place", source=first | {"student": b}, destination=second) == [[d, c], [a, e, f, b]]
    assert "should have 3 members, and has 2" in copy["faults"][0]
    assert edit("place", source=second | {"student": b}) == [[d, c], [a, e, f]]
    assert edit("place", source={"student": g}, destination=first) == [[d, c, g], [a, e, f]]
    assert edit("undo") == [[d, c], [a, e, f]]
    assert edit("start_over") == seats(plan)
    assert list(api.refusal("post", path, {"version": 0, "action": "undo"}, 409)) == ["version"]
    assert edit("place", source={"student": g}, destination=first | {"student": a}, withdrew=True)[0] == [g, b, c]
    edit("lock", source=first)
    assert [member["is_locked"] for team in copy["teams"] for member in team["members"]] == [True] * 3 + [False] * 3

    kept, other = seats(api.get(f"plans/{finish(build=build['id'], from_plan=copy['id'])['suggested_plan']}/"))
    assert set(kept) == {g, b, c}
    assert a not in other


def test_publishing_asks_about_warnings_and_can_be_withdrawn(api, plan, competition, teacher, student_user):
    (captain, *_rest), (stranger, *_others) = seats(plan)
    request = {"plan": plan["id"], "version": 0}
    for choice, field in [
        ({"number": 3}, "teams.0.number"),
        ({"number": 1, "captain": stranger}, "teams.0.captain"),
        ({"number": 1, "coach": student_user.pk}, "teams.0.coach"),
    ]:
        assert list(api.refusal("post", "publications/", request | {"teams": [choice]})) == [field]
    named = request | {"teams": [{"number": 1, "name": "Owls", "captain": captain, "coach": None}]}
    first = api.post("publications/", named)
    assert api.post("publications/", named) == first
    owls, other = api.rows(f"teams/?competition={competition.pk}")
    assert (owls["name"], owls["coach"], other["name"], other["coach"]) == ("Owls", None, "Team 2", teacher.pk)
    assert [member["student"] for member in owls["members"] if member["is_captain"]] == [captain]

    copy = api.post(f"plans/{plan['id']}/adjust/")["id"]
    api.post(f"plans/{copy}/edit/", {"version": 0, "action": "place", "source": {"team": 2, "student": stranger}})
    assert list(api.refusal("post", "publications/", {"plan": copy, "version": 0}, 409)) == ["version"]
    review, request = api.get(f"plans/{copy}/review/"), {"plan": copy, "version": 1, "confirmation": "yes"}
    errors = api.send("post", "publications/", request).json()["errors"]
    assert [(e["code"], e["message"]) for e in errors] == [("needs_confirming", text) for text in review["warnings"]]
    assert api.rows(f"teams/?student={stranger}") == [other]
    second = api.post("publications/", request | {"confirmation": review["confirmation"]})
    assert api.rows(f"teams/?student={stranger}") == []
    assert api.rows("publications/?is_standing=true") == [second]

    assert api.post(f"publications/{second['id']}/withdraw/")["was_withdrawn"]
    assert api.rows("teams/") == []


def test_exports_are_audited_files(api, plan, competition, teacher):
    path = f"plans/{plan['id']}/export/"
    rows = csv.DictReader(io.StringIO(api.send("get", f"{path}?competition={competition.pk}").content.decode()))
    assert [row["Name"] for row in rows] == [member["name"] for team in plan["teams"] for member in team["members"]]
    assert list(api.refusal("get", f"{path}?competition={competition.pk + 1}")) == ["competition"]
    assert "short name" in api.refusal("get", f"{path}?format=moodle")["format"]
    for name, form in FORMATS.items():
        assert api.send("get", f"{path}?format={name}&course=CS1&codes=A,B")["Content-Type"] == form.content_type
    assert AuditEntry.objects.filter(actor=teacher, action="export").count() == 1 + len(FORMATS)
    for query, lines, left_out in (("", 1, "6"), ("&numbers_are_logins=true", 7, "0")):
        answer = api.send("get", f"{path}?format=blackboard-members{query}")
        assert (len(answer.text.splitlines()), answer["Teambuilder-Left-Out"]) == (lines, left_out)


@pytest.mark.parametrize(
    ("mail_is_on", "asked", "sent"), [(True, {}, 0), (True, {"notify": True}, 6), (False, {"notify": True}, 0)]
)
def test_students_are_mailed_only_when_asked(api, plan, settings, mailoutbox, mail_is_on, asked, sent):
    settings.MAIL_ENABLED = mail_is_on
    api.post("publications/", {"plan": plan["id"], "version": 0} | asked)
    assert len(mailoutbox) == sent


def test_every_kind_of_rule_reads_back_as_it_was_given(api, build, cohort, students, competition):
    pair, both = [students[0].pk, students[1].pk], [competition.pk, make_competition(cohort, "Shield").pk]
    api.patch(f"builds/{build['id']}/", {"competitions": both})
    api.patch(f"students/{pair[0]}/", {"tags": ["exchange"], "major": "Law"})
    rules = {
        "together": {"students": pair, "competition": None},
        "apart": {"students": pair, "competition": competition.pk},
        "lock": {"students": pair, "competition": competition.pk, "team": 2},
        "exclude": {"students": pair},
        "entries": {"least": 0, "most": 1},
        "clash": {"competitions": both},
        "tag_count": {"tag": "major: Law", "most": 0},
        "not_alone": {"tag": "exchange"},
    }
    assert list(rules) == list(RULES)
    for kind, fields in rules.items():
        given = {"build": build["id"], "kind": kind, **fields}
        assert api.post("rules/", given).items() >= (given | {"is_for_everyone": kind == "entries"}).items()
    api.delete(f"builds/{build['id']}/")
    assert api.rows("rules/") == []
