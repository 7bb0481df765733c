"""A class plan as a table of teams against criteria."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from optimizer import Team
from optimizer.groups.advice import best_changes
from optimizer.groups.kernels.kinds import SLACK
from optimizer.groups.problem import GroupsProblem
from optimizer.groups.roster import TeamSpec
from teambuilder.accounts.models import Student
from teambuilder.teams.kinds.groups.adviser import scored_without_locks
from teambuilder.teams.kinds.groups.layout import SECTION
from teambuilder.teams.kinds.groups.model import score_of, scorer_of
from teambuilder.teams.kinds.groups.readings import MeetReading, Reading, readings_of
from teambuilder.teams.kinds.groups.rulebook import CLASS_RULES
from teambuilder.teams.kinds.parts import MOST_SUGGESTIONS, Goal, PlanFigures, Presenter, SeatFigures, TeamFigure
from teambuilder.teams.kinds.parts.rulebook import rules_card
from teambuilder.teams.models import Build, Inputs, Plan
from teambuilder.teams.names import Names
from teambuilder.teams.people import not_taking_part


@dataclass(frozen=True)
class Line:
    """How a plan does on one criterion. `at_random` is how many of as many random teams would meet it."""

    reading: Reading
    result: str
    is_met: bool
    remark: str
    at_random: int | None


class ClassPresenter(Presenter):
    teams_per_page = 250
    member_template = "teams/groups/member.html"
    board_template = "teams/groups/board.html"

    def goals(self, inputs: Inputs) -> list[Goal]:
        return self.quality_measures() if scorer_of(inputs).problem.criteria else []

    def quality_measures(self) -> list[Goal]:
        overall = _("How far a typical student’s team is from meeting every criterion. 0 is perfect.")
        worst = _("The same for the team that is furthest from it.")
        return [
            Goal("shortfall", _("Missed on average, %"), overall, 1, higher_is_better=False, per=0.01),
            Goal("worst", _("Missed by the worst team, %"), worst, 1, higher_is_better=False, per=0.01),
        ]

    def figures(self, inputs: Inputs, teams: Sequence[Team]) -> PlanFigures:
        scorer, readings = scorer_of(inputs), readings_of(inputs)
        specs = scorer.specs

        def cells(index: int) -> list[TeamFigure]:
            key, members = teams[index].target, teams[index].members
            score = scorer.team(key, members)
            broken_musts = {fault.number for fault in score.faults if fault.kind == "must"}
            return [
                TeamFigure(
                    reading.heading,
                    reading.cell(members, specs[key]) if members else "",
                    is_missed=number in broken_musts or score.misses[number] > SLACK,
                )
                for number, reading in enumerate(readings)
            ]

        # Downloads say which project and section a team has, and nothing of its members' fields.
        about = {_("Works on"): [spec.project or "" for spec in specs.values()]}
        about[inputs.labels.get(SECTION, "")] = [section_of(spec) for spec in specs.values()]
        about = {heading: column for heading, column in about.items() if any(column)}
        seats = [
            [SeatFigures([column[index] for column in about.values()])] * len(team.members)
            for index, team in enumerate(teams)
        ]
        return PlanFigures(list(about), seats, cells)

    def setup_details(self, build: Build, inputs: Inputs | None) -> dict[str, Any]:
        if inputs is None:
            return rules_card(build, CLASS_RULES, Names(build.pk, {}))
        problem = scorer_of(inputs).problem
        return {
            **rules_card(build, CLASS_RULES, inputs.names),
            "student_count": len(problem.students),
            "sizes": _describe_sizes(problem.teams),
            "section_label": inputs.labels.get(SECTION),
            "readings": readings_of(inputs),
            "notes": inputs.notes,
            "not_taking_part": not_taking_part(build) if _leaves_some_out(build, problem) else [],
        }

    def plan_details(self, plan: Plan) -> dict[str, Any]:
        specs, score = scorer_of(plan.inputs).specs, score_of(plan.inputs, plan.lineup)
        filled = [(team.members, specs[key]) for key, team in score.teams.items() if team.members]
        details, lines = plan.run.details, []
        at_random = details.get("random", {})
        for index, reading in enumerate(readings_of(plan.inputs)):
            met = score.teams_meeting(index)
            result = reading.tally() % {"met": met, "teams": len(filled)}
            unavoidable = details["unavoidable"][index]["teams"] if "unavoidable" in details else 0
            # An edit that breaks the sizes can beat the count, which assumes them.
            if 0 < unavoidable <= len(filled) - met:
                result += ngettext("; at least %d cannot", "; at least %d cannot", unavoidable) % unavoidable
            chance = round(at_random["meeting"][index] * len(filled)) if at_random else None
            lines.append(Line(reading, result, met == len(filled), reading.remark(filled), chance))
        meeting = next((index for index, line in enumerate(lines) if isinstance(line.reading, MeetReading)), None)
        running = {spec.project for _members, spec in filled}
        return {
            "lines": lines,
            "meets_everything": all(line.is_met for line in lines),
            "times_column": meeting,
            "at_random": [goal.of(at_random) for goal in self.goals(plan.inputs)] if at_random else None,
            "bound": 100 * details.get("bound", 0),
            "sections": [section_of(spec) for spec in specs.values()],
            "closed": list(dict.fromkeys(s.project for s in specs.values() if s.project and s.project not in running)),
        }

    def editor_details(self, plan: Plan) -> dict[str, Any]:
        return self.plan_details(plan)

    def seat_details(self, plan: Plan, team: int, member: str) -> dict[str, Any]:
        inputs, lineup = plan.inputs, plan.lineup
        scorer, score = scored_without_locks(inputs, lineup)
        key = lineup[team].target
        own, spec = score.teams[key], scorer.specs[key]
        reasons = [
            (
                reading.sentence,
                reading.of_student(member, own.members, spec),
                reading.cell(own.members, spec),
                miss > SLACK,
            )
            for reading, miss in zip(readings_of(inputs), own.misses, strict=True)
        ]
        locked = {person for _team, person in plan.pins.get("locked", [])}
        # The editor moves one student at a time, so changes of several who must stay together are not offered.
        changes = best_changes(scorer, score, member, 4 * MOST_SUGGESTIONS, locked) if reasons else []
        singles = [change for change in changes if len(change.going) == 1 and len(change.coming) <= 1]
        index_of = {each.target: index for index, each in enumerate(lineup)}
        return {
            "reasons": reasons,
            "section": section_of(spec),
            "rules": [inputs.names.word(scorer.problem.rules[at].words()) for at in scorer.rules_of.get(member, [])],
            "changes": [
                (index_of[change.team], next(iter(change.coming), ""), change.objectives)
                for change in singles[:MOST_SUGGESTIONS]
            ],
        }


def _leaves_some_out(build: Build, problem: GroupsProblem) -> bool:
    return Student.objects.filter(cohort__builds=build).count() > len(problem.students)


def section_of(team: TeamSpec) -> str:
    return team.only[SECTION][0] if SECTION in team.only else ""


def _describe_sizes(teams: Sequence[TeamSpec]) -> str:
    parts = []
    for (least, most), count in Counter((team.min, team.max) for team in teams).items():
        size = str(least) if least == most else _("%(least)d to %(most)d") % {"least": least, "most": most}
        parts.append(
            ngettext("%(count)d team of %(size)s", "%(count)d teams of %(size)s", count)
            % {"count": count, "size": size}
        )
    text = _(", ").join(parts)
    return _("Up to %s") % text if any(team.optional for team in teams) else text
