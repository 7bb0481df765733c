"""A teacher's pages for reading a round: its results, its comments, and the trend over a project's rounds."""

from collections import Counter, defaultdict
from collections.abc import Callable
from functools import partial
from typing import Any

from django.core.paginator import Paginator
from django.db.models import Min, Q
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.evaluations import people, trends
from teambuilder.evaluations.counting import IS_WAITING
from teambuilder.evaluations.export import export_results
from teambuilder.evaluations.feedback import Visibility
from teambuilder.evaluations.flags import FLAGS
from teambuilder.evaluations.models import Answer, Round
from teambuilder.evaluations.questions import About, Kind
from teambuilder.evaluations.reading import worded_answer, worded_replies
from teambuilder.evaluations.record import export_record
from teambuilder.evaluations.results import MemberResult, round_results
from teambuilder.evaluations.views.drafts import contact_warnings, draft_page
from teambuilder.evaluations.views.shared import get_round, student_listing
from teambuilder.web.downloads import csv_download, xlsx_download
from teambuilder.web.listing import Listing, listing

TEAMS_PER_PAGE = 20
MOST_CHANGES_SHOWN = 20
FILTERS: dict[str, Callable[[MemberResult], bool]] = {
    "silent": lambda member: not member.participant.answered_at,
    "flagged": lambda member: bool(member.flags),
    "notes": lambda member: bool(member.participant.private_note),
}


@staff_required
def round_detail(request: UserRequest, pk: int) -> HttpResponse:
    round_ = get_round(request, pk)
    if round_.status == Round.Status.DRAFT:
        return draft_page(request, round_)
    teams = round_results(round_)
    members = [member for team in teams for member in team.members]
    coaches = [team.coach for team in teams if team.coach and not team.coach.is_excused]
    show = request.GET.get("show", "")
    questions = [question for question in round_.questions_about(About.TEAMMATES) if question.is_figure]
    sorts: dict[str, Callable[[MemberResult], Any]] = {
        "answered": lambda member: bool(member.participant.answered_at),
        "raters": lambda member: member.raters,
        "factor": lambda member: member.shown_factor,
        "flags": lambda member: -len(member.flags),
    }
    sorts |= {question.key: partial(MemberResult.mean_of, key=question.key) for question in questions}
    rows = student_listing(request, round_, list(filter(FILTERS.get(show), members)), lambda m: m.participant, sorts)
    visibilities = Counter(member.visibility_on_release for member in members)
    unreleased = [
        m for m in members if m.visibility_on_release == Visibility.SHOWN and not m.participant.released_raters
    ]
    context = {
        "round": round_,
        "rows": rows,
        "lines": [(member, [(each, member.mean_of(each.key)) for each in questions]) for member in rows.page],
        "questions": questions,
        "show": show if show in FILTERS else "",
        "counts": {name: sum(map(test, members)) for name, test in FILTERS.items()},
        "students": len(members),
        "answered": sum(bool(member.participant.answered_at) for member in members),
        "coaches": len(coaches),
        "coaches_answered": sum(bool(coach.answered_at) for coach in coaches),
        "shown": visibilities[Visibility.SHOWN],
        "unreleased": len(unreleased) if round_.shows_feedback else 0,
        "changed": visibilities[Visibility.CHANGED],
        "extended": round_.participants.taking_part()
        .filter(extended_to__gt=max(timezone.now(), round_.deadline))
        .count(),
        "waiting": round_.teams.filter(IS_WAITING).count(),
        "corrected": round_.teams.filter(participants__given__is_corrected=True).distinct()[:MOST_CHANGES_SHOWN],
        "flags": FLAGS,
    }
    if round_.status == Round.Status.OPEN:
        context |= contact_warnings(round_)
        context["joiners"] = people.joiners(round_)[:MOST_CHANGES_SHOWN]
        context["leavers"] = people.leavers(round_)[:MOST_CHANGES_SHOWN]
    return render(request, "evaluations/round.html", context)


@staff_required
def comments(request: UserRequest, pk: int) -> HttpResponse:
    round_ = get_round(request, pk)
    questions = round_.asked_questions
    answers = Answer.objects.filter(rater__team__round=round_)
    writers = round_.participants.filter(~Q(private_note="") | ~Q(replies={}))
    has_words = ~Q(comment="")
    if text_keys := [each.key for each in questions if each.kind == Kind.TEXT]:
        has_words |= Q(replies__has_any_keys=text_keys)
    teams = round_.teams.filter(
        Q(pk__in=writers.values("team")) | Q(pk__in=answers.filter(has_words).values("rater__team"))
    )
    rows = listing(request, teams, search=["name"], per_page=TEAMS_PER_PAGE)
    shown = [team.pk for team in rows.page]
    notes, written = defaultdict(list), defaultdict(list)
    for place in writers.filter(team__in=shown).select_related("student", "coach"):
        notes[place.team_id].append((place, worded_replies(questions, place.replies)))
    with_words = answers.filter(has_words, rater__team__in=shown).order_by("rated", "rater")
    for answer in with_words.select_related("rater__student", "rater__coach", "rated__student"):
        written[answer.rater.team_id].append((answer, worded_answer(questions, answer)))
    context = {"round": round_, "rows": rows, "teams": [(team, notes[team.pk], written[team.pk]) for team in rows.page]}
    return render(request, "evaluations/comments.html", context)


@staff_required
def trend(request: UserRequest, pk: int) -> HttpResponse:
    round_ = get_round(request, pk)
    if round_.status == Round.Status.DRAFT:
        return redirect(round_)
    opened = Round.objects.visible_to(request.user).filter(activity=round_.activity).exclude(status=Round.Status.DRAFT)
    # In the order of opening: a draft may have been made long before, and a deadline moves with reopening.
    ordered: list[Round] = list(opened.annotate(first_team=Min("teams")).order_by("first_team"))
    rounds = ordered[: ordered.index(round_) + 1]
    ranked = trends.ranked_by_concern(round_results(round_), rounds[-2] if len(rounds) > 1 else None)
    page = Paginator(ranked, TEAMS_PER_PAGE).get_page(request.GET.get("page"))
    lines = trends.trends_of([team for team, _concerns in page], rounds)
    context = {
        "round": round_,
        "rounds": rounds,
        "latest": ordered[-1],
        "rows": Listing(page, "", ""),
        "teams": [(line, concerns) for line, (_team, concerns) in zip(lines, page, strict=True)],
        "concerning": sum(bool(concerns) for _team, concerns in ranked),
    }
    return render(request, "evaluations/trend.html", context)


@staff_required
def export(request: UserRequest, pk: int) -> HttpResponse:
    round_ = get_round(request, pk)
    rows = export_results(request.user, round_)
    if request.GET.get("format") == "csv":
        return csv_download(rows, round_.name)
    return xlsx_download({_("Results"): rows}, round_.name)


@require_POST
@staff_required
def record(request: UserRequest, pk: int) -> HttpResponse:
    round_ = get_round(request, pk)
    rows = export_record(request.user, round_, round_.teams.all())
    return csv_download(rows, _("%s, who gave what (staff only)") % round_)
