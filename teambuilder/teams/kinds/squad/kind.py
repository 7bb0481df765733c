"""The squad kind of build, put together from its parts."""

from django.utils.translation import gettext_lazy as _

from teambuilder.teams.kinds.parts import Kind, Publisher
from teambuilder.teams.kinds.seating import SeatingAdviser
from teambuilder.teams.kinds.squad.forms import SquadBuildForm
from teambuilder.teams.kinds.squad.freezing import SquadSource
from teambuilder.teams.kinds.squad.model import SquadModel
from teambuilder.teams.kinds.squad.presenter import SquadPresenter

MODEL = SquadModel()
SQUAD = Kind(
    key="squad",
    title=_("Squad on a budget"),
    task=_("Pick a squad on a budget"),
    purpose=_("One squad with set roles, as good as the money allows, from any table."),
    form=SquadBuildForm,
    source=SquadSource(),
    model=MODEL,
    adviser=SeatingAdviser(
        MODEL, _("In place of anyone whose role they can fill, they would break the budget or a minimum.")
    ),
    presenter=SquadPresenter(),
    publisher=Publisher(),
    compared_by_default=("auto", "esp", "moead", "cefg", "random"),
)
