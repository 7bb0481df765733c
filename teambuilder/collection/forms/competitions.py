"""The forms for a competition and for a team, and team sizes as people type them."""

import re
from itertools import groupby
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from optimizer.schema import MAX_SEATS
from teambuilder.accounts.models import Cohort, User
from teambuilder.collection.activities import possible_coaches
from teambuilder.collection.awards.lists import AWARD_FIELDS, award_lists
from teambuilder.collection.forms.awards import choice_of
from teambuilder.collection.models import REQUIREMENTS, Activity, Team
from teambuilder.collection.models.activities import too_many_seats
from teambuilder.collection.subjects import DISCIPLINES
from teambuilder.web.forms import DateInput, MultiPicker, Picker

REQUIREMENT_HINTS = {
    "theory": _("How much it calls on what courses teach."),
    "practice": _("How much it calls on hands-on skill."),
    "experience": _("How much earlier competitions help, and how much taking part teaches."),
    "energy": _("The share of a student’s year that it takes: at 0.25, they can enter four."),
}
REQUIREMENT_WIDGETS = {name: forms.NumberInput({"min": 0, "max": 1}) for name in REQUIREMENTS}
RUN_OF_TEAMS = re.compile(r"(?:(\d{1,9})\s*(?:[x×*]|(?:teams?\s+)?of)\s*)?(\d{1,9})", re.IGNORECASE)


def sizes_from_runs(runs: list[tuple[int, int]]) -> list[int]:
    """Expands (number of teams, size) pairs into a list of sizes, checking the limit first."""
    if any(count < 1 or size < 1 for count, size in runs):
        raise forms.ValidationError(_("Numbers of teams and their sizes must be at least 1."))
    if (seats := sum(count * size for count, size in runs)) > MAX_SEATS:
        raise forms.ValidationError(too_many_seats(seats))
    return [size for count, size in runs for _team in range(count)]


def parse_sizes(text: str) -> list[int]:
    """Reads "5, 5, 4", "5 5 4", "2x5, 4" or "2 teams of 5, 1 of 4"."""
    if rest := re.sub(r"[\s,;，；、]+", " ", RUN_OF_TEAMS.sub(" ", text)).strip():
        raise forms.ValidationError(_("“%s” is not a team size. Write sizes like 5, 5, 4.") % rest[:40])
    return sizes_from_runs([(int(count or 1), int(size)) for count, size in RUN_OF_TEAMS.findall(text)])


def format_sizes(sizes: list[int]) -> str:
    """Sizes as `parse_sizes` reads them back."""
    runs = [(len(list(same)), size) for size, same in groupby(sizes)]
    return ", ".join(f"{count} of {size}" if count > 3 else ", ".join([str(size)] * count) for count, size in runs)


class CompetitionForm(forms.ModelForm):
    team_count = forms.IntegerField(label=_("Number of teams"), required=False, min_value=1, max_value=MAX_SEATS)
    team_size = forms.IntegerField(label=_("Students in each team"), required=False, min_value=1, max_value=MAX_SEATS)
    sizes = forms.CharField(
        label=_("Size of each team"),
        required=False,
        max_length=5_000,
        help_text=_("Such as “5, 5, 4” or “10 of 5, 2 of 4”. This replaces the two numbers above."),
    )
    field = forms.ChoiceField(
        label=_("Field"),
        choices=DISCIPLINES,
        initial=Activity._meta.get_field("field").default,
        help_text=_("Experience from a near field counts for more than experience from a distant one."),
    )

    class Meta:
        model = Activity
        fields = [
            "name",
            "cohorts",
            "starts_on",
            "ends_on",
            "marked_finished",
            "sign_up_open",
            "field",
            "organiser",
            "entry",
            "history",
            *REQUIREMENTS,
        ]
        widgets = {
            "cohorts": MultiPicker,
            "starts_on": DateInput,
            "ends_on": DateInput,
            **REQUIREMENT_WIDGETS,
        }
        help_texts = {
            "cohorts": _("The cohorts whose students can take part."),
            "marked_finished": _("Its members gain experience once it has finished, or once its last day has passed."),
            "sign_up_open": _("Students say whether they want a place, and may name one person to be kept apart from."),
            **REQUIREMENT_HINTS,
        }

    def __init__(self, *args: Any, user: User, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["cohorts"].queryset = Cohort.objects.visible_to(user)  # type: ignore[attr-defined]
        for name in ("field", "organiser", "entry", "history", *REQUIREMENTS):
            self.fields[name].required = False
            self.fields[name].widget.is_required = False
        sizes = self.instance.team_sizes
        if len(set(sizes)) == 1:
            self.initial |= {"team_count": len(sizes), "team_size": sizes[0]}  # type: ignore[operator]
        else:
            self.initial |= {"sizes": format_sizes(sizes)}  # type: ignore[operator]

    def clean_sizes(self) -> list[int]:
        return parse_sizes(self.cleaned_data["sizes"])

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        for name in ("field", "organiser", "entry", "history", *REQUIREMENTS):
            if name in data and data[name] in (None, ""):
                data[name] = getattr(self.instance, name)
        if not self.errors.keys() & {"team_count", "team_size", "sizes"}:
            self.instance.team_sizes = data["sizes"] or self._equal_sizes(data["team_count"], data["team_size"])
        return data

    def _equal_sizes(self, count: int | None, size: int | None) -> list[int]:
        if count and size:
            return sizes_from_runs([(count, size)])
        if count or size:
            self.add_error("team_size" if count else "team_count", _("Give both numbers, or leave both empty."))
        return []


class TeamForm(forms.ModelForm):
    class Meta:
        model = Team
        fields = ["name", "topic", "coach", "coach_name", "award_level", "award_grade", "award"]
        widgets = {"coach": Picker}
        help_texts = {
            "topic": _("Optional. Its members see this."),
            "coach": _("A coach with an account can rate the members afterwards."),
            "award": _("In words, such as “Best design”. It is kept for the record and changes no attribute."),
        }

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["coach"].queryset = possible_coaches(self.instance)  # type: ignore[attr-defined]
        self.fields["coach"].empty_label = ""  # type: ignore[attr-defined]
        lists = award_lists()
        self.fields["award_level"] = choice_of(lists.levels, _("Level"))
        self.fields["award_grade"] = choice_of(lists.grades, _("Grade of award"))
        # An award from its time as a competition stays editable: it would stop a new plan from removing the team.
        if self.instance.activity.is_project and not self.instance.has_award:
            for name in AWARD_FIELDS:
                del self.fields[name]
