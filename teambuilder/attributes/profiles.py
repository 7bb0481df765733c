"""Stored profiles, brought up to date before anyone reads them."""

from collections.abc import Iterable
from dataclasses import asdict

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from teambuilder.accounts.models import Cohort, PendingChange
from teambuilder.attributes.computing import compute_profiles
from teambuilder.attributes.models import CohortProfile, Profile
from teambuilder.attributes.overview import Distribution, course_figures, distributions_of
from teambuilder.collection.models import Attribute

STORED_FIELDS = [*Attribute.values, "sources"]
NOTES_PER_QUERY = 5_000


def current_profiles(cohorts: Iterable[Cohort]) -> QuerySet[Profile]:
    ids = [cohort.pk for cohort in cohorts]
    _refresh_stale(Cohort.objects.filter(pk__in=ids))
    return Profile.objects.filter(student__cohort__in=ids).select_related("student")


def current_summary(cohort: Cohort) -> CohortProfile:
    """The cohort's distributions and course figures, brought up to date."""
    _refresh_stale(Cohort.objects.filter(pk=cohort.pk))
    return CohortProfile.objects.get(cohort=cohort)


def cohort_means(cohort: Cohort) -> dict[str, float]:
    """The mean of each attribute. It is empty for a cohort with no students."""
    return {distribution.name: distribution.mean for distribution in distributions(cohort)}


def distributions(cohort: Cohort) -> list[Distribution]:
    return [Distribution(**fields) for fields in current_summary(cohort).distributions]


def refresh_stale_profiles() -> None:
    """Works out every outdated profile. The scheduler calls this, so that a page seldom has to wait for it."""
    _refresh_stale(Cohort.objects.all())
    of_deleted_cohorts = PendingChange.objects.exclude(cohort__in=Cohort.objects.all())
    if of_deleted_cohorts.exists():
        of_deleted_cohorts.delete()


def _stale(cohorts: QuerySet[Cohort]) -> QuerySet[Cohort]:
    changed = Q(pk__in=PendingChange.objects.values("cohort"))
    return cohorts.filter(changed | ~Q(profile__computed_on=timezone.localdate()))


def _refresh_stale(cohorts: QuerySet[Cohort]) -> None:
    for cohort in _stale(cohorts):
        _refresh(cohort)


@transaction.atomic
def _refresh(cohort: Cohort) -> None:
    summary, _created = CohortProfile.objects.select_for_update().get_or_create(cohort=cohort)
    if not _stale(Cohort.objects.filter(pk=cohort.pk)).exists():
        return
    # Only the notes seen before reading the records are cleared: a change that commits meanwhile keeps its own.
    seen = list(PendingChange.objects.filter(cohort=cohort).values_list("pk", flat=True))
    summary.computed_on = timezone.localdate()
    profiles = compute_profiles(cohort)
    _store_changed(cohort, profiles)
    summary.distributions = [asdict(distribution) for distribution in distributions_of(profiles)]
    summary.courses = course_figures(cohort)
    summary.save()
    for start in range(0, len(seen), NOTES_PER_QUERY):
        PendingChange.objects.filter(pk__in=seen[start : start + NOTES_PER_QUERY]).delete()


def _store_changed(cohort: Cohort, profiles: list[Profile]) -> None:
    rows = Profile.objects.filter(student__cohort=cohort).values_list("pk", *STORED_FIELDS)
    stored = {student: fields for student, *fields in rows}
    changed = [p for p in profiles if stored.get(p.student_id) != [*p.values, p.sources]]
    Profile.objects.bulk_create(
        changed, batch_size=1_000, update_conflicts=True, update_fields=STORED_FIELDS, unique_fields=["student"]
    )
