"""A skills build's settings: where the candidates come from, then what each team needs."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from teambuilder.accounts.models import Cohort
from teambuilder.collection.models import Activity
from teambuilder.teams.building import open_activities
from teambuilder.teams.kinds.skills.freezing import skills_on_offer, usual_levels
from teambuilder.teams.table_forms import TableBuildForm, as_choices
from teambuilder.web.forms import MultiPicker, Slider

MOST_TEAMS = 50
LARGEST_TEAM = 200


class SkillTeamForm(forms.Form):
    name = forms.CharField(label=_("Team name"), max_length=100)
    size = forms.IntegerField(label=_("Members"), min_value=1, max_value=LARGEST_TEAM, initial=3)
    skills = forms.MultipleChoiceField(
        label=_("Skills that it needs"), required=False, widget=MultiPicker, help_text=_("Leave empty for all of them.")
    )
    breadth = forms.IntegerField(
        label=_("From depth to breadth"),
        min_value=0,
        max_value=100,
        initial=50,
        widget=Slider({"step": 5}),
        help_text=_("Depth, to the left, wants high scores. Breadth wants every member to have every skill."),
    )

    def __init__(self, *args: Any, offered: list[str], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.offered = offered
        self.fields["skills"].choices = as_choices(offered)  # type: ignore[attr-defined]
        for index, skill in enumerate(offered):
            least = self.initial.get("minimums", {}).get(skill)
            self.fields[f"least{index}"] = forms.FloatField(
                label=skill, min_value=0, max_value=1e12, required=False, initial=least
            )

    @property
    def minimum_fields(self) -> list[forms.BoundField]:
        return [self[f"least{index}"] for index in range(len(self.offered))]

    @property
    def has_minimums(self) -> bool:
        return any(field.value() for field in self.minimum_fields)

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        given = {skill: data.pop(f"least{index}", None) for index, skill in enumerate(self.offered)}
        needed = data.get("skills") or self.offered
        return data | {"minimums": {skill: least for skill, least in given.items() if least and skill in needed}}


class SkillsBuildForm(TableBuildForm):
    page_template = "teams/skills/form.html"
    file_help = _("A row for each person and a column of scores for each skill, as CSV or a workbook, up to 25 MB.")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.offered: list[str] = []
        if self.is_new:
            self.fields["file"].required = False
            self.fields["cohorts"] = forms.ModelMultipleChoiceField(
                Cohort.objects.visible_to(self.user),
                label=_("Or students from"),
                required=False,
                widget=MultiPicker,
                help_text=_("Their courses are the skills, marked out of 100. These teams can be published."),
            )
            return
        first_team = {"name": _("Team %d") % 1}
        self.offered = skills_on_offer(self.build)
        self.add_list("teams", SkillTeamForm, MOST_TEAMS, [first_team], offered=self.offered)
        self._add_levels()
        if not self.build.table:
            chosen = self.build.activities.all()
            self.fields["competition"] = forms.ModelChoiceField(
                open_activities(self.build, self.user),
                label=_("These teams are for"),
                required=False,
                initial=chosen.first(),
                empty_label=_("A new project, named after this build"),
            )

    def _add_levels(self) -> None:
        """Adds a field for each skill's level. Those of a build that was set up without levels start empty."""
        options, usual = self.build.options, usual_levels(self.build, self.offered)
        levels = {} if "teams" in options and "levels" not in options else usual | options.get("levels", {})
        for index, skill in enumerate(self.offered):
            self.fields[f"level{index}"] = forms.FloatField(
                label=_("Level in %s") % skill,
                min_value=0,
                max_value=1e12,
                required=False,
                initial=_plain(level) if (level := levels.get(skill)) else None,
                help_text=_("Middle score: %s") % _plain(usual[skill]) if skill in usual else "",
            )

    @property
    def level_fields(self) -> list[forms.BoundField]:
        return [self[f"level{index}"] for index in range(len(self.offered))]

    @property
    def has_level_errors(self) -> bool:
        return any(field.errors for field in self.level_fields)

    def options(self) -> dict[str, Any]:
        names = {f"level{index}": skill for index, skill in enumerate(self.offered)}
        options = {name: value for name, value in super().options().items() if name not in names}
        levels = {skill: self.cleaned_data[name] or None for name, skill in names.items()}
        return options | ({} if self.is_new else {"levels": levels})

    def clean(self) -> dict[str, Any]:
        if self.is_new and not self.errors and bool(self.cleaned_data["file"]) == bool(self.cleaned_data["cohorts"]):
            raise forms.ValidationError(_("Upload a table or choose cohorts, but not both."))
        return self.cleaned_data

    def chosen_activities(self) -> list[Activity] | None:
        return list(filter(None, [self.cleaned_data["competition"]])) if "competition" in self.fields else None


def _plain(score: float) -> float:
    """A whole number without its decimal point."""
    return int(score) if score == int(score) else score
