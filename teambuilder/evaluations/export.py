"""A round's results and marks as tables to download. Files get passed on, so they name no rater and hold no comment."""

from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from teambuilder.accounts.models import AuditEntry, User
from teambuilder.evaluations.flags import FLAGS
from teambuilder.evaluations.marks import confirmed_rows
from teambuilder.evaluations.models import Participant, Round
from teambuilder.evaluations.questions import PROFILE_KEYS, About
from teambuilder.evaluations.results import round_results

Table = list[list[object]]
HUNDREDTH = Decimal("0.01")


def export_results(actor: User, round_: Round) -> Table:
    """A row of figures for each student. The audit log notes the export."""
    own = [each for each in round_.questions_about(About.TEAMMATES) if each.is_figure and each.key not in PROFILE_KEYS]
    rows: Table = [
        [
            *_who_headings(),
            _("Answered"),
            _("Raters"),
            _("Leadership (1 to 5)"),
            _("Cooperation (1 to 5)"),
            _("Teammates’ mean"),
            _("Own rating"),
            _("Contribution factor"),
            _("Flags"),
            _("Marking factor"),
            _("Rests on few raters"),
            *(question.text for question in own),
        ]
    ]
    yes, no, labels = _("yes"), _("no"), {flag.key: str(flag.label) for flag in FLAGS}
    for member in (member for team in round_results(round_) for member in team.members):
        figures = [member.leadership, member.cooperation, member.peers_mean, member.own_rating, member.factor]
        rows.append(
            [
                *_who(member.participant),
                yes if member.participant.answered_at else no,
                member.raters,
                *map(_rounded, figures),
                _(", ").join(labels[flag.key] for flag in member.flags),
                _rounded(member.marking_factor),
                yes if member.rests_on_few else no,
                *(_rounded(member.mean_of(question.key)) for question in own),
            ]
        )
    AuditEntry.log(actor, "export", _("Exported the results of the round “%s”") % round_)
    return rows


def export_marks(round_: Round) -> Table:
    """A row for each confirmed mark, with the figures that it came from."""
    steps = {
        "maximum": _("Out of"),
        "team_mark": _("Team mark"),
        "factor": _("Marking factor"),
        "held_factor": _("Factor within the limits"),
        "weight": _("Weight"),
        "penalty": _("Penalty"),
        "computed": _("Mark by the formula"),
        "override": _("Override"),
    }
    rows: Table = [[*_who_headings(), _("Mark"), *steps.values(), _("Reason for the override")]]
    who = [f"participant__{name}" for name in ("team__name", "student__number", "student__name", "student__email")]
    marks = confirmed_rows(round_).values_list(*who, "value", "working", "override", "reason")
    for *person, value, working, override, reason in marks:
        figures = [None if figure is None else float(figure) for figure in (value, *map(working.get, steps))]
        # The stored reason belongs to today's override, which may be newer than the confirmed one.
        is_override_confirmed = override is not None and figures[-1] == float(override)
        rows.append([*person, *figures, reason if is_override_confirmed else ""])
    return rows


def _who_headings() -> list[str]:
    return [_("Team"), _("Student number"), pgettext("of a person", "Name"), _("E-mail")]


def _who(place: Participant) -> list[str]:
    assert place.student
    return [place.team.name, place.student.number, place.student.name, place.student.email]


@lru_cache(maxsize=4_096)
def _rounded(figure: float | None) -> float | None:
    """Rounds half up to two decimals, as the pages do. Python's own rounding takes 3.125 down."""
    return None if figure is None else float(Decimal(repr(figure)).quantize(HUNDREDTH, ROUND_HALF_UP))
