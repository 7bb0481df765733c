"""A teacher's pages for a round that has not opened: its settings, its questions and a preview."""

from dataclasses import asdict
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Count
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.accounts.links import count_locked_out
from teambuilder.accounts.models import School, Student, User
from teambuilder.collection.views.editing import posted
from teambuilder.evaluations import rounds
from teambuilder.evaluations.forms import DraftForm, QuestionForm
from teambuilder.evaluations.models import Participant, QuestionSet, Round, RoundTeam
from teambuilder.evaluations.question_sets import offered_sets, save_set
from teambuilder.evaluations.questions import Kind, from_stored
from teambuilder.evaluations.rating_form import RatingForm
from teambuilder.evaluations.views.shared import errors_on, errors_shown, get_round


def contact_warnings(round_: Round) -> dict[str, Any]:
    """The context for evaluations/contact_warnings.html: whether mail is off, and who cannot sign in."""
    members = Student.objects.filter(memberships__team__activity=round_.activity)
    return {"mail_enabled": settings.MAIL_ENABLED, "locked_out": count_locked_out(members)}


def draft_page(request: UserRequest, round_: Round) -> HttpResponse:
    needed = _raters_needed(round_)
    teams = round_.activity.teams.annotate(size=Count("memberships")).filter(size__gt=0)
    rows = list(teams.values_list("size", "coach__is_active"))
    # A student is rated by their teammates and, if one is asked, by the coach.
    raters = [size - 1 + bool(has_coach and round_.asks_coaches) for size, has_coach in rows]
    coaches = list(User.objects.filter(pk__in=teams.values("coach"), is_active=True))
    counted = {question.kind for question in round_.asked_questions if question.counts}
    context = {
        "round": round_,
        "teams": len(rows),
        "students": sum(size for size, _has_coach in rows),
        "coaches": coaches,
        "too_small": sum(count < needed for count in raters),
        "just_enough": raters.count(needed),
        "has_pairs": any(size == 2 for size, _has_coach in rows),
        "min_raters": needed,
        "questions": from_stored(round_.questions),
        "mixes_points": round_.is_marked and Kind.SCALE in counted and Kind.POINTS in counted,
        "sets": offered_sets(request.user),
    }
    try:
        rounds.check_ready(round_)
    except ValidationError as error:
        context["refusal"] = error.messages[0]
    return render(request, "evaluations/draft.html", context | contact_warnings(round_))


@staff_required
def draft_settings(request: UserRequest, pk: int) -> HttpResponse:
    round_ = get_round(request, pk)
    form = DraftForm(round_, posted(request), _raters_needed(round_))
    if form.is_valid():
        with errors_on(form):
            rounds.change_draft(round_, **form.cleaned_data)
            return redirect(round_)
    return render(request, "form_page.html", _form_page(round_, _("Settings"), form))


@staff_required
def question(request: UserRequest, pk: int, number: int = 0) -> HttpResponse:
    """Edits the question with that number, from 1, or adds one."""
    round_ = get_round(request, pk)
    questions = from_stored(round_.questions)
    if number > len(questions):
        raise Http404
    if number and (move := request.POST.get("move")):
        moved = questions.pop(number - 1)
        if move == "up":
            questions.insert(max(0, number - 2), moved)
        with errors_shown(request):
            rounds.change_draft(round_, questions)
        return redirect(f"{round_.get_absolute_url()}#questions")
    initial = asdict(questions[number - 1]) | {"levels": "\n".join(questions[number - 1].levels)} if number else {}
    form = QuestionForm(posted(request), initial=initial)
    if form.is_valid():
        place = number - 1 if number else len(questions)
        with errors_on(form):
            rounds.change_draft(round_, [*questions[:place], form.question(), *questions[place + 1 :]])
            return redirect(f"{round_.get_absolute_url()}#questions")
    title = _("Change the question") if number else _("Add a question")
    return render(request, "evaluations/question.html", _form_page(round_, title, form))


@require_POST
@staff_required
def question_sets(request: UserRequest, pk: int) -> HttpResponse:
    """Saves the round's questions as a set, replaces them by one, or deletes a saved set."""
    round_ = get_round(request, pk)
    with errors_shown(request):
        if "name" in request.POST:
            saved = save_set(request.user, request.POST["name"].replace("\0", ""), round_)
            messages.success(request, _("Saved as “%s”. You can choose it for any new round.") % saved)
        elif (key := request.POST.get("delete", "")) in (sets := offered_sets(request.user)) and key.isdecimal():
            get_object_or_404(QuestionSet, pk=key, owner=request.user).delete()
            messages.success(request, _("The set is deleted. Rounds keep their own copy."))
        elif offer := sets.get(request.POST.get("use", "")):
            rounds.change_draft(round_, offer.questions, profile_scales=offer.profile_scales)
        else:
            raise ValidationError(_("There is no such set of questions."))
    return redirect(round_)


@staff_required
def preview(request: UserRequest, pk: int) -> HttpResponse:
    """The form as a student in a made-up team gets it."""
    round_ = get_round(request, pk)
    round_.min_raters = _raters_needed(round_)
    team = RoundTeam(round=round_, name=_("Example team"))
    names = [_("First teammate"), _("Second teammate"), _("Yourself")]
    members = [Participant(pk=n, team=team, student=Student(name=name)) for n, name in enumerate(names, start=1)]
    context = {"round": round_, "rater": members[-1], "form": RatingForm(members[-1], members=members)}
    return render(request, "evaluations/preview.html", context)


def _raters_needed(round_: Round) -> int:
    return max(round_.min_raters, School.current().min_raters)


def _form_page(round_: Round, title: str, form: object) -> dict[str, object]:
    return {
        "title": title,
        "form": form,
        "submit": _("Save"),
        "back_url": round_.get_absolute_url(),
        "back_label": round_,
    }
