from teambuilder.teams.models.builds import Build, CandidateTable
from teambuilder.teams.models.plans import Plan, Publication
from teambuilder.teams.models.rules import Rule
from teambuilder.teams.models.runs import Inputs, Run, Search
from teambuilder.teams.models.simulations import Simulation

__all__ = ["Build", "CandidateTable", "Inputs", "Plan", "Publication", "Rule", "Run", "Search", "Simulation"]
