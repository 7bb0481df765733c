"""The settings that every kind of build has, and the form for comparing solvers."""

from typing import Any, ClassVar

from django import forms
from django.db import transaction
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy as _

from optimizer import solver_names
from teambuilder.accounts.models import Cohort, User
from teambuilder.collection.models import Activity
from teambuilder.teams.building import save_build
from teambuilder.teams.models import Build

# The work that a search does, as the seconds that it takes on an idle server.
EFFORT_SECONDS = {"quick": 5, "thorough": 60}
LEAST_CAP_SECONDS = 30
CAP_MULTIPLE = 3
MOST_SEEDS = 20
MOST_SECONDS_PER_SEARCH = 60
MOST_SECONDS_PER_RUN = 1_200

SOLVER_TITLES = {
    "auto": _("Automatic (recommended)"),
    "exact": _("Exact: proven best, where that is within reach"),
    "mopso-ddi": _("MOPSO-DDI: the particle swarm of Qu et al."),
    "mopso": _("MOPSO: a plain particle swarm"),
    "ss-mopso": _("SS-MOPSO: a particle swarm with niches"),
    "nsga2": _("NSGA-II: a genetic search for trade-offs"),
    "fcta": _("FCTA: random picks among the top students in theory"),
    "fcpa": _("FCPA: random picks among the top students in practice"),
    "fctpa": _("FCTPA: random picks among the top students in both"),
    "random": _("Random picks"),
    "ga": _("GA: the genetic algorithm of Ngo et al."),
    "aco": _("ACO: the ant colony of Ngo et al."),
    "sweep": _("Sweep: alternatives from depth to breadth"),
    "esp": _("ESP: the genetic search of Zhao et al."),
    "moead": _("MOEA/D: a search by decomposition"),
    "cefg": _("CEFG: the most gain for the cost, one at a time"),
}


def cap_on(work: float) -> float:
    """The seconds on the clock after which a busy server gives up on the rest of the work."""
    return max(LEAST_CAP_SECONDS, CAP_MULTIPLE * work)


def solver_choices(kind: str) -> list[tuple[str, Any]]:
    names = sorted(solver_names(kind), key=lambda name: name != "auto")
    return [(name, SOLVER_TITLES.get(name, name)) for name in names]


class BuildForm(forms.Form):
    """The base of each kind's settings form.

    Fields not listed in `relations` are kept in the build's options under their own names.
    """

    page_template: ClassVar[str]
    relations: ClassVar[tuple[str, ...]] = ("name",)

    name = forms.CharField(label=_("Save these settings as"), max_length=200, required=False)
    effort = forms.ChoiceField(
        label=_("How long to search"),
        choices=[("quick", _("Quick: about 5 seconds")), ("thorough", _("Thorough: about a minute"))],
        initial="quick",
        required=False,
        widget=forms.RadioSelect,
        help_text=_("A busy server takes longer over the same search, and a small problem ends sooner."),
    )
    solver = forms.ChoiceField(
        label=_("Search method"),
        initial="auto",
        required=False,
        help_text=_("The others are the research papers’ methods, for comparison."),
    )

    def __init__(self, *args: Any, build: Build, user: User, **kwargs: Any) -> None:
        self.build, self.user = build, user
        kwargs["initial"] = {"name": build.name, **build.options, **kwargs.get("initial", {})}
        super().__init__(*args, **kwargs)
        self.fields["solver"].choices = solver_choices(build.kind)  # type: ignore[attr-defined]

    @property
    def is_new(self) -> bool:
        return self.build._state.adding

    def options(self) -> dict[str, Any]:
        """What the build stores of the form. A field left empty takes its default."""
        return {
            name: self.fields[name].initial if value in (None, "") else value
            for name, value in self.cleaned_data.items()
            if name not in self.relations
        }

    def next_url(self) -> str:
        """Where to go after saving without starting a run."""
        return self.build.get_absolute_url()

    def default_name(self) -> str:
        raise NotImplementedError

    def chosen_cohorts(self) -> list[Cohort] | None:
        """The build's cohorts, or None where the form does not ask."""
        return list(self.cleaned_data["cohorts"]) if "cohorts" in self.fields else None

    def chosen_activities(self) -> list[Activity] | None:
        """The build's activities, or None where the form does not ask. A new one that the form names is made here."""
        return None

    @transaction.atomic
    def save(self) -> Build:
        self.build.name = self.cleaned_data["name"] or Truncator(self.default_name()).chars(120)
        self.build.options = self.options()
        return save_build(self.build, by=self.user, cohorts=self.chosen_cohorts(), activities=self.chosen_activities())


class ComparisonForm(forms.Form):
    solvers = forms.MultipleChoiceField(label=_("Methods"), widget=forms.CheckboxSelectMultiple)
    seeds = forms.IntegerField(
        label=_("Tries of each"),
        initial=5,
        min_value=1,
        max_value=MOST_SEEDS,
        help_text=_("The methods use chance, so each try starts from a different seed."),
    )
    time_limit = forms.FloatField(
        label=_("Seconds for each try, at most"),
        help_text=_("In processor time. Each method makes its usual effort, unless this ends it first."),
        initial=10,
        min_value=0.1,
        max_value=MOST_SECONDS_PER_SEARCH,
    )

    def __init__(self, *args: Any, build: Build, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["solvers"].choices = solver_choices(build.kind)  # type: ignore[attr-defined]
