"""A course's page of grades, and the pages that add, edit and delete a course."""

from django.contrib import messages
from django.db.models import FilteredRelation, Q
from django.db.models.functions import Coalesce
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.accounts.models import Cohort
from teambuilder.collection import teaching
from teambuilder.collection.forms.teaching import CourseForm, GradesForm
from teambuilder.collection.models import Course
from teambuilder.collection.views.editing import deletion_page, form_page, posted, row_id, saved
from teambuilder.collection.views.rosters import own_cohort
from teambuilder.web.listing import listing


def _own_course(request: UserRequest, pk: int) -> Course:
    courses = Course.objects.filter(cohort__in=Cohort.objects.visible_to(request.user))
    return get_object_or_404(courses.select_related("cohort"), pk=pk)


def _list_url(course: Course) -> str:
    name = "attributes:laboratory" if course.kind == Course.Kind.LABORATORY else "attributes:teaching"
    return reverse(name, args=[course.cohort_id])


@staff_required
def course(request: UserRequest, pk: int) -> HttpResponse:
    course = _own_course(request, pk)
    students = course.cohort.students.annotate(own=FilteredRelation("grades", condition=Q(grades__course=course)))
    students = students.annotate(grade=Coalesce("own__value", -1.0), evaluation=Coalesce("own__evaluation", -1.0))
    sorts = {name: name for name in ("name", "number", "grade", "evaluation")}
    rows = listing(request, students, search=["name", "number", "email"], sorts=sorts)
    # The form holds the students that were on the page, even if the order has changed since.
    sent = [row_id(name.removeprefix("value-")) for name in request.POST if name.startswith("value-")]
    by_id = course.cohort.students.in_bulk(sent)
    form = GradesForm(posted(request), course, [by_id[key] for key in sent if key in by_id] if sent else rows.page)
    if saved(form, lambda: teaching.set_grades(course, form.changes(), by=request.user)):
        count = len(form.changes())
        done = ngettext("Saved the grade of %d student.", "Saved the grades of %d students.", count) % count
        messages.success(request, done if count else _("Nothing had changed."))
        return redirect(request.get_full_path())
    context = {"course": course, "rows": rows, "form": form, "list_url": _list_url(course)}
    return render(request, "collection/course.html", context)


@staff_required
def course_new(request: UserRequest, pk: int) -> HttpResponse:
    kind = Course.Kind.LABORATORY if request.GET.get("kind") == Course.Kind.LABORATORY else Course.Kind.THEORY
    course = Course(cohort=own_cohort(request, pk), kind=kind)
    return _course_form(request, course, _("Add a course"), (_list_url(course), course.cohort.name))


@staff_required
def course_edit(request: UserRequest, pk: int) -> HttpResponse:
    course = _own_course(request, pk)
    return _course_form(request, course, _("Edit course"), (course.get_absolute_url(), str(course)))


def _course_form(request: UserRequest, course: Course, title: str, back: tuple[str, str]) -> HttpResponse:
    form = CourseForm(posted(request), instance=course)
    if saved(form, lambda: teaching.save_course(course, by=request.user)):
        messages.success(request, _("Saved “%s”.") % course)
        return redirect(course)
    return form_page(request, form, title, back)


@staff_required
def course_delete(request: UserRequest, pk: int) -> HttpResponse:
    course = _own_course(request, pk)
    return deletion_page(request, course, lambda: teaching.delete_course(course, by=request.user), _list_url(course))
