"""How class teams are published."""

from teambuilder.teams.kinds.groups.model import scorer_of
from teambuilder.teams.kinds.parts import Publisher
from teambuilder.teams.models import Plan


class ClassPublisher(Publisher):
    """Class teams are equals with one teacher, so none starts with a captain or a coach."""

    suggests_roles = False

    def names_identify_teams(self, plan: Plan) -> bool:
        return any(self.topics(plan))

    def topics(self, plan: Plan) -> list[str]:
        return [team.project or "" for team in scorer_of(plan.inputs).problem.teams]
