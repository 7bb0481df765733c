"""The pages of those who rate and are rated."""

from uuid import uuid4

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from teambuilder.accounts.access import UserRequest, student_required
from teambuilder.evaluations import answers
from teambuilder.evaluations.feedback import own_result
from teambuilder.evaluations.models import Participant
from teambuilder.evaluations.rating_form import RatingForm
from teambuilder.evaluations.reading import given_by


@never_cache
def rate(request: UserRequest, pk: int) -> HttpResponse:
    rater = _own_place(request, pk)
    form = RatingForm(rater, request.POST if request.method == "POST" else None)
    try:
        if "later" in request.POST:
            answers.save_draft(rater, form.as_draft(), form.loaded_form())
            messages.info(request, _("Your draft is saved. It counts only once you send it."))
            return redirect("portal:home")
        if form.is_valid():
            form.submit()
            return _thanks(request)
    except answers.OutdatedForm as error:
        rater = _own_place(request, pk)
        data = request.POST.copy()
        data["page"], data["revision"] = str(uuid4()), str(rater.revision)
        form = RatingForm(rater, data)
        # Send was pressed twice.
        if form.is_valid() and not form.as_draft() and not rater.draft:
            return _thanks(request)
        advice = _("To keep those, leave this page. To replace them with what is below, send it again.")
        form.add_error(None, [*error.messages, advice])
    except ValidationError as error:
        form.add_error(None, error)
    context = {"rater": rater, "round": rater.team.round, "form": form}
    return render(request, "evaluations/rate.html", context if rater.can_answer else context | given_by(rater))


@require_POST
def keep_draft(request: UserRequest, pk: int) -> HttpResponse:
    """Saves the draft that rating.js sends while the form is being filled in."""
    rater = _own_place(request, pk)
    form = RatingForm(rater, request.POST)
    try:
        answers.save_draft(rater, form.as_draft(), form.loaded_form())
    except answers.OutdatedForm as error:
        return JsonResponse({"saved": False, "message": f"{error.messages[0]} {_('Reload to see them.')}"})
    except ValidationError as error:
        return JsonResponse({"saved": False, "message": error.messages[0]})
    return JsonResponse(
        {"saved": True, "message": _("Draft saved. It counts once you send it.") if rater.draft else ""}
    )


@never_cache
@student_required
def result(request: UserRequest, pk: int) -> HttpResponse:
    place = _own_place(request, pk)
    context = {"place": place, "round": place.team.round, "result": own_result(place)}
    return render(request, "evaluations/result.html", context | given_by(place))


def _own_place(request: UserRequest, pk: int) -> Participant:
    return get_object_or_404(Participant.objects.of(request.user), pk=pk)


def _thanks(request: UserRequest) -> HttpResponse:
    messages.success(request, _("Thank you. Your ratings are sent, and you can change them until the deadline."))
    return redirect("portal:home")
