"""One form for the eight kinds of rule, showing only the fields that the kind has."""

from typing import Any

from django import forms
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from teambuilder.accounts.models import Student
from teambuilder.collection.models import Activity
from teambuilder.teams.kinds.competition.freezing import tags_of
from teambuilder.teams.models import Build, Rule
from teambuilder.web.forms import MultiPicker, Picker

MOST_RULES = 1_000
Kind = Rule.Kind

# Each kind's required fields, its optional ones, and what it means.
RULE_FIELDS: dict[str, tuple[set[str], set[str], Any]] = {
    Kind.TOGETHER: ({"students"}, {"competition"}, _("Any team that has one of them has all of them.")),
    Kind.APART: ({"students"}, {"competition"}, _("No team has two of them.")),
    Kind.LOCK: (
        {"students", "competition"},
        {"team"},
        _("They take part in this competition, whatever their strength."),
    ),
    Kind.EXCLUDE: ({"students"}, {"competition"}, _("None of them gets a seat.")),
    Kind.ENTRIES: (
        set(),
        {"students", "least", "most", "competition"},
        _("How many seats each student has. At least 1 gives each of them a team."),
    ),
    Kind.CLASH: ({"competitions"}, set(), _("Nobody enters two of them. Overlapping dates clash without a rule.")),
    Kind.TAG_COUNT: ({"tag"}, {"least", "most", "competition"}, _("For example, at least one presenter in each team.")),
    Kind.NOT_ALONE: (
        {"tag"},
        {"competition"},
        _("A team has either none of them or at least two, so that nobody is isolated."),
    ),
}


class StudentsField(forms.ModelMultipleChoiceField):
    def label_from_instance(self, student: Any) -> str:
        return f"{student.name} ({student.number})" if student.name else str(student)


class RuleForm(forms.Form):
    students = StudentsField(Student.objects.none(), label=_("Students"), widget=MultiPicker)
    tag = forms.ChoiceField(
        label=_("Tag, major or year"),
        widget=Picker,
        help_text=_("Tags are set on a student’s page, or imported with a roster."),
    )
    least = forms.IntegerField(label=_("At least"), min_value=0, max_value=1_000)
    most = forms.IntegerField(label=_("At most"), min_value=0, max_value=1_000)
    competitions = forms.ModelMultipleChoiceField(
        Activity.objects.none(), label=_("Competitions"), widget=forms.CheckboxSelectMultiple
    )
    competition = forms.ModelChoiceField(
        Activity.objects.none(), label=_("Competition"), empty_label=_("Every competition")
    )
    team = forms.IntegerField(
        label=_("Team number"), min_value=1, max_value=20_000, help_text=_("Leave empty for any team.")
    )

    def __init__(self, *args: Any, build: Build, kind: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.build, self.kind = build, kind
        required, optional, self.meaning = RULE_FIELDS[kind]
        students = Student.objects.filter(cohort__builds=build)
        fields: dict[str, Any] = self.fields
        fields["students"].queryset = students
        fields["competitions"].queryset = fields["competition"].queryset = build.activities.all()
        if "tag" in required:
            fields["tag"].choices = [
                ("", ""),
                *((tag, tag) for tag in sorted({t for s in students for t in tags_of(s)})),
            ]
        if "competition" in required:
            fields["competition"].empty_label = None
        if "students" in optional:
            fields["students"].help_text = _("Leave empty for every student.")
        self.fields = {name: field for name, field in fields.items() if name in required | optional}
        for name, field in self.fields.items():
            field.required = name in required

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if self.build.rules.count() >= MOST_RULES:
            raise forms.ValidationError(_("A build can have at most %d rules.") % MOST_RULES)
        if self.errors:
            return data
        if self.kind in (Kind.TOGETHER, Kind.APART) and len(data["students"]) < 2:
            self.add_error("students", _("Choose at least two students."))
        if self.kind == Kind.CLASH and len(data["competitions"]) < 2:
            self.add_error("competitions", _("Choose at least two competitions."))
        if "least" in self.fields:
            self._check_range(data["least"], data["most"])
        has_own_sizes = data.get("team") and not self.build.options.get("place_everyone")
        if has_own_sizes and 0 < (teams := len(data["competition"].team_sizes)) < data["team"]:
            self.add_error("team", _("%(name)s has %(teams)d teams.") % {"name": data["competition"], "teams": teams})
        return data

    def _check_range(self, least: int | None, most: int | None) -> None:
        if least is None and most is None:
            self.add_error("least", _("Give a number here, under “At most”, or both."))
        elif least is not None and most is not None and least > most:
            self.add_error("most", _("This cannot be below “At least”."))

    @transaction.atomic
    def save(self) -> Rule:
        data = dict(self.cleaned_data)
        students, competitions = data.pop("students", []), data.pop("competitions", [])
        rule = self.build.rules.create(
            kind=self.kind, is_for_everyone=self.kind == Kind.ENTRIES and not students, **data
        )
        rule.students.set(students)
        rule.competitions.set(competitions)
        return rule
