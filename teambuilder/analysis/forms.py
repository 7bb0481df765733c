"""The forms for panels, the school's settings, and the comparisons behind levels."""

from collections.abc import Mapping
from fractions import Fraction
from itertools import combinations
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from teambuilder.accounts.models import Role, School, User
from teambuilder.analysis.ahp import LARGEST_RATIO, Matrix
from teambuilder.analysis.models import Panel, PanelAnswer
from teambuilder.collection.forms.competitions import REQUIREMENT_HINTS, REQUIREMENT_WIDGETS
from teambuilder.collection.models import REQUIREMENTS
from teambuilder.web.forms import MultiPicker

# Each matrix's title, and its items in the order of its rows.
COMPARED = {
    "questions": (_("Which question matters more?"), [_("Organiser"), _("Entry"), _("History")]),
    "organiser": (
        _("Organiser: which gives a higher level?"),
        [_("International"), _("National"), _("State"), _("University")],
    ),
    "entry": (
        _("Entry: which gives a higher level?"),
        [_("Limited, with selection"), _("Limited only"), _("Selection only"), _("Open to all")],
    ),
    "history": (
        _("History: which gives a higher level?"),
        [_("Over 10 years"), _("5 to 10 years"), _("Under 5 years")],
    ),
}


class PanelForm(forms.ModelForm):
    panellists = forms.ModelMultipleChoiceField(
        User.objects.filter(role__in=[Role.TEACHER, Role.ADMIN], is_active=True),
        label=_("Panellists"),
        widget=MultiPicker,
        help_text=_(
            "Any staff, yourself included. They see the competition’s description, but no students. "
            "Invite three or more: with two, each can tell what the other said."
        ),
    )

    class Meta:
        model = Panel
        fields = ["panellists", "note"]
        widgets = {"note": forms.Textarea({"rows": 3})}
        help_texts = {"note": _("Optional: what the teams have to do, and how long it takes.")}


class AnswerForm(forms.ModelForm):
    round = forms.IntegerField(widget=forms.HiddenInput, min_value=1, max_value=10_000)

    class Meta:
        model = PanelAnswer
        fields = [*REQUIREMENTS, "reason"]
        widgets = {**REQUIREMENT_WIDGETS, "reason": forms.Textarea({"rows": 3})}
        help_texts = {**REQUIREMENT_HINTS, "reason": _("Optional. The panel reads this without your name.")}


class SchoolForm(forms.ModelForm):
    class Meta:
        model = School
        fields = ["first_month", "grade_weight", "repeats", "min_raters", "teachers_make_classes", "days_to_keep_runs"]
        widgets = {"grade_weight": forms.NumberInput({"min": 0, "max": 1})}
        help_texts = {
            "first_month": _("Every student’s energy returns to 1 on the first day of this month."),
            "grade_weight": _(
                "From 0 to 1. At 0.7, a course counts as 70% grade and 30% classroom evaluation. "
                "Where there is no evaluation, the grade counts alone."
            ),
            "repeats": _("For a student who took a course more than once. It applies to files imported from now on."),
            "min_raters": _(
                "With fewer, a student could work out who gave which rating. At least 2; a round can ask for more."
            ),
            "days_to_keep_runs": _(
                "A run that nobody has worked on for this long is deleted with its plans, unless its teams are "
                "published. Leave it empty to keep every run."
            ),
            "teachers_make_classes": _(
                "They can then import into those classes, hand out their sign-in links and delete them. "
                "It shows them no other records. If you switch it off, they go on teaching the classes that they made."
            ),
        }


class LevelForm(forms.Form):
    """The pairwise comparisons: one choice for each pair above a matrix's diagonal, from which the rest follow."""

    def __init__(self, data: Any, matrices: Mapping[str, Matrix]) -> None:
        super().__init__(data)
        for name, (_title, items) in COMPARED.items():
            for i, j in combinations(range(len(items)), 2):
                self.fields[f"{name}-{i}-{j}"] = forms.TypedChoiceField(
                    label=_("%(first)s or %(second)s") % {"first": items[i], "second": items[j]},
                    choices=_ratios(items[i], items[j]),
                    coerce=Fraction,
                    initial=str(Fraction(matrices[name][i][j]).limit_denominator(LARGEST_RATIO)),
                )

    def comparisons(self, name: str) -> list[forms.BoundField]:
        return [field for field in self if field.name.startswith(f"{name}-")]

    def matrices(self) -> dict[str, Matrix]:
        return {name: self._matrix(name, len(items)) for name, (_title, items) in COMPARED.items()}

    def _matrix(self, name: str, size: int) -> Matrix:
        matrix = [[1.0] * size for _row in range(size)]
        for i, j in combinations(range(size), 2):
            ratio = self.cleaned_data[f"{name}-{i}-{j}"]
            matrix[i][j], matrix[j][i] = float(ratio), float(1 / ratio)
        return matrix


def _ratios(first: object, second: object) -> list[tuple[str, Any]]:
    wording, steps = _("%(item)s (%(times)d×)"), range(2, LARGEST_RATIO + 1)
    return [
        *((str(times), wording % {"item": first, "times": times}) for times in reversed(steps)),
        ("1", _("Equal")),
        *((f"1/{times}", wording % {"item": second, "times": times}) for times in steps),
    ]
