"""The forms for a field, and for one student's values in all of their cohort's fields."""

from typing import Any

from django import forms
from django.conf import settings
from django.utils.dates import WEEKDAYS, WEEKDAYS_ABBR
from django.utils.translation import gettext_lazy as _

from teambuilder.accounts.models import Student
from teambuilder.collection.fields.summaries import count_answers
from teambuilder.collection.fields.times import DAYS, HOURS, SLOTS
from teambuilder.collection.fields.values import MAX_TEXT_LENGTH, split_items
from teambuilder.collection.models import Field, FieldType
from teambuilder.collection.models.fields import MAX_NAME_LENGTH
from teambuilder.web.forms import MultiPicker

EXAMPLES = {
    FieldType.CATEGORY: _("one answer each, such as a section or campus"),
    FieldType.NUMBER: _("such as a grade-point average, or a skill from 1 to 5"),
    FieldType.CHOICES: _("any number of answers, such as programming languages"),
    FieldType.TIMES: _("the hours of the week when they are free"),
    FieldType.CLASSMATES: _("whom they would like to work with, or not"),
    FieldType.RANKING: _("projects, in the order that they want them"),
}
MOST_SUGGESTIONS = 50
USUAL_HOURS = range(8, 21)


class FieldForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=MAX_NAME_LENGTH)
    type = forms.ChoiceField(label=_("Type"), widget=forms.RadioSelect, initial=FieldType.CATEGORY)
    is_sensitive = forms.BooleanField(
        label=_("Sensitive"),
        required=False,
        help_text=_("For gender, ethnicity, disability and the like. Students are never shown that it was used."),
    )

    def __init__(self, data: Any, field: Field | None = None) -> None:
        super().__init__(data, initial={name: getattr(field, name) for name in self.base_fields} if field else None)
        self.fields["type"].choices = [  # type: ignore[attr-defined]
            (type_.value, f"{type_.label}: {example}") for type_, example in EXAMPLES.items()
        ]
        if field and field.values.exists():
            self.fields["type"].help_text = _("A new type converts the values. If one does not fit, nothing changes.")


class WeekGrid(forms.CheckboxSelectMultiple):
    """A box for each hour of the week. Early and late hours are folded away unless one is ticked."""

    template_name = "collection/week_grid.html"

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        ticked = set(value or ())
        rows = [
            {
                "hour": hour,
                "is_unusual": hour not in USUAL_HOURS and not any(f"{day}-{hour}" in ticked for day in DAYS),
                "cells": [(f"{day}-{hour}", WEEKDAYS[n], f"{day}-{hour}" in ticked) for n, day in enumerate(DAYS)],
            }
            for hour in range(HOURS)
        ]
        return {"name": name, "days": WEEKDAYS_ABBR.values(), "rows": rows}


class SuggestingInput(forms.TextInput):
    """A text box that offers the values already in use, so that one answer is not spelt in two ways."""

    template_name = "collection/suggesting_input.html"

    def __init__(self, suggestions: list[str]) -> None:
        super().__init__()
        self.suggestions = suggestions

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        context = super().get_context(name, value, {**(attrs or {}), "list": f"suggestions-{name}"})
        return context | {"suggestions": self.suggestions}


class LinesField(forms.CharField):
    """A list that is typed with one item on each line."""

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        return split_items(super().clean(value))


class ValuesForm(forms.Form):
    """One student's values. Its fields are named by their ids, as the errors of `set_values` are."""

    def __init__(self, data: Any, student: Student) -> None:
        stored = {str(field): value for field, value in student.field_values.values_list("field", "value")}
        super().__init__(data, initial=stored)
        self.student = student
        self.cohort_fields = list(student.cohort.fields.all())
        for field in self.cohort_fields:
            entry = self.fields[str(field.pk)] = self._entry(field)
            entry.label, entry.required = f"{field} ({field.suffix})" if field.suffix else field.name, False

    def _entry(self, field: Field) -> forms.Field:
        if field.type == FieldType.NUMBER:
            return forms.FloatField()
        if field.type == FieldType.TIMES:
            hint = _("Each box is the hour that starts then, in the time zone %s.") % settings.TIME_ZONE
            return forms.MultipleChoiceField(choices=[(slot, slot) for slot in SLOTS], widget=WeekGrid, help_text=hint)
        if field.type == FieldType.CLASSMATES:
            others = self.student.cohort.students.exclude(pk=self.student.pk).order_by("name")
            choices = [(other.pk, f"{other} ({other.number})") for other in others]
            secret = _("Nobody is ever told who named them.")
            return forms.TypedMultipleChoiceField(choices=choices, coerce=int, widget=MultiPicker, help_text=secret)
        in_use = _answers_in_use(field)
        if field.type == FieldType.CATEGORY:
            return forms.CharField(max_length=MAX_TEXT_LENGTH, widget=SuggestingInput(in_use))
        how = _("One to a line, the first choice first.") if field.type == FieldType.RANKING else _("One to a line.")
        used = _("In use: %s") % "; ".join(in_use) if in_use else ""
        return LinesField(widget=forms.Textarea({"rows": 4}), help_text=f"{how} {used}")

    def values(self) -> dict[Field, object]:
        """The values of the fields that were on the page. A field added meanwhile must not be cleared."""
        shown = self.data.getlist("shown")  # type: ignore[attr-defined]
        return {field: self.cleaned_data[str(field.pk)] for field in self.cohort_fields if str(field.pk) in shown}


def _answers_in_use(field: Field) -> list[str]:
    return sorted(count_answers(field.values.values_list("value", flat=True)))[:MOST_SUGGESTIONS]
