"""The form that members and coaches fill in."""

from collections.abc import Mapping, Sequence
from typing import Any
from uuid import uuid4

from django import forms
from django.utils.translation import gettext as _

from teambuilder.evaluations import answers
from teambuilder.evaluations.answers import Assessment, LoadedForm
from teambuilder.evaluations.models import Participant
from teambuilder.evaluations.questions import MAX_COMMENT, POINTS, PROFILE_KEYS, About, Kind, Question

PAGE_FIELDS = ("page", "revision")


class CommentField(forms.CharField):
    def __init__(self, label: Any, *, required: bool = False, most: int = MAX_COMMENT, **options: Any) -> None:
        super().__init__(label=label, required=required, max_length=most, widget=forms.Textarea({"rows": 3}), **options)

    def to_python(self, value: str | None) -> str:
        """A browser counts a line break as one character, but sends two."""
        return (value or "").replace("\r\n", "\n").strip()


class RatingForm(forms.Form):
    """One person's form: a card for each member of the team, and the general questions.

    A member's fields are named like `leadership-7`, `q1-7` and `comment-7`, after their participant's pk. A preview
    gives `members` of its own, and nothing is read from the database for it.
    """

    def __init__(
        self, rater: Participant, data: Mapping[str, Any] | None = None, members: list[Participant] | None = None
    ) -> None:
        self.rater, self.round = rater, rater.team.round
        self.members = members or answers.people_to_rate(rater)
        self.sent = {} if members else _as_fields(rater, self.members)
        self.general = answers.general_questions(self.round, rater)
        super().__init__(data, initial=rater.draft or self.sent)
        self.fields["page"] = forms.UUIDField(required=False, initial=uuid4(), widget=forms.HiddenInput)
        self.fields["revision"] = forms.IntegerField(required=False, initial=rater.revision, widget=forms.HiddenInput)
        for member in self.members:
            is_skipped = member != rater and bool(self.data.get(f"skip-{member.pk}"))
            for question in self._questions(member):
                field = self.fields[f"{question.key}-{member.pk}"] = _field(question)
                field.required &= not is_skipped
            if member != rater:
                self.fields[f"skip-{member.pk}"] = forms.BooleanField(
                    label=_("I did not work with them"), required=False
                )
                self.fields[f"comment-{member.pk}"] = CommentField(_("What did they do well? What could be better?"))
        self.fields |= {question.key: _field(question) for question in self.general}
        self.fields["private_note"] = CommentField(_("Anything that only your teacher should know? (optional)"))

    def cards(self) -> list[dict[str, Any]]:
        cards = []
        for member in self.members:
            asked = [(question, self[f"{question.key}-{member.pk}"]) for question in self._questions(member)]
            card = {"member": member, "is_self": member == self.rater}
            if member == self.rater:
                cards.append(card | {"asked": asked + self._general(About.SELF)})
            else:
                extras = {name: self[f"{name}-{member.pk}"] for name in ("skip", "comment")}
                cards.append(card | extras | {"asked": [pair for pair in asked if pair[0].kind != Kind.POINTS]})
        return cards

    def splits(self) -> list[tuple[Question, list[tuple[Participant, forms.BoundField]]]]:
        """Each question that splits 100 points, with a field for each teammate."""
        teammates = [member for member in self.members if member != self.rater]
        return [
            (question, [(member, self[f"{question.key}-{member.pk}"]) for member in teammates])
            for question in self.round.asked_questions
            if question.kind == Kind.POINTS and teammates
        ]

    def about_team(self) -> list[tuple[Question, forms.BoundField]]:
        return self._general(About.TEAM)

    def loaded_form(self) -> LoadedForm | None:
        self.is_valid()
        page, revision = (self.cleaned_data.get(name) for name in PAGE_FIELDS)
        return LoadedForm(page, revision) if page and revision is not None else None

    def submit(self) -> None:
        values = self.cleaned_data
        assessments = {}
        for member in self.members:
            replies = {question.key: values[f"{question.key}-{member.pk}"] for question in self._questions(member)}
            leadership, cooperation = (replies.pop(key, None) for key in PROFILE_KEYS)
            comment, is_skipped = values.get(f"comment-{member.pk}", ""), values.get(f"skip-{member.pk}", False)
            assessments[member.pk] = Assessment(leadership, cooperation, comment, replies, is_skipped)
        general = {question.key: values[question.key] for question in self.general}
        answers.submit_answers(self.rater, assessments, values["private_note"], general, self.loaded_form())

    def as_draft(self) -> dict[str, str]:
        """The fields that are valid so far; empty if they say just what was sent."""
        self.is_valid()
        typed = {name: value for name, value in self.cleaned_data.items() if name not in PAGE_FIELDS}
        draft = {name: str(value) for name, value in typed.items() if value is not False and value not in ("", None)}
        return {} if draft == self.sent else draft

    def _questions(self, member: Participant) -> Sequence[Question]:
        return answers.questions_on(self.round, oneself=member == self.rater)

    def _general(self, subject: str) -> list[tuple[Question, forms.BoundField]]:
        return [(question, self[question.key]) for question in self.general if question.about == subject]


def _field(question: Question) -> forms.Field:
    if question.kind == Kind.TEXT:
        return CommentField(question.text, required=question.is_required)
    if question.kind == Kind.POINTS:
        return forms.IntegerField(label=question.text, min_value=0, max_value=POINTS)
    return forms.TypedChoiceField(
        label=question.text,
        choices=list(enumerate(question.levels, start=1)),
        coerce=int,
        widget=forms.RadioSelect,
        error_messages={"required": _("Choose a level from 1 to %d.") % len(question.levels)},
    )


def _as_fields(rater: Participant, members: list[Participant]) -> dict[str, str]:
    """What the rater last sent, as the form's values."""
    values = {**rater.replies, "private_note": rater.private_note}
    for answer in rater.given.filter(rated__in=members):
        said = {"skip": True} if answer.is_skipped else {**answer.figures, **answer.words}
        values |= {f"{key}-{answer.rated_id}": value for key, value in said.items()}
    return {name: str(value) for name, value in values.items() if value != ""}
