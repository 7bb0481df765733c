"""A teacher's forms for team marks, the marking settings and overrides."""

import re
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from teambuilder.evaluations.answers import MAX_REASON
from teambuilder.evaluations.marks import SETTINGS, without_trailing_zeros
from teambuilder.evaluations.models import Marking, RoundTeam

PASTED_LINE = re.compile(r"(?P<team>.*?\S)(?:\s*[\t;]\s*|,\s*|\s+)(?P<mark>\d{1,5}(?:[.,]\d{1,2})?)")
MAX_PASTED_LINE = 300


class MarkField(forms.DecimalField):
    """A number with at most two decimals, shown without trailing zeros."""

    def __init__(self, label: Any, **options: Any) -> None:
        super().__init__(label=label, min_value=0, max_digits=7, decimal_places=2, **options)

    def prepare_value(self, value: Any) -> Any:
        return without_trailing_zeros(value) if isinstance(value, Decimal) else value


class MarkingForm(forms.Form):
    """The settings for marks, and a field for each team on this page. A pasted list may name any team of the round."""

    maximum = MarkField(_("Marks are out of"))
    weight = forms.IntegerField(
        label=_("Weight of the ratings, in %"),
        min_value=0,
        max_value=100,
        help_text=_("At 0, everyone gets their team’s mark. At 100, all of it is shared by the ratings."),
    )
    floor = MarkField(
        _("Lowest factor (optional)"), required=False, help_text=_("Such as 0.7. It limits what anyone can lose.")
    )
    ceiling = MarkField(
        _("Highest factor (optional)"), required=False, help_text=_("Such as 1.1. With 1, nobody gains.")
    )
    penalty = MarkField(_("Penalty for not answering"), help_text=_("This many marks are taken off."))
    decimals = forms.TypedChoiceField(label=_("Decimals"), coerce=int, choices=[(n, str(n)) for n in range(3)])
    pasted = forms.CharField(
        label=_("A team’s name and its mark on each line"),
        required=False,
        widget=forms.Textarea({"rows": 5}),
        help_text=_("Copy two columns from a spreadsheet. These replace the marks typed above."),
    )

    def __init__(self, marking: Marking, teams: Sequence[RoundTeam], data: Any) -> None:
        initial = {name: getattr(marking, name) for name in SETTINGS} | {"weight": round(marking.weight * 100)}
        super().__init__(data, initial=initial)
        self.round, self.teams = marking.round, teams
        for team in teams:
            self.fields[f"team-{team.pk}"] = MarkField(team.name, required=False, initial=team.mark)

    def setting_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in SETTINGS]

    def team_fields(self) -> list[forms.BoundField]:
        return [self[f"team-{team.pk}"] for team in self.teams]

    def clean_pasted(self) -> dict[int, Decimal]:
        by_name = defaultdict(list)
        for pk, name in self.round.teams.values_list("pk", "name"):
            by_name[_key(name)].append(pk)
        marks: dict[int, Decimal] = {}
        for number, line in enumerate(self.cleaned_data["pasted"].splitlines(), start=1):
            if not line.strip():
                continue
            facts = {"line": number, "text": line.strip()[:60]}
            found = PASTED_LINE.fullmatch(line.strip()) if len(line) < MAX_PASTED_LINE else None
            if not found or _key(line) in by_name:
                raise ValidationError(_("Line %(line)d, “%(text)s”, needs a team’s name and then its mark.") % facts)
            teams = by_name.get(_key(found["team"]), [])
            if len(teams) != 1:
                raise ValidationError(
                    _("Line %(line)d, “%(text)s”, does not name just one team of this round.") % facts
                )
            if teams[0] in marks:
                raise ValidationError(_("Line %(line)d, “%(text)s”, names a team for the second time.") % facts)
            marks[teams[0]] = Decimal(found["mark"].replace(",", "."))
        return marks

    def changes(self) -> dict[str, Any]:
        """The form's values, as the arguments of `set_marking`."""
        values = self.cleaned_data
        typed = {team.pk: values[f"team-{team.pk}"] for team in self.teams if f"team-{team.pk}" in self.data}
        settings = {name: values[name] for name in SETTINGS} | {"weight": Decimal(values["weight"]) / 100}
        return settings | {"team_marks": typed | values["pasted"]}


class OverrideForm(forms.Form):
    value = MarkField(_("Give this mark instead"), required=False, help_text=_("Empty it to go back to the formula."))
    reason = forms.CharField(
        label=_("Reason"),
        required=False,
        max_length=MAX_REASON,
        help_text=_("Staff see it, and so does a student who asks for all their data."),
    )


def _key(name: str) -> str:
    return " ".join(name.casefold().split())
