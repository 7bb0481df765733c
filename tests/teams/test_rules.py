"""Adding, deleting and copying a build's rules."""

from dataclasses import replace
from typing import Annotated, Literal

import pytest
from django.core.exceptions import ValidationError

from optimizer import rules
from optimizer.messages import TEXT, Ref
from teambuilder.accounts.models import AuditEntry, Student
from teambuilder.api.resources.rules import RuleSerializer
from teambuilder.teams.copying import copy_build
from teambuilder.teams.erasure import forget_student
from teambuilder.teams.kinds import KINDS
from teambuilder.teams.kinds.parts import Rulebook
from teambuilder.teams.kinds.parts.rulebook import own_rules
from teambuilder.teams.names import Names, student_key
from teambuilder.teams.rules import add_rule, delete_rule
from teambuilder.teams.running import checked_inputs
from tests.teams.making import run_quickly


def refusal(build, kind, **given):
    with pytest.raises(ValidationError) as raised:
        add_rule(build, kind, given, by=None)
    return raised.value.message_dict


def test_what_does_not_fit_is_refused_under_its_name(build, students, competition, outsider):
    stranger = Student.objects.create(cohort=outsider.cohorts.get(), number="1")
    one = [students[0].pk]
    assert refusal(build, "exclude", students=[stranger.pk]).keys() == {"students"}
    assert refusal(build, "apart", students=one, least=0).keys() == {"students", "least"}
    assert refusal(build, "lock", students=one).keys() == {"competition"}
    assert refusal(build, "lock", students=one, competition=competition, team=3) == {
        "team": ["Coding Cup has 2 teams."]
    }
    assert refusal(build, "entries") == {"least": ["Give a number here, under “At most”, or both."]}
    assert refusal(build, "entries", least=2, most=1) == {"most": ["This cannot be below “At least”."]}
    assert refusal(build, "not_alone", tag="nobody has it").keys() == {"tag"}
    assert refusal(build, "friends").keys() == {"kind"}
    assert not build.rules.exists()
    assert not AuditEntry.objects.filter(action="rule").exists()


def test_a_page_shows_the_services_refusals(build, teacher, client_of, monkeypatch):
    client, url = client_of(teacher), f"{build.get_absolute_url()}rules/new/entries/"
    assert client.post(url, {"least": 2, "most": 1}).context["form"].errors.keys() == {"most"}
    monkeypatch.setattr("teambuilder.teams.rules.MOST_RULES", 1)
    assert client.post(url, {"most": 1}).status_code == 302
    assert "at most 1 rules" in client.post(url, {"most": 2}).text


def test_changes_are_audited_without_a_students_name(build, students, competition, teacher):
    rule = add_rule(build, "lock", {"students": students[:2], "competition": competition, "team": 1}, by=teacher)
    copy = copy_build(build, teacher)
    assert checked_inputs(copy).problem["rules"] == checked_inputs(build).problem["rules"] != []
    delete_rule(rule, by=teacher)
    delete_rule(rule, by=teacher)
    assert [entry.summary for entry in AuditEntry.objects.filter(action="rule", actor=teacher).order_by("pk")] == [
        f"Added the rule “Give students a seat” to “{build}”",
        f"Copied 1 rule to “{copy}”",
        f"Removed the rule “Give students a seat” from “{build}”",
    ]
    assert (build.rules.count(), copy.rules.count()) == (0, 1)


def test_a_rule_whose_students_are_gone_does_not_widen_to_everyone(build, students, teacher, client_of):
    add_rule(build, "entries", {"students": [students[0].pk], "least": 1}, by=None)
    students[0].delete()
    assert checked_inputs(build).problem["rules"] == []
    assert "No longer applies" in client_of(teacher).get(build.get_absolute_url()).text


def test_a_stored_reason_follows_a_new_name_and_an_erasure(build, students, teacher, work, competition):
    add_rule(build, "apart", {"students": students[:3]}, by=None)
    add_rule(build, "lock", {"students": students[:3], "competition": competition}, by=None)
    run = run_quickly(build, teacher, work)
    Student.objects.filter(pk=students[1].pk).update(name="Bo")
    forget_student(students[0])
    run.refresh_from_db()
    assert "Erased student, Bo and Pupil C must be apart" in Names(build.pk, run.inputs.labels).word(run.reason)


def test_a_tag_that_imitates_an_id_names_nobody(build, students):
    key, names = student_key(students[0].pk), Names(build.pk, {})
    assert [names.word(TEXT(text=value)) for value in (key, Ref.team(key), Ref.student(key))] == [key, key, "Pupil A"]


class PutInTeam(rules.Rule):
    title, meaning = "Put students in a team", "They are in this team."

    rule: Literal["lock"] = "lock"
    students: rules.Students
    team: Annotated[str, rules.Input("team", "Team")]

    def is_kept(self, placement):
        return len(placement.seats(self.students, self.team)) == len(self.students)

    def words(self):
        return TEXT(text=self.who)


class NamedTeams(Rulebook):
    def choices(self, build, asked):
        return [("t1", "Rover"), ("t2", "Drone")]


def test_a_kind_without_competitions_takes_only_its_own_rules(build, students, teacher, client_of, monkeypatch):
    classes = rules.RuleKinds(rules.Together, rules.Apart, PutInTeam)
    monkeypatch.setitem(KINDS, build.kind, replace(KINDS[build.kind], rulebook=NamedTeams(classes)))
    client, url = client_of(teacher), f"{build.get_absolute_url()}rules/new/"
    assert client.get(f"{url}exclude/").status_code == 404
    assert list(client.get(f"{url}apart/").context["form"].fields) == ["students"]
    assert refusal(build, "lock", students=students[:1], team_id="t3").keys() == {"team_id"}
    client.post(f"{url}lock/", {"students": students[0].pk, "team_id": "t2"})
    [(row, rule)] = own_rules(build, classes, students)
    assert rule == {"rule": "lock", "students": [student_key(students[0].pk)], "team": "t2"}
    assert RuleSerializer(row).data["team_id"] == "t2"
