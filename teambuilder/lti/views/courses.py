"""A teacher's pages for a course: its cohort, its roster and its marks."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.accounts.models import Cohort, User
from teambuilder.accounts.ownership import can_make_cohorts, managed_cohorts, manages
from teambuilder.evaluations.models import Round
from teambuilder.lti import gradebook, rosters
from teambuilder.lti.models import Course, Delivery, WaitingRoster
from teambuilder.web.forms import Picker
from teambuilder.web.listing import listing

LINES_PER_PAGE = 100


class LinkForm(forms.Form):
    name = forms.CharField(label=_("Name of a new class"), max_length=120, required=False)
    cohort = forms.ModelChoiceField(
        Cohort.objects.none(), label=_("Or a cohort that you already have"), required=False, widget=Picker
    )

    def __init__(self, user: User, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["cohort"].queryset = cohorts = managed_cohorts(user)  # type: ignore[attr-defined]
        if not cohorts.exists():
            self.fields["cohort"].widget = forms.HiddenInput()


@staff_required
def courses(request: UserRequest) -> HttpResponse:
    own = Course.objects.visible_to(request.user).select_related("platform", "cohort")
    return render(request, "lti/courses.html", {"rows": listing(request, own, search=["title"])})


@staff_required
def course_page(request: UserRequest, pk: int) -> HttpResponse:
    rosters.settle_rosters()
    course, user = _course(request, pk), request.user
    form = LinkForm(user, request.POST or None, initial={"name": course.title[:120]})
    if form.is_valid():
        try:
            rosters.link_course(course, form.cleaned_data["cohort"] or Cohort(name=form.cleaned_data["name"]), by=user)
        except ValidationError as error:
            form.add_error(None, error.messages)
        else:
            return redirect(course)
    context: dict[str, Any] = {"course": course, "form": form, "can_link": can_make_cohorts(user)}
    if cohort := Cohort.objects.visible_to(user).filter(pk=course.cohort_id or 0).first():
        waiting = WaitingRoster.objects.filter(course=course, upload__finished_at=None)
        rounds = Round.objects.visible_to(user).filter(activity__cohorts=cohort, marking__confirmed_at__isnull=False)
        context |= {
            "cohort": cohort,
            "can_manage": manages(user, cohort),
            "members": course.members.count(),
            "waiting": waiting.filter(upload__owner=user).first(),
            "rounds": rounds.select_related("activity"),
        }
    return render(request, "lti/course.html", context)


@require_POST
@staff_required
def fetch_roster(request: UserRequest, pk: int) -> HttpResponse:
    course = _course(request, pk)
    try:
        rosters.request_roster(course, by=request.user)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    return redirect(course)


@require_POST
@staff_required
def unlink(request: UserRequest, pk: int) -> HttpResponse:
    course = _course(request, pk)
    rosters.unlink_course(course, by=request.user)
    return redirect(course)


@staff_required
def marks(request: UserRequest, pk: int, round_pk: int) -> HttpResponse:
    course = _course(request, pk)
    if not course.cohort:
        raise Http404
    round_ = get_object_or_404(Round.objects.visible_to(request.user), pk=round_pk, activity__cohorts=course.cohort)
    if request.method == "POST":
        try:
            if "start_again" in request.POST:
                gradebook.forget_column(course, round_, by=request.user)
            else:
                gradebook.send_marks(course, round_, request.POST.get("place", ""), by=request.user)
        except ValidationError as error:
            messages.error(request, " ".join(error.messages))
        return redirect(request.path)
    lines = sorted(gradebook.lines_of(course, round_), key=lambda line: line.has_arrived)
    context = {
        "course": course,
        "round": round_,
        "rows": {"page": Paginator(lines, LINES_PER_PAGE).get_page(request.GET.get("page"))},
        "total": sum(bool(line.mark) for line in lines),
        "arrived": sum(line.has_arrived for line in lines),
        "to_send": sum(line.needs_sending for line in lines),
        "is_sending": any(line.delivery and line.delivery.status == Delivery.Status.WAITING for line in lines),
        "has_column": course.columns.filter(round=round_).exists(),
        "places": gradebook.column_choices(course),
    }
    return render(request, "lti/marks.html", context)


def _course(request: UserRequest, pk: int) -> Course:
    return get_object_or_404(Course.objects.visible_to(request.user), pk=pk)
