"""The forms for a competition's awards, and for the school's lists of levels and grades."""

import json
from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from teambuilder.collection.awards.lists import AWARD_FIELDS, LONGEST_TEXT, AwardLists, Entry
from teambuilder.collection.awards.services import MOST_ENTRIES, Edit
from teambuilder.collection.models import Team

SPARE_ROWS = 2


def choice_of(entries: Mapping[str, Entry], label: Any) -> forms.ChoiceField:
    choices = [("", "–"), *((key, entry.name) for key, entry in entries.items())]
    return forms.ChoiceField(label=label, choices=choices, required=False)


class TeamAwardForm(forms.Form):
    """One team's row. `seen` is what the row first showed, so that an untouched one never undoes a colleague's work."""

    award = forms.CharField(label=_("In words"), max_length=LONGEST_TEXT, required=False)
    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, data: Any, team: Team, lists: AwardLists) -> None:
        shown = [team.award, *lists.of(team)]
        initial = dict(zip(AWARD_FIELDS, shown, strict=True), seen=json.dumps(shown))
        prefix = f"team-{team.pk}"
        # A team that was added after the page was opened is not in the request.
        is_sent = data is not None and any(f"{prefix}-{field}" in data for field in AWARD_FIELDS)
        super().__init__(data if is_sent else None, prefix=prefix, initial=initial)
        self.team = team
        self.fields["award_level"] = choice_of(lists.levels, _("Level"))
        self.fields["award_grade"] = choice_of(lists.grades, _("Grade of award"))
        for field in AWARD_FIELDS:
            self.fields[field].widget.attrs["aria-label"] = f"{team}: {self.fields[field].label}"

    @property
    def visible(self) -> list[forms.BoundField]:
        return [self["award_level"], self["award_grade"], self["award"]]

    @property
    def was_edited(self) -> bool:
        return self.is_bound and json.dumps([self.cleaned_data[f] for f in AWARD_FIELDS]) != self.cleaned_data["seen"]


class CompletenessForm(forms.Form):
    """Asks whether all of a competition's results are in."""

    complete = forms.BooleanField(
        label=_("These are all the results: teams with no award won nothing"),
        required=False,
        help_text=_("Untick it while some are still to come. The report then waits before judging the teams."),
    )


class EntryForm(forms.Form):
    """One row of the list of levels or of grades."""

    key = forms.CharField(widget=forms.HiddenInput, required=False)
    name = forms.CharField(label=_("Name"), max_length=60, required=False)
    rank = forms.IntegerField(label=_("Rank"), min_value=1, max_value=99, required=False)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for field in self.fields.values():
            field.widget.attrs |= {"aria-label": field.label} if field.label else {}

    def clean(self) -> None:
        if self.cleaned_data.get("name") and self.cleaned_data.get("rank") is None and "rank" not in self.errors:
            self.add_error("rank", _("Give it a rank."))


def entry_forms(data: Any, entries: Mapping[str, Entry], prefix: str) -> "forms.BaseFormSet[EntryForm]":
    rows = forms.formset_factory(EntryForm, extra=SPARE_ROWS, max_num=MOST_ENTRIES, absolute_max=MOST_ENTRIES)
    initial = [{"key": entry.key, "name": entry.name, "rank": entry.rank} for entry in entries.values()]
    return rows(data, initial=initial, prefix=prefix)


def edits_in(rows: "forms.BaseFormSet[EntryForm]") -> list[Edit]:
    """The entries that the rows ask for. A row whose name was emptied is left out."""
    return [Edit(**row.cleaned_data) for row in rows if row.cleaned_data.get("name")]
