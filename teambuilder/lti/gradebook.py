"""Sending a round's confirmed marks to a course's gradebook, and knowing which arrived."""

from datetime import timedelta
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, Student, User
from teambuilder.evaluations.marks import ConfirmedMark, confirmed_marks
from teambuilder.evaluations.models import Round
from teambuilder.jobs.execution import Claim
from teambuilder.jobs.models import Job
from teambuilder.jobs.queue import enqueue
from teambuilder.lti.models import Column, Course, Delivery
from teambuilder.lti.platform_calls import MAKE_COLUMNS, SEND_SCORES, CallFailed, Gradebook
from teambuilder.lti.rosters import settle_rosters

RETRY_SECONDS = (10, 60, 300, 1800, 7200, 21600)
# So that a job ends in time even if each call nearly times out, and other people's jobs get their turn.
MARKS_PER_JOB = 50
Status = Delivery.Status


class MarkLine(NamedTuple):
    """A student's confirmed mark, if they still have one, and what was last sent for them."""

    student: Student
    mark: ConfirmedMark | None
    delivery: Delivery | None
    is_member: bool

    @property
    def is_current(self) -> bool:
        mark, sent = self.mark, self.delivery
        return bool(mark and sent and (mark.value, mark.maximum) == (sent.value, sent.maximum))

    @property
    def has_arrived(self) -> bool:
        return bool(self.is_current and self.delivery and self.delivery.status == Status.ARRIVED)

    @property
    def needs_sending(self) -> bool:
        return bool(self.mark) and self.is_member and not self.has_arrived


def lines_of(course: Course, round_: Round) -> list[MarkLine]:
    """A line for each of the course's students who has a confirmed mark in the round, or was once sent one."""
    members = set(course.members.values_list("student", flat=True))
    deliveries = Delivery.objects.filter(column__course=course, column__round=round_).select_related("student")
    sent = {delivery.student_id: delivery for delivery in deliveries}
    lines = [
        MarkLine(mark.student, mark, sent.pop(mark.student.pk, None), mark.student.pk in members)
        for mark in confirmed_marks(round_)
        if mark.student.cohort_id == course.cohort_id
    ]
    return lines + [MarkLine(each.student, None, each, True) for each in sent.values() if each.arrived_at]


def column_choices(course: Course) -> list[str]:
    """Where a round's marks can go: a "new" column, or that of the "link" unless another round's are there."""
    is_free = course.link_column_url and not course.columns.filter(url=course.link_column_url).exists()
    possible = {"new": MAKE_COLUMNS in course.scopes and course.columns_url, "link": is_free}
    return [place for place, is_possible in possible.items() if is_possible and SEND_SCORES in course.scopes]


@transaction.atomic
def send_marks(course: Course, round_: Round, place: str = "", *, by: User) -> int:
    """Queues the marks that have not arrived as they now stand, and returns how many.

    `place` is one of `column_choices`, and counts only the first time.
    """
    settle_rosters()
    course = Course.objects.select_for_update().get(pk=course.pk)
    if not (due := [line.mark for line in lines_of(course, round_) if line.mark and line.needs_sending]):
        raise ValidationError(_("There are no confirmed marks left to send."))
    if not (column := course.columns.filter(round=round_).first()):
        if place not in column_choices(course):
            raise ValidationError(_("Choose a column that the platform lets us write to."))
        url = course.link_column_url if place == "link" else ""
        column = course.columns.create(round=round_, link_id=course.link_id, url=url)
    Delivery.objects.bulk_create(
        [Delivery(column=column, student=mark.student, value=mark.value, maximum=mark.maximum) for mark in due],
        batch_size=500,
        update_conflicts=True,
        update_fields=["value", "maximum", "status", "attempts", "due_at", "error"],
        unique_fields=["column", "student"],
    )
    summary = _("Sent the marks of the round “%(round)s” to the course %(course)s")
    AuditEntry.log(by, "marks", summary % {"round": round_, "course": course})
    _start(column, by)
    return len(due)


@transaction.atomic
def forget_column(course: Course, round_: Round, *, by: User) -> None:
    """Drops the record of where a round's marks went, so that all can be sent again, as after the column's deletion."""
    column = course.columns.select_for_update().filter(round=round_).first()
    if column and column.job and column.job.is_active:
        raise ValidationError(_("Marks are being sent at this moment. Try again shortly."))
    if column:
        column.delete()
        summary = _("Dropped the record of the marks that the round “%(round)s” sent to the course %(course)s")
        AuditEntry.log(by, "marks", summary % {"round": round_, "course": course})


def offer_due_marks() -> None:
    """Starts a job for each column with marks that are due: its next batch, or retries. The scheduler calls this."""
    for column in Column.objects.filter(pk__in=_due().values("column")).exclude(job__status__in=Job.ACTIVE):
        _start(column, column.job.owner if column.job else None)


def execute_sending(claim: Claim) -> None:
    """The job that sends a batch of marks. Each outcome is saved at once, and sending one twice does no harm."""
    if column := Column.objects.filter(job=claim.job).first():
        try:
            _send_batch(column, claim)
        except CallFailed as failure:
            _note_failure(_due().filter(column=column), failure)
        except Exception:
            # Or else the scheduled task would start the same failing job for ever.
            _note_failure(_due().filter(column=column), CallFailed(_("Something went wrong here."), is_temporary=True))
            raise
    with claim.finishing():
        pass


def column_tag(round_id: int) -> str:
    """What marks a round's column in the gradebook. It rests on the secret key, as two sites may share a course."""
    return f"teambuilder-{salted_hmac('lti-column', str(round_id)).hexdigest()[:16]}"


def _send_batch(column: Column, claim: Claim) -> None:
    """Sends the column's next due marks. Raises CallFailed for a fault that the others would meet too."""
    if not (batch := list(_due().filter(column=column).order_by("due_at", "pk")[:MARKS_PER_JOB])):
        return
    gradebook = Gradebook(column.course)
    if not column.url:
        tag = column_tag(column.round_id)
        column.url = gradebook.column(tag, column.round.name, batch[0].maximum, column.link_id)
        Column.objects.filter(pk=column.pk).update(url=column.url)
    subjects = dict(column.course.members.values_list("student", "subject"))
    confirmed = {mark.student.pk: (mark.value, mark.maximum) for mark in confirmed_marks(column.round)}
    for delivery in batch:
        if claim.cancelled():
            return
        # The teacher may send a newer mark meanwhile, which must stay waiting.
        row = Delivery.objects.filter(pk=delivery.pk, due_at=delivery.due_at)
        try:
            subject = subjects.get(delivery.student_id)
            if not subject or confirmed.get(delivery.student_id) != (delivery.value, delivery.maximum):
                raise CallFailed(_("The mark or the roster changed before it was sent."))
            gradebook.send(column.url, subject, delivery.value, delivery.maximum)
        except CallFailed as failure:
            _note_failure(row, failure)
            if failure.is_unanswered:
                raise
        else:
            row.update(status=Status.ARRIVED, arrived_at=timezone.now(), error="")


@transaction.atomic
def _note_failure(deliveries: QuerySet[Delivery], failure: CallFailed) -> None:
    for attempts in sorted(set(deliveries.values_list("attempts", flat=True)), reverse=True):
        rows, values = deliveries.filter(attempts=attempts), {"attempts": attempts + 1, "error": str(failure)}
        if failure.is_temporary and attempts < len(RETRY_SECONDS):
            rows.update(due_at=timezone.now() + timedelta(seconds=RETRY_SECONDS[attempts]), **values)
        else:
            rows.update(status=Status.FAILED, **values)


@transaction.atomic
def _start(column: Column, owner: User | None) -> None:
    """Starts a job for a column unless it has one, so that an older mark cannot overtake a newer one."""
    locked = Column.objects.select_for_update().filter(pk=column.pk).first()
    if locked and not (locked.job and locked.job.is_active):
        Column.objects.filter(pk=column.pk).update(job=enqueue("lti_marks", owner))


def _due() -> QuerySet[Delivery]:
    return Delivery.objects.filter(status=Status.WAITING, due_at__lte=timezone.now())
