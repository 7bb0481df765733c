from typing import Self

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from teambuilder.accounts.models import Cohort, Student, User
from teambuilder.evaluations.models import Round
from teambuilder.importing.models import Import
from teambuilder.jobs.models import Job
from teambuilder.web.outgoing import is_protected


def check_addresses(text: str) -> None:
    if not all(map(is_protected, text.split())):
        raise ValidationError(_("An address must start with https://."))


class ToolKey(models.Model):
    """The one key with which we sign requests to platforms. It is kept here so that a backup has it."""

    private_pem = models.TextField()
    public_pem = models.TextField()

    def __str__(self) -> str:
        return self.public_pem


class Platform(models.Model):
    """One registration of Teambuilder in a learning platform."""

    name = models.CharField(_("name"), max_length=100)
    issuer = models.CharField(_("issuer, or platform ID"), max_length=500)
    client_id = models.CharField(_("client ID"), max_length=255)
    deployment_ids = models.CharField(_("deployment IDs"), max_length=2000, help_text=_("With spaces between."))
    login_url = models.CharField(_("authentication address"), max_length=500, validators=[check_addresses])
    token_url = models.CharField(_("access token address"), max_length=500, validators=[check_addresses])
    keys_url = models.CharField(_("public key set address"), max_length=500, validators=[check_addresses])
    other_hosts = models.CharField(
        _("other hosts that we may call"),
        max_length=2000,
        blank=True,
        validators=[check_addresses],
        help_text=_("Where rosters and gradebooks are, if not at a host above. Like https://canvas.example.org"),
    )
    makes_teachers = models.BooleanField(
        _("its teachers need no invitation"),
        default=True,
        help_text=_("They get a teacher’s account here, which sees only their own classes."),
    )
    is_active = models.BooleanField(_("in use"), default=True)

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["issuer", "client_id"], name="one_registration_per_client")]

    def __str__(self) -> str:
        return self.name

    @property
    def registered_urls(self) -> list[str]:
        return [self.login_url, self.token_url, self.keys_url, *self.other_hosts.split()]


class Launch(models.Model):
    """A used nonce. `details` wait here for the one redirect that proves which browser asked for the launch."""

    nonce = models.CharField(max_length=64, unique=True)
    details = models.JSONField(default=dict)
    at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.nonce


class Person(models.Model):
    """The account that a platform's user gets. Someone who teaches one course and takes another has two."""

    platform = models.ForeignKey(Platform, models.CASCADE, related_name="+")
    subject = models.CharField(max_length=255)
    is_teacher = models.BooleanField()
    user = models.ForeignKey(User, models.CASCADE, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["platform", "subject", "is_teacher"], name="one_lti_account")]

    def __str__(self) -> str:
        return self.subject


class CourseQuerySet(models.QuerySet["Course"]):
    def visible_to(self, user: User) -> Self:
        return self if user.is_admin else self.filter(teachers=user)


class Course(models.Model):
    """A platform's course, as of its latest teacher's launch. `teachers` have launched it in that role."""

    platform = models.ForeignKey(Platform, models.CASCADE, related_name="courses")
    context_id = models.CharField(max_length=255)
    title = models.CharField(max_length=200)
    teachers = models.ManyToManyField(User, related_name="+")
    cohort = models.ForeignKey(Cohort, models.SET_NULL, null=True, related_name="lti_courses")
    # Only a cohort that was made for the course is opened to the course's other teachers.
    made_cohort = models.BooleanField(default=False)
    members_url = models.TextField(blank=True)
    columns_url = models.TextField(blank=True)
    scopes = models.JSONField(default=list)
    link_id = models.CharField(max_length=255, blank=True)
    link_title = models.CharField(max_length=200, blank=True)
    link_column_url = models.TextField(blank=True)
    roster_job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")

    objects = CourseQuerySet.as_manager()

    class Meta:
        ordering = ["title", "pk"]
        constraints = [models.UniqueConstraint(fields=["platform", "context_id"], name="one_course_per_context")]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("lti:course", args=[self.pk])


class WaitingRoster(models.Model):
    """A fetched roster whose import is not yet confirmed. `numbers` has each student's, by the platform's id."""

    course = models.OneToOneField(Course, models.CASCADE, related_name="+")
    upload = models.OneToOneField(Import, models.CASCADE, related_name="+")
    numbers = models.JSONField()

    def __str__(self) -> str:
        return str(self.upload)


class Member(models.Model):
    """Which roster row a course's student is."""

    course = models.ForeignKey(Course, models.CASCADE, related_name="members")
    subject = models.CharField(max_length=255, db_index=True)
    student = models.ForeignKey(Student, models.CASCADE, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["course", "subject"], name="one_row_per_member"),
            models.UniqueConstraint(fields=["course", "student"], name="one_member_per_row"),
        ]

    def __str__(self) -> str:
        return self.subject


class Column(models.Model):
    """Where a round's marks go in a course's gradebook. `url` is empty until the worker has made it."""

    course = models.ForeignKey(Course, models.CASCADE, related_name="columns")
    round = models.ForeignKey(Round, models.CASCADE, related_name="+")
    link_id = models.CharField(max_length=255)
    url = models.TextField(blank=True)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["course", "round"], name="one_column_per_round")]

    def __str__(self) -> str:
        return str(self.round)


class Delivery(models.Model):
    """One mark on its way to a gradebook."""

    class Status(models.TextChoices):
        WAITING = "waiting", _("Waiting")
        ARRIVED = "arrived", _("Arrived")
        FAILED = "failed", _("Did not arrive")

    column = models.ForeignKey(Column, models.CASCADE, related_name="deliveries")
    student = models.ForeignKey(Student, models.CASCADE, related_name="+")
    value = models.DecimalField(max_digits=12, decimal_places=4)
    maximum = models.DecimalField(max_digits=12, decimal_places=4)
    status = models.CharField(max_length=10, choices=Status, default=Status.WAITING, db_index=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    due_at = models.DateTimeField(default=timezone.now)
    arrived_at = models.DateTimeField(null=True)
    error = models.TextField(blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["column", "student"], name="one_delivery_per_student")]

    def __str__(self) -> str:
        return f"{self.column}: {self.status}"
