"""What a student sees: only their own rows, and only teams that are published."""

from dataclasses import dataclass

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Prefetch
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from teambuilder.accounts.access import UserRequest, student_required
from teambuilder.accounts.models import Student
from teambuilder.attributes.evidence import student_evidence
from teambuilder.collection.activities import enters_competitions
from teambuilder.collection.models import Activity, Membership, SignUp
from teambuilder.evaluations.models import Participant
from teambuilder.portal import sign_ups
from teambuilder.portal.forms import SignUpForm
from teambuilder.surveys.progress import open_to
from teambuilder.teams.team_notes import notes_on


@dataclass(frozen=True)
class Invitation:
    """An activity that is open for sign-ups, with the student's answer so far."""

    activity: Activity
    student: Student
    answer: SignUp | None


@never_cache
@student_required
def overview(request: UserRequest) -> HttpResponse:
    students = list(request.user.students.select_related("cohort"))
    places = Participant.objects.of(request.user)
    teammates = Prefetch("team__memberships", Membership.objects.select_related("student"))
    seats = Membership.objects.filter(student__in=students).select_related("team__activity", "team__coach")
    context = {
        "students": students,
        "surveys": open_to(students),
        "to_rate": places.able_to_answer().order_by("team__round__deadline"),
        "seats": [
            (seat, notes_on(seat.team, seat.student))
            for seat in sorted(seats.prefetch_related(teammates), key=_newest_first)
        ],
        "feedback": places.to_read().order_by("-pk"),
        "invitations": _invitations(students),
        "has_profile": any(enters_competitions(student.cohort) for student in students),
    }
    return render(request, "portal/overview.html", context)


@never_cache
@student_required
def profile(request: UserRequest) -> HttpResponse:
    students = list(request.user.students.select_related("cohort").order_by("-pk"))
    if not students:
        return redirect("portal:my")
    student = next((row for row in students if str(row.pk) == request.GET.get("of")), students[0])
    context = {"students": students, "evidence": student_evidence(student, as_students_see=True), "has_profile": True}
    return render(request, "portal/profile.html", context)


@never_cache
@student_required
def sign_up(request: UserRequest, activity_pk: int, student_pk: int) -> HttpResponse:
    student = get_object_or_404(request.user.students, pk=student_pk)
    activity = get_object_or_404(student.cohort.activities, pk=activity_pk)
    if not sign_ups.open_activities().filter(pk=activity_pk).exists():
        messages.warning(request, _("%s is not taking sign-ups. Ask your teacher.") % activity)
        return redirect("portal:my")
    before = SignUp.objects.filter(activity=activity, student=student).values("wants_in", "would_avoid").first()
    form = SignUpForm(request.POST if request.method == "POST" else None, initial=dict(before or {}))
    form.fields["would_avoid"].queryset = sign_ups.possible_teammates(student, activity)  # type: ignore[attr-defined]
    if form.is_valid():
        try:
            answer = sign_ups.answer_sign_up(student, activity, **form.cleaned_data)
        except ValidationError as error:
            form.add_error(None, error)
        else:
            done = _("You are signed up for %s.") if answer.wants_in else _("You have opted out of %s.")
            messages.success(request, done % activity)
            return redirect("portal:my")
    context = {
        "title": activity,
        "lead": _("Your teacher builds the teams. You can change your answer while sign-ups are open."),
        "submit": _("Save"),
        "back_url": reverse("portal:my"),
        "back_label": _("Home"),
    }
    return render(request, "form_page.html", {"form": form, **context})


def _invitations(students: list[Student]) -> list[Invitation]:
    answers = {(row.activity_id, row.student_id): row for row in SignUp.objects.filter(student__in=students)}
    return [
        Invitation(activity, student, answers.get((activity.pk, student.pk)))
        for student in students
        for activity in sign_ups.open_activities().filter(cohorts=student.cohort_id)
    ]


def _newest_first(seat: Membership) -> tuple[bool, int]:
    activity = seat.team.activity
    return activity.is_finished, -(activity.starts_on or activity.created_on).toordinal()
