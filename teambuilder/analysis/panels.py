"""Running a Delphi panel: rounds of anonymous answers, until the middle half of them lie close together."""

from collections.abc import Iterable, Mapping
from itertools import groupby

from django.conf import settings
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, User
from teambuilder.analysis.delphi import FEWEST_ANSWERS, RoundSummary, summarise
from teambuilder.analysis.models import Panel, PanelAnswer
from teambuilder.collection.activities import lock_activity, require_competition, set_requirements
from teambuilder.collection.models import REQUIREMENTS, Activity
from teambuilder.collection.permissions import require_access
from teambuilder.mail.letters import Letter, Text, send_letters

MOST_PANELLISTS = 50
OPEN = (Panel.Status.ASKING, Panel.Status.REVIEW)


def waiting_for(user: User) -> QuerySet[Panel]:
    """The panels whose open round the user has yet to answer."""
    if not user.is_staff:
        return Panel.objects.none()
    answered = PanelAnswer.objects.filter(panel=OuterRef("pk"), round=OuterRef("round"), panellist=user)
    asking = Panel.objects.of_competitions().filter(panellists=user, status=Panel.Status.ASKING)
    return asking.exclude(Exists(answered)).select_related("competition")


def yet_to_answer(panel: Panel) -> QuerySet[User]:
    answered = panel.answers.filter(round=panel.round, panellist__isnull=False).values("panellist")
    return panel.panellists.exclude(pk__in=answered)


def closed_rounds(panel: Panel) -> list[RoundSummary]:
    """Summaries of the closed rounds, latest first. One that is open or was cut short is never summarised."""
    is_closed = panel.status in (Panel.Status.REVIEW, Panel.Status.ADOPTED)
    answers = panel.answers.filter(round__lte=panel.round if is_closed else panel.round - 1).order_by("-round")
    return [summarise(number, list(own)) for number, own in groupby(answers, lambda answer: answer.round)]


@transaction.atomic
def start_panel(competition: Activity, panellists: Iterable[User], note: str = "", *, by: User) -> Panel:
    require_access(by, competition)
    require_competition(lock_activity(competition))
    invited = set(panellists)
    if competition.panels.filter(status__in=OPEN).exists():
        raise ValidationError(_("This competition already has an open panel."))
    if not FEWEST_ANSWERS <= len(invited) <= MOST_PANELLISTS:
        limits = {"fewest": FEWEST_ANSWERS, "most": MOST_PANELLISTS}
        raise ValidationError({"panellists": _("Invite from %(fewest)d to %(most)d people.") % limits})
    if not all(user.is_staff and user.is_active for user in invited):
        raise ValidationError({"panellists": _("Only staff who can sign in may be invited.")})
    panel = Panel(competition=competition, owner=by, note=note)
    panel.full_clean()
    panel.save()
    panel.panellists.set(invited)
    AuditEntry.log(by, "panel", _("Started a panel on %s") % competition)
    _ask_by_mail(panel, by)
    return panel


@transaction.atomic
def answer_round(panel: Panel, number: int, values: Mapping[str, float], reason: str = "", *, by: User) -> None:
    """Saves or changes a panellist's answer. The round closes by itself with the last answer."""
    if not by.is_staff or not panel.panellists.filter(pk=by.pk).exists():
        raise PermissionDenied
    _lock(panel)
    if panel.status != Panel.Status.ASKING or panel.round != number:
        raise ValidationError(_("Round %d has closed, so this answer was not saved.") % number)
    key = {"panel": panel, "round": number, "panellist": by}
    answer = PanelAnswer.objects.filter(**key).first() or PanelAnswer(**key)
    for name in REQUIREMENTS:
        setattr(answer, name, values[name])
    answer.reason = reason.strip()
    answer.full_clean()
    answer.save()
    if not yet_to_answer(panel).exists() and _has_enough_answers(panel):
        panel.status = Panel.Status.REVIEW
        panel.save()


@transaction.atomic
def close_round(panel: Panel, *, by: User) -> None:
    _take_charge(panel, by, Panel.Status.ASKING)
    if not _has_enough_answers(panel):
        raise ValidationError(_("A round needs at least %d answers before it can close.") % FEWEST_ANSWERS)
    _move(panel, Panel.Status.REVIEW, _("Closed a round of the panel on %s"), by)


@transaction.atomic
def start_next_round(panel: Panel, *, by: User) -> None:
    _take_charge(panel, by, Panel.Status.REVIEW)
    panel.round += 1
    _move(panel, Panel.Status.ASKING, _("Started another round of the panel on %s"), by)
    _ask_by_mail(panel, by)


@transaction.atomic
def adopt_result(panel: Panel, *, by: User) -> None:
    """The last round's medians become the competition's requirements."""
    _take_charge(panel, by, Panel.Status.REVIEW)
    summary = closed_rounds(panel)[0]
    if not summary.has_converged:
        raise ValidationError(_("The panel does not agree yet. Start another round, or end the panel."))
    set_requirements(panel.competition, summary.medians, by=by)
    _move(panel, Panel.Status.ADOPTED, _("Adopted the result of the panel on %s"), by)


@transaction.atomic
def end_panel(panel: Panel, *, by: User) -> None:
    _take_charge(panel, by, *OPEN)
    # An ended panel's `round` is the first that did not close.
    if panel.status == Panel.Status.REVIEW:
        panel.round += 1
    _move(panel, Panel.Status.ENDED, _("Ended the panel on %s"), by)


def _ask_by_mail(panel: Panel, by: User) -> None:
    values = {"panel": panel.pk, "asker": by.pk, "number": panel.round}
    asked = panel.panellists.filter(is_active=True).exclude(pk=by.pk)
    send_letters(Letter(user.email, "analysis.panel", values) for user in asked)


def write_request(panel: int, asker: int, number: int) -> Text | None:
    """The mail that asks a panellist to answer, or None if the panel or the asker has gone."""
    found, by = Panel.objects.filter(pk=panel).first(), User.objects.filter(pk=asker).first()
    if not found or not by:
        return None
    link = settings.SITE_URL + found.get_absolute_url()
    facts = {"asker": by, "competition": found.competition, "round": number, "link": link}
    return Text(
        _("Round %(round)d of the panel on %(competition)s") % facts,
        _("%(asker)s would like your view of what %(competition)s asks of students:\n\n%(link)s\n") % facts,
    )


def _has_enough_answers(panel: Panel) -> bool:
    return panel.answers.filter(round=panel.round).count() >= FEWEST_ANSWERS


def _lock(panel: Panel) -> None:
    require_competition(lock_activity(panel.competition))
    panel.refresh_from_db(from_queryset=Panel.objects.select_for_update())


def _take_charge(panel: Panel, by: User, *expected: str) -> None:
    """Locks the panel for someone who may run it, and checks that it has one of the expected statuses."""
    require_access(by, panel.competition)
    _lock(panel)
    if panel.status not in expected:
        raise ValidationError(_("The panel has moved on since that page was loaded, so nothing was changed."))


def _move(panel: Panel, status: str, summary: str, by: User) -> None:
    panel.status = status
    panel.save()
    AuditEntry.log(by, "panel", summary % panel.competition)
