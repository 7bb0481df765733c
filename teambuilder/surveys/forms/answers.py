"""The form that a student fills in. A draft is kept as it was `typed`: the posted texts, by their names."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.http import QueryDict
from django.utils.dates import WEEKDAYS
from django.utils.html import format_html_join
from django.utils.translation import gettext as _
from django.utils.translation import pgettext_lazy

from teambuilder.accounts.models import Student
from teambuilder.collection.fields.clocks import zone_names
from teambuilder.collection.fields.times import DAYS, HOURS, SLOTS
from teambuilder.collection.fields.values import MAX_ITEMS, MAX_TEXT_LENGTH, parse_value
from teambuilder.collection.models import FieldType
from teambuilder.surveys.answering import clock_for, stored_answers
from teambuilder.surveys.models import SCALE_STEPS, Kind, Question, Response, Survey
from teambuilder.surveys.ready import translated

Typed = dict[str, list[str]]
USUAL_HOURS = range(8, 22)
# Django's own short names are too wide for a phone's grid in Chinese.
SHORT_DAYS = [
    pgettext_lazy("column of the week's grid", "Mon"),
    pgettext_lazy("column of the week's grid", "Tue"),
    pgettext_lazy("column of the week's grid", "Wed"),
    pgettext_lazy("column of the week's grid", "Thu"),
    pgettext_lazy("column of the week's grid", "Fri"),
    pgettext_lazy("column of the week's grid", "Sat"),
    pgettext_lazy("column of the week's grid", "Sun"),
]


def typed_in(data: QueryDict, survey: Survey) -> Typed:
    """The posted texts of the questions that the page had, so that a question added since keeps its answer."""
    shown = set(data.getlist("asked"))
    names = [name for pk in survey.questions.values_list("pk", flat=True) if (name := f"q{pk}") in shown]
    return {
        name: [text.replace("\0", "")[:MAX_TEXT_LENGTH] for text in data.getlist(name)[:MAX_ITEMS]]
        for name in [*names, "time_zone", "minutes"]
    }


def typed_from(survey: Survey, student: Student, response: Response | None) -> Typed:
    """What was last sent, as the form shows it."""
    zone = response.time_zone if response else ""
    typed = {"time_zone": [zone]}
    kinds = dict(survey.questions.values_list("pk", "kind"))
    for pk, value in stored_answers(survey, student).items():
        if kinds[pk] == Kind.TIMES and zone:
            value = clock_for(survey, zone).own_slots(value)
        items = value if isinstance(value, list) else [value]
        typed[f"q{pk}"] = [f"{item:.15g}" if isinstance(item, float) else str(item) for item in items]
    return typed


class AnswerForm:
    """A survey as one student fills it in, or with no student as a preview. Times are by the student's own clock."""

    def __init__(self, survey: Survey, student: Student | None, typed: Typed) -> None:
        self.survey, self.student, self.typed = survey, student, typed
        self.errors: Mapping[str, list[str]] = {}
        zone = next(iter(typed.get("time_zone", [])), "")
        self.has_zone = zone in zone_names()
        self.clock = clock_for(survey, zone if self.has_zone else settings.TIME_ZONE)
        self.questions = list(survey.questions.all())
        self.first_grid = next((each for each in self.questions if each.kind == Kind.TIMES), None)

    @property
    def blocks(self) -> list["QuestionBlock"]:
        return [QuestionBlock(self, question) for question in self.questions]

    @property
    def zones(self) -> str:
        """The options of the list of time zones, as HTML."""
        clocks = (clock_for(self.survey, zone) for zone in zone_names())
        return format_html_join(
            "",
            '<option value="{}" data-minutes="{}"{}>{}</option>',
            ((c.zone, c.minutes, " selected" if c == self.clock else "", c.zone.replace("_", " ")) for c in clocks),
        )

    @cached_property
    def classmates(self) -> list[tuple[str, str]]:
        cohort = self.student.cohort if self.student else self.survey.activity.cohorts.first()
        roster = list(cohort.students.only("cohort", "number", "name", "namesake_mark")) if cohort else []
        others = [(str(each.pk), str(each)) for each in roster if each != self.student]
        return sorted(others, key=lambda pair: pair[1].casefold())

    def answers(self) -> dict[int, Any]:
        """The typed answers as they are stored, by their question's pk."""
        found, errors = {}, {}
        for block in self.blocks:
            if block.name in self.typed:
                try:
                    found[block.question.pk] = block.value()
                except ValidationError as error:
                    errors[block.name] = error.messages
        if errors:
            raise ValidationError(errors)
        return found

    def refuse(self, error: ValidationError) -> None:
        self.errors = error.message_dict if hasattr(error, "error_dict") else {"general": error.messages}


@dataclass(frozen=True)
class QuestionBlock:
    """One question of the form."""

    form: AnswerForm
    question: Question

    @property
    def name(self) -> str:
        return f"q{self.question.pk}"

    @property
    def text(self) -> str:
        return translated(self.question.text)

    @property
    def options(self) -> list[tuple[str, str]]:
        """Each choice as it is stored, and as the student reads it. Projects' names are never translated."""
        options = self.question.options
        return [(each, each if self.question.kind == Kind.RANKING else translated(each)) for each in options]

    @property
    def scale_ends(self) -> list[str]:
        return [label for _value, label in self.options]

    @property
    def typed(self) -> list[str]:
        return self.form.typed.get(self.name, [])

    @property
    def errors(self) -> list[str]:
        return self.form.errors.get(self.name, [])

    @property
    def steps(self) -> list[str]:
        return [str(step) for step in range(1, SCALE_STEPS + 1)]

    @property
    def ranks(self) -> list[str]:
        """The project at each rank, or nothing."""
        count = min(self.question.most, len(self.question.options))
        return (self.typed + [""] * count)[:count]

    @property
    def classmates(self) -> str:
        """The options of the list of classmates, as HTML. A template would take a second over a large class."""
        chosen = set(self.typed)
        options = ((pk, " selected" if pk in chosen else "", name) for pk, name in self.form.classmates)
        return format_html_join("", '<option value="{}"{}>{}</option>', options)

    @property
    def days(self) -> list[tuple[Any, Any]]:
        """Each day's short and full name."""
        return [(short, WEEKDAYS[index]) for index, short in enumerate(SHORT_DAYS)]

    @property
    def hours(self) -> Iterator[dict[str, Any]]:
        """The rows of the week's grid."""
        painted = set(self.typed)
        for hour in range(HOURS):
            cells = [(f"{day}-{hour}", WEEKDAYS[index], f"{day}-{hour}" in painted) for index, day in enumerate(DAYS)]
            is_unusual = hour not in USUAL_HOURS and not any(is_painted for _slot, _day, is_painted in cells)
            start = f"{hour}:{self.form.clock.minutes:02d}"
            yield {"hour": hour, "start": start, "cells": cells, "is_unusual": is_unusual}

    def value(self) -> Any:
        texts, type_ = [text for text in self.typed if text.strip()], self.question.field_type
        if not texts:
            return None
        if type_ == FieldType.TIMES:
            if self.form.typed.get("minutes") != [str(self.form.clock.minutes)] or not set(texts) <= SLOTS.keys():
                raise ValidationError(_("The hours begin at other times in that time zone. Please check them again."))
            return self.form.clock.site_slots(set(texts))
        if type_ == FieldType.CLASSMATES:
            if not set(texts) <= dict(self.form.classmates).keys():
                raise ValidationError(_("Someone you chose is no longer in the class. Please check the names."))
            return list(map(int, texts))
        return parse_value(type_, texts[0].strip()) if type_ in (FieldType.CATEGORY, FieldType.NUMBER) else texts
