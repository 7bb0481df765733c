"""A student's answer to a project or competition that is open for sign-ups."""

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from teambuilder.accounts.models import Student
from teambuilder.collection.models import Activity, SignUp


def open_activities() -> QuerySet[Activity]:
    return Activity.objects.unfinished().filter(sign_up_open=True).order_by("starts_on", "name")


def possible_teammates(student: Student, activity: Activity) -> QuerySet[Student]:
    others = activity.students.exclude(pk=student.pk)
    return others.order_by("name", "number")


def answer_sign_up(
    student: Student, activity: Activity, *, wants_in: bool, would_avoid: Student | None = None
) -> SignUp:
    if not open_activities().filter(pk=activity.pk, cohorts=student.cohort_id).exists():
        raise ValidationError(_("Sign-ups for %s have closed. Ask your teacher.") % activity)
    if would_avoid and not possible_teammates(student, activity).filter(pk=would_avoid.pk).exists():
        raise ValidationError({"would_avoid": _("Choose someone else who could take part.")})
    answer = {"wants_in": wants_in, "would_avoid": would_avoid if wants_in else None}
    return SignUp.objects.update_or_create(activity=activity, student=student, defaults=answer)[0]
