"""Adding, deleting and copying a build's hard rules, for pages and the API alike."""

from collections.abc import Mapping
from typing import Any

import pydantic
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.core.validators import EMPTY_VALUES
from django.db import transaction
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext as _

from optimizer import ProblemError, rules
from teambuilder.accounts.models import AuditEntry, User
from teambuilder.teams.building import lock_build
from teambuilder.teams.kinds import kind_of
from teambuilder.teams.models import Build, Rule
from teambuilder.teams.names import Names
from teambuilder.teams.rule_inputs import fields_of, inputs_of, to_file

MOST_RULES = 1_000


@transaction.atomic
def add_rule(build: Build, kind: str, given: Mapping[str, Any], *, by: User | None) -> Rule:
    """Checks a rule and adds it to the build.

    `given` has the names of the rule's form. Students and competitions are rows or their primary keys.

    Raises ValidationError, under those names, or under `build` or `kind` for a rule that the build does not take.
    """
    rulebook = kind_of(build).rulebook
    if not rulebook.classes:
        raise ValidationError({"build": _("This kind of build has no rules.")})
    if kind not in rulebook.classes:
        raise ValidationError({"kind": _("This build takes only these rules: %s.") % ", ".join(rulebook.classes)})
    # Two requests at once must not both take the last place.
    lock_build(build)
    if build.rules.count() >= MOST_RULES:
        raise ValidationError(_("A build can have at most %d rules.") % MOST_RULES)
    rule_class = rulebook.classes[kind]
    cleaned = _cleaned(build, rule_class, given)
    rule = _parsed(build, rule_class, cleaned)
    rulebook.check(build, rule)
    row = build.rules.create(
        kind=kind,
        is_for_everyone="students" in rule_class.inputs() and "students" not in cleaned,
        competition=cleaned.get("competition"),
        values=rule.model_dump(mode="json", include=cleaned.keys() - set(Rule.RELATIONS)),
    )
    row.students.set(cleaned.get("students", []))
    row.competitions.set(cleaned.get("competitions", []))
    _audit(by, _("Added the rule “%(rule)s” to “%(build)s”"), row)
    return row


@transaction.atomic
def delete_rule(rule: Rule, *, by: User | None) -> None:
    if Rule.objects.filter(pk=rule.pk).delete()[0]:
        _audit(by, _("Removed the rule “%(rule)s” from “%(build)s”"), rule)


@transaction.atomic
def copy_rules(source: Build, copy: Build, *, by: User | None) -> None:
    """Gives a build's copy the same rules."""
    rows = list(source.rules.prefetch_related("students", "competitions"))
    for row in rows:
        twin = copy.rules.create(
            kind=row.kind, is_for_everyone=row.is_for_everyone, competition_id=row.competition_id, values=row.values
        )
        twin.students.set(row.students.all())
        twin.competitions.set(row.competitions.all())
    if rows:
        summary = ngettext("Copied %(count)d rule to “%(build)s”", "Copied %(count)d rules to “%(build)s”", len(rows))
        AuditEntry.log(by, "rule", summary % {"count": len(rows), "build": copy})


def _cleaned(build: Build, rule_class: type[rules.Rule], given: Mapping[str, Any]) -> dict[str, Any]:
    """The values that are not empty, under the rule's own keys."""
    fields, inputs = fields_of(build, rule_class), inputs_of(rule_class)
    errors = {
        name: ValidationError(_("This does not apply here."))
        for name, value in given.items()
        if name not in fields and value not in EMPTY_VALUES
    }
    cleaned = {}
    for name, field in fields.items():
        try:
            value = field.clean(given.get(name))
        except ValidationError as error:
            errors[name] = error
            continue
        if value or value == 0:
            cleaned[inputs[name][0]] = value
    if errors:
        raise ValidationError(errors)
    return cleaned


def _parsed(build: Build, rule_class: type[rules.Rule], cleaned: Mapping[str, Any]) -> rules.Rule:
    """The rule as the optimizer reads it, so that nothing is stored which a run would refuse."""
    inputs = rule_class.inputs()
    try:
        return rule_class.model_validate({key: to_file(inputs[key], value) for key, value in cleaned.items()})
    except pydantic.ValidationError as error:
        fault = error.errors()[0]
        key, text, cause = next(iter(fault["loc"]), ""), fault["msg"], fault.get("ctx", {}).get("error")
        if isinstance(cause, rules.RuleError):
            key, text = cause.key, gettext(cause.advice)
        elif isinstance(cause, ProblemError):
            text = Names(build.pk, {}).word(cause.message)
        names = {key: name for name, (key, _input) in inputs_of(rule_class).items()}
        raise ValidationError({names.get(str(key), NON_FIELD_ERRORS): text}) from error


def _audit(by: User | None, summary: str, rule: Rule) -> None:
    # The title, and not the rule's words: they name students, and the log outlives them.
    title = gettext(kind_of(rule.build).rulebook.classes[rule.kind].title)
    AuditEntry.log(by, "rule", summary % {"rule": title, "build": rule.build})
