"""Individual marks: each one's working, the teacher's settings and overrides, and confirming them.

mark = team mark × (1 − weight + weight × factor) − penalty, with the factor held between the floor and the ceiling,
and the mark between 0 and the maximum. Sums are exact, and only the mark is rounded, half up.
"""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Max, Q, QuerySet
from django.db.models.fields.json import KT
from django.utils import timezone
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, Student, User
from teambuilder.evaluations import notices
from teambuilder.evaluations.answers import MAX_REASON
from teambuilder.evaluations.models import Mark, Marking, Participant, Round, RoundTeam
from teambuilder.evaluations.results import MemberResult, team_results
from teambuilder.evaluations.rounds import lock

SETTINGS = ("maximum", "weight", "floor", "ceiling", "penalty", "decimals")
BATCH = 500


class ConfirmedMark(NamedTuple):
    """One student's confirmed mark, for gradebooks. `id` stays the same when the mark is confirmed again."""

    id: int
    student: Student
    value: Decimal
    maximum: Decimal
    confirmed_at: datetime


@dataclass(frozen=True)
class Working:
    """How one student's mark works out if it were confirmed now.

    `held_factor` is the factor within the teacher's limits. `computed` is None while their team has no mark.
    """

    member: MemberResult
    marking: Marking
    factor: Fraction
    held_factor: Fraction
    penalty: Decimal
    computed: Decimal | None
    is_capped: bool
    stored: Mark | None

    @property
    def override(self) -> Decimal | None:
        return self.stored.override if self.stored else None

    @property
    def confirmed(self) -> Decimal | None:
        return self.stored.value if self.stored else None

    @property
    def value(self) -> Decimal | None:
        """The mark that confirming would give: the override, or else the formula's."""
        return self.computed if self.override is None else self.override

    @property
    def held(self) -> float:
        """`held_factor` as a float, for templates."""
        return float(self.held_factor)

    @property
    def shown(self) -> str:
        """The mark as text, to the teacher's decimals unless an override has more."""
        if self.value is None:
            return ""
        rounded = round(self.value, self.marking.decimals)
        return str(rounded) if rounded == self.value else without_trailing_zeros(self.value)

    @property
    def is_as_confirmed(self) -> bool:
        """True where confirming again would not change this student's mark."""
        if self.stored is None or self.confirmed is None:
            return self.value is None
        return self.confirmed == self.value and Decimal(self.stored.working["maximum"]) == self.marking.maximum

    def as_stored(self) -> dict[str, str | None]:
        figures = {
            "team_mark": self.member.participant.team.mark,
            "factor": float(self.factor),
            "held_factor": float(self.held_factor),
            "weight": self.marking.weight,
            "penalty": self.penalty,
            "computed": self.computed,
            "override": self.override,
            "maximum": self.marking.maximum,
        }
        return {name: None if figure is None else str(figure) for name, figure in figures.items()}


def confirmed_marks(round_: Round) -> list[ConfirmedMark]:
    """Each student's mark as it was last confirmed. Nothing that has changed since is in them."""
    when = marking_of(round_).confirmed_at
    if when is None:
        return []
    rows = list(confirmed_rows(round_).values_list("pk", "participant__student", "value", KT("working__maximum")))
    students = {each.pk: each for each in Student.objects.filter(evaluations__team__round=round_).order_by()}
    # A student may have been erased between the two queries.
    return [
        ConfirmedMark(pk, students[student], value, Decimal(maximum), when)
        for pk, student, value, maximum in rows
        if student in students
    ]


def confirmed_rows(round_: Round) -> QuerySet[Mark]:
    marks = Mark.objects.filter(participant__team__round=round_, participant__student__isnull=False)
    return marks.exclude(value=None).order_by("participant__team", "participant")


def marking_of(round_: Round) -> Marking:
    """The round's settings for marks, or unsaved defaults."""
    return Marking.objects.filter(round=round_).first() or Marking(round=round_)


def work_out(round_: Round, teams: QuerySet[RoundTeam] | None = None) -> list[Working]:
    """Works out the mark of every student in these teams, or by default in the whole round. It stores nothing."""
    teams = round_.teams.all() if teams is None else teams
    marking = marking_of(round_)
    stored = {mark.participant_id: mark for mark in Mark.objects.filter(participant__team__in=teams)}
    weight, maximum = Fraction(marking.weight), Fraction(marking.maximum)
    floor, ceiling = Fraction(marking.floor or 0), Fraction(marking.ceiling) if marking.ceiling else None
    workings = []
    for team in team_results(teams):
        mark = None if team.team.mark is None else Fraction(team.team.mark)
        fixed, shared = (mark * (1 - weight), mark * weight) if mark else (Fraction(0), Fraction(0))
        for member in team.members:
            place = member.participant
            factor = team.marking_factors[place.pk]
            held = max(floor, factor if ceiling is None else min(factor, ceiling))
            penalty = Decimal(0) if place.answered_at else marking.penalty
            exact = fixed + shared * held - Fraction(penalty)
            computed = None if mark is None else min(_rounded(exact, marking.decimals), marking.maximum)
            workings.append(
                Working(member, marking, factor, held, penalty, computed, exact > maximum, stored.get(place.pk))
            )
    return workings


def fingerprint(workings: Sequence[Working]) -> str:
    """A digest of the marks that a teacher was shown, so that they confirm those and no others."""
    rows = [(each.member.participant.pk, each.value, each.marking.maximum) for each in workings]
    return hashlib.sha256(repr(rows).encode()).hexdigest()[:32]


def check_marked(round_: Round) -> None:
    """Refuses a round that cannot give marks, or cannot yet."""
    if not round_.is_marked:
        raise ValidationError(_("This round’s form did not say that it may count towards marks, so it gives none."))
    if round_.status == Round.Status.DRAFT:
        raise ValidationError(_("Open the round first."))


@transaction.atomic
def set_marking(
    actor: User | None, round_: Round, team_marks: Mapping[int, Decimal | None] | None = None, **settings: Any
) -> None:
    """Saves team marks, by the pk of a team of the round, and any of SETTINGS. Confirmed marks stay as they are."""
    if unknown := settings.keys() - SETTINGS:
        raise TypeError(f"Marking has no setting {unknown}")
    lock(round_)
    check_marked(round_)
    marking = marking_of(round_)
    for name, value in settings.items():
        setattr(marking, name, value)
    marking.full_clean()
    if marking.maximum <= 0:
        raise ValidationError({"maximum": _("The maximum must be above 0.")})
    if marking.ceiling is not None and marking.ceiling < 1:
        raise ValidationError({"ceiling": _("The highest factor must be at least 1.")})
    if marking.penalty > marking.maximum:
        raise ValidationError({"penalty": _("The penalty cannot be more than the maximum.")})
    teams, team_marks = round_.teams.in_bulk(), team_marks or {}
    if team_marks.keys() - teams.keys():
        raise ValidationError(_("A mark is for a team that is not in this round."))
    for team in teams.values():
        team.mark = team_marks.get(team.pk, team.mark)
        _check_range(team.mark, marking, team)
    overrides = Mark.objects.filter(participant__team__round=round_).aggregate(highest=Max("override"))
    if (overrides["highest"] or 0) > marking.maximum:
        raise ValidationError({"maximum": _("An override is higher than this. Change it first.")})
    marking.save()
    changed = [teams[pk] for pk in team_marks]
    RoundTeam.objects.bulk_create(changed, BATCH, update_conflicts=True, update_fields=["mark"], unique_fields=["id"])
    AuditEntry.log(actor, "marks", _("Changed the team marks or their settings in the round “%s”") % round_)


@transaction.atomic
def override_mark(actor: User | None, place: Participant, value: Decimal | None, reason: str = "") -> None:
    """Sets a student's mark by hand or, with no `value`, goes back to the formula. It counts once it is confirmed."""
    round_, reason = place.team.round, reason.strip()
    lock(round_)
    check_marked(round_)
    if not place.student_id or place.is_excused:
        raise ValidationError(_("Only a student who takes part in the round can have a mark."))
    _check_range(value, marking_of(round_), place)
    if value is not None and not 0 < len(reason) <= MAX_REASON:
        raise ValidationError({"reason": _("Give a reason, in at most %d characters.") % MAX_REASON})
    Mark.objects.update_or_create(
        participant=place, defaults={"override": value, "reason": "" if value is None else reason}
    )
    summary = _("Removed an override in the round “%s”") if value is None else _("Overrode a mark in the round “%s”")
    AuditEntry.log(actor, "marks", summary % round_, place.student)


@transaction.atomic
def confirm_marks(actor: User | None, round_: Round, seen: str | None = None) -> int:
    """Fixes the marks as they now work out, and returns how many. `seen` is their `fingerprint` when shown."""
    lock(round_, Round.Status.CLOSED, Round.Status.RELEASED)
    check_marked(round_)
    workings = work_out(round_)
    if seen is not None and seen != fingerprint(workings):
        raise ValidationError(_("The marks changed while you were looking. Check them again, then confirm."))
    marked = [each for each in workings if each.value is not None]
    if not marked:
        raise ValidationError(_("No team has a mark yet."))
    # Whoever now has no mark loses a confirmed one: the excused, and teams whose mark was taken away.
    gets_none = Q(participant__is_excused=True) | Q(participant__team__mark=None, override=None)
    Mark.objects.filter(gets_none, participant__team__round=round_).update(value=None, working={})
    rows = [
        Mark(participant_id=each.member.participant.pk, value=each.value, working=each.as_stored()) for each in marked
    ]
    Mark.objects.bulk_create(
        rows, BATCH, update_conflicts=True, update_fields=["value", "working"], unique_fields=["participant"]
    )
    Marking.objects.update_or_create(round=round_, defaults={"confirmed_at": timezone.now()})
    if round_.shows_marks:
        changed = [each.member.participant.pk for each in marked if not each.is_as_confirmed]
        for start in range(0, len(changed), BATCH):
            notices.mark_due(
                Participant.objects.filter(pk__in=changed[start : start + BATCH]), Participant.Notice.RESULT
            )
        notices.send_if_few(round_)
    AuditEntry.log(actor, "marks", _("Confirmed the marks of the round “%s”") % round_)
    return len(marked)


def without_trailing_zeros(number: Decimal) -> str:
    """The number as gradebooks read it, with a point as its decimal sign."""
    return f"{number.normalize():f}"


def _rounded(exact: Fraction, decimals: int) -> Decimal:
    """Rounds half up, and never below 0."""
    # This is floor(exact × 10^decimals + ½) in whole numbers, which is quicker than in fractions.
    units = (2 * exact.numerator * 10**decimals + exact.denominator) // (2 * exact.denominator)
    return Decimal(max(0, units)).scaleb(-decimals)


def _check_range(mark: Decimal | None, marking: Marking, whose: object) -> None:
    if mark is not None and not (mark.is_finite() and 0 <= mark <= marking.maximum and mark == round(mark, 2)):
        message = _("The mark of %(whose)s must be from 0 to %(most)s, with at most two decimals.")
        raise ValidationError(message % {"whose": whose, "most": without_trailing_zeros(marking.maximum)})
