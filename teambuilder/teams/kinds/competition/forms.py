"""A competition build's settings. A cohort and a competition are enough; everything else has a default."""

from collections import defaultdict
from functools import cached_property
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from optimizer.schema import MAX_SEATS
from teambuilder.accounts.models import Cohort
from teambuilder.collection.activities import save_activity
from teambuilder.collection.models import Activity, Attribute
from teambuilder.collection.models.activities import ActivityQuerySet
from teambuilder.teams.building import open_activities
from teambuilder.teams.forms import BuildForm
from teambuilder.teams.kinds.competition.freezing import DEFAULT_WEIGHT, OWN_ATTRIBUTES, SOCIAL_ATTRIBUTES
from teambuilder.teams.kinds.competition.settings import LARGEST_TEAM, eligibility_values, mistakes_in, name_after
from teambuilder.web.forms import MultiPicker


class CompetitionsField(forms.ModelMultipleChoiceField):
    def label_from_instance(self, competition: Any) -> str:
        return f"{competition} · {competition.sizes_in_words or _('no team sizes yet')}"


class CompetitionBuildForm(BuildForm):
    page_template = "teams/competition/form.html"
    relations = ("name", "cohorts", "competitions", "new_name", "new_teams", "new_size")

    cohorts = forms.ModelMultipleChoiceField(Cohort.objects.none(), label=_("Students from"), widget=MultiPicker)
    competitions = CompetitionsField(
        Activity.objects.none(), label=_("Competitions"), required=False, widget=forms.CheckboxSelectMultiple
    )
    new_name = forms.CharField(label=_("Name of the competition"), max_length=200, required=False)
    new_teams = forms.IntegerField(
        label=_("Number of teams"), min_value=1, max_value=MAX_SEATS, initial=3, required=False
    )
    new_size = forms.IntegerField(
        label=_("Students in each"), min_value=1, max_value=LARGEST_TEAM, initial=4, required=False
    )
    place_everyone = forms.BooleanField(
        label=_("Place everyone"),
        required=False,
        help_text=_("Splits the whole class into teams whose sizes differ by at most one."),
    )
    team_size = forms.IntegerField(
        label=_("In teams of about"), min_value=1, max_value=LARGEST_TEAM, initial=4, required=False
    )
    team_count = forms.IntegerField(label=_("Or in this many teams"), min_value=1, max_value=MAX_SEATS, required=False)
    most_students = forms.BooleanField(
        label=_("Give as many students as possible a seat"),
        required=False,
        help_text=_("Otherwise a student may get several seats while others get none. You will see what it costs."),
    )
    tags = forms.MultipleChoiceField(
        label=_("Only students with one of these tags"), required=False, widget=MultiPicker
    )
    majors = forms.MultipleChoiceField(label=_("Only these majors"), required=False, widget=MultiPicker)
    years = forms.MultipleChoiceField(label=_("Only these years"), required=False, widget=MultiPicker)
    signed_up_only = forms.BooleanField(
        label=_("Only students who signed up"), required=False, help_text=_("Those who opted out are always left out.")
    )
    no_repeats = forms.BooleanField(
        label=_("No repeat teammates"),
        required=False,
        help_text=_("Students who have shared a team in another competition are kept apart."),
    )
    allow_overcommit = forms.BooleanField(
        label=_("Allow students more competitions than they have energy for"),
        required=False,
        help_text=_("You will be asked to confirm each such student when you publish."),
    )
    utility = forms.ChoiceField(
        label=_("How teamwork counts"),
        choices=[
            ("monotone", _("Better leadership and cooperation raise strength (recommended)")),
            ("published", _("As printed by Qu et al., where they lower it")),
        ],
        initial="monotone",
        required=False,
        widget=forms.RadioSelect,
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        cohorts = Cohort.objects.visible_to(self.user)
        competitions = Activity.objects.visible_to(self.user)
        self._offer("cohorts", queryset=cohorts)
        self._offer("competitions", queryset=self._activities_to_offer())
        for name, values in eligibility_values(self.build, self.user).items():
            self._offer(name, choices=[(value, value) for value in values])
        for name in (*OWN_ATTRIBUTES, *SOCIAL_ATTRIBUTES):
            self.fields[f"weight_{name}"] = forms.IntegerField(
                label=Attribute(name).label, min_value=0, max_value=10, initial=DEFAULT_WEIGHT, required=False
            )
        # Whole classes have a kind of build of their own. This one keeps the setting only where it has it already.
        if not self.build.options.get("place_everyone"):
            for name in ("place_everyone", "team_size", "team_count"):
                del self.fields[name]
        if not self.is_new:
            self.initial.update(cohorts=self.build.cohorts.all(), competitions=self.build.activities.all())
        elif not self.initial.get("cohorts"):
            asked_for = cohorts.filter(activities__in=competitions.filter(pk__in=self.initial.get("competitions", [])))
            self.initial["cohorts"] = list(cohorts) if cohorts.count() == 1 else list(asked_for.distinct())

    def _offer(self, name: str, **choices: Any) -> None:
        for attribute, value in choices.items():
            setattr(self.fields[name], attribute, value)

    @property
    def competition_choices(self) -> list[tuple[Any, list[int] | None, bool]]:
        """Each tick box, the cohorts that can enter, and whether to show it. The build's own always show."""
        chosen = {str(getattr(cohort, "pk", cohort)) for cohort in self["cohorts"].value() or []}
        choices = []
        for box in self["competitions"]:
            cohorts = self._entrants.get(box.data["value"].value)
            is_open = cohorts is None or not chosen or bool(chosen & set(map(str, cohorts)))
            choices.append((box, cohorts, is_open or box.data["selected"]))
        return choices

    def _activities_to_offer(self) -> ActivityQuerySet:
        """Class projects are accepted, but listed only where the build has one or the address asks for it."""
        activities = open_activities(self.build, self.user)
        if self.is_bound:
            return activities
        asked_for = self.initial.get("competitions", [])
        return activities.exclude(pk__in=activities.projects().exclude(builds=self.build.pk).exclude(pk__in=asked_for))

    @cached_property
    def _entrants(self) -> dict[int, list[int]]:
        """The cohorts of each competition that could be added to the build."""
        offered = open_activities(self.build, self.user).exclude(builds=self.build.pk).exclude(cohorts=None)
        cohorts = defaultdict(list)
        for competition, cohort in offered.values_list("pk", "cohorts"):
            cohorts[competition].append(cohort)
        return dict(cohorts)

    @property
    def eligibility_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in ("tags", "majors", "years") if self.fields[name].choices]  # type: ignore[attr-defined]

    @property
    def limits_who_takes_part(self) -> bool:
        return any(
            self[name].value()
            for name in ("tags", "majors", "years", "signed_up_only", "no_repeats", "allow_overcommit")
        )

    @property
    def weight_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.fields if name.startswith("weight_")]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        count = len(data.get("competitions", [])) + bool(data.get("new_name"))
        for name, message in mistakes_in(data, count).items():
            # With no competition to choose, the form asks only for a new one.
            has_none = name == "competitions" and not self.fields[name].queryset.exists()  # type: ignore[attr-defined]
            if name not in self.errors:
                self.add_error("new_name" if has_none else name, message)
        if data.get("new_name") and not data.get("place_everyone"):
            self._check_new_sizes(data)
        chosen = {cohort.pk for cohort in data.get("cohorts", [])}
        for competition in data.get("competitions", []) if chosen else []:
            if chosen.isdisjoint(self._entrants.get(competition.pk, chosen)):
                refusal = _("None of these cohorts can enter %s. Add one on its page, or untick it.")
                self.add_error("competitions", refusal % competition)
        return data

    def _check_new_sizes(self, data: dict[str, Any]) -> None:
        for name in ("new_teams", "new_size"):
            if name in data and data[name] is None:
                self.add_error(name, _("This field is required."))
        if (data.get("new_teams") or 0) * (data.get("new_size") or 0) > MAX_SEATS:
            self.add_error("new_teams", _("A build can fill at most %d seats.") % MAX_SEATS)

    def default_name(self) -> str:
        return name_after(
            [*map(str, self.cleaned_data["competitions"]), *filter(None, [self.cleaned_data["new_name"]])]
        )

    def chosen_activities(self) -> list[Activity]:
        data = self.cleaned_data
        if not data["new_name"]:
            return list(data["competitions"])
        new = Activity(name=data["new_name"], kind=Activity.Kind.PROJECT)
        if not data.get("place_everyone"):
            new = Activity(name=data["new_name"], team_sizes=[data["new_size"]] * data["new_teams"])
        return [*data["competitions"], save_activity(new, by=self.user, cohorts=data["cohorts"])]
