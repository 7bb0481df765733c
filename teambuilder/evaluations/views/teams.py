"""A teacher's view of who gave what in one team, and what they can do about it."""

from collections import defaultdict

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.accounts.models import Student
from teambuilder.collection.views.editing import posted
from teambuilder.evaluations import answers, people, rounds
from teambuilder.evaluations.forms import DeadlineForm, ReasonForm, evening_after
from teambuilder.evaluations.models import Answer, Participant, Round, RoundTeam
from teambuilder.evaluations.questions import About
from teambuilder.evaluations.reading import worded_answer, worded_replies
from teambuilder.evaluations.record import export_record
from teambuilder.evaluations.results import team_result
from teambuilder.evaluations.views.shared import errors_on, errors_shown, get_place, get_round
from teambuilder.web.downloads import xlsx_download


@staff_required
def team(request: UserRequest, pk: int) -> HttpResponse:
    found = _get_team(request, pk)
    result, questions = team_result(found), found.round.asked_questions
    received = defaultdict(list)
    given = Answer.objects.filter(rater__team=found).select_related("rater__student", "rater__coach")
    for answer in sorted(given, key=lambda each: each.is_about_self):
        received[answer.rated_id].append((answer, worded_answer(questions, answer)))
    figures = [each for each in questions if each.is_figure and each.about == About.TEAMMATES]
    cards = [
        {
            "member": member,
            "means": [(question, member.mean_of(question.key)) for question in figures],
            "received": received[member.participant.pk],
            "general": worded_replies(questions, member.participant.replies),
        }
        for member in result.listed
    ]
    context = {
        "round": found.round,
        "result": result,
        "cards": cards,
        "coach_replies": result.coach and worded_replies(questions, result.coach.replies),
        "following": found.round.teams.filter(pk__gt=pk).first(),
    }
    return render(request, "evaluations/team.html", context)


@require_POST
@staff_required
def record(request: UserRequest, pk: int) -> HttpResponse:
    found = _get_team(request, pk)
    rows = export_record(request.user, found.round, RoundTeam.objects.filter(pk=pk))
    return xlsx_download({_("Record"): rows}, _("%s, who gave what (staff only)") % f"{found.round}, {found}")


@staff_required
def extend(request: UserRequest, pk: int) -> HttpResponse:
    place = get_place(request, pk)
    form = DeadlineForm(posted(request), initial={"deadline": evening_after(3, place.deadline)})
    if form.is_valid():
        with errors_on(form):
            rounds.extend_deadline(request.user, place, form.cleaned_data["deadline"])
            messages.success(request, _("%s has more time.") % place)
            return redirect(place.staff_url)
    context = {"title": _("More time for %s") % place, "submit": _("Give more time"), "round": place.team.round}
    return render(request, "evaluations/deadline.html", {"form": form, "place": place, **context, **_back(place)})


@require_POST
@staff_required
def add_student(request: UserRequest, pk: int, student: int) -> HttpResponse:
    round_ = get_round(request, pk)
    joiner = get_object_or_404(Student.objects.visible_to(request.user), pk=student)
    with errors_shown(request):
        place = people.add_student(request.user, round_, joiner)
        messages.success(request, _("%(name)s now takes part with %(team)s.") % {"name": place, "team": place.team})
    return redirect(round_)


@require_POST
@staff_required
def excuse(request: UserRequest, pk: int) -> HttpResponse:
    place, excused = get_place(request, pk), "bring_back" not in request.POST
    with errors_shown(request):
        people.excuse(request.user, place, excused=excused)
        done = _("%s is excused. No rating from or about them counts.") if excused else _("%s takes part again.")
        messages.success(request, done % place)
    return redirect(place.team.round if "from_round" in request.POST else place.team)


@staff_required
def set_aside(request: UserRequest, pk: int) -> HttpResponse:
    answer = _get_answer(request, pk)
    form = ReasonForm(posted(request))
    if form.is_valid():
        with errors_on(form):
            answers.set_aside(request.user, answer, **form.cleaned_data)
            messages.success(request, _("Set aside. You can undo it here."))
            return redirect(answer.rated.staff_url)
    round_ = answer.rated.team.round
    at_risk = [
        member.participant
        for member in team_result(answer.rated.team).members
        if member.raters == round_.min_raters
        and not member.participant.released_raters
        and any(rating.rater == answer.rater_id for rating in member.counted)
    ]
    context = {
        "title": _("Set a rating aside"),
        "submit": _("Set aside"),
        "answer": answer,
        "replies": worded_answer(round_.asked_questions, answer),
        "round": round_,
        "loses_feedback": answer.rated in at_risk,
        "others_at_risk": [place for place in at_risk if place != answer.rated],
    }
    return render(request, "evaluations/set_aside.html", {"form": form, **context, **_back(answer.rated)})


@require_POST
@staff_required
def count_again(request: UserRequest, pk: int) -> HttpResponse:
    answer = _get_answer(request, pk)
    answers.count_again(request.user, answer)
    return redirect(answer.rated.staff_url)


@require_POST
@staff_required
def hold_back(request: UserRequest, pk: int) -> HttpResponse:
    answer = _get_answer(request, pk)
    answers.hold_back_comment(request.user, answer, held_back="let_through" not in request.POST)
    if (page := request.POST.get("comments_page", "")).isdecimal():
        return redirect(
            f"{reverse('evaluations:comments', args=[answer.rated.team.round_id])}?page={page[:6]}#answer-{pk}"
        )
    return redirect(answer.rated.staff_url)


def _get_team(request: UserRequest, pk: int) -> RoundTeam:
    return get_object_or_404(RoundTeam, pk=pk, round__in=Round.objects.visible_to(request.user))


def _get_answer(request: UserRequest, pk: int) -> Answer:
    return get_object_or_404(Answer, pk=pk, rated__team__round__in=Round.objects.visible_to(request.user))


def _back(place: Participant) -> dict[str, object]:
    return {"back_url": place.staff_url, "back_label": place.team}
