"""The pages of those who rate and are rated."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from teambuilder.accounts.access import UserRequest, student_required
from teambuilder.evaluations import answers
from teambuilder.evaluations.models import Participant
from teambuilder.evaluations.rating_form import RatingForm
from teambuilder.evaluations.results import own_result
from teambuilder.evaluations.scales import LEVELS


@never_cache
def rate(request: UserRequest, pk: int) -> HttpResponse:
    rater = get_object_or_404(Participant.objects.of(request.user), pk=pk)
    form = RatingForm(rater, request.POST if request.method == "POST" else None)
    try:
        if "later" in request.POST:
            answers.save_draft(rater, form.as_draft())
            messages.info(request, _("Your draft is saved. It counts only once you send it."))
            return redirect("portal:home")
        if form.is_valid():
            answers.submit_answers(rater, form.verdicts(), form.cleaned_data["private_note"])
            messages.success(
                request, _("Thank you. Your ratings are sent, and you can change them until the deadline.")
            )
            return redirect("portal:home")
    except ValidationError as error:
        form.add_error(None, error)
    context = {"rater": rater, "round": rater.team.round, "form": form, "levels": LEVELS}
    return render(request, "evaluations/rate.html", context)


@require_POST
def keep_draft(request: UserRequest, pk: int) -> HttpResponse:
    rater = get_object_or_404(Participant.objects.of(request.user), pk=pk)
    try:
        answers.save_draft(rater, RatingForm(rater, request.POST).as_draft())
    except ValidationError as error:
        return HttpResponse(error.messages[0])
    return HttpResponse(_("Draft saved. It counts once you send it.") if rater.draft else "")


@never_cache
@student_required
def result(request: UserRequest, pk: int) -> HttpResponse:
    place = get_object_or_404(Participant.objects.of(request.user), pk=pk)
    own = own_result(place)
    means = [(_("Leadership"), "leadership", own.leadership), (_("Cooperation"), "cooperation", own.cooperation)]
    scales = [(label, mean, LEVELS[name][int(mean + 0.5)]) for label, name, mean in means if mean]
    context = {"place": place, "round": place.team.round, "result": own, "scales": scales}
    return render(request, "evaluations/result.html", context)
