"""What a person gives for a rule, derived from its class: a field for each input, and its value in a problem file."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext as _

from optimizer.rules import Input, Rule
from teambuilder.accounts.models import Student
from teambuilder.teams.kinds import kind_of
from teambuilder.teams.long_pickers import LongMultiPicker, LongPicker
from teambuilder.teams.models import Build
from teambuilder.teams.names import competition_key, student_key

# Who, then how many, then where.
ORDER = ("students", "tag", "number", "competitions", "competition", "team_number", "team")


def inputs_of(rule_class: type[Rule]) -> dict[str, tuple[str, Input]]:
    """Each key and its input, under the name that pages and the API give it."""
    inputs = sorted(rule_class.inputs().items(), key=lambda pair: ORDER.index(pair[1].of))
    # The API's `team` is a number, so a team's id needs a name of its own.
    return {asked.name or (f"{key}_id" if asked.of == "team" else key): (key, asked) for key, asked in inputs}


def fields_of(build: Build, rule_class: type[Rule]) -> dict[str, forms.Field]:
    """A form field for each of the rule's inputs. Each field accepts only what is in the build."""
    required = rule_class.required_keys()
    return {name: _field(build, asked, key in required) for name, (key, asked) in inputs_of(rule_class).items()}


def to_file(asked: Input, value: Any) -> Any:
    """A field's cleaned value as a problem file has it."""
    match asked.of:
        case "students":
            return [student_key(student.pk) for student in value]
        case "competitions":
            return [competition_key(competition.pk) for competition in value]
        case "competition":
            return competition_key(value.pk)
        case "team_number":
            return value - 1
    return value


def from_file(asked: Input, value: Any) -> Any:
    """One of a stored rule's `values` as a person would give it."""
    return value + 1 if asked.of == "team_number" and value is not None else value


class _SeveralField(forms.ModelMultipleChoiceField):
    def __init__(self, *args: Any, least: int, **options: Any) -> None:
        super().__init__(*args, **options)
        self.least = least

    def clean(self, value: Any) -> Any:
        chosen = super().clean(value)
        if 0 < len(chosen) < self.least:
            raise ValidationError(_("Choose at least %d.") % self.least)
        return chosen


class _StudentsField(_SeveralField):
    def label_from_instance(self, student: Any) -> str:
        return f"{student} ({student.number})" if student.name else str(student)


def _field(build: Build, asked: Input, required: bool) -> forms.Field:
    hint = gettext(asked.hint) if asked.hint else ""
    options: dict[str, Any] = {"label": gettext(asked.label), "help_text": hint, "required": required}
    match asked.of:
        case "students":
            students = Student.objects.filter(cohort__builds=build)
            return _StudentsField(students, least=asked.least, widget=LongMultiPicker, **options)
        case "competitions":
            widget = forms.CheckboxSelectMultiple
            return _SeveralField(build.activities.all(), least=asked.least, widget=widget, **options)
        case "competition":
            empty_label = None if required else _("Every competition")
            return forms.ModelChoiceField(build.activities.all(), empty_label=empty_label, **options)
        case "tag" | "team":
            choices = [("", ""), *kind_of(build).rulebook.choices(build, asked)]
            return forms.ChoiceField(choices=choices, widget=LongPicker, **options)
        case "number" | "team_number":
            return forms.IntegerField(min_value=asked.least, max_value=asked.most, **options)
