"""The setting “give as many students as possible a seat”: searching under it, and saying what it did and cost."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

import optimizer
from optimizer import Problem, Result, Team
from optimizer.competition.problem import CompetitionProblem
from optimizer.competition.rules import no_further_seats
from optimizer.effort import solve_with_effort
from optimizer.messages import Wording
from teambuilder.teams.forms import cap_on
from teambuilder.teams.models import Inputs, Run
from teambuilder.web.tags import percent, score

SETTING = "most_students"
COUNTING_SECONDS = 20
COMPARING_SECONDS = 2
NOT_WIDENED = Wording(
    "run.not_widened",
    gettext_noop(
        "The search could not work out how to give as many students as possible a seat, so these plans do not try to."
    ),
)


def search_widely(inputs: Inputs, solve: Callable[[Problem], Result], cancelled: Callable[[], bool]) -> Result:
    """Searches among the plans that seat the most students.

    Where that gives no plan, the search runs without the setting, which must never make a build impossible.
    """
    # It loads numba and HiGHS, which only the worker may.
    from optimizer.competition.participation import seat_most_students

    found = seat_most_students(inputs.parsed_as(CompetitionProblem), COUNTING_SECONDS, cancelled)
    if found and (result := solve(found.problem)).plans:
        status = "feasible" if found.narrows else result.status
        facts = {"students": found.students, "is_proven": found.is_proven, "narrows": found.narrows}
        return result.model_copy(update={"status": status, "details": result.details | {SETTING: facts}})
    result = solve(inputs.parsed)
    if not result.plans:
        return result
    notes = {"note_messages": [*result.note_messages, NOT_WIDENED()], "notes": [*result.notes, NOT_WIDENED().text()]}
    return result.model_copy(update=notes)


def no_narrower_than(plan: optimizer.Plan, problem: CompetitionProblem) -> CompetitionProblem:
    """The problem with rules under which no change to the plan can seat fewer students."""
    held = Counter(member for team in plan.teams for member in team.members)
    caps = no_further_seats({student.id: held[student.id] for student in problem.students})
    return problem.model_copy(update={"rules": [*problem.rules, *caps]})


def narrowed(inputs: Inputs, teams: Sequence[Team]) -> list[str]:
    """A warning where edits have left fewer different students with a seat than the run found room for."""
    if not inputs.facts.get(SETTING):
        return []
    details = Run.objects.filter(inputs=inputs.pk).values_list("details", flat=True).first() or {}
    facts = {"count": len({member for team in teams for member in team.members})}
    facts["most"] = details.get(SETTING, {}).get("students", 0)
    text = _("You asked for as many students as possible. This plan seats %(count)d, and %(most)d can have a seat.")
    return [text % facts] if facts["count"] < facts["most"] else []


def without_the_setting(inputs: Inputs) -> dict[str, Any]:
    """For the run's details: the best that a short search reaches when it may seat fewer students."""
    if not inputs.facts.get(SETTING):
        return {}
    plans = solve_with_effort(inputs.parsed, "auto", work=COMPARING_SECONDS, cap=cap_on(COMPARING_SECONDS)).plans
    if not plans:
        return {}
    strongest = max(plans, key=lambda plan: plan.objectives["utility"])
    figures = {
        "utility": strongest.objectives["utility"],
        "spread": min(plan.objectives["spread"] for plan in plans),
        "participants": len({member for team in strongest.teams for member in team.members}),
    }
    return {f"without_{SETTING}": figures}


def what_it_did(run: Run) -> list[str]:
    """Sentences for the run's page. There are none where the setting was off."""
    if not (facts := run.details.get(SETTING)):
        return []
    if facts["is_proven"]:
        sentences = [_("Different students with a seat: %d in every plan, which is the most that the rules allow.")]
    else:
        sentences = [
            _("Different students with a seat: at least %d. That is the most found, but more may be possible.")
        ]
    sentences[0] %= facts["students"]
    if facts["narrows"]:
        sentences.append(_("Some must have several seats, and every plan gives those to the same students."))
    if free := run.details.get(f"without_{SETTING}"):
        sentences += _cost(free, list(run.plans.found().values_list("objectives", flat=True)))
    return sentences


def _cost(free: dict[str, float], plans: list[dict[str, float]]) -> list[str]:
    strength, gap = max(plan["utility"] for plan in plans), min(plan["spread"] for plan in plans)
    loss = 1 - strength / free["utility"] if free["utility"] > 0 else 0
    sentences = [_("A short search without this setting found no stronger plan.")]
    if round(loss, 3) > 0:
        figures = {"loss": percent(loss, 1), "with": score(strength), "without": score(free["utility"])}
        text = _(
            "That costs about %(loss)s of strength: the strongest plan has %(with)s, and a short search without this "
            "setting found %(without)s, seating %(count)d."
        )
        sentences = [text % (figures | {"count": free["participants"]})]
    if round(gap, 3) > round(free["spread"], 3):
        text = _("The smallest gap is %(with)s, against %(without)s without it.")
        sentences.append(text % {"with": score(gap, 3), "without": score(free["spread"], 3)})
    return sentences
