"""A teacher's pages for one question."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.collection.views.editing import saved
from teambuilder.surveys import questions
from teambuilder.surveys.forms.drafting import QuestionForm
from teambuilder.surveys.models import Kind, Question, Survey
from teambuilder.surveys.ready import ready_questions
from teambuilder.surveys.views.surveys import form_page, own_survey


def _own_question(request: UserRequest, pk: int) -> Question:
    return get_object_or_404(Question, pk=pk, survey__in=Survey.objects.visible_to(request.user))


@staff_required
def new(request: UserRequest, pk: int, start: str) -> HttpResponse:
    """Adds a question. `start` is a type of question, or "ready-" and a ready one's key."""
    survey = own_survey(request, pk)
    starts = {kind: Question(kind=kind) for kind in Kind.values}
    starts[Kind.RANKING] = Question(
        kind=Kind.RANKING, name=_("Project choices"), text=_("Which projects would you like most?"), is_required=True
    )
    starts |= {f"ready-{key}": question for key, question in ready_questions().items()}
    if start not in starts:
        raise Http404
    starts[start].survey = survey
    return _question_page(request, starts[start], _("Add a question"))


@staff_required
def edit(request: UserRequest, pk: int) -> HttpResponse:
    return _question_page(request, _own_question(request, pk), _("Change the question"))


def _question_page(request: UserRequest, question: Question, title: str) -> HttpResponse:
    form = QuestionForm(request.POST or None, question)
    if saved(form, lambda: questions.save_question(form.filled(), by=request.user)):
        return redirect(question.survey)
    lead = question.get_kind_display()
    return form_page(request, question.survey, form=form, title=title, lead=lead, submit=_("Save"))


@require_POST
@staff_required
def move(request: UserRequest, pk: int) -> HttpResponse:
    question = _own_question(request, pk)
    try:
        questions.move_question(question, -1 if "up" in request.POST else 1, by=request.user)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    return redirect(f"{question.survey.get_absolute_url()}#question-{pk}")


@staff_required
def delete(request: UserRequest, pk: int) -> HttpResponse:
    question = _own_question(request, pk)
    if request.method == "POST":
        questions.delete_question(question, by=request.user)
        return redirect(question.survey)
    lead = _("Its field on the roster and any answers to it go with it, for good.")
    title = _("Delete “%s”?") % question
    return form_page(request, question.survey, title=title, lead=lead, submit=_("Delete question"), dangerous=True)
