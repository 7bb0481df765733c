"""What a run's choice of students rests on."""

from django.utils.translation import gettext as _

from optimizer.competition.problem import CompetitionProblem
from optimizer.competition.standing import SAME_WITHIN
from teambuilder.collection.models import Attribute
from teambuilder.teams.models import Inputs

MARKS = {"theory", "practice"}


def thin_evidence(inputs: Inputs) -> str:
    """A warning where neither past competitions nor ratings tell the students apart, and otherwise no text."""
    problem = inputs.parsed_as(CompetitionProblem)
    varying = {name for name in Attribute.values if getattr(problem.weights, name) and _varies(problem, name)}
    if varying - MARKS - {"energy"} or len(problem.students) < 2:
        return ""
    if not varying & MARKS:
        return _(
            "No marks, past competitions or ratings tell these students apart, so these plans say nothing of who is "
            "stronger. Import their marks first."
        )
    basis = _("These plans rest on marks alone.")
    if "energy" in varying:
        basis = _("These plans rest on marks alone, and on the energy that each student has left.")
    reason = _(
        "Experience, leadership and cooperation do not tell these students apart, so strengths lie close together "
        "even where marks do not. Go by each member’s place among the candidates."
    )
    return f"{basis} {reason}"


def _varies(problem: CompetitionProblem, attribute: str) -> bool:
    if attribute == "experience":
        columns = [[student.experience_for(c.id) for student in problem.students] for c in problem.competitions]
    else:
        columns = [[getattr(student, attribute) for student in problem.students]]
    return any(max(values) - min(values) > SAME_WITHIN for values in columns if values)
