"""The tags that a competition build's rules can name, and the check that a rule fits the build."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from optimizer import rules
from optimizer.competition import rules as competition_rules
from optimizer.competition.limits import Limits, Seated
from teambuilder.accounts.models import Student
from teambuilder.teams.kinds.competition.freezing import tags_of
from teambuilder.teams.kinds.parts import Rulebook
from teambuilder.teams.models import Build
from teambuilder.teams.names import competition_key


class CompetitionRulebook(Rulebook):
    def choices(self, build: Build, asked: rules.Input) -> list[tuple[str, str]]:
        tags = {tag for student in Student.objects.filter(cohort__builds=build) for tag in tags_of(student)}
        return [(tag, tag) for tag in sorted(tags)]

    def check(self, build: Build, rule: rules.Rule) -> None:
        """Refuses a rule about a team that does not exist, unless the number of teams is settled only by the run."""
        if build.options.get("place_everyone") or not isinstance(rule, competition_rules.Rule):
            return
        competitions = {competition_key(each.pk): each for each in build.activities.all()}
        for seated in Limits([rule]).of(Seated):
            competition = competitions[seated.competition]
            if seated.team is not None and 0 < (teams := len(competition.team_sizes)) <= seated.team:
                message = _("%(name)s has %(teams)d teams.") % {"name": competition, "teams": teams}
                raise ValidationError({"team": message})
