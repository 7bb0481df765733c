"""The pages that add, edit and delete a cohort, and that add and edit a student."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from teambuilder.accounts.access import UserRequest, cohort_maker_required, managed_cohort, staff_required
from teambuilder.accounts.models import Cohort, Student
from teambuilder.collection import rosters
from teambuilder.collection.forms.rosters import CohortForm, StudentForm
from teambuilder.collection.views.editing import deletion_page, form_page, posted, saved


def own_cohort(request: UserRequest, pk: int) -> Cohort:
    """The cohort, or 404 if the user does not teach it."""
    return get_object_or_404(Cohort.objects.visible_to(request.user), pk=pk)


def own_student(request: UserRequest, pk: int) -> Student:
    return get_object_or_404(Student.objects.visible_to(request.user).select_related("cohort"), pk=pk)


@cohort_maker_required
def cohort_new(request: UserRequest) -> HttpResponse:
    return _cohort_form(request, Cohort(), _("Add a cohort"), (reverse("attributes:cohorts"), _("Cohorts")))


@staff_required
def cohort_edit(request: UserRequest, pk: int) -> HttpResponse:
    cohort = own_cohort(request, pk)
    return _cohort_form(request, cohort, _("Edit cohort"), (cohort.get_absolute_url(), cohort.name))


def _cohort_form(request: UserRequest, cohort: Cohort, title: str, back: tuple[str, str]) -> HttpResponse:
    form = CohortForm(posted(request), instance=cohort, user=request.user)
    if saved(form, lambda: rosters.save_cohort(cohort, by=request.user, teachers=form.cleaned_data.get("teachers"))):
        messages.success(request, _("Saved “%s”.") % cohort)
        return redirect(cohort)
    return form_page(request, form, title, back)


@cohort_maker_required
def cohort_delete(request: UserRequest, pk: int) -> HttpResponse:
    cohort = managed_cohort(request, pk)
    note = _("Projects and competitions that it shares with other cohorts stay, without its students.")
    return deletion_page(
        request, cohort, lambda: rosters.delete_cohort(cohort, by=request.user), "attributes:cohorts", note
    )


@staff_required
def student_new(request: UserRequest, pk: int) -> HttpResponse:
    cohort = own_cohort(request, pk)
    return _student_form(request, Student(cohort=cohort), _("Add a student"), (cohort.get_absolute_url(), cohort.name))


@staff_required
def student_edit(request: UserRequest, pk: int) -> HttpResponse:
    student = own_student(request, pk)
    return _student_form(request, student, _("Edit student"), (student.get_absolute_url(), str(student)))


def _student_form(request: UserRequest, student: Student, title: str, back: tuple[str, str]) -> HttpResponse:
    form = StudentForm(posted(request), instance=student)
    if saved(form, lambda: rosters.save_student(form.save(commit=False), by=request.user)):
        messages.success(request, _("Saved %s.") % student)
        return redirect(student)
    return form_page(request, form, title, back)
