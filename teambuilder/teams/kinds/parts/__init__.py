"""The parts that the one pipeline asks of each kind of build."""

from teambuilder.teams.kinds.parts.adviser import MOST_SUGGESTIONS, Adviser, LeftOut
from teambuilder.teams.kinds.parts.kind import Kind
from teambuilder.teams.kinds.parts.model import MOST_PLANS, Choice, Found, Model, Objectives
from teambuilder.teams.kinds.parts.presenter import Goal, PlanFigures, Presenter, SeatFigures, TeamFigure
from teambuilder.teams.kinds.parts.publisher import Publisher
from teambuilder.teams.kinds.parts.rulebook import Rulebook
from teambuilder.teams.kinds.parts.source import Source, lost_lock

__all__ = [
    "MOST_PLANS",
    "MOST_SUGGESTIONS",
    "Adviser",
    "Choice",
    "Found",
    "Goal",
    "Kind",
    "LeftOut",
    "Model",
    "Objectives",
    "PlanFigures",
    "Presenter",
    "Publisher",
    "Rulebook",
    "SeatFigures",
    "Source",
    "TeamFigure",
    "lost_lock",
]
