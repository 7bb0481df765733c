from teambuilder.teams.models.builds import Build
from teambuilder.teams.models.plans import Plan, Publication
from teambuilder.teams.models.rules import Rule
from teambuilder.teams.models.runs import Inputs, Run, Search
from teambuilder.teams.models.simulations import Simulation
from teambuilder.teams.models.strengths import TeamStrength
from teambuilder.teams.models.tables import CandidateTable, RowLink

__all__ = [
    "Build",
    "CandidateTable",
    "Inputs",
    "Plan",
    "Publication",
    "RowLink",
    "Rule",
    "Run",
    "Search",
    "Simulation",
    "TeamStrength",
]
