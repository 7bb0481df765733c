"""Adding, changing, ordering and deleting a survey's questions."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, User
from teambuilder.collection.fields.names import name_key
from teambuilder.collection.fields.values import MAX_ITEMS, clean_value
from teambuilder.collection.models import FieldType
from teambuilder.collection.permissions import require_access
from teambuilder.surveys import storage
from teambuilder.surveys.models import AIMS, Aim, Kind, Question
from teambuilder.teams.kinds.groups.settings import LARGEST_TEAM, MOST_TEAMS

MOST_QUESTIONS = 30
MOST_NAMED = 20
USUAL_SIZES = [3, 5, None]
LISTED = (Kind.ONE, Kind.SEVERAL, Kind.RANKING)


@transaction.atomic
def save_question(question: Question, *, by: User) -> Question:
    """Checks and saves a new or changed question. A choice that somebody has made must stay."""
    survey = question.survey
    require_access(by, survey)
    storage.lock(survey)
    before = survey.questions.filter(pk=question.pk).first()
    if question.pk and not before:
        raise ValidationError(_("This question has been deleted."))
    if before and before.kind != question.kind:
        raise ValidationError({"kind": _("A question’s type cannot change. Add a new one instead.")})
    if not before:
        if survey.questions.count() >= MOST_QUESTIONS:
            raise ValidationError(_("A survey can have at most %d questions.") % MOST_QUESTIONS)
        question.position = (survey.questions.aggregate(last=Max("position"))["last"] or 0) + 1
    _check(question)
    if before:
        _keep_chosen_options(question, before)
    question.save()
    if before and before.name != question.name:
        storage.name_fields(question, list(question.fields.all()), list(survey.activity.cohorts.all()))
    if before and before.is_sensitive != question.is_sensitive:
        if before.is_sensitive and storage.answers_to(question).exists():
            raise ValidationError({"is_sensitive": _("Students answered it as a sensitive question, so it stays one.")})
        question.fields.update(is_sensitive=question.is_sensitive)
    if not survey.is_draft:
        storage.provide_fields(survey)
        _log(by, _("Saved the question %(question)s of the survey %(survey)s"), question)
    return question


@transaction.atomic
def move_question(question: Question, steps: int, *, by: User) -> None:
    require_access(by, question.survey)
    storage.lock(question.survey)
    ordered = list(question.survey.questions.all())
    if question in ordered:
        place = ordered.index(question)
        ordered.insert(max(0, place + steps), ordered.pop(place))
        for position, each in enumerate(ordered, 1):
            each.position = position
        Question.objects.bulk_update(ordered, ["position"])


@transaction.atomic
def delete_question(question: Question, *, by: User) -> None:
    """Deletes a question, with its fields and their answers."""
    require_access(by, question.survey)
    storage.lock(question.survey)
    _log(by, _("Deleted the question %(question)s of the survey %(survey)s"), question)
    question.fields.all().delete()
    question.delete()


def _check(question: Question) -> None:
    question.name, question.text = " ".join(question.name.split()), question.text.strip()
    question.is_sensitive |= question.kind == Kind.UNWANTED
    if not question.aim and question.kind in AIMS:
        is_minority = question.kind == Kind.ONE and question.is_sensitive
        question.aim = Aim.NOT_ALONE if is_minority else AIMS[question.kind][0]
    question.full_clean()
    others = question.survey.questions.exclude(pk=question.pk)
    if name_key(question.name) in map(name_key, others.values_list("name", flat=True)):
        raise ValidationError({"name": _("Another question is already called “%s”.") % question.name})
    if question.aim not in AIMS[question.kind]:
        raise ValidationError({"aim": _("That does not suit this type of question.")})
    if question.aim in (Aim.CHOICES, Aim.SECTION) and others.filter(aim=question.aim).exists():
        raise ValidationError({"aim": _("Only one question of a survey can be used in this way.")})
    if question.is_required and (question.is_sensitive or question.field_type == FieldType.CLASSMATES):
        raise ValidationError(
            {"is_required": _("Sensitive questions, and those on classmates, can always be skipped.")}
        )
    if not 1 <= question.most <= MOST_NAMED:
        raise ValidationError({"most": _("Give a number from 1 to %d.") % MOST_NAMED})
    try:
        _check_options(question)
    except ValidationError as error:
        raise ValidationError({"options": error.messages}) from error


def _check_options(question: Question) -> None:
    given = question.options if question.kind in (*LISTED, Kind.SCALE) else []
    options = clean_value(FieldType.CHOICES, given) or []
    assert isinstance(options, list)
    if len(options) < len(given):
        raise ValidationError(_("One of these is empty, or is listed twice."))
    if question.kind in LISTED and len(options) < 2:
        raise ValidationError(_("List from 2 to %d, each on its own line.") % MAX_ITEMS)
    if question.kind == Kind.SCALE and len(options) not in (0, 2):
        raise ValidationError(_("Give words for both ends of the scale, or for neither."))
    question.options = options
    question.sizes = (question.sizes or [USUAL_SIZES] * len(options)) if question.kind == Kind.RANKING else []
    if question.sizes and len(question.sizes) != len(options):
        raise ValidationError(_("Give the sizes of every project."))
    for name, (least, most, teams) in zip(options, question.sizes, strict=False):
        if not 1 <= least <= most <= LARGEST_TEAM or not (teams is None or 1 <= teams <= MOST_TEAMS):
            message = _("“%(name)s” needs at least one team, of 1 to %(most)d students, the smaller size first.")
            raise ValidationError(message % {"name": name, "most": LARGEST_TEAM})


def _keep_chosen_options(question: Question, before: Question) -> None:
    """Refuses to drop a choice that somebody made.

    A project may be withdrawn, since a build then moves later choices up. Renaming it would lose its votes.
    """
    if question.kind not in LISTED:
        return
    gone, new = set(before.options) - set(question.options), set(question.options) - set(before.options)
    if not gone or (question.kind == Kind.RANKING and not new):
        return
    for value in storage.answers_to(question).values_list("value", flat=True):
        if chosen := gone.intersection(value if isinstance(value, list) else [value]):
            raise ValidationError({"options": _("Somebody has chosen “%s”, so keep it as it is.") % min(chosen)})


def _log(by: User, summary: str, question: Question) -> None:
    AuditEntry.log(by, "survey", summary % {"question": question, "survey": question.survey})
