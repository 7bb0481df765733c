from datetime import datetime
from typing import Self

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from teambuilder.accounts.models import Cohort, Student, User
from teambuilder.collection.models import Activity, Rating, Team


class RoundQuerySet(models.QuerySet["Round"]):
    def visible_to(self, user: User) -> Self:
        """A round keeps its students even if their cohort leaves the activity, so both are checked."""
        if user.is_admin:
            return self
        foreign = Participant.objects.filter(student__cohort__in=Cohort.objects.exclude(teachers=user))
        rounds = self.filter(activity__in=Activity.objects.visible_to(user))
        return rounds.exclude(models.Exists(foreign.filter(team__round=models.OuterRef("pk"))))


class Round(models.Model):
    """One evaluation of an activity's teams. It stays open past its deadline while anyone has an extension."""

    class Status(models.TextChoices):
        DRAFT = "draft", _("Draft")
        OPEN = "open", _("Open")
        CLOSED = "closed", _("Closed")
        RELEASED = "released", _("Released")

    activity = models.ForeignKey(Activity, models.CASCADE, related_name="rounds")
    name = models.CharField(_("name"), max_length=200)
    status = models.CharField(max_length=10, choices=Status, default=Status.DRAFT, db_index=True)
    deadline = models.DateTimeField(_("deadline"))
    # What the form promised. The school's setting can raise it later, but never lower it.
    min_raters = models.PositiveSmallIntegerField(default=0)
    # The rows that this round wrote; a team may have others.
    ratings = models.ManyToManyField(Rating, related_name="+")

    objects = RoundQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]
        verbose_name, verbose_name_plural = _("evaluation round"), _("evaluation rounds")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("evaluations:round", args=[self.pk])

    @property
    def participants(self) -> "ParticipantQuerySet":
        return Participant.objects.filter(team__round=self)

    @property
    def counts_towards_profiles(self) -> bool:
        return self.status in (self.Status.CLOSED, self.Status.RELEASED)


class RoundTeam(models.Model):
    """A team as it was when the round opened."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="teams")
    source = models.ForeignKey(Team, models.RESTRICT, related_name="evaluated_as")
    name = models.CharField(max_length=200)
    # The teammates' mean of each erased member, tied to nobody. The others' factors are measured against these too.
    erased_means = models.JSONField(default=list)

    class Meta:
        ordering = ["pk"]
        verbose_name, verbose_name_plural = _("team in an evaluation"), _("teams in evaluations")

    def __str__(self) -> str:
        return self.name


class ParticipantQuerySet(models.QuerySet["Participant"]):
    def of(self, user: User) -> Self:
        own = self.filter(coach=user) if user.is_staff else self.filter(student__user=user)
        return own.select_related("team__round__activity", "student", "coach")

    def present(self) -> Self:
        return self.exclude(student=None, coach=None)

    def able_to_answer(self) -> Self:
        now = timezone.now()
        in_time = models.Q(team__round__deadline__gt=now) | models.Q(extended_to__gt=now)
        return self.present().filter(in_time, team__round__status=Round.Status.OPEN)


class Participant(models.Model):
    """A member's or the coach's place in one team of one round.

    The place outlives an erased student: if what they gave went too, the change in a mean would show what it was.
    """

    team = models.ForeignKey(RoundTeam, models.CASCADE, related_name="participants")
    student = models.ForeignKey(Student, models.SET_NULL, null=True, related_name="evaluations")
    coach = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    is_coach = models.BooleanField(default=False)
    # True once the words and ratings of a student who is gone have been cleared.
    is_vacated = models.BooleanField(default=False)
    # Whether they put every erased teammate far below themselves; None if they rated none. It keeps their flags.
    rated_erased_far_below = models.BooleanField(null=True)
    extended_to = models.DateTimeField(null=True)
    answered_at = models.DateTimeField(null=True)
    private_note = models.TextField(blank=True)
    # The form's fields as last typed, until they are sent.
    draft = models.JSONField(default=dict)
    remind_at = models.DateTimeField(null=True, db_index=True)
    reminded_at = models.DateTimeField(null=True)
    # Digests of what this student was first shown. They are never shown a second version to compare it with.
    first_ratings = models.CharField(max_length=64, blank=True)
    first_comments = models.CharField(max_length=64, blank=True)

    objects = ParticipantQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        verbose_name, verbose_name_plural = _("place in an evaluation"), _("places in evaluations")
        constraints = [models.UniqueConstraint(fields=["team", "student"], name="one_place_per_evaluated_team")]

    def __str__(self) -> str:
        return str(self.student or self.coach or (_("A former coach") if self.is_coach else _("An erased student")))

    @property
    def deadline(self) -> datetime:
        return max(filter(None, [self.team.round.deadline, self.extended_to]))

    @property
    def can_answer(self) -> bool:
        return self.team.round.status == Round.Status.OPEN and timezone.now() < self.deadline

    @property
    def address(self) -> str:
        person = self.student or self.coach
        return person.email if person else ""


class Answer(models.Model):
    """What one participant sent about one member, from 1 to 5. Only teachers see it with its rater."""

    rater = models.ForeignKey(Participant, models.CASCADE, related_name="given")
    rated = models.ForeignKey(Participant, models.CASCADE, related_name="received")
    leadership = models.PositiveSmallIntegerField()
    cooperation = models.PositiveSmallIntegerField()
    comment = models.TextField(blank=True)
    comment_held_back = models.BooleanField(default=False)
    set_aside_because = models.CharField(max_length=500, blank=True)

    class Meta:
        ordering = ["rater_id", "rated_id"]
        verbose_name, verbose_name_plural = _("answer in an evaluation"), _("answers in evaluations")
        constraints = [models.UniqueConstraint(fields=["rater", "rated"], name="one_answer_per_pair")]

    def __str__(self) -> str:
        return f"answer {self.pk}"

    @property
    def is_about_self(self) -> bool:
        return self.rater_id == self.rated_id

    @property
    def counts(self) -> bool:
        return not self.is_about_self and not self.set_aside_because

    @property
    def overall(self) -> float:
        return (self.leadership + self.cooperation) / 2
