"""The part of a kind of build that says which hard rules it takes, and reads those that a build has."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext

from optimizer import rules
from teambuilder.accounts.models import Student
from teambuilder.collection.models import Activity
from teambuilder.teams.models import Build, Rule
from teambuilder.teams.names import Names, competition_key, student_key

RuleClasses = Mapping[str, type[rules.Rule]]


@dataclass(frozen=True)
class Rulebook:
    """The rules that a kind of build takes.

    `classes` are an optimizer model's `RULES`. Forms and the API ask for a rule by its class's inputs.
    """

    classes: RuleClasses = field(default_factory=dict)

    def choices(self, build: Build, asked: rules.Input) -> list[tuple[str, str]]:
        """The values and labels on offer for a `tag` or a `team`."""
        return []

    def check(self, build: Build, rule: rules.Rule) -> None:
        """Raises ValidationError for a well-formed rule that does not fit this build."""


def own_rules(
    build: Build,
    classes: RuleClasses,
    students: Iterable[Student],
    competitions: Iterable[Activity] = (),
    same_as: Mapping[int, int] | None = None,
) -> Iterator[tuple[Rule, dict[str, Any] | None]]:
    """The build's rules as a problem file has them; None for one whose students or competitions have all left.

    With `same_as`, a rule that names someone's second roster row holds for the row that takes part.
    """
    present, entered = {student.pk for student in students}, {competition.pk for competition in competitions}
    for row in build.rules.prefetch_related("students", "competitions"):
        people = dict.fromkeys((same_as or {}).get(each.pk, each.pk) for each in row.students.all())
        named = {
            "students": [student_key(pk) for pk in people if pk in present],
            "competitions": [competition_key(each.pk) for each in row.competitions.all() if each.pk in entered],
            "competition": competition_key(row.competition_id) if row.competition_id in entered else None,
        }
        needed = classes[row.kind].required_keys() & named.keys()
        if "students" in classes[row.kind].inputs() and not row.is_for_everyone:
            needed.add("students")
        if row.competition_id:
            needed.add("competition")
        rule = {"rule": row.kind, **{key: value for key, value in named.items() if value}, **row.values}
        yield row, rule if needed <= rule.keys() else None


@dataclass(frozen=True)
class ListedRule:
    """A rule on a build's page. One that no longer applies has its title as its `text`."""

    row: Rule
    text: str
    applies: bool


def rules_card(build: Build, classes: RuleClasses, names: Names) -> dict[str, Any]:
    """What teams/_rules.html shows."""
    named = Student.objects.filter(cohort__builds=build, rules__build=build).only("pk")
    rows = list(own_rules(build, classes, named, build.activities.all()))
    names.load(key for _row, rule in rows if rule for key in rule.get("students", []))
    listed = [
        ListedRule(row, names.word(classes[row.kind].model_validate(rule).words()), applies=True)
        if rule
        else ListedRule(row, gettext(classes[row.kind].title), applies=False)
        for row, rule in rows
    ]
    return {"rules": listed, "rule_kinds": [(kind, gettext(each.title)) for kind, each in classes.items()]}
