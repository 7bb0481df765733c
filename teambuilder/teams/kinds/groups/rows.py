"""The rows of a class build's form: one for each criterion, and one for each topic."""

import json
from collections import defaultdict
from typing import Any

from django import forms
from django.utils.html import escape, format_html
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from teambuilder.collection.models import FieldType
from teambuilder.teams.kinds.groups import sentences
from teambuilder.teams.kinds.groups.catalogue import ANSWERED, Catalogue
from teambuilder.teams.kinds.groups.settings import (
    HOURS_IN_A_WEEK,
    LARGEST_TEAM,
    MOST_TEAMS,
    Level,
    criteria_for,
    parameters_of,
)
from teambuilder.web.forms import MultiPicker

# A topic can be limited by a category with at most this many values.
MOST_VALUES_OFFERED = 30


class CriterionRow(forms.Form):
    """A sentence whose gaps are inputs. Which criterion it is, and about which field, was chosen when it was added."""

    criterion = forms.CharField(widget=forms.HiddenInput)
    field = forms.CharField(widget=forms.HiddenInput)
    level = forms.ChoiceField(choices=Level.choices, widget=forms.Select({"aria-label": _("How much it matters")}))

    def __init__(self, *args: Any, catalogue: Catalogue, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.name, self.about = self["criterion"].value(), catalogue.find(self["field"].value() or "")
        if self.about and self.name not in criteria_for(self.about):
            self.about = None
        self.gaps = parameters_of(self.name, self.about.type) if self.about else ()
        for name in self.gaps:
            self.fields[name] = self._input(name, catalogue)
            self.fields[name].widget.attrs["aria-label"] = self.fields[name].label

    def _input(self, name: str, catalogue: Catalogue) -> forms.Field:
        match name:
            case "values":
                assert self.about
                counts = catalogue.counts(self.about.key)
                values = sorted({*counts, *(self.initial.get("values") or ())})
                choices = [(value, f"{value} ({counts[value]})") for value in values]
                return forms.MultipleChoiceField(label=_("Values"), choices=choices, widget=MultiPicker)
            case "tolerance":
                stored = self.initial.get(name)
                own = {stored: _("within %s standard deviations") % stored} if stored is not None else {}
                choices = sorted((own | sentences.TOLERANCES).items())  # type: ignore[arg-type]
                return forms.TypedChoiceField(label=_("How even"), choices=choices, coerce=float)
            case "min" | "max":
                label, hint = (_("Least members"), "0") if name == "min" else (_("Most members"), _("any"))
                widget = forms.NumberInput({"placeholder": hint})
                return forms.IntegerField(
                    label=label, min_value=0, max_value=LARGEST_TEAM, required=False, widget=widget
                )
            case "slots":
                return forms.IntegerField(label=_("Hours"), min_value=1, max_value=HOURS_IN_A_WEEK)
            case "within":
                return forms.FloatField(label=_("Largest difference"), min_value=0, max_value=1e12)
        return forms.FloatField(label=_("Least value"), min_value=-1e12, max_value=1e12)

    @property
    def sentence(self) -> SafeString | str:
        if self.about is None:
            return str(_("This criterion’s field has been deleted or changed. Remove it."))
        text = sentences.template(self.name, self.about.key, is_number=self.about.type == FieldType.NUMBER)
        gaps = {name: str(self[name]) for name in self.gaps} | {"field": format_html("<em>{}</em>", self.about.label)}
        # Every part is escaped: the sentence here, the label above, and the inputs by their widgets.
        return mark_safe(escape(text) % gaps)


class TopicRow(forms.Form):
    name = forms.CharField(label=pgettext_lazy("topic", "Project"), max_length=200)
    min = forms.IntegerField(label=_("Smallest team"), min_value=1, max_value=LARGEST_TEAM)
    max = forms.IntegerField(label=_("Largest team"), min_value=1, max_value=LARGEST_TEAM)
    teams = forms.IntegerField(label=_("Teams, at most"), min_value=1, max_value=MOST_TEAMS)
    optional = forms.BooleanField(label=_("May stay closed"), required=False)
    only = forms.MultipleChoiceField(label=_("Only for"), required=False, widget=MultiPicker)

    def __init__(self, *args: Any, limits: list[tuple[str, str]], demand: dict[str, int] | None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        chosen = chosen_limits(self.initial.get("only", {}))
        self.initial = {**self.initial, "only": chosen}
        # A value that nobody has any more stays on offer where it was chosen.
        offered = {choice: json.loads(choice)[1] for choice in chosen} | dict(limits)
        self.fields["only"].choices = list(offered.items())  # type: ignore[attr-defined]
        self.first_choices = None if demand is None else demand.get(self["name"].value(), 0)

    def clean_only(self) -> dict[str, list[str]]:
        only = defaultdict(list)
        for key, value in map(json.loads, self.cleaned_data["only"]):
            only[key].append(value)
        return dict(only)


def limits_on_offer(catalogue: Catalogue) -> list[tuple[str, str]]:
    """The choices of a topic's "Only for"."""
    fields = [field for field in catalogue.fields if field.type == FieldType.CATEGORY and field.key != ANSWERED]
    catalogue.load(field.key for field in fields)
    return [
        (_limit(field.key, value), f"{field.label}: {value}")
        for field in fields
        if len(values := sorted(catalogue.counts(field.key))) <= MOST_VALUES_OFFERED
        for value in values
    ]


def chosen_limits(only: dict[str, list[str]]) -> list[str]:
    return [_limit(key, value) for key, values in only.items() for value in values]


def _limit(key: str, value: str) -> str:
    return json.dumps([key, value], ensure_ascii=False)
