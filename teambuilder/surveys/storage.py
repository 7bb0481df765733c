"""The fields that hold a survey's answers. Each question has its own, and never takes over one that exists."""

from collections.abc import Iterator, Sequence
from itertools import count

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from teambuilder.accounts.models import Cohort
from teambuilder.collection.fields.names import name_key
from teambuilder.collection.fields.services import MAX_FIELDS
from teambuilder.collection.models import Field, FieldValue
from teambuilder.collection.models.fields import MAX_NAME_LENGTH
from teambuilder.surveys.models import Question, Survey


def lock(survey: Survey) -> None:
    """Reloads the survey, and holds it and its cohorts until the transaction ends, so that changes take turns."""
    cohorts = Cohort.objects.filter(pk__in=survey.activity.cohorts.values("pk"))
    list(cohorts.select_for_update().order_by("pk"))
    if not Survey.objects.select_for_update().filter(pk=survey.pk).first():
        raise ValidationError(_("This survey has been deleted."))
    survey.refresh_from_db()


def provide_fields(survey: Survey) -> dict[int, dict[int, Field]]:
    """The survey's fields, by question and cohort.

    It makes those that are missing, as for a cohort that joined late. Call it under `lock`.
    """
    cohorts = list(survey.activity.cohorts.all())
    provided = {}
    for question in survey.questions.prefetch_related("fields"):
        own = {field.cohort_id: field for field in question.fields.all() if field.type == question.field_type}
        if lacking := [cohort for cohort in cohorts if cohort.pk not in own]:
            name = name_fields(question, list(own.values()), cohorts)
            own |= {cohort.pk: _new_field(question, cohort, name) for cohort in lacking}
            question.fields.set(own.values())
        provided[question.pk] = own
    return provided


def name_fields(question: Question, own: Sequence[Field], cohorts: Sequence[Cohort]) -> str:
    """Gives `own` one name that no other field of the cohorts has, since a build joins fields by their names."""
    ids = [field.pk for field in own]
    others = Field.objects.filter(cohort__in={*(each.pk for each in cohorts), *(each.cohort_id for each in own)})
    taken = set(map(name_key, others.exclude(pk__in=ids).values_list("name", flat=True)))
    name = next(name for name in _names(question) if name_key(name) not in taken)
    Field.objects.filter(pk__in=ids).update(name=name)
    return name


def _names(question: Question) -> Iterator[str]:
    yield question.name
    room = MAX_NAME_LENGTH - len(question.name) - len(" (, 999)")
    activity = question.survey.activity.name[:room].strip()
    yield f"{question.name} ({activity})"
    yield from (f"{question.name} ({activity}, {number})" for number in count(2))


def _new_field(question: Question, cohort: Cohort, name: str) -> Field:
    if cohort.fields.count() >= MAX_FIELDS:
        message = _("%(cohort)s has no room for the answers: a cohort can have at most %(most)d fields.")
        raise ValidationError(message % {"cohort": cohort, "most": MAX_FIELDS})
    return cohort.fields.create(name=name, type=question.field_type, is_sensitive=question.is_sensitive)


def answers_to(question: Question) -> QuerySet[FieldValue]:
    return FieldValue.objects.filter(field__questions=question, field__type=question.field_type)
