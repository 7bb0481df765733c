"""The forms with which a teacher writes and opens a survey."""

import re
from datetime import timedelta
from typing import Any

from django import forms
from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from teambuilder.collection.fields.names import sounds_sensitive
from teambuilder.surveys.models import AIMS, Kind, Question, Survey
from teambuilder.surveys.questions import LISTED, MOST_NAMED, USUAL_SIZES
from teambuilder.surveys.ready import USUAL, ready_questions
from teambuilder.teams.kinds.groups.settings import LARGEST_TEAM

PROJECT_LINE = re.compile(r"([^;]+?)\s*(?:;\s*(?:(\d{1,4})(?:\s*[-–]\s*(\d{1,4}))?)?\s*(?:;\s*(\d{1,5})?)?)?", re.ASCII)
LONGEST_LINE = 300


class NewSurveyForm(forms.Form):
    ready = forms.MultipleChoiceField(
        label=_("Ready questions"),
        widget=forms.CheckboxSelectMultiple,
        required=False,
        initial=list(USUAL),
        help_text=_("Next you can change them, add your own, and list projects to rank."),
    )

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.questions = ready_questions()
        choices = [(key, question.text) for key, question in self.questions.items()]
        self.fields["ready"].choices = choices  # type: ignore[attr-defined]

    def chosen(self) -> list[Question]:
        return [question for key, question in self.questions.items() if key in self.cleaned_data["ready"]]


class SurveyForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=200)
    introduction = forms.CharField(
        label=_("A word to the students (optional)"),
        max_length=2_000,
        required=False,
        widget=forms.Textarea({"rows": 4}),
    )


class DeadlineForm(forms.Form):
    deadline = forms.DateTimeField(
        label=_("Deadline"), widget=forms.DateTimeInput({"type": "datetime-local"}, format="%Y-%m-%dT%H:%M")
    )
    invite = forms.BooleanField(
        label=_("Invite them by e-mail"),
        required=False,
        initial=True,
        help_text=_("Each gets a link that opens their own form. So does anyone who joins later."),
    )

    def __init__(self, data: Any, survey: Survey) -> None:
        in_a_week = (timezone.localtime() + timedelta(days=7)).replace(hour=23, minute=59)
        super().__init__(data, initial={"deadline": survey.deadline if survey.is_open else in_a_week})
        self.fields["deadline"].help_text = _("In the time zone %s.") % settings.TIME_ZONE
        if not (survey.is_draft and settings.MAIL_ENABLED):
            del self.fields["invite"]


class QuestionForm(forms.Form):
    """The form for one question, with only the fields that its type needs."""

    text = forms.CharField(label=_("Question"), max_length=500)
    name = forms.CharField(
        label=_("Short name"), max_length=60, help_text=_("The heading of the answers’ column on the roster.")
    )
    options = forms.CharField(
        label=_("Choices"), widget=forms.Textarea({"rows": 6}), help_text=_("One on each line."), max_length=60_000
    )
    low = forms.CharField(label=_("1 means"), max_length=60, required=False)
    high = forms.CharField(label=_("5 means"), max_length=60, required=False)
    smallest = forms.IntegerField(label=_("Smallest team"), min_value=1, max_value=LARGEST_TEAM)
    largest = forms.IntegerField(label=_("Largest team"), min_value=1, max_value=LARGEST_TEAM)
    most = forms.IntegerField(label=_("How many each student may choose"), min_value=1, max_value=MOST_NAMED)
    aim = forms.ChoiceField(
        label=_("When making teams"), help_text=_("You can still change this when you make the teams.")
    )
    is_required = forms.BooleanField(label=_("It must be answered"), required=False)
    is_sensitive = forms.BooleanField(
        label=_("Sensitive"),
        required=False,
        help_text=_("Students can skip it, and are never shown that it was used. A name such as Gender makes it so."),
    )

    def __init__(self, data: Any, question: Question) -> None:
        self.question, kind = question, question.kind
        usual = max(question.sizes, key=question.sizes.count, default=USUAL_SIZES)
        initial = {name: getattr(question, name) for name in self.base_fields if hasattr(question, name)}
        initial |= {"options": "\n".join(_lines(question, usual)), "smallest": usual[0], "largest": usual[1]}
        super().__init__(data, initial=initial | dict(zip(("low", "high"), question.options, strict=False)))
        names_people = kind in (Kind.WANTED, Kind.UNWANTED)
        is_needed = {
            "options": kind in LISTED,
            **dict.fromkeys(("low", "high"), kind == Kind.SCALE),
            **dict.fromkeys(("smallest", "largest"), kind == Kind.RANKING),
            "most": names_people or kind == Kind.RANKING,
            "is_required": not names_people,
            "is_sensitive": kind != Kind.UNWANTED,
        }
        self.fields = {name: field for name, field in self.fields.items() if is_needed.get(name, True)}
        self.fields["aim"].choices = [(aim.value, aim.label) for aim in AIMS[kind]]  # type: ignore[attr-defined]
        if kind == Kind.RANKING:
            self.fields["options"].label = pgettext_lazy("topic", "Projects")
            self.fields["options"].help_text = _(
                "One on each line. To give one its own team size and a number of teams, write “Rover; 4-6; 2”. "
                "Otherwise it has the sizes below, and several teams if it is popular."
            )

    def filled(self) -> Question:
        """The question with the form's values, not yet saved."""
        question, data = self.question, self.cleaned_data
        for name in data.keys() & {"text", "name", "most", "aim", "is_required", "is_sensitive"}:
            setattr(question, name, data[name])
        if not question.pk and question.kind in (Kind.ONE, Kind.SEVERAL, Kind.NUMBER):
            question.is_sensitive |= sounds_sensitive(question.name)
        lines = [line.strip() for line in data.get("options", "").splitlines() if line.strip()]
        question.options = [end for end in (data.get("low"), data.get("high")) if end] or lines
        if question.kind == Kind.RANKING:
            projects = [_project(line, data["smallest"], data["largest"]) for line in lines]
            question.options, question.sizes = [name for name, _sizes in projects], [each for _name, each in projects]
        return question


def _lines(question: Question, usual: list[Any]) -> list[str]:
    if not question.sizes:
        return question.options
    lines = []
    for name, (least, most, teams) in zip(question.options, question.sizes, strict=True):
        if teams:
            lines.append(f"{name}; {least}-{most}; {teams}")
        else:
            lines.append(name if [least, most] == usual[:2] else f"{name}; {least}-{most}")
    return lines


def _project(line: str, smallest: int, largest: int) -> tuple[str, list[int | None]]:
    """Reads a line such as "Rover; 4-6; 2". Tabs, as pasted from a spreadsheet, count as semicolons."""
    found = PROJECT_LINE.fullmatch(re.sub("[\t；]", ";", line)) if len(line) <= LONGEST_LINE else None
    if not found:
        raise ValidationError({"options": _("“%s” is not like “Rover” or “Rover; 4-6; 2”.") % line[:60]})
    name, least, most, teams = found.groups()
    return name, [int(least or smallest), int(most or least or largest), int(teams) if teams else None]
