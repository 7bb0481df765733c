"""A teacher's pages for a survey as a whole."""

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.accounts.links import count_locked_out
from teambuilder.collection.views.activities import own_activity
from teambuilder.collection.views.editing import saved
from teambuilder.surveys import services
from teambuilder.surveys.forms.drafting import DeadlineForm, NewSurveyForm, SurveyForm
from teambuilder.surveys.models import Kind, Survey
from teambuilder.surveys.progress import Turnout, summarise
from teambuilder.surveys.ready import ready_questions
from teambuilder.web.listing import listing


def own_survey(request: UserRequest, pk: int) -> Survey:
    return get_object_or_404(Survey.objects.visible_to(request.user).select_related("activity"), pk=pk)


def form_page(request: UserRequest, survey: Survey, **context: object) -> HttpResponse:
    return render(request, "form_page.html", {"back_url": survey.get_absolute_url(), "back_label": survey, **context})


@staff_required
def surveys(request: UserRequest, activity_pk: int) -> HttpResponse:
    """An activity's surveys, and a form for a new one."""
    activity, made = own_activity(request, activity_pk), list[Survey]()
    form = NewSurveyForm(request.POST if request.method == "POST" else None)
    if saved(form, lambda: made.append(services.create_survey(activity, by=request.user, questions=form.chosen()))):
        return redirect(made[0])
    return render(request, "surveys/surveys.html", {"activity": activity, "form": form})


@staff_required
def survey(request: UserRequest, pk: int) -> HttpResponse:
    survey = own_survey(request, pk)
    turnout, questions = Turnout.of(survey), list(survey.questions.all())
    groups = {"waiting": turnout.waiting, "answered": turnout.answered, "out": turnout.opted_out}
    show = request.GET.get("show", "")
    show = show if show in groups else "waiting" if turnout.waiting else "answered"
    students = survey.activity.students
    rows = listing(request, students.filter(pk__in=groups[show]).order_by("name", "pk"), search=["name", "number"])
    sent = survey.responses.filter(student__in=[student.pk for student in rows.page]).exclude(sent_at=None)
    responses = {response.student_id: response for response in sent.select_related("entered_by")}
    names = {question.name for question in questions}
    context = {
        "survey": survey,
        "activity": survey.activity,
        "turnout": turnout,
        "summaries": [summarise(question, turnout) for question in questions],
        "ready": {key: question for key, question in ready_questions().items() if question.name not in names},
        "kinds": Kind.choices,
        "show": show,
        "rows": rows,
        "people": [(student, responses.get(student.pk)) for student in rows.page],
        "locked_out": [] if survey.is_closed else count_locked_out(students.filter(pk__in=turnout.waiting)),
        "mail_enabled": settings.MAIL_ENABLED,
        "site_url": settings.SITE_URL,
    }
    return render(request, "surveys/survey.html", context)


@staff_required
def edit(request: UserRequest, pk: int) -> HttpResponse:
    survey = own_survey(request, pk)
    form = SurveyForm(request.POST or None, initial={"name": survey.name, "introduction": survey.introduction})
    if saved(form, lambda: services.change_survey(survey, by=request.user, **form.cleaned_data)):
        return redirect(survey)
    return form_page(request, survey, form=form, title=_("Name and introduction"), submit=_("Save"))


@staff_required
def deadline(request: UserRequest, pk: int) -> HttpResponse:
    """Opens a draft, or moves the deadline."""
    survey = own_survey(request, pk)
    form = DeadlineForm(request.POST or None, survey)
    change = services.open_survey if survey.is_draft else services.change_survey
    title = {"draft": _("Open the survey"), "open": _("Change the deadline"), "closed": _("Reopen the survey")}
    context = {"title": title[survey.status], "submit": _("Save") if survey.is_open else title[survey.status]}
    if saved(form, lambda: change(survey, by=request.user, **form.cleaned_data)):
        messages.success(request, _("The survey is open. Students find it on their home page."))
        return redirect(survey)
    lead = _("Students can answer, and change their answers, until the deadline.")
    return form_page(request, survey, form=form, lead=lead, **context)


@require_POST
@staff_required
def step(request: UserRequest, pk: int, name: str) -> HttpResponse:
    """Sends reminders, or closes the survey."""
    survey = own_survey(request, pk)
    steps = {
        "remind": (services.remind, _("Reminders are on their way to those who have not answered.")),
        "close": (services.close_survey, _("The survey is closed. You can still answer for a student.")),
    }
    if name not in steps:
        raise Http404
    take, done = steps[name]
    try:
        take(survey, by=request.user)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    else:
        messages.success(request, done)
    return redirect(survey)


@staff_required
def delete(request: UserRequest, pk: int) -> HttpResponse:
    survey = own_survey(request, pk)
    if request.method == "POST":
        services.delete_survey(survey, by=request.user)
        messages.success(request, _("Deleted “%s”.") % survey)
        return redirect(survey.activity)
    lead = _("Its questions, their fields on the roster and every answer go with it, for good. Teams stay.")
    return form_page(
        request, survey, title=_("Delete this survey?"), lead=lead, submit=_("Delete survey"), dangerous=True
    )
