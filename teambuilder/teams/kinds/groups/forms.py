"""A class build's settings: a size or a count, then criteria as sentences."""

from functools import cached_property
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q
from django.http import QueryDict
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from teambuilder.accounts.models import Cohort, Student
from teambuilder.collection.activities import save_activity
from teambuilder.collection.models import Activity, FieldType
from teambuilder.teams.building import open_activities
from teambuilder.teams.forms import BuildForm
from teambuilder.teams.kinds.groups import sentences, starting_points
from teambuilder.teams.kinds.groups.catalogue import ANSWERED, TEAMMATES, Catalogue
from teambuilder.teams.kinds.groups.rows import CriterionRow, TopicRow, chosen_limits, limits_on_offer
from teambuilder.teams.kinds.groups.settings import (
    LARGEST_TEAM,
    MOST_CRITERIA,
    MOST_TEAMS,
    MOST_TOPICS,
    Settings,
    criteria_for,
    save_class_build,
)
from teambuilder.teams.kinds.groups.starting_points import StartingPoint
from teambuilder.teams.models import Build
from teambuilder.web.forms import MultiPicker

LISTS: dict[str, tuple[type[forms.Form], int]] = {
    "criteria": (CriterionRow, MOST_CRITERIA),
    "topics": (TopicRow, MOST_TOPICS),
}


class ClassBuildForm(BuildForm):
    """The form that splits a class.

    A button named `change` does not save: the form comes back with a row more or less, or another starting point.
    """

    page_template = "teams/groups/form.html"
    relations = ("name", "cohorts", "activity", "new_name")

    cohorts = forms.ModelMultipleChoiceField(Cohort.objects.none(), label=_("Students from"), widget=MultiPicker)
    activity = forms.ModelChoiceField(
        Activity.objects.none(), label=_("These teams are for"), required=False, empty_label=_("A new project")
    )
    new_name = forms.CharField(label=_("Name of the new project"), max_length=200, required=False)
    team_size = forms.IntegerField(
        label=_("In teams of about"), min_value=1, max_value=LARGEST_TEAM, initial=4, required=False
    )
    team_count = forms.IntegerField(label=_("Or in this many teams"), min_value=1, max_value=MOST_TEAMS, required=False)
    section_field = forms.ChoiceField(label=_("Keep each team within one"), required=False, initial="")
    new_teammates = forms.BooleanField(
        label=_("New teammates"), required=False, help_text=_("Keeps apart those who have shared a team before.")
    )
    signed_up_only = forms.BooleanField(
        label=_("Only students who signed up"), required=False, help_text=_("Those who opted out are always left out.")
    )
    show_criteria = forms.BooleanField(
        label=_("Tell students what the criteria were"),
        required=False,
        help_text=_("They never see a criterion about a sensitive field, or who named whom."),
    )

    def __init__(self, data: Any = None, files: Any = None, **kwargs: Any) -> None:
        super().__init__(data, files, **kwargs)
        self.is_changing = bool(data and data.get("change"))
        self.fields["cohorts"].queryset = Cohort.objects.visible_to(self.user)  # type: ignore[attr-defined]
        self._choose_subject()
        self.catalogue = Catalogue(self._chosen("cohorts") or [], self._chosen("activity"))
        self._offer_choices()
        if self.is_new and not self.is_bound:
            survey = next(iter(self.initial.get("surveys", [])), None)
            self.initial.update(starting_points.default_settings(self.catalogue, survey).model_dump(mode="json"))
        if self.is_changing:
            self.data = self._changed(data["change"])
        self.lists = {name: self._list(name) for name in LISTS}

    def _choose_subject(self) -> None:
        """A new build starts from the project or the cohort in the address, or from the teacher's only cohort."""
        cohorts, activities = Cohort.objects.visible_to(self.user), open_activities(self.build, self.user)
        self.fields["activity"].queryset = activities  # type: ignore[attr-defined]
        if not self.is_new:
            self.initial.update(cohorts=list(self.build.cohorts.all()), activity=self.build.activities.first())
        elif activity := activities.filter(pk__in=self.initial.get("competitions", [])).first():
            self.initial.update(cohorts=list(activity.cohorts.all()), activity=activity)
        else:
            asked_for = list(cohorts.filter(pk__in=self.initial.get("cohorts", [])))
            self.initial["cohorts"] = asked_for or (list(cohorts) if cohorts.count() == 1 else [])
            if not self.is_bound:
                self.initial["activity"] = starting_points.surveyed_project(activities, self.initial["cohorts"])

    def _chosen(self, name: str) -> Any:
        """A relation's value before the form is validated, since the other fields' choices depend on it."""
        try:
            return self.fields[name].clean(self[name].value())
        except ValidationError:
            return None

    def _offer_choices(self) -> None:
        catalogue = self.catalogue
        categories = [f for f in catalogue.fields if f.type == FieldType.CATEGORY and f.key != ANSWERED]
        sections = [("", _("No: mix the whole class")), *((field.key, field.label) for field in categories)]
        self.fields["section_field"].choices = sections  # type: ignore[attr-defined]
        self.has_sections = bool(categories)
        self.has_former_teams = bool(catalogue.values(TEAMMATES))
        self.student_count = Student.objects.filter(cohort__in=catalogue.cohorts).count()
        self.fields["new_name"].widget.attrs["placeholder"] = self.default_name()
        self._offer_activities()

    @cached_property
    def starting_points(self) -> list[StartingPoint]:
        return starting_points.starting_points(self.catalogue, self.user, self.build)

    @property
    def survey_url(self) -> str:
        """Where to start asking the students, or nothing if they have answered. A survey needs a project first."""
        if self.catalogue.surveys or not self.catalogue.cohorts:
            return ""
        if activity := self._chosen("activity"):
            return reverse("surveys:surveys", args=[activity.pk]) if activity.is_project else ""
        return f"{reverse('collection:project_new')}?cohort={self.catalogue.cohorts[0].pk}"

    def _offer_activities(self) -> None:
        """The cohorts' own projects, and whatever is chosen already."""
        chosen = self._chosen("activity")
        likely = Activity.objects.projects().filter(cohorts__in=self.catalogue.cohorts)
        offered = open_activities(self.build, self.user).filter(Q(pk__in=likely) | Q(pk=chosen.pk if chosen else None))
        self.fields["activity"].queryset = offered  # type: ignore[attr-defined]
        self.has_activities = offered.exists()

    @cached_property
    def offers(self) -> list[tuple[str, list[tuple[str, str]]]]:
        """By field, the criteria that can be added."""
        return [
            (
                field.label,
                [
                    (f"{name} {field.key}", sentences.offer(name, field.key, field.label, is_number=is_number))
                    for name in criteria_for(field)
                ],
            )
            for field in self.catalogue.fields
            for is_number in [field.type == FieldType.NUMBER]
            if field.key != TEAMMATES or self.has_former_teams
        ]

    def _list(self, name: str) -> Any:
        row, most = LISTS[name]
        rows = forms.formset_factory(row, extra=0, max_num=most, absolute_max=most, validate_max=True)
        options: dict[str, Any] = {"catalogue": self.catalogue}
        if name == "topics":
            ranking = self._ranking()
            demand = starting_points.first_choices(self.catalogue, ranking) if ranking else None
            options = {"limits": limits_on_offer(self.catalogue), "demand": demand}
        data = self.data if self.is_bound else None
        initial = self.initial.get(name, [])
        return rows(data, prefix=name, initial=initial, form_kwargs=options | {"empty_permitted": False})

    def _ranking(self) -> str | None:
        """The field whose demand the projects show: the one that a criterion uses, where there are several."""
        keys = [field.key for field in self.catalogue.fields if field.type == FieldType.RANKING]
        used = self.data.values() if self.is_bound else [row["field"] for row in self.initial.get("criteria", [])]
        return next((key for key in used if key in keys), next(iter(keys), None))

    def _changed(self, change: str) -> QueryDict:
        """The posted form after the change. Rows pass through as they were typed, whether or not they are valid."""
        data = self.data.copy()  # type: ignore[attr-defined]
        rows = {name: _typed_rows(data, name) for name in LISTS}
        action, _space, subject = change.partition(" ")
        size = self._chosen("team_size") or Settings().team_size
        if action in LISTS and subject.isdecimal():
            rows[action] = [row for index, row in enumerate(rows[action]) if str(index) != subject]
        elif action == "topic":
            name = _("Project %d") % (len(rows["topics"]) + 1)
            rows["topics"].append({"name": name, "min": max(1, size - 1), "max": size, "teams": 1, "optional": True})
        elif action == "criterion":
            name, _space, key = data.get("add", "").partition(" ")
            field = self.catalogue.find(key)
            if field and field in self.catalogue.fields and name in criteria_for(field):
                rows["criteria"].append(
                    starting_points.new_criterion(name, field, self.catalogue).model_dump(mode="json")
                )
                if name == "choices" and not rows["topics"]:
                    rows["topics"] = [t.model_dump() for t in starting_points.topics_from(self.catalogue, key, size)]
        else:
            for name, value in self._starting_point(subject, is_new_cohort=action == "cohorts").items():
                if name in LISTS:
                    rows[name] = value
                else:
                    data[name] = "" if value is None or value is False else value
        for name, (_row, most) in LISTS.items():
            _put_rows(data, name, rows[name][:most])
        return data

    def _starting_point(self, key: str, *, is_new_cohort: bool) -> dict[str, Any]:
        if is_new_cohort and self.is_new:
            settings = starting_points.default_settings(self.catalogue)
            return settings.model_dump(mode="json", include={"criteria", "topics", "section_field"})
        return next((point.changes for point in self.starting_points if point.key == key), {})

    def full_clean(self) -> None:
        """Nothing is wrong yet with a form that is still being filled in."""
        if self.is_changing:
            self._errors = forms.utils.ErrorDict()
        else:
            super().full_clean()

    def is_valid(self) -> bool:
        return not self.is_changing and all([super().is_valid(), *(rows.is_valid() for rows in self.lists.values())])

    def default_name(self) -> str:
        names = ", ".join(cohort.name for cohort in self.catalogue.cohorts)[:150]
        count = Activity.objects.projects().filter(cohorts__in=self.catalogue.cohorts).distinct().count()
        return str(_("%(cohort)s, project %(number)d") % {"cohort": names, "number": count + 1}) if names else ""

    @transaction.atomic
    def save(self) -> Build:
        data = self.cleaned_data
        activity = data["activity"]
        if activity is None:
            project = Activity(kind=Activity.Kind.PROJECT, name=data["new_name"] or self.default_name())
            activity = save_activity(project, by=self.user, cohorts=data["cohorts"])
        self.build.name = data["name"]
        changes = self.options() | {name: [row.cleaned_data for row in rows] for name, rows in self.lists.items()}
        return save_class_build(self.build, changes, by=self.user, cohorts=list(data["cohorts"]), activities=[activity])


def _typed_rows(data: QueryDict, name: str) -> list[dict[str, Any]]:
    """Takes a list's rows out of the posted data."""
    rows: dict[int, dict[str, Any]] = {}
    for key in [key for key in data if key.startswith(f"{name}-")]:
        index, _dash, field = key.removeprefix(f"{name}-").partition("-")
        values = data.pop(key)
        if index.isdecimal() and len(index) < 5:
            rows.setdefault(int(index), {})[field] = values
    return [row for _index, row in sorted(rows.items())]


def _put_rows(data: QueryDict, name: str, rows: list[dict[str, Any]]) -> None:
    data[f"{name}-TOTAL_FORMS"], data[f"{name}-INITIAL_FORMS"] = str(len(rows)), "0"
    for index, row in enumerate(rows):
        for field, value in row.items():
            if isinstance(value, dict):
                value = chosen_limits(value)
            if value is not None and value is not False:
                data.setlist(
                    f"{name}-{index}-{field}", [str(v) for v in value] if isinstance(value, list) else [str(value)]
                )
