"""The competition kind of build, put together from its parts."""

from django.utils.translation import gettext_lazy as _

from optimizer.competition.rules import RULES
from teambuilder.teams.kinds.competition.adviser import CompetitionAdviser
from teambuilder.teams.kinds.competition.forms import CompetitionBuildForm
from teambuilder.teams.kinds.competition.freezing import CompetitionSource
from teambuilder.teams.kinds.competition.model import CompetitionModel
from teambuilder.teams.kinds.competition.presenter import CompetitionPresenter
from teambuilder.teams.kinds.competition.publisher import CompetitionPublisher
from teambuilder.teams.kinds.competition.rulebook import CompetitionRulebook
from teambuilder.teams.kinds.parts import Kind

MODEL = CompetitionModel()
COMPETITION = Kind(
    key="competition",
    title=_("Competition teams"),
    task=_("Pick teams for a competition"),
    purpose=_("Pick strong and fair teams from students’ profiles."),
    form=CompetitionBuildForm,
    source=CompetitionSource(),
    model=MODEL,
    adviser=CompetitionAdviser(MODEL),
    presenter=CompetitionPresenter(),
    publisher=CompetitionPublisher(),
    compared_by_default=("auto", "mopso-ddi", "mopso", "ss-mopso", "nsga2"),
    rulebook=CompetitionRulebook(RULES),
    needs_cohorts=True,
    can_simulate=True,
)
