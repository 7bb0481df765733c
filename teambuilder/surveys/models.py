"""Surveys, their questions, and who has answered. The answers themselves are values of the cohorts' fields."""

from typing import Self

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from teambuilder.accounts.models import Student, User
from teambuilder.collection.models import Activity, Field, FieldType
from teambuilder.collection.ready_texts import in_readers_language

SCALE_STEPS = 5


def _default_names() -> list[str]:
    return [str(_("Team survey"))]


class SurveyQuerySet(models.QuerySet["Survey"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(activity__in=Activity.objects.visible_to(user))

    def taking_answers(self) -> Self:
        return self.filter(opened_at__isnull=False, deadline__gt=timezone.now())


class Survey(models.Model):
    """The questions that one project or competition asks its students.

    `week` is the Monday of the week by whose clocks free times are converted between time zones. `asked_at` is when
    mail was last asked for: whoever has had none since then, and has not answered, is due one.
    """

    class Status(models.TextChoices):
        DRAFT = "draft", _("Draft")
        OPEN = "open", _("Open")
        CLOSED = "closed", _("Closed")

    activity = models.ForeignKey(Activity, models.CASCADE, related_name="surveys")
    name = models.CharField(_("name"), max_length=200)
    introduction = models.TextField(_("introduction"), max_length=2_000, blank=True)
    deadline = models.DateTimeField(_("deadline"), null=True, blank=True)
    week = models.DateField(null=True, blank=True)
    created_at = models.DateTimeField(auto_now_add=True)
    opened_at = models.DateTimeField(null=True, blank=True)
    asked_at = models.DateTimeField(null=True, blank=True)

    objects = SurveyQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]
        verbose_name, verbose_name_plural = _("survey"), _("surveys")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("surveys:survey", args=[self.pk])

    @property
    def title(self) -> str:
        """The name for students, which is in their own language while it is the default one."""
        return in_readers_language(self.name, _default_names)

    @property
    def status(self) -> "Survey.Status":
        if not self.opened_at:
            return self.Status.DRAFT
        return self.Status.OPEN if self.deadline and self.deadline > timezone.now() else self.Status.CLOSED

    @property
    def is_draft(self) -> bool:
        return self.status == self.Status.DRAFT

    @property
    def is_open(self) -> bool:
        return self.status == self.Status.OPEN

    @property
    def is_closed(self) -> bool:
        return self.status == self.Status.CLOSED

    @property
    def new_build_url(self) -> str:
        return f"{reverse('teams:build_new')}?kind=groups&project={self.activity_id}&survey={self.pk}"


class Kind(models.TextChoices):
    ONE = "one", _("One choice")
    SEVERAL = "several", _("Several choices")
    SCALE = "scale", _("A scale from 1 to 5")
    NUMBER = "number", _("A number")
    TIMES = "times", _("Free times")
    WANTED = "wanted", _("Classmates wanted")
    UNWANTED = "unwanted", _("Classmates not wanted")
    RANKING = "ranking", _("Ranked projects")


class Aim(models.TextChoices):
    """What a build starts by doing with the answers. All but NONE and SECTION are names of criteria."""

    MIX = "mix", _("Spread the answers across the teams")
    ALIKE = "alike", _("Put similar answers together")
    BALANCE = "balance", _("Give every team a similar average")
    NOT_ALONE = "not_alone", _("Leave nobody alone in a minority")
    SECTION = "section", _("Never mix different answers in a team")
    COUNT = "count", _("Give every team someone with each choice")
    MEET = "meet", _("Give every team hours in common")
    WISHES = "wishes", _("Put everyone with someone they named")
    AVOID = "avoid", _("Keep everyone from those they named")
    CHOICES = "choices", _("Give everyone a project high on their list")
    NONE = "none", _("Nothing: I only want to know")


FIELD_TYPES: dict[str, FieldType] = {
    Kind.ONE: FieldType.CATEGORY,
    Kind.SEVERAL: FieldType.CHOICES,
    Kind.SCALE: FieldType.NUMBER,
    Kind.NUMBER: FieldType.NUMBER,
    Kind.TIMES: FieldType.TIMES,
    Kind.WANTED: FieldType.CLASSMATES,
    Kind.UNWANTED: FieldType.CLASSMATES,
    Kind.RANKING: FieldType.RANKING,
}
# The first of each is the default.
AIMS: dict[str, tuple[Aim, ...]] = {
    Kind.ONE: (Aim.MIX, Aim.ALIKE, Aim.NOT_ALONE, Aim.SECTION, Aim.NONE),
    Kind.SEVERAL: (Aim.COUNT, Aim.NONE),
    Kind.SCALE: (Aim.BALANCE, Aim.ALIKE, Aim.MIX, Aim.NONE),
    Kind.NUMBER: (Aim.BALANCE, Aim.ALIKE, Aim.MIX, Aim.NONE),
    Kind.TIMES: (Aim.MEET, Aim.NONE),
    Kind.WANTED: (Aim.WISHES, Aim.NONE),
    Kind.UNWANTED: (Aim.AVOID, Aim.NONE),
    Kind.RANKING: (Aim.CHOICES, Aim.NONE),
}


class Question(models.Model):
    """One question of a survey.

    `options` are its choices, its projects, or the words for a scale's two ends. `sizes` has, for each project, its
    smallest team, its largest, and the most teams, which is null for "enough". `most` is how many classmates or
    projects may be named. `fields` has one field in each cohort, once the survey is open.
    """

    survey = models.ForeignKey(Survey, models.CASCADE, related_name="questions")
    position = models.PositiveIntegerField(default=0)
    kind = models.CharField(_("type"), max_length=12, choices=Kind)
    text = models.CharField(_("question"), max_length=500)
    name = models.CharField(_("short name"), max_length=60)
    options = models.JSONField(default=list, blank=True)
    sizes = models.JSONField(default=list, blank=True)
    most = models.PositiveSmallIntegerField(default=3)
    aim = models.CharField(max_length=12, choices=Aim)
    is_required = models.BooleanField(_("must be answered"), default=False)
    is_sensitive = models.BooleanField(_("sensitive"), default=False)
    fields = models.ManyToManyField(Field, related_name="questions", blank=True)

    class Meta:
        ordering = ["position", "pk"]
        verbose_name, verbose_name_plural = _("question"), _("questions")

    def __str__(self) -> str:
        return self.name

    @property
    def field_type(self) -> FieldType:
        return FIELD_TYPES[self.kind]

    @property
    def audience(self) -> str:
        """Who will see the answer, as the student is told."""
        if self.field_type == FieldType.CLASSMATES:
            return str(_("Only your teachers see this. Nobody is told who named them."))
        if self.kind == Kind.TIMES and not self.is_sensitive:
            return str(_("Your teachers see this. Your teammates will see the hours that you all share."))
        if self.kind == Kind.RANKING:
            return str(_("Your teachers see this. Your teammates will see only the project that you get."))
        return str(_("Only your teachers see this."))


class Response(models.Model):
    """One student's progress. Until `sent_at` it is only a draft, which nobody else sees.

    `shift` is how many minutes their clock was ahead of the site's in the survey's week. `revision` counts the saves,
    and `tab` is the page that made the last, so that an older page cannot overwrite a newer one unnoticed.
    """

    survey = models.ForeignKey(Survey, models.CASCADE, related_name="responses")
    student = models.ForeignKey(Student, models.CASCADE, related_name="survey_responses")
    sent_at = models.DateTimeField(null=True, blank=True)
    entered_by = models.ForeignKey(User, models.SET_NULL, null=True, blank=True, related_name="+")
    time_zone = models.CharField(max_length=64, blank=True)
    shift = models.SmallIntegerField(default=0)
    draft = models.JSONField(default=dict, blank=True)
    revision = models.PositiveIntegerField(default=0)
    tab = models.CharField(max_length=40, blank=True)

    class Meta:
        ordering = ["pk"]
        verbose_name, verbose_name_plural = _("response to a survey"), _("responses to surveys")
        constraints = [models.UniqueConstraint(fields=["survey", "student"], name="one_response_each")]

    def __str__(self) -> str:
        return f"{self.student} in {self.survey}"


class Invitation(models.Model):
    """One message, with the digest of its link. One with no digest only records that no message could or need go."""

    survey = models.ForeignKey(Survey, models.CASCADE, related_name="invitations")
    student = models.ForeignKey(Student, models.CASCADE, related_name="survey_invitations")
    digest = models.CharField(max_length=64, blank=True)
    made_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"invitation of {self.student} to {self.survey}"


class Upload(models.Model):
    """Another tool's export, waiting to be confirmed. With no activity, it is for a new class called `class_name`."""

    owner = models.ForeignKey(User, models.CASCADE, related_name="+")
    activity = models.ForeignKey(Activity, models.CASCADE, null=True, related_name="+")
    class_name = models.CharField(max_length=120, blank=True)
    file_name = models.CharField(max_length=200)
    table = models.JSONField()
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.file_name

    def get_absolute_url(self) -> str:
        return reverse("surveys:import_preview", args=[self.pk])
