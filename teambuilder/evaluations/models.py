"""Rounds, the teams and people in them, their answers and their marks."""

from datetime import datetime
from decimal import Decimal
from functools import cached_property
from typing import Any, Self

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from teambuilder.accounts.models import Cohort, Student, User
from teambuilder.collection.models import Activity, Rating, Team
from teambuilder.evaluations.questions import (
    PROFILE_KEYS,
    About,
    Kind,
    ProfileScales,
    Question,
    figures_in,
    from_stored,
    profile_scales,
    words_in,
)
from teambuilder.evaluations.ready import translated


class RoundQuerySet(models.QuerySet["Round"]):
    def visible_to(self, user: User) -> Self:
        """The rounds that a member of staff may see.

        A round keeps its students even if their cohort leaves the activity, so both are checked.
        """
        if user.is_admin:
            return self
        foreign = Participant.objects.filter(student__cohort__in=Cohort.objects.exclude(teachers=user))
        rounds = self.filter(activity__in=Activity.objects.visible_to(user))
        return rounds.exclude(models.Exists(foreign.filter(team__round=models.OuterRef("pk"))))


class Round(models.Model):
    """One evaluation of an activity's teams. It stays open past its deadline while anyone has an extension.

    What students are shown follows the `shows_` fields, not the status, so reopening hides nothing.
    """

    class Status(models.TextChoices):
        DRAFT = "draft", _("Draft")
        OPEN = "open", _("Open")
        CLOSED = "closed", _("Closed")
        RELEASED = "released", _("Released")

    activity = models.ForeignKey(Activity, models.CASCADE, related_name="rounds")
    name = models.CharField(_("name"), max_length=200)
    status = models.CharField(max_length=10, choices=Status, default=Status.DRAFT, db_index=True)
    deadline = models.DateTimeField(_("deadline"))
    opens_at = models.DateTimeField(null=True)
    instructions = models.TextField(blank=True)
    questions = models.JSONField(default=list)
    profile_scales = models.CharField(max_length=10, choices=ProfileScales, default=ProfileScales.COUNTED)
    # Whether the form says that marks may follow. Only then can they, since a mark is less anonymous than a band.
    is_marked = models.BooleanField(default=True)
    # Opened by release 1.0.0, so its pages keep the contribution factor.
    predates_marks = models.BooleanField(default=False)
    asks_coaches = models.BooleanField(default=True)
    only_answerers_see = models.BooleanField(default=False)
    shows_scores = models.BooleanField(default=False)
    shows_comments = models.BooleanField(default=False)
    shows_marks = models.BooleanField(default=False)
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

    @property
    def shows_feedback(self) -> bool:
        return self.shows_scores or self.shows_comments

    @property
    def asks_profile_scales(self) -> bool:
        return self.profile_scales != ProfileScales.OFF

    @property
    def asked_questions(self) -> list[Question]:
        """Every question of the form, with the ready-made ones in the reader's language."""
        return [*profile_scales(self.profile_scales), *map(translated, from_stored(self.questions))]

    def questions_about(self, *subjects: str) -> list[Question]:
        return [question for question in self.asked_questions if question.about in subjects]

    @property
    def has_points(self) -> bool:
        return any(question["kind"] == Kind.POINTS for question in self.questions)

    # These two are read for every rating. Caching is safe: questions change only in a draft, which has no ratings.
    @cached_property
    def scale_sizes(self) -> dict[str, int]:
        """The number of levels of each scale about teammates, by its key."""
        return {each.key: len(each.levels) for each in self.questions_about(About.TEAMMATES) if each.kind == Kind.SCALE}

    @cached_property
    def counted_keys(self) -> list[str]:
        """The keys of the questions that count towards marks."""
        return [question.key for question in self.asked_questions if question.counts]


class QuestionSet(models.Model):
    """A teacher's saved questions. Rounds take a copy."""

    owner = models.ForeignKey(User, models.CASCADE, related_name="+")
    name = models.CharField(max_length=120)
    questions = models.JSONField(default=list)
    profile_scales = models.CharField(max_length=10, choices=ProfileScales, default=ProfileScales.COUNTED)

    class Meta:
        ordering = ["name"]
        verbose_name, verbose_name_plural = _("set of questions"), _("sets of questions")
        constraints = [models.UniqueConstraint(fields=["owner", "name"], name="one_question_set_per_name")]

    def __str__(self) -> str:
        return self.name


class RoundTeam(models.Model):
    """A team as it was when the round opened."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="teams")
    source = models.ForeignKey(Team, models.RESTRICT, related_name="evaluated_as")
    name = models.CharField(max_length=200)
    # The teammates' mean of each erased member, tied to nobody. The others' factors are measured against these too.
    erased_means = models.JSONField(default=list)
    mark = models.DecimalField(max_digits=7, decimal_places=2, null=True)
    # Work that waits for the worker, in a round too large to finish in one request.
    needs_recount = models.BooleanField(default=False, db_index=True)
    needs_release = models.BooleanField(default=False, db_index=True)

    class Meta:
        ordering = ["pk"]
        verbose_name, verbose_name_plural = _("team in an evaluation"), _("teams in evaluations")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("evaluations:team", args=[self.pk])


class ParticipantQuerySet(models.QuerySet["Participant"]):
    def of(self, user: User) -> Self:
        """The user's own places, as a student or as a coach."""
        own = self.filter(coach=user) if user.is_staff else self.filter(student__user=user)
        return own.select_related("team__round__activity", "student", "coach")

    def present(self) -> Self:
        """The places whose student or coach has not been erased."""
        return self.exclude(student=None, coach=None)

    def taking_part(self) -> Self:
        return self.present().filter(is_excused=False)

    def to_read(self) -> Self:
        """The places with something released, or with answers of their own that can no longer be changed."""
        released = (
            models.Q(team__round__shows_scores=True)
            | models.Q(team__round__shows_comments=True)
            | models.Q(team__round__shows_marks=True)
        )
        past = models.Q(answered_at__isnull=False) & ~models.Q(pk__in=self.able_to_answer().values("pk"))
        return self.filter((released & models.Q(is_excused=False)) | past)

    def able_to_answer(self) -> Self:
        now = timezone.now()
        is_open = models.Q(team__round__status=Round.Status.OPEN, team__round__deadline__gt=now)
        return self.taking_part().filter(is_open | models.Q(extended_to__gt=now))


class Participant(models.Model):
    """A member's or the coach's place in one team of one round.

    The place outlives an erased student: if what they gave went too, the change in a mean would show what it was.
    """

    class Notice(models.TextChoices):
        INVITATION = "invitation"
        REMINDER = "reminder"
        DEADLINE = "deadline"
        NEWCOMER = "newcomer"
        RESULT = "result"

    team = models.ForeignKey(RoundTeam, models.CASCADE, related_name="participants")
    student = models.ForeignKey(Student, models.SET_NULL, null=True, related_name="evaluations")
    coach = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    is_coach = models.BooleanField(default=False)
    # Someone who left the team. They are not asked, and no rating from or about them counts.
    is_excused = models.BooleanField(default=False)
    # Whether someone joined the team after they had answered.
    has_new_teammate = models.BooleanField(default=False)
    # True once the words and ratings of a student who is gone have been cleared.
    is_vacated = models.BooleanField(default=False)
    # Whether they put every erased teammate far below themselves; None if they rated none. It keeps their flags.
    rated_erased_far_below = models.BooleanField(null=True)
    # Sums over their ratings of erased teammates, which the others' marking factors and flags need.
    given_to_erased = models.JSONField(default=dict)
    extended_to = models.DateTimeField(null=True)
    answered_at = models.DateTimeField(null=True)
    private_note = models.TextField(blank=True)
    # To the questions about oneself and the team, which only staff read.
    replies = models.JSONField(default=dict)
    # The form's fields as last typed, until they are sent.
    draft = models.JSONField(default=dict)
    # How often the form was saved, and by which loaded page its draft was, so that an older tab is noticed.
    revision = models.PositiveIntegerField(default=0)
    drafted_on = models.UUIDField(null=True)
    notice_due = models.CharField(max_length=10, choices=Notice, blank=True, db_index=True)
    remind_at = models.DateTimeField(null=True, db_index=True)
    reminded_at = models.DateTimeField(null=True)
    # What was released to this student. It never changes: two versions would differ by one person's rating.
    released_raters = models.PositiveSmallIntegerField(default=0)
    released_totals = models.JSONField(default=dict)
    comments_withdrawn = models.BooleanField(default=False)
    # Release 1.0.0 kept no copy of what it showed, so a result that changed there cannot be shown again.
    is_result_lost = models.BooleanField(default=False)

    objects = ParticipantQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        verbose_name, verbose_name_plural = _("place in an evaluation"), _("places in evaluations")
        constraints = [models.UniqueConstraint(fields=["team", "student"], name="one_place_per_evaluated_team")]

    def __str__(self) -> str:
        return str(self.student or self.coach or (_("A former coach") if self.is_coach else _("An erased student")))

    @property
    def staff_url(self) -> str:
        return f"{reverse('evaluations:team', args=[self.team_id])}#member-{self.pk}"

    @property
    def deadline(self) -> datetime:
        return max(filter(None, [self.team.round.deadline, self.extended_to]))

    @property
    def can_answer(self) -> bool:
        has_time = self.team.round.status == Round.Status.OPEN or self.extended_to is not None
        return has_time and not self.is_excused and timezone.now() < self.deadline

    @property
    def address(self) -> str:
        person = self.student or self.coach
        return person.email if person else ""


class Answer(models.Model):
    """What one participant sent about one member. Only teachers see it with its rater."""

    rater = models.ForeignKey(Participant, models.CASCADE, related_name="given")
    rated = models.ForeignKey(Participant, models.CASCADE, related_name="received")
    # "I did not work with them."
    is_skipped = models.BooleanField(default=False)
    leadership = models.PositiveSmallIntegerField(null=True)
    cooperation = models.PositiveSmallIntegerField(null=True)
    # To the round's own questions.
    replies = models.JSONField(default=dict)
    comment = models.TextField(blank=True)
    # Its `words` when they were released; None if it is not part of what its student was shown.
    released_words = models.JSONField(null=True)
    comment_held_back = models.BooleanField(default=False)
    set_aside_because = models.CharField(max_length=500, blank=True)
    # Its rater changed what a teacher had set aside or held back, so it counts again and wants another look.
    is_corrected = models.BooleanField(default=False)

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
    def figures(self) -> dict[str, int]:
        """Levels and points, by their question's key."""
        scales = zip(PROFILE_KEYS, (self.leadership, self.cooperation), strict=True)
        return {key: level for key, level in scales if level} | figures_in(self.replies)

    @property
    def words(self) -> dict[str, str]:
        """Texts by their question's key, with the comment under "comment"."""
        return words_in({**self.replies, "comment": self.comment})


def _number(label: Any, most: int, **options: Any) -> Any:
    limits = [MinValueValidator(0), MaxValueValidator(most)]
    return models.DecimalField(label, max_digits=7, decimal_places=2, validators=limits, **options)


class Marking(models.Model):
    """How a round turns team marks into individual ones."""

    round = models.OneToOneField(Round, models.CASCADE, related_name="marking")
    maximum = _number(_("marks are out of"), 10_000, default=Decimal(100))
    weight = _number(_("weight of the peer ratings"), 1, default=Decimal("0.5"))
    floor = _number(_("lowest factor"), 1, null=True, blank=True)
    ceiling = _number(_("highest factor"), 100, null=True, blank=True)
    penalty = _number(_("penalty for not answering"), 10_000, default=Decimal(0))
    decimals = models.PositiveSmallIntegerField(_("decimals"), default=1, choices=[(0, "0"), (1, "1"), (2, "2")])
    confirmed_at = models.DateTimeField(null=True, editable=False)

    class Meta:
        verbose_name, verbose_name_plural = _("marking of an evaluation"), _("markings of evaluations")

    def __str__(self) -> str:
        return f"marking of round {self.round_id}"

    @property
    def rest(self) -> Decimal:
        """The part of the team's mark that everyone gets."""
        return 1 - self.weight


class Mark(models.Model):
    """A teacher's override for one student, and the mark as last confirmed. Either may be missing."""

    participant = models.OneToOneField(Participant, models.CASCADE, related_name="mark")
    override = models.DecimalField(max_digits=7, decimal_places=2, null=True)
    reason = models.CharField(max_length=500, blank=True)
    value = models.DecimalField(max_digits=7, decimal_places=2, null=True)
    # The figures behind `value` when it was confirmed, as `marks.Working` stores them.
    working = models.JSONField(default=dict)

    class Meta:
        verbose_name, verbose_name_plural = _("individual mark"), _("individual marks")

    def __str__(self) -> str:
        return f"mark {self.pk}"
