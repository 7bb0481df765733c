"""What the pages of a competition build show beyond what every kind has."""

from collections import Counter
from itertools import compress
from math import isclose
from statistics import fmean
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from optimizer.competition import problem as model
from optimizer.competition.evaluation import evaluate, measures
from optimizer.competition.rules import RULES, Apart
from optimizer.competition.standing import candidates
from teambuilder.accounts.models import Student
from teambuilder.collection.models import Attribute, SignUp
from teambuilder.collection.models.activities import describe_sizes
from teambuilder.teams.kinds.competition import widening
from teambuilder.teams.kinds.competition.evidence import thin_evidence
from teambuilder.teams.kinds.competition.freezing import competition_labels
from teambuilder.teams.kinds.competition.model import problem_of
from teambuilder.teams.kinds.competition.sentences import describe_rule
from teambuilder.teams.kinds.competition.team_views import TeamViews, estimated_axes
from teambuilder.teams.kinds.parts.rulebook import rules_card
from teambuilder.teams.models import Build, Inputs, Plan, Rule, Run
from teambuilder.teams.names import Names, competition_key
from teambuilder.web.tags import percent


def attributes_of(student: model.Student, competition: str) -> list[float]:
    experience = student.experience_for(competition)
    return [student.theory, student.practice, experience, student.leadership, student.cooperation, student.energy]


def setup_details(build: Build, inputs: Inputs | None) -> dict[str, Any]:
    competitions = list(build.activities.all())
    students = Student.objects.filter(cohort__builds=build)
    names = Names(build.pk, competition_labels(competitions))
    card = rules_card(build, RULES, names)
    sizes = {entry["id"]: entry["teams"] for entry in inputs.problem["competitions"]} if inputs else {}
    return {
        "student_count": students.count(),
        "competitions": [(c, describe_sizes(sizes.get(competition_key(c.pk), c.team_sizes))) for c in competitions],
        **card,
        "automatic_rules": _automatic_rules(inputs) if inputs else [],
        "wishes": _unmet_wishes(build, [listed.row for listed in card["rules"]]),
    }


def _automatic_rules(inputs: Inputs) -> list[str]:
    sentences = [
        describe_rule(RULES.parse(rule), inputs.names, origin)
        for rule, origin in zip(inputs.problem["rules"], inputs.origins, strict=True)
        if origin not in ("rule", "repeat", "started")
    ]
    if teams := Counter(inputs.origins)["repeat"]:
        text = ngettext(
            "the members of %d former team must be apart", "the members of each of %d former teams must be apart", teams
        )
        sentences.append(text % teams)
    return sentences


def _unmet_wishes(build: Build, rules: list[Rule]) -> list[SignUp]:
    """Who would rather not work with whom, where no rule keeps them apart yet."""
    apart = [({s.pk for s in rule.students.all()}, rule.competition_id) for rule in rules if rule.kind == Apart.kind()]
    wishes = SignUp.objects.filter(
        activity__builds=build, student__cohort__builds=build, would_avoid__cohort__builds=build, wants_in=True
    )
    return [
        wish
        for wish in wishes.select_related("student", "would_avoid", "activity").order_by("pk")
        if not any(
            {wish.student_id, wish.would_avoid_id} <= named and scope in (None, wish.activity_id)
            for named, scope in apart
        )
    ]


def participants(plans: QuerySet[Plan]) -> dict[UUID, int]:
    """How many different students each plan seats."""
    rows = plans.values_list("pk", "teams")
    return {pk: len({member for team in teams for member in team["members"]}) for pk, teams in rows}


def overview(run: Run) -> dict[str, Any]:
    problem, counts = problem_of(run.inputs), list(participants(run.plans.found()).values())
    able = {student.id for competition in problem.competitions for student in candidates(problem, competition.id)}
    chart = {
        "labels": list(range(1, len(counts) + 1)),
        "series": [{"name": _("Students taking part"), "values": counts}],
        "caption": _("Plans, from the strongest to the fairest"),
    }
    return {
        "thin_evidence": thin_evidence(run.inputs),
        "widening": widening.what_it_did(run),
        "could_widen": not run.inputs.facts.get(widening.SETTING) and min(counts) < min(len(able), problem.seats),
        "taking_part": {"least": min(counts), "most": max(counts), "seats": problem.seats, "chart": chart},
    }


def plan_details(plan: Plan) -> dict[str, Any]:
    labels = {"random": _("Against random teams"), "fctpa": _("Against teams of the top students by grades")}
    yardsticks = [
        {**figures, "label": labels[solver], "verdict": _verdict(plan.objectives, figures)}
        for solver, figures in plan.run.details.get("yardsticks", {}).items()
        if figures["utility"] > 0 and not isclose(figures["utility"], plan.objectives["utility"])
    ]
    students, seats = problem_of(plan.inputs).students, evaluate(problem_of(plan.inputs), plan.lineup).seats
    means = [fmean(seat.utility for seat in team) for team in seats if team]
    held = Counter(seat.student for team in seats for seat in team)
    return {
        "nobody_is_rated": len({(student.leadership, student.cooperation) for student in students}) == 1,
        "team_means": (min(means), max(means)) if len(means) > 1 else None,
        "yardsticks": yardsticks,
        "measures": measures(problem_of(plan.inputs), plan.lineup),
        "team_views": TeamViews(plan),
        "has_estimates": any(any(estimated_axes(plan.inputs, member)) for member in plan.members),
        "with_several_seats": sum(count > 1 for count in held.values()),
        "most_seats": max(held.values(), default=0),
    }


def _verdict(ours: dict[str, float], theirs: dict[str, float]) -> str:
    gain = ours["utility"] / theirs["utility"] - 1
    strength = (_("%s stronger") if gain >= 0 else _("%s weaker")) % percent(abs(gain), 1)
    if round(gain, 3) == 0:
        strength = _("as strong")
    if round(theirs["spread"], 3) == 0 or round(change := ours["spread"] / theirs["spread"] - 1, 2) == 0:
        return strength
    text = (
        _("%(strength)s, with a gap %(change)s smaller")
        if change < 0
        else _("%(strength)s, with a gap %(change)s wider")
    )
    return text % {"strength": strength, "change": percent(abs(change))}


def seat_details(plan: Plan, team: int, member: str) -> dict[str, Any]:
    problem, lineup = problem_of(plan.inputs), plan.lineup
    seat = next(seat for seat in evaluate(problem, lineup).seats[team] if seat.student == member)
    student = next(student for student in problem.students if student.id == member)
    needs = next(competition for competition in problem.competitions if competition.id == lineup[team].target)
    values = dict(zip(Attribute.values, attributes_of(student, needs.id), strict=True))
    return {
        "seat": seat,
        "standing": TeamViews(plan).standing(team, member),
        "estimated": list(compress(Attribute.labels, estimated_axes(plan.inputs, member))),
        "terms": [
            (
                Attribute(name).label,
                values[name],
                getattr(needs, name),
                getattr(problem.weights, name),
                getattr(seat, name),
            )
            for name in ("theory", "practice", "experience")
        ],
        "weights": problem.weights,
        "values": values,
        "teamwork": seat.utility - seat.base,
        "exponent": seat.social if problem.utility == "published" else 1 - seat.social,
    }
