"""A teacher's pages for running a round."""

from collections import Counter
from collections.abc import Callable

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Count, Q
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.accounts.models import User
from teambuilder.collection.views.editing import posted, row_id
from teambuilder.evaluations import marks, rounds
from teambuilder.evaluations.feedback import Visibility
from teambuilder.evaluations.forms import AS_BEFORE, DeadlineForm, ReleaseForm, RoundForm, evening_after
from teambuilder.evaluations.models import Answer, Participant, Round
from teambuilder.evaluations.questions import from_stored
from teambuilder.evaluations.results import round_results
from teambuilder.evaluations.views.shared import errors_on, errors_shown, get_round
from teambuilder.web.listing import listing

COPIED_SETTINGS = ("profile_scales", "instructions", "asks_coaches", "only_answerers_see")
STEPS: dict[str, tuple[Callable[[User, Round], None], object]] = {
    "open": (rounds.open_round, _("The round is open. Everyone who is asked finds the form on their home page.")),
    "close": (rounds.close_round, _("The round is closed.")),
    "release": (rounds.release_round, _("Released. Students with enough raters can now see their results.")),
}


@staff_required
def round_list(request: UserRequest) -> HttpResponse:
    place = "teams__participants"
    present = Q(**{f"{place}__student__isnull": False}) | Q(**{f"{place}__coach__isnull": False})
    present &= Q(**{f"{place}__is_excused": False})
    visible = (
        Round.objects.visible_to(request.user)
        .select_related("activity")
        .annotate(asked=Count(place, filter=present), answered=Count(f"{place}__answered_at", filter=present))
        .order_by("-pk")
    )
    context = {
        "rows": listing(request, visible, search=["name", "activity__name"]),
        "coaching": Participant.objects.of(request.user).able_to_answer(),
    }
    return render(request, "evaluations/rounds.html", context)


@staff_required
def round_new(request: UserRequest) -> HttpResponse:
    chosen = row_id(request.GET.get("project") or request.GET.get("competition"))
    form = RoundForm(request.user, posted(request), chosen)
    if form.is_valid():
        with errors_on(form):
            return redirect(_create(request.user, form))
    activity = form.activities.filter(pk=chosen).first()
    context = {
        "title": _("New evaluation round"),
        "lead": _(
            "Teammates rate each other, for feedback and, if you wish, for marks. Nobody is asked until it opens."
        ),
        "submit": _("Continue"),
        "back_url": activity.get_absolute_url() if activity else reverse("evaluations:rounds"),
        "back_label": activity or _("Evaluations"),
        "has_teams": form.activities.exists(),
    }
    return render(request, "evaluations/round_new.html", {"form": form, **context})


def _create(user: User, form: RoundForm) -> Round:
    given = dict(form.cleaned_data)
    key = given.pop("question_set")
    if key == AS_BEFORE:
        last = Round.objects.visible_to(user).filter(activity=given["activity"]).first()
        if last is None:
            raise ValidationError({"question_set": _("It has had no round yet. Choose some questions.")})
        copied = {name: getattr(last, name) for name in COPIED_SETTINGS}
        return rounds.create_round(**given, **copied, questions=from_stored(last.questions))
    offer = form.sets[key or "profile"]
    return rounds.create_round(**given, questions=offer.questions, profile_scales=offer.profile_scales)


@require_POST
@staff_required
def take_step(request: UserRequest, pk: int, step: str) -> HttpResponse:
    """Opens, closes, releases or deletes a round, or reminds those who have not answered."""
    round_ = get_round(request, pk)
    with errors_shown(request):
        if step == "delete":
            rounds.delete_round(request.user, round_)
            messages.success(request, _("The round is deleted."))
            return redirect("evaluations:rounds")
        if step == "remind":
            sent = rounds.send_reminders(round_)
            text = ngettext("%d reminder is on its way.", "%d reminders are on their way.", sent) % sent
            nobody = _("Everyone with an address has answered, or was reminded within the last hour.")
            messages.info(request, text if sent else nobody)
        elif step in STEPS:
            act, done = STEPS[step]
            act(request.user, round_)
            messages.success(request, str(done))
        else:
            raise Http404
    return redirect(round_)


@staff_required
def deadline(request: UserRequest, pk: int) -> HttpResponse:
    round_ = get_round(request, pk)
    reopens = round_.counts_towards_profiles
    suggested = round_.deadline if round_.deadline > timezone.now() else evening_after(3)
    form = DeadlineForm(posted(request), initial={"deadline": suggested})
    if form.is_valid():
        with errors_on(form):
            rounds.set_deadline(request.user, round_, form.cleaned_data["deadline"])
            return redirect(round_)
    context = {
        "title": _("Reopen the round") if reopens else _("Change the deadline"),
        "submit": _("Reopen") if reopens else _("Save"),
        "back_url": round_.get_absolute_url(),
        "back_label": round_,
    }
    return render(request, "evaluations/deadline.html", {"form": form, "round": round_, **context})


@staff_required
def release(request: UserRequest, pk: int) -> HttpResponse:
    round_ = get_round(request, pk)
    is_first = not (round_.shows_feedback or round_.shows_marks)
    initial = {"scores": round_.shows_scores or is_first, "comments": round_.shows_comments or is_first}
    has_marks = marks.confirmed_rows(round_).exists()
    # The link “Release the marks” adds this to the address.
    initial["marks"] = round_.shows_marks or (has_marks and "marks" in request.GET)
    form = ReleaseForm(posted(request), initial=initial)
    if not round_.is_marked:
        del form.fields["marks"]
    elif not has_marks:
        form.fields["marks"].disabled = True
        form.fields["marks"].help_text = _("Confirm the marks first. You can release them later.")
    if form.is_valid():
        with errors_on(form):
            rounds.release_round(request.user, round_, **form.cleaned_data)
            messages.success(request, _("Saved. Students see just what you chose."))
            return redirect(round_)
    visibilities = Counter(member.visibility_on_release for team in round_results(round_) for member in team.members)
    context = {
        "title": _("Release to students"),
        "submit": _("Release"),
        "back_url": round_.get_absolute_url(),
        "back_label": round_,
        "visibilities": {visibility.value: visibilities[visibility] for visibility in Visibility},
        "extended": round_.participants.able_to_answer().count(),
        "corrected": Answer.objects.filter(rater__team__round=round_, is_corrected=True).count(),
    }
    return render(request, "evaluations/release.html", {"form": form, "round": round_, **context})
