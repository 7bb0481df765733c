"""The form that members and coaches fill in."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from teambuilder.collection.models import Attribute
from teambuilder.evaluations.answers import MAX_COMMENT, Verdict, people_to_rate
from teambuilder.evaluations.models import Participant
from teambuilder.evaluations.scales import LEVELS


class CommentField(forms.CharField):
    def __init__(self, label: str) -> None:
        super().__init__(label=label, required=False, max_length=MAX_COMMENT, widget=forms.Textarea({"rows": 3}))

    def to_python(self, value: str | None) -> str:
        """A browser counts a line break as one character, but sends two."""
        return (value or "").replace("\r\n", "\n").strip()


class RatingForm(forms.Form):
    """A member's fields are named `leadership-7`, `cooperation-7` and `comment-7`, after their participant's pk."""

    def __init__(self, rater: Participant, data: Mapping[str, Any] | None = None) -> None:
        self.rater, self.members = rater, people_to_rate(rater)
        self.sent = _as_fields(rater)
        super().__init__(data, initial=rater.draft or self.sent)
        for member in self.members:
            for attribute, levels in LEVELS.items():
                self.fields[f"{attribute}-{member.pk}"] = forms.TypedChoiceField(
                    label=Attribute(attribute).label,
                    choices=list(levels.items()),
                    coerce=int,
                    widget=forms.RadioSelect,
                    error_messages={"required": _("Choose a level from 1 to 5.")},
                )
            if member != rater:
                self.fields[f"comment-{member.pk}"] = CommentField(_("What did they do well? What could be better?"))
        self.fields["private_note"] = CommentField(_("Anything that only your teacher should know? (optional)"))

    def cards(self) -> list[dict[str, Any]]:
        return [
            {
                "member": member,
                "scales": [self[f"{attribute}-{member.pk}"] for attribute in LEVELS],
                "comment": None if member == self.rater else self[f"comment-{member.pk}"],
            }
            for member in self.members
        ]

    def verdicts(self) -> dict[int, Verdict]:
        values = self.cleaned_data
        return {
            pk: Verdict(values[f"leadership-{pk}"], values[f"cooperation-{pk}"], values.get(f"comment-{pk}", ""))
            for pk in (member.pk for member in self.members)
        }

    def as_draft(self) -> dict[str, str]:
        """The fields that are valid so far; empty if they say just what was sent."""
        self.is_valid()
        draft = {name: str(value) for name, value in self.cleaned_data.items() if value}
        return {} if draft == self.sent else draft


def _as_fields(rater: Participant) -> dict[str, str]:
    values = {"private_note": rater.private_note}
    for answer in rater.given.exclude(rated__student=None):
        values |= {f"{name}-{answer.rated_id}": str(getattr(answer, name)) for name in (*LEVELS, "comment")}
    return {name: value for name, value in values.items() if value}
