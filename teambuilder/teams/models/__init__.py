from teambuilder.teams.models.builds import Build, CandidateTable, Rule
from teambuilder.teams.models.plans import Plan, Publication
from teambuilder.teams.models.runs import Inputs, Run, Search

__all__ = ["Build", "CandidateTable", "Inputs", "Plan", "Publication", "Rule", "Run", "Search"]
