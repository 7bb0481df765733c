"""The student's form: signed in, by an invitation's link, filled in by a teacher, or as a preview."""

import re
import secrets
from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from teambuilder.accounts.access import UserRequest, staff_required, student_required
from teambuilder.accounts.languages import note_student_language
from teambuilder.accounts.models import Student, User
from teambuilder.surveys import answering
from teambuilder.surveys.forms.answers import AnswerForm, typed_from, typed_in
from teambuilder.surveys.invitations import find_invitation
from teambuilder.surveys.models import Survey
from teambuilder.surveys.views.surveys import own_survey

TAB = re.compile(r"([0-9a-f]{16})-([0-9]{1,9})")


@student_required
def answer(request: UserRequest, pk: int, student_pk: int) -> HttpResponse:
    student = get_object_or_404(request.user.students, pk=student_pk)
    asked = Survey.objects.exclude(opened_at=None).filter(activity__cohorts=student.cohort_id)
    return _students_page(request, get_object_or_404(asked, pk=pk), student)


@login_not_required
def invited(request: HttpRequest, student_pk: int, secret: str) -> HttpResponse:
    """The form behind an invitation's link, which needs no sign-in."""
    if invitation := find_invitation(student_pk, secret):
        note_student_language(request, invitation.student)
        page = _students_page(request, invitation.survey, invitation.student)
    else:
        page = render(request, "surveys/expired.html", status=410)
    # Not "no-referrer", with which browsers hide a form's origin and the CSRF check refuses it.
    page["Referrer-Policy"] = "strict-origin"
    return page


@staff_required
def answer_for(request: UserRequest, pk: int, student_pk: int) -> HttpResponse:
    """The form as a teacher fills it in for a student."""
    survey = own_survey(request, pk)
    student = get_object_or_404(survey.activity.students, pk=student_pk)
    if survey.is_draft:
        return redirect(survey)
    form = _form(request, survey, student, with_draft=False)
    if request.method == "POST" and _send(request, form, student, request.user):
        messages.success(request, _("Saved the answers of %s.") % student)
        return redirect(survey)
    return _page(request, form, for_teacher=True)


@staff_required
def preview(request: UserRequest, pk: int) -> HttpResponse:
    return _page(request, AnswerForm(own_survey(request, pk), None, {}), for_teacher=True)


def _students_page(request: HttpRequest, survey: Survey, student: Student) -> HttpResponse:
    if "draft" in request.POST:
        return HttpResponse(status=204 if _save_draft(request, survey, student) else 409)
    form, refusal = _form(request, survey, student, with_draft=True), answering.refusal(survey, student)
    if request.method == "POST":
        if _send(request, form, student, None):
            return redirect(f"{request.path}?sent")
        # Nothing is lost if the deadline has just passed, and is then extended.
        _save_draft(request, survey, student)
    response = survey.responses.filter(student=student).first()
    was_sent = request.method == "GET" and "sent" in request.GET and response and response.sent_at
    if refusal or was_sent:
        context = {"survey": survey, "student": student, "response": response, "refusal": refusal}
        return render(request, "surveys/finished.html", context | {"zone": form.clock.zone})
    return _page(request, form)


def _form(request: HttpRequest, survey: Survey, student: Student, *, with_draft: bool) -> AnswerForm:
    response = survey.responses.filter(student=student).first()
    if request.method == "POST":
        return AnswerForm(survey, student, typed_in(request.POST, survey))
    draft = response.draft if response and with_draft else {}
    return AnswerForm(survey, student, typed_from(survey, student, response) | draft)


def _tab(request: HttpRequest) -> answering.Tab:
    found = TAB.fullmatch(request.POST.get("tab", ""))
    return answering.Tab(found[1], int(found[2])) if found else answering.Tab(secrets.token_hex(8), 0)


def _save_draft(request: HttpRequest, survey: Survey, student: Student) -> bool:
    try:
        answering.save_draft(survey, student, typed_in(request.POST, survey), _tab(request))
    except answering.OlderTab:
        return False
    return True


def _send(request: HttpRequest, form: AnswerForm, student: Student, teacher: User | None) -> bool:
    zone = form.clock.zone if form.first_grid and form.has_zone else ""
    try:
        answering.send_answers(form.survey, student, form.answers(), zone=zone, tab=_tab(request), teacher=teacher)
    except ValidationError as error:
        form.refuse(error)
        return False
    return True


def _page(request: HttpRequest, form: AnswerForm, **context: Any) -> HttpResponse:
    response = form.survey.responses.filter(student=form.student).first()
    tab = f"{secrets.token_hex(8)}-{response.revision if response else 0}"
    context |= {"form": form, "survey": form.survey, "student": form.student, "response": response, "tab": tab}
    return render(request, "surveys/answer.html", context)
