"""Teams that students start. Each is a `Group` here, since a `Team` is one that has been published."""

from typing import Self

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from teambuilder.accounts.models import Student, User
from teambuilder.collection.models import Activity

MOST_MEMBERS = 50
SIZES = [MinValueValidator(1), MaxValueValidator(MOST_MEMBERS)]


class Terms(models.Model):
    """How students may start teams for one activity. With no such row, they may not."""

    activity = models.OneToOneField(Activity, models.CASCADE, related_name="starting_terms")
    is_allowed = models.BooleanField(_("students can start and change teams"), default=True)
    smallest = models.PositiveSmallIntegerField(_("smallest team"), default=2, validators=SIZES)
    largest = models.PositiveSmallIntegerField(_("largest team"), default=4, validators=SIZES)
    closes_on = models.DateField(_("last day"), null=True, blank=True)

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(smallest__gte=1), name="a_team_has_someone")]

    def __str__(self) -> str:
        return f"terms of {self.activity}"

    def clean(self) -> None:
        if self.smallest and self.largest and self.smallest > self.largest:
            raise ValidationError({"smallest": _("This cannot be above the largest team.")})

    @property
    def is_open(self) -> bool:
        is_late = self.closes_on is not None and self.closes_on < timezone.localdate()
        return self.is_allowed and not is_late and not self.activity.is_finished

    def wants_nobody_else(self, members: int, *, has_room: bool) -> bool:
        """Whether a build should leave a team of this size as it is."""
        return members >= self.largest or (not has_room and members >= self.smallest)


class GroupQuerySet(models.QuerySet["Group"]):
    def non_empty(self) -> Self:
        """The groups that have members. Deleting a student can leave one empty until the activity's next change."""
        return self.filter(models.Exists(Member.objects.filter(group=models.OuterRef("pk"))))

    def with_members(self) -> Self:
        members = models.Prefetch("members", Member.objects.select_related("student").defer("student__tags"))
        return self.non_empty().select_related("coach").prefetch_related(members, "activity__starting_terms")

    def taught_by(self, user: User) -> Self:
        return self.filter(activity__in=Activity.objects.visible_to(user))

    def visible_to(self, user: User) -> Self:
        """The groups that a member of staff may see: as the activity's teacher, or as the coach who was asked."""
        return self.filter(models.Q(activity__in=Activity.objects.visible_to(user)) | models.Q(coach=user))


class Group(models.Model):
    """A team that students started, until it is published.

    `version` counts its changes, so that nobody approves what they have not seen. `needs_teacher` is set once a teacher
    has sent it back, so that a coach cannot overrule them.
    """

    class Status(models.TextChoices):
        FORMING = "forming", _("Forming")
        WAITING = "waiting", _("Waiting for approval")
        APPROVED = "approved", _("Approved")
        SENT_BACK = "sent_back", _("Sent back")

    activity = models.ForeignKey(Activity, models.CASCADE, related_name="started_teams")
    name = models.CharField(_("team name"), max_length=60)
    has_room = models.BooleanField(_("We have room for others"), default=True)
    status = models.CharField(max_length=10, choices=Status, default=Status.FORMING)
    coach = models.ForeignKey(User, models.SET_NULL, null=True, blank=True, related_name="+")
    reason = models.CharField(max_length=500, blank=True)
    decided_by = models.ForeignKey(User, models.SET_NULL, null=True, blank=True, related_name="+")
    needs_teacher = models.BooleanField(default=False)
    changed_since_approval = models.BooleanField(default=False)
    version = models.PositiveIntegerField(default=0)
    changed_at = models.DateTimeField(default=timezone.now)

    objects = GroupQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        verbose_name, verbose_name_plural = _("team that students started"), _("teams that students started")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("starters:group", args=[self.pk])

    @property
    def terms(self) -> Terms:
        return self.activity.starting_terms

    @property
    def students(self) -> list[Student]:
        return [member.student for member in self.members.all()]

    @property
    def is_approved(self) -> bool:
        return self.status == self.Status.APPROVED

    @property
    def free_seats(self) -> int:
        return max(0, self.terms.largest - len(self.members.all()))

    @property
    def wants_nobody_else(self) -> bool:
        return self.terms.wants_nobody_else(len(self.members.all()), has_room=self.has_room)

    def save_change(self) -> None:
        self.version, self.changed_at = self.version + 1, timezone.now()
        self.save()


class Member(models.Model):
    """A student's place in a group.

    Seats are numbered up to the largest size, so the database itself refuses two people for the last one. Someone on
    two rosters is stored as their first row, so that it refuses them a second group too.
    """

    group = models.ForeignKey(Group, models.CASCADE, related_name="members")
    activity = models.ForeignKey(Activity, models.CASCADE, related_name="+")
    student = models.ForeignKey(Student, models.CASCADE, related_name="started_seats")
    seat = models.PositiveSmallIntegerField()

    class Meta:
        ordering = ["pk"]
        verbose_name, verbose_name_plural = _("place in a started team"), _("places in started teams")
        constraints = [
            models.UniqueConstraint(fields=["activity", "student"], name="one_started_team_each"),
            models.UniqueConstraint(fields=["group", "seat"], name="one_member_per_seat"),
        ]

    def __str__(self) -> str:
        return f"{self.student} in {self.group}"


class Offer(models.Model):
    """An invitation, a request to join, or a request for approval.

    It outlives its group, so that starting anew resets no limit. `student` is who would join. A request for approval
    has none, but may have a `coach`.
    """

    class Kind(models.TextChoices):
        INVITATION = "invitation"
        REQUEST = "request"
        APPROVAL = "approval"

    class Status(models.TextChoices):
        OPEN = "open"
        ACCEPTED = "accepted"
        DECLINED = "declined"
        WITHDRAWN = "withdrawn"

    activity = models.ForeignKey(Activity, models.CASCADE, related_name="+")
    group = models.ForeignKey(Group, models.SET_NULL, null=True, related_name="offers")
    kind = models.CharField(max_length=10, choices=Kind)
    status = models.CharField(max_length=10, choices=Status, default=Status.OPEN)
    sender = models.ForeignKey(Student, models.SET_NULL, null=True, related_name="+")
    student = models.ForeignKey(Student, models.CASCADE, null=True, related_name="+")
    coach = models.ForeignKey(User, models.CASCADE, null=True, related_name="+")
    sent_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["group", "student"], condition=models.Q(status="open"), name="one_open_offer_each"
            )
        ]

    def __str__(self) -> str:
        return f"{self.kind} {self.pk}"

    def end(self, status: "Offer.Status") -> None:
        self.status = status
        self.save(update_fields=["status"])
