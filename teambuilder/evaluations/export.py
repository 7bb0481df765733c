"""A round's results as a spreadsheet. It names no rater and holds no comment, since files get passed on."""

from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, User
from teambuilder.evaluations.models import Round
from teambuilder.evaluations.results import MemberResult, round_results
from teambuilder.web.tags import score


def export_results(actor: User, round_: Round) -> list[list[object]]:
    heading: list[object] = [
        _("Team"),
        _("Student number"),
        _("Name"),
        _("E-mail"),
        _("Answered"),
        _("Raters"),
        _("Leadership (1 to 5)"),
        _("Cooperation (1 to 5)"),
        _("Teammates’ mean"),
        _("Own rating"),
        _("Contribution factor"),
        _("Flags"),
    ]
    AuditEntry.log(actor, "export", _("Exported the results of the round “%s”") % round_)
    return [heading, *(_row(member) for team in round_results(round_) for member in team.members)]


def _row(member: MemberResult) -> list[object]:
    place = member.participant
    assert place.student
    figures = [member.leadership, member.cooperation, member.peers_mean, member.own_rating, member.factor]
    return [
        place.team.name,
        place.student.number,
        place.student.name,
        place.student.email,
        _("yes") if place.answered_at else _("no"),
        member.raters,
        # Rounded as the pages round: Python's own rounding takes 3.125 down.
        *(None if figure is None else float(score(figure).replace(",", ".")) for figure in figures),
        ", ".join(str(flag.label) for flag in member.flags),
    ]
