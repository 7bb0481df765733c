"""A round as spreadsheets. Only the record for an appeal names raters or holds comments, since files get passed on."""

from collections import defaultdict
from decimal import ROUND_HALF_UP, Decimal

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from teambuilder.accounts.models import AuditEntry, User
from teambuilder.evaluations.flags import FLAGS
from teambuilder.evaluations.marks import confirmed_rows
from teambuilder.evaluations.models import Answer, Participant, Round, RoundTeam
from teambuilder.evaluations.questions import PROFILE_KEYS, About
from teambuilder.evaluations.results import round_results

Table = list[list[object]]
HUNDREDTH = Decimal("0.01")


def export_results(actor: User, round_: Round) -> Table:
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
    """As confirmed, each with its working."""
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
    for mark in confirmed_rows(round_).select_related("participant__student", "participant__team"):
        figures = [None if figure is None else float(figure) for figure in (mark.value, *map(mark.working.get, steps))]
        is_current = mark.override is not None and figures[-1] == float(mark.override)
        rows.append([*_who(mark.participant), *figures, mark.reason if is_current else ""])
    return rows


def export_record(actor: User, round_: Round, teams: QuerySet[RoundTeam]) -> Table:
    """Who gave what: a row for each person's own part of the form, and one for each member whom they rated."""
    questions = round_.asked_questions
    rows: Table = [
        [
            *(_("Team"), _("From"), _("Their number"), _("Sent"), _("About"), _("Their number"), _("Standing")),
            *(question.text for question in questions),
            *(_("Comment"), _("Private note")),
        ]
    ]
    given: dict[int, list[Answer]] = defaultdict(list)
    for answer in Answer.objects.filter(rater__team__in=teams).defer("released_words"):
        given[answer.rater_id].append(answer)
    places = Participant.objects.filter(team__in=teams).select_related("student", "coach")
    names = dict(teams.values_list("pk", "name"))
    people = {place.pk: place for place in places.order_by("team", "pk").defer("draft", "released_totals")}
    who = {pk: [str(place), place.student.number if place.student else ""] for pk, place in people.items()}
    words = {
        "excused": _("Excused"),
        "silent": _("Did not answer"),
        "skipped": _("Did not work with them"),
        "own": _("Own rating"),
        "counts": _("Counts"),
        "coach": _("The coach’s: not in marks"),
        "held": _("Comment held back"),
    }
    for pk, place in people.items():
        sent = f"{timezone.localtime(place.answered_at):%Y-%m-%d %H:%M}" if place.answered_at else ""
        start = [names[place.team_id], *who[pk], sent]
        standing = words["excused"] if place.is_excused else "" if sent else words["silent"]
        if standing or place.replies or place.private_note:
            rows.append(
                [*start, "", "", standing, *(place.replies.get(q.key) for q in questions), "", place.private_note]
            )
        for answer in given[pk]:
            replies = {**answer.replies, "leadership": answer.leadership, "cooperation": answer.cooperation}
            standing = _standing(answer, place, people[answer.rated_id], words)
            rows.append(
                [*start, *who[answer.rated_id], standing, *(replies.get(q.key) for q in questions), answer.comment, ""]
            )
    names_of = {"round": round_, "teams": next(iter(names.values())) if len(names) == 1 else _("all teams")}
    AuditEntry.log(actor, "export", _("Exported who gave what in the round “%(round)s”: %(teams)s") % names_of)
    return rows


def _standing(answer: Answer, rater: Participant, rated: Participant, words: dict[str, str]) -> str:
    if rater.is_excused or rated.is_excused:
        return words["excused"]
    if answer.set_aside_because:
        return _("Set aside: %s") % answer.set_aside_because
    if answer.is_skipped or answer.is_about_self:
        return words["skipped" if answer.is_skipped else "own"]
    counts = words["coach" if rater.is_coach else "counts"]
    return f"{counts}; {words['held']}" if answer.comment_held_back else counts


def _who_headings() -> list[str]:
    return [_("Team"), _("Student number"), pgettext("of a person", "Name"), _("E-mail")]


def _who(place: Participant) -> list[str]:
    assert place.student
    return [place.team.name, place.student.number, place.student.name, place.student.email]


def _rounded(figure: float | None) -> float | None:
    """As the pages round: Python's own rounding takes 3.125 down."""
    return None if figure is None else float(Decimal(repr(figure)).quantize(HUNDREDTH, ROUND_HALF_UP))
