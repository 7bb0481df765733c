"""Competitions and projects, with their teams, ratings and sign-ups."""

from collections.abc import Iterable
from datetime import date
from itertools import groupby
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.functions import Coalesce
from django.db.models.signals import m2m_changed
from django.dispatch import receiver
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext, pgettext_lazy

from optimizer.schema import MAX_SEATS
from teambuilder.accounts.matching import Rosters
from teambuilder.accounts.models import Cohort, CohortsQuerySet, Record, RecordQuerySet, School, Student, User
from teambuilder.accounts.models.students import mark_namesakes
from teambuilder.collection.models.ranges import ONE_TO_FIVE, ZERO_TO_ONE
from teambuilder.collection.subjects import FIELD_NAMES

REQUIREMENTS = ("theory", "practice", "experience", "energy")
EARLIEST_YEAR, LATEST_YEAR = 1900, 2200
# For queries: the day that decides a competition's academic year.
YEAR_DAY = Coalesce("starts_on", "ends_on", "created_on")
# For queries: teams with an award in words, or with a level or a grade.
HAS_AWARD = ~models.Q(award="", award_level="", award_grade="")


def describe_sizes(sizes: list[int]) -> str:
    """Team sizes in words, such as "2 teams of 5, 1 team of 4"."""
    runs = [(len(list(same)), size) for size, same in groupby(sorted(sizes, reverse=True))]
    return ", ".join(
        ngettext("%(count)d team of %(size)d", "%(count)d teams of %(size)d", count) % {"count": count, "size": size}
        for count, size in runs
    )


class ActivityQuerySet(RecordQuerySet["Activity"], CohortsQuerySet["Activity"]):  # type: ignore[override]
    def competitions(self) -> Self:
        return self.filter(kind=Activity.Kind.COMPETITION)

    def projects(self) -> Self:
        return self.filter(kind=Activity.Kind.PROJECT)

    def unfinished(self) -> Self:
        return self.filter(marked_finished=False).exclude(ends_on__lt=timezone.localdate())


class Activity(Record):
    """What teams are for: one edition of a competition, or a class project.

    Only a competition counts towards experience and energy. A project ignores the subject (`field`), the three
    questions that give the level, and the requirements, but keeps them in case it is turned back.
    """

    class Kind(models.TextChoices):
        COMPETITION = "competition", _("Competition")
        PROJECT = "project", _("Project")

    class Organiser(models.TextChoices):
        INTERNATIONAL = "international", _("An international body")
        NATIONAL = "national", _("A national body")
        STATE = "state", _("A state or province")
        UNIVERSITY = "university", _("A university")

    class Entry(models.TextChoices):
        LIMITED_SELECTED = "limited_selected", _("Places are limited, and there is a selection round")
        LIMITED = "limited", _("Places are limited, with no selection round")
        SELECTED = "selected", _("Anyone may enter, but there is a selection round")
        OPEN = "open", _("Anyone may enter, with no selection round")

    class History(models.TextChoices):
        LONG = "long", _("Over 10 years")
        MEDIUM = "medium", _("5 to 10 years")
        SHORT = "short", _("Under 5 years")

    cohort_path = "teams__memberships__student__cohort"

    kind = models.CharField(_("kind"), max_length=12, choices=Kind, default=Kind.COMPETITION)
    name = models.CharField(_("name"), max_length=200)
    owner = models.ForeignKey(User, models.SET_NULL, null=True, blank=True, related_name="+")
    cohorts = models.ManyToManyField(Cohort, verbose_name=_("cohorts"), related_name="activities")
    starts_on = models.DateField(_("starts on"), null=True, blank=True)
    ends_on = models.DateField(_("ends on"), null=True, blank=True)
    marked_finished = models.BooleanField(_("it has finished"), default=False)
    field = models.CharField(pgettext_lazy("subject", "field"), max_length=60, default="computer-science")
    organiser = models.CharField(_("Who organises it?"), max_length=20, choices=Organiser, default=Organiser.UNIVERSITY)
    entry = models.CharField(_("How do teams get in?"), max_length=20, choices=Entry, default=Entry.OPEN)
    history = models.CharField(_("How long has it run?"), max_length=10, choices=History, default=History.SHORT)
    theory = models.FloatField(_("theory"), default=0.4, validators=ZERO_TO_ONE)
    practice = models.FloatField(_("practice"), default=0.5, validators=ZERO_TO_ONE)
    experience = models.FloatField(_("experience"), default=0.3, validators=ZERO_TO_ONE)
    energy = models.FloatField(_("energy"), default=0.25, validators=ZERO_TO_ONE)
    team_sizes = models.JSONField(_("team sizes"), default=list, blank=True)
    sign_up_open = models.BooleanField(_("students can sign up"), default=False)
    # Whether teams with no award won nothing. Until someone says, they did once any team has an award.
    awards_complete = models.BooleanField(null=True, blank=True)
    created_on = models.DateField(default=timezone.localdate)

    objects = ActivityQuerySet.as_manager()

    class Meta:
        ordering = ["name", "pk"]
        verbose_name, verbose_name_plural = _("competition or project"), _("competitions and projects")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("portal:project" if self.is_project else "attributes:competition", args=[self.pk])

    def clean(self) -> None:
        errors: dict[str, Any] = {}
        if self.field not in FIELD_NAMES:
            errors["field"] = _("“%s” is not in the list of fields.") % self.field
        days = {name: day for name in ("starts_on", "ends_on") if isinstance(day := getattr(self, name), date)}
        if len(days) == 2 and days["ends_on"] < days["starts_on"]:
            errors["ends_on"] = _("It cannot end before it starts.")
        for name, day in days.items():
            if not EARLIEST_YEAR <= day.year <= LATEST_YEAR:
                errors[name] = _("%d is not a likely year. Give all four digits.") % day.year
        if not isinstance(self.team_sizes, list) or any(type(size) is not int or size < 1 for size in self.team_sizes):
            errors["team_sizes"] = _("Team sizes are a list of whole numbers, each at least 1.")
        elif self.seats > MAX_SEATS:
            errors["team_sizes"] = too_many_seats(self.seats)
        if errors:
            raise ValidationError(errors)

    @property
    def is_project(self) -> bool:
        return self.kind == self.Kind.PROJECT

    @property
    def energy_taken(self) -> float:
        return 0.0 if self.is_project else self.energy

    @property
    def new_build_url(self) -> str:
        return f"{reverse('teams:build_new')}?{self.kind}={self.pk}"

    @property
    def new_round_url(self) -> str:
        return f"{reverse('evaluations:round_new')}?{self.kind}={self.pk}"

    @property
    def students(self) -> models.QuerySet[Student]:
        return Student.objects.filter(cohort__activities=self)

    @property
    def students_without_team(self) -> models.QuerySet[Student]:
        """The students who are in none of its teams, each annotated with `opted_out`."""
        seated = Membership.objects.filter(team__activity=self).values_list("student", flat=True)
        refusals = self.sign_ups.filter(student=models.OuterRef("pk"), wants_in=False)
        return (
            self.students.exclude(pk__in=seated)
            .exclude(pk__in=self.other_rows_of(seated))
            .annotate(opted_out=models.Exists(refusals))
        )

    def other_rows_of(self, students: Iterable[int]) -> set[int]:
        """The rows that the same people have on this activity's other rosters."""
        if self.cohorts.count() < 2:
            return set()
        first_rows, given = Rosters(self.students).first_rows(), set(students)
        people = {first_rows[row] for row in given if row in first_rows}
        return {row for row, person in first_rows.items() if person in people} - given

    @property
    def students_to_place(self) -> models.QuerySet[Student]:
        """Those with no team who have not opted out."""
        return self.students_without_team.exclude(pk__in=self.sign_ups.filter(wants_in=False).values("student"))

    @property
    def field_name(self) -> str:
        return str(FIELD_NAMES[self.field])

    @property
    def sizes_in_words(self) -> str:
        return describe_sizes(self.team_sizes)

    @property
    def is_finished(self) -> bool:
        return self.marked_finished or (self.ends_on is not None and self.ends_on < timezone.localdate())

    @property
    def dates(self) -> tuple[date, date] | None:
        """The first and last day, where either is known."""
        first, last = self.starts_on or self.ends_on, self.ends_on or self.starts_on
        return (first, last) if first and last else None

    @property
    def seats(self) -> int:
        return sum(self.team_sizes)

    def academic_year(self, school: School) -> int:
        """The academic year that it belongs to, and whose energy it uses."""
        return school.academic_year(self.starts_on or self.ends_on or self.created_on)


def too_many_seats(seats: int) -> str:
    """The error for team sizes that add up to more than the limit."""
    return _("That makes %(seats)s seats; the most is %(most)s.") % {"seats": f"{seats:,}", "most": f"{MAX_SEATS:,}"}


class Team(Record):
    """A real team: published from a plan, imported, or made by hand."""

    cohort_path = "memberships__student__cohort"

    activity = models.ForeignKey(Activity, models.CASCADE, related_name="teams")
    name = models.CharField(_("name"), max_length=200)
    coach = models.ForeignKey(
        User, models.SET_NULL, verbose_name=_("coach"), null=True, blank=True, related_name="coached_teams"
    )
    coach_name = models.CharField(_("coach with no account"), max_length=200, blank=True)
    topic = models.CharField(_("works on"), max_length=200, blank=True)
    award = models.CharField(_("award"), max_length=200, blank=True)
    # Keys of the school's award lists.
    award_level = models.CharField(max_length=20, blank=True)
    award_grade = models.CharField(max_length=20, blank=True)

    objects = RecordQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("collection:team", args=[self.pk])

    def clean(self) -> None:
        if self.coach and not self.coach.is_staff:
            raise ValidationError({"coach": _("A coach must be a teacher or an admin.")})

    @property
    def has_award(self) -> bool:
        return bool(self.award or self.award_level or self.award_grade)

    @property
    def coached_by(self) -> str:
        return str(self.coach or self.coach_name)


class Membership(Record):
    """A student's place in a team."""

    cohort_path = "student__cohort"

    team = models.ForeignKey(Team, models.CASCADE, related_name="memberships")
    student = models.ForeignKey(Student, models.CASCADE, related_name="memberships")
    is_captain = models.BooleanField(_("captain"), default=False)

    objects = RecordQuerySet.as_manager()

    class Meta:
        ordering = ["-is_captain", "pk"]
        constraints = [models.UniqueConstraint(fields=["team", "student"], name="one_seat_per_team")]

    def __str__(self) -> str:
        return f"{self.student} in {self.team}"

    def clean(self) -> None:
        activity = self.team.activity
        if not activity.cohorts.filter(pk=self.student.cohort_id).exists():
            raise ValidationError(_("%s is not in one of the cohorts that take part.") % self.student)
        rows = [self.student.pk, *activity.other_rows_of([self.student.pk])]
        seats = Membership.objects.filter(team__activity=activity, student__in=rows).exclude(pk=self.pk)
        if taken := seats.first():
            names = {"student": self.student, "team": taken.team}
            raise ValidationError(_("%(student)s is already in %(team)s, and can be in only one team here.") % names)


class Rating(Record):
    """What one teammate or coach gave a student, from 1 to 5, where it counts towards their profile.

    It holds no rater, so profiles cannot give one away; self-ratings and ratings set aside never get here.
    With `shown_to_student`, it counts towards what the student sees of themselves. A round never sets that, since it
    keeps its own copy of what it released.
    """

    cohort_path = "student__cohort"

    team = models.ForeignKey(Team, models.RESTRICT, related_name="ratings")
    student = models.ForeignKey(Student, models.CASCADE, related_name="ratings")
    leadership = models.PositiveSmallIntegerField(validators=ONE_TO_FIVE)
    cooperation = models.PositiveSmallIntegerField(validators=ONE_TO_FIVE)
    shown_to_student = models.BooleanField(default=False)

    objects = RecordQuerySet.as_manager()

    def __str__(self) -> str:
        return f"rating of {self.student} in {self.team}"


class SignUp(models.Model):
    """A student's answer to an activity's sign-up. Only teachers see `would_avoid`."""

    activity = models.ForeignKey(Activity, models.CASCADE, related_name="sign_ups")
    student = models.ForeignKey(Student, models.CASCADE, related_name="sign_ups")
    wants_in = models.BooleanField()
    would_avoid = models.ForeignKey(Student, models.SET_NULL, null=True, blank=True, related_name="+")
    answered_at = models.DateTimeField(auto_now=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["activity", "student"], name="one_sign_up_each")]

    def __str__(self) -> str:
        return f"{self.student} for {self.activity}"


@receiver(m2m_changed, sender=Activity.cohorts.through)
def _mark_namesakes_who_now_meet(instance: Activity | Cohort, action: str, pk_set: set[int], **details: Any) -> None:
    if action in ("post_add", "post_remove") and pk_set:
        mark_namesakes([instance.pk] if isinstance(instance, Cohort) else pk_set)
