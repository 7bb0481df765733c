"""A plan with plain ids: teams count from 1, and a person is a student's id or a row of an uploaded table."""

from dataclasses import asdict
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from teambuilder.api.serializers import Id, Ids, OptionalText, StrictSerializer, Texts, Uuid
from teambuilder.teams.editing import Position
from teambuilder.teams.exports import FORMATS
from teambuilder.teams.kinds import kind_of
from teambuilder.teams.models import CandidateTable, Plan
from teambuilder.teams.names import pk_of, student_key
from teambuilder.teams.presenting import Person, team_cards

COMPETITION_OBJECTIVES = {"utility": "strength", "spread": "gap"}


class PlanMemberSerializer(StrictSerializer):
    student = Id(
        allow_null=True,
        help_text="Null for someone from an uploaded table, or an erased student, whose seat only the pages can edit.",
    )
    row = Id(allow_null=True, help_text="Their row in an uploaded table, as a spreadsheet numbers it.")
    name = serializers.CharField()
    strength = serializers.FloatField(allow_null=True, help_text="From 0 to 1, in a competition build.")
    is_locked = serializers.BooleanField()


class TeamFigureSerializer(StrictSerializer):
    label = serializers.CharField()
    text = serializers.CharField(help_text="As the page shows it.")
    is_missed = serializers.BooleanField()


class PlanTeamSerializer(StrictSerializer):
    number = Id(help_text="Counted from 1 across the whole plan.")
    name = serializers.CharField(help_text="A squad has a team for each role.")
    competition = Id(allow_null=True, help_text="In a competition build.")
    topic = serializers.CharField(help_text="The project that it works on, in a class build. Otherwise empty.")
    members = PlanMemberSerializer(many=True)
    figures = TeamFigureSerializer(many=True, help_text="In a class build, one for each criterion.")


class PlanSummarySerializer(StrictSerializer):
    id = Uuid()
    run = Uuid()
    number = serializers.IntegerField(help_text="As on the run's page.")
    origin = Uuid(allow_null=True, help_text="The plan that this is the editable copy of; null if a search found it.")
    version = serializers.IntegerField(help_text="It rises with each edit. Send it to edit or publish.")
    is_suggested = serializers.BooleanField()
    landmarks = serializers.ListField(
        child=serializers.CharField(),
        help_text="`strongest`, `balanced` or `fairest`; for a class, `best_overall` or `best_worst_team`.",
    )
    objectives = serializers.SerializerMethodField(
        help_text="For a competition build, `strength` (higher is stronger) and `gap` (lower is fairer). For skills, "
        "`distance` from the ideal (lower is better). For a squad, each objective's sum over the members it counts. "
        "For a class, `shortfall` and `worst`, from 0 (every criterion is met) to 1."
    )

    def get_objectives(self, plan: Plan) -> dict[str, float]:
        names = COMPETITION_OBJECTIVES if _is_competition(plan) else {}
        return {names.get(key, key): value for key, value in plan.objectives.items()}


class PlanSerializer(PlanSummarySerializer):
    teams = serializers.SerializerMethodField()
    faults = serializers.SerializerMethodField(help_text="A sentence for each rule that edits have broken.")

    @extend_schema_field(PlanTeamSerializer(many=True))
    def get_teams(self, plan: Plan) -> list[dict[str, Any]]:
        _headings, cards = team_cards(plan)
        rows, topics = row_numbers(plan), kind_of(plan.build).publisher.topics(plan)
        return [
            {
                "number": card.index + 1,
                "name": card.name,
                "competition": pk_of(plan.teams[card.index]["for"], "competition") if _is_competition(plan) else None,
                "members": [_member(person, plan, rows) for person in card.members],
                "topic": topics[card.index],
                "figures": [asdict(figure) for figure in card.figures],
            }
            for card in cards
        ]

    def get_faults(self, plan: Plan) -> list[str]:
        return kind_of(plan.build).adviser.faults(plan.inputs, plan.lineup) if not plan.is_from_search else []


def row_numbers(plan: Plan) -> list[int]:
    """The spreadsheet row number of each row of the plan's uploaded table. Empty where the plan is of students."""
    return CandidateTable.objects.filter(builds=plan.build).values_list("row_numbers", flat=True).first() or []


def _is_competition(plan: Plan) -> bool:
    return plan.build.kind == "competition"


def _member(person: Person, plan: Plan, rows: list[int]) -> dict[str, Any]:
    index = pk_of(person.key, "row")
    return {
        "student": person.student.pk if person.student else None,
        "row": None if index is None else rows[index],
        "name": person.student.plain_name if person.student else person.name,
        "strength": person.headline if _is_competition(plan) else None,
        "is_locked": person.is_locked,
    }


class PositionSerializer(StrictSerializer):
    """A team and a person is a seat. A team alone is the whole team. A person alone is someone outside the team."""

    team = Id(required=False, allow_null=True, help_text="The team's `number`.")
    student = Id(required=False, allow_null=True)
    row = Id(required=False, allow_null=True, help_text="In place of `student`, for an uploaded table.")

    class Meta:
        # Its name in the OpenAPI schema, which clients that were generated from release 1.0.0 use.
        ref_name = "Spot"

    def validate(self, given: dict[str, Any]) -> Position:
        team, student, row = (given.get(name) for name in ("team", "student", "row"))
        if student and row:
            raise serializers.ValidationError({"row": _("Give a student or a row, not both.")})
        rows = row_numbers(self.context["plan"]) if row else []
        if row and row not in rows:
            raise serializers.ValidationError({"row": _("This plan’s table has no such row.")})
        person = student_key(student) if student else f"row:{rows.index(row)}" if row else None
        return Position(team - 1 if team else None, person)


class EditSerializer(StrictSerializer):
    version = serializers.IntegerField(min_value=0, help_text="The plan's version, as you last read it.")
    action = serializers.ChoiceField(
        [
            ("place", "Put the person at `source` at `destination`, and anyone who was there at `source`"),
            ("lock", "Keep the seat or team at `source` in a run that starts from this plan"),
            ("unlock", "Free it again"),
            ("undo", "Undo the latest edit"),
            ("start_over", "Go back to the plan that the search found"),
        ]
    )
    source = PositionSerializer(required=False)
    destination = PositionSerializer(required=False, help_text="Leave it out to take the person out of their team.")
    withdrew = serializers.BooleanField(
        default=False, help_text="Whoever loses their seat stays out of runs that start from this plan."
    )


class MendSerializer(StrictSerializer):
    left = Ids(required=False, help_text="Students who have left. A rule keeps them out of this build from now on.")


class ExportSerializer(StrictSerializer):
    format = serializers.ChoiceField(list(FORMATS), default="csv")
    competition = Id(required=False, help_text="Only this competition's teams.")
    course = OptionalText(max_length=255, help_text="The course's short name, which `moodle` needs.")
    codes = OptionalText(max_length=4000, help_text="For `brightspace`: each team's group code, with commas between.")
    numbers_are_logins = serializers.BooleanField(
        default=False, help_text="Use the number of a student who has no user name, and would else be left out."
    )


class ProposedTeamSerializer(StrictSerializer):
    number = Id()
    name = serializers.CharField()
    competition = Id(source="activity", allow_null=True, help_text="Null where publishing will make one.")
    coach = Id(allow_null=True)
    captain = Id(allow_null=True)
    students = serializers.ListField(child=Id())


class ReviewSerializer(StrictSerializer):
    version = serializers.IntegerField()
    warnings = Texts(help_text="Show these to a person before going ahead.")
    confirmation = serializers.CharField(help_text="Send it when publishing, to accept exactly these warnings.")
    teams = ProposedTeamSerializer(many=True)
