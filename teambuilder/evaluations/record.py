"""The record of who gave what, which staff download for an appeal. It is the only file that names raters."""

from collections import defaultdict
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, User
from teambuilder.evaluations.export import Table
from teambuilder.evaluations.models import Answer, Participant, Round, RoundTeam

# Read as plain rows, since making a model of each of a large round's answers takes a second.
ANSWER_COLUMNS = (
    *("rater", "rated", "leadership", "cooperation", "replies", "comment"),
    *("is_skipped", "set_aside_because", "comment_held_back"),
)


def export_record(actor: User, round_: Round, teams: QuerySet[RoundTeam]) -> Table:
    """A row for each person's own part of the form, and one for each member whom they rated."""
    questions = round_.asked_questions
    keys = [question.key for question in questions]
    rows: Table = [
        [
            *(_("Team"), _("From"), _("Their number"), _("Sent"), _("About"), _("Their number"), _("Standing")),
            *(question.text for question in questions),
            *(_("Comment"), _("Private note")),
        ]
    ]
    given: dict[int, list[Any]] = defaultdict(list)
    for answer in Answer.objects.filter(rater__team__in=teams).values_list(*ANSWER_COLUMNS, named=True):
        given[answer.rater].append(answer)
    places = Participant.objects.filter(team__in=teams).select_related("student", "coach").order_by("team", "pk")
    people = {place.pk: place for place in places.defer("draft", "released_totals", "given_to_erased", "student__tags")}
    who = {pk: [str(place), place.student.number if place.student else ""] for pk, place in people.items()}
    team_names, labels, zone = dict(teams.values_list("pk", "name")), _labels(), timezone.get_current_timezone()
    for pk, place in people.items():
        sent = f"{place.answered_at.astimezone(zone):%Y-%m-%d %H:%M}" if place.answered_at else ""
        sender = [team_names[place.team_id], *who[pk], sent]
        status = labels["excused"] if place.is_excused else "" if sent else labels["silent"]
        if status or place.replies or place.private_note:
            rows.append([*sender, "", "", status, *map(place.replies.get, keys), "", place.private_note])
        for answer in given[pk]:
            replies = {**answer.replies, "leadership": answer.leadership, "cooperation": answer.cooperation}
            status = _status_of(answer, place, people[answer.rated], labels)
            rows.append([*sender, *who[answer.rated], status, *map(replies.get, keys), answer.comment, ""])
    facts = {"round": round_, "teams": next(iter(team_names.values())) if len(team_names) == 1 else _("all teams")}
    AuditEntry.log(actor, "export", _("Exported who gave what in the round “%(round)s”: %(teams)s") % facts)
    return rows


def _labels() -> dict[str, str]:
    """The words for a row's status, translated once for the whole file."""
    return {
        "excused": _("Excused"),
        "silent": _("Did not answer"),
        "skipped": _("Did not work with them"),
        "own": _("Own rating"),
        "counts": _("Counts"),
        "coach": _("The coach’s: not in marks"),
        "held": _("Comment held back"),
    }


def _status_of(answer: Any, rater: Participant, rated: Participant, labels: dict[str, str]) -> str:
    """Whether a row of ANSWER_COLUMNS counts, or why not."""
    if rater.is_excused or rated.is_excused:
        return labels["excused"]
    if answer.set_aside_because:
        return _("Set aside: %s") % answer.set_aside_because
    if answer.is_skipped:
        return labels["skipped"]
    if rater is rated:
        return labels["own"]
    counts = labels["coach" if rater.is_coach else "counts"]
    return f"{counts}; {labels['held']}" if answer.comment_held_back else counts
