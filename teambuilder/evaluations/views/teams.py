"""A teacher's view of who gave what in one team, and what they can do about it."""

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.evaluations import answers, rounds
from teambuilder.evaluations.models import Answer, Participant, Round, RoundTeam
from teambuilder.evaluations.results import team_results
from teambuilder.evaluations.views.rounds import DeadlineForm


class ReasonForm(forms.Form):
    reason = forms.CharField(
        label=_("Reason"), max_length=answers.MAX_REASON, help_text=_("Only the cohort’s teachers and admins see it.")
    )


@staff_required
def team(request: UserRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(RoundTeam, pk=pk, round__in=Round.objects.visible_to(request.user))
    (result,) = team_results(RoundTeam.objects.filter(pk=pk))
    following = found.round.teams.filter(pk__gt=pk).first()
    return render(request, "evaluations/team.html", {"round": found.round, "result": result, "following": following})


@staff_required
def extend(request: UserRequest, pk: int) -> HttpResponse:
    places = Participant.objects.present().filter(team__round__in=Round.objects.visible_to(request.user))
    place = get_object_or_404(places, pk=pk)
    form = DeadlineForm(request, place.deadline, days=3)
    if form.is_valid():
        try:
            rounds.extend_deadline(request.user, place, form.cleaned_data["deadline"])
            messages.success(
                request, _("%s has more time. The round stays open until then, or until you close it.") % place
            )
            return redirect(_url_of(place))
        except ValidationError as error:
            form.add_error(None, error)
    context = {"title": _("More time for %s") % place, "submit": _("Give more time"), "round": place.team.round}
    return render(request, "evaluations/deadline.html", {"form": form, **context, **_back(place)})


@staff_required
def set_aside(request: UserRequest, pk: int) -> HttpResponse:
    answer = _get_answer(request, pk)
    form = ReasonForm(request.POST or None)
    if form.is_valid():
        try:
            answers.set_aside(request.user, answer, form.cleaned_data["reason"])
            messages.success(request, _("The rating no longer counts."))
            return redirect(_url_of(answer.rated))
        except ValidationError as error:
            form.add_error(None, error)
    context = {"title": _("Set a rating aside"), "submit": _("Set aside"), "answer": answer}
    return render(request, "evaluations/set_aside.html", {"form": form, **context, **_back(answer.rated)})


@require_POST
@staff_required
def count_again(request: UserRequest, pk: int) -> HttpResponse:
    answer = _get_answer(request, pk)
    answers.count_again(request.user, answer)
    return redirect(_url_of(answer.rated))


@require_POST
@staff_required
def hold_back(request: UserRequest, pk: int) -> HttpResponse:
    answer = _get_answer(request, pk)
    answers.hold_back_comment(request.user, answer, held_back="let_through" not in request.POST)
    return redirect(_url_of(answer.rated))


def _get_answer(request: UserRequest, pk: int) -> Answer:
    return get_object_or_404(Answer, pk=pk, rated__team__round__in=Round.objects.visible_to(request.user))


def _url_of(place: Participant) -> str:
    return f"{reverse('evaluations:team', args=[place.team_id])}#member-{place.pk}"


def _back(place: Participant) -> dict[str, object]:
    return {"back_url": _url_of(place), "back_label": place.team}
