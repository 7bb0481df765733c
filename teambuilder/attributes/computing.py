"""Works out a cohort's profiles from its records, storing nothing."""

from collections import defaultdict
from statistics import fmean

from teambuilder.accounts.models import Cohort, School
from teambuilder.analysis import abilities
from teambuilder.analysis.level import LevelScale
from teambuilder.analysis.similarity import experience
from teambuilder.attributes.models import CohortProfile, Profile, Source
from teambuilder.collection.models import Attribute, Grade, Membership, Rating, StatedValue

NEUTRAL = 0.5
# Sums depend on the order of rows in their last digits; rounding makes equal records give equal profiles.
DIGITS = 10

Values = dict[int, float]


def compute_profiles(cohort: Cohort) -> list[Profile]:
    school = School.current()
    profiles = [Profile(student_id=student, sources={}) for student in cohort.students.values_list("pk", flat=True)]
    entered = abilities.entered(Membership.objects.filter(student__cohort=cohort))
    scale = LevelScale(school)
    finished = {student: [scale.traits(c) for c in own if c.is_finished] for student, own in entered.items()}
    evidence = {
        **_from_marks_and_ratings(cohort, school),
        "experience": {student: experience(past) for student, past in finished.items() if past},
        "energy": {},
    }
    year = school.academic_year()
    stated = stated_values([cohort], year)
    erased = CohortProfile.objects.filter(cohort=cohort).values_list("erased_values", flat=True).first() or {}
    for attribute, from_records in evidence.items():
        _fill(profiles, attribute, from_records, stated, erased.get(attribute, []))
    for profile in profiles:
        spent = abilities.energy_spent(entered.get(profile.student_id, []), year, school)
        profile.energy = max(0.0, round(profile.energy - spent, DIGITS))
    return profiles


def known_values(cohort: Cohort) -> dict[str, Values]:
    """By attribute, the values whose mean stands in for a missing one."""
    school = School.current()
    stated = stated_values([cohort], school.academic_year())
    return {
        attribute: stated[attribute, StatedValue.Kind.ESTIMATE] | from_records
        for attribute, from_records in _from_marks_and_ratings(cohort, school).items()
    }


def _from_marks_and_ratings(cohort: Cohort, school: School) -> dict[str, Values]:
    grades = Grade.objects.filter(course__cohort=cohort, student__cohort=cohort)
    ratings = Rating.objects.filter(student__cohort=cohort)
    return {
        "theory": abilities.theory(grades, school.grade_weight),
        "practice": abilities.practice(grades),
        "leadership": abilities.rated(ratings, "leadership"),
        "cooperation": abilities.rated(ratings, "cooperation"),
    }


def stated_values(cohorts: list[Cohort], year: int) -> dict[tuple[str, str], Values]:
    """Overrides and estimates, by attribute and kind. A stated energy lapses with its academic year."""
    stated: dict[tuple[str, str], Values] = defaultdict(dict)
    rows = StatedValue.objects.filter(student__cohort__in=cohorts)
    for student, attribute, kind, value, stated_year in rows.values_list(
        "student", "attribute", "kind", "value", "academic_year"
    ):
        if attribute != Attribute.ENERGY or stated_year == year:
            stated[attribute, kind][student] = value
    return stated


def _fill(
    profiles: list[Profile],
    attribute: str,
    from_records: Values,
    stated: dict[tuple[str, str], Values],
    erased: list[float],
) -> None:
    """Sets one attribute in every profile, from the first source that has a value for the student."""
    estimates = stated[attribute, StatedValue.Kind.ESTIMATE]
    by_precedence = [
        (Source.OVERRIDE, stated[attribute, StatedValue.Kind.OVERRIDE]),
        (Source.RECORDS, from_records),
        (Source.ESTIMATE, estimates),
    ]
    fallback = _without_evidence(attribute, [*(estimates | from_records).values(), *erased])
    for profile in profiles:
        student = profile.student_id
        source, value = next(((name, known[student]) for name, known in by_precedence if student in known), fallback)
        setattr(profile, attribute, round(value, DIGITS))
        if source != Source.RECORDS:
            profile.sources[attribute] = source.value


def _without_evidence(attribute: str, known: list[float]) -> tuple[Source, float]:
    # Having entered no competition is a fact, not a gap in the records.
    if attribute == Attribute.EXPERIENCE:
        return Source.RECORDS, 0.0
    if attribute == Attribute.ENERGY:
        return Source.RECORDS, 1.0
    return (Source.COHORT, fmean(known)) if known else (Source.NEUTRAL, NEUTRAL)
