"""An upload's life: kept while the teacher looks at it, then stored whole as a closed survey, or dropped."""

import re
from collections.abc import Mapping
from dataclasses import asdict
from datetime import timedelta
from operator import attrgetter
from pathlib import PurePath
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, Cohort, Student, User
from teambuilder.accounts.models.records import PendingChange
from teambuilder.accounts.models.students import mark_namesakes
from teambuilder.accounts.ownership import manages, owner_of_new_cohorts, require_cohort_maker
from teambuilder.collection.activities import save_activity
from teambuilder.collection.bulk_insert import insert_rows
from teambuilder.collection.fields.names import name_key, sounds_sensitive
from teambuilder.collection.fields.values import MAX_ITEMS
from teambuilder.collection.models import Activity, Field, FieldValue
from teambuilder.collection.permissions import require_access
from teambuilder.collection.rosters import check_name_is_free, save_cohort
from teambuilder.importing.reading import UnreadableFile
from teambuilder.importing.reading.sheets import tidy
from teambuilder.surveys import services, storage
from teambuilder.surveys.imports.columns import ASIDES, Use
from teambuilder.surveys.imports.exports import Export, read_export
from teambuilder.surveys.imports.preview import Preview, QuestionReading
from teambuilder.surveys.models import AIMS, Aim, Kind, Question, Response, Survey, Upload
from teambuilder.surveys.questions import LISTED, MOST_NAMED

KEPT_FOR = timedelta(days=1)
MOST_WAITING = 5
STUDENT_DETAILS = ("number", "name", "first_name", "last_name", "email", "login")
KINDS = {Use.AMOUNT: Kind.NUMBER, Use.FREE: Kind.TIMES, Use.BUSY: Kind.TIMES}
ASKS_SECTION = re.compile(r"\bsections?\b|班级")
ASKS_ZONE = re.compile(r"\btime ?zone\b|时区")
PREAMBLE = re.compile(
    r"^(please,? )?((what|which) (is|are) your|select (the|your)|choose|enter your|rate your) ", re.IGNORECASE
)


def start_upload(
    content: bytes, file_name: str, *, by: User, activity: Activity | None, class_name: str = ""
) -> Upload:
    """Reads a file and keeps it for its preview. Without an activity, it is for a new class.

    Only the questions' columns are kept, never the file itself.
    """
    if activity:
        require_access(by, activity)
    else:
        require_cohort_maker(by)
        check_name_is_free(Cohort(name=class_name, owner=owner_of_new_cohorts(by)), by)
    try:
        export = read_export(content)
    except UnreadableFile as error:
        raise ValidationError({"file": str(error)}) from error
    own = Upload.objects.filter(owner=by)
    own.filter(pk__in=list(own.order_by("-pk").values_list("pk", flat=True)[MOST_WAITING - 1 :])).delete()
    return Upload.objects.create(
        owner=by, activity=activity, class_name=class_name, file_name=tidy(file_name)[:200], table=asdict(export)
    )


def drop_abandoned_uploads() -> None:
    """Deletes the files that nobody has confirmed within a day. The scheduler calls this."""
    abandoned = Upload.objects.filter(created_at__lt=timezone.now() - KEPT_FOR)
    if abandoned.exists():
        abandoned.delete()


def preview_of(upload: Upload, choices: Mapping[str, Any], *, suggests_names: bool = True) -> Preview:
    activity = upload.activity or Activity()
    cohorts = list(activity.cohorts.all()) if upload.activity else []
    can_add = not upload.activity or (len(cohorts) == 1 and manages(upload.owner, cohorts[0]))
    students = list(activity.students) if upload.activity else []
    # At the weekend, the week that matters is the coming one.
    week = services.first_week(activity, timezone.localdate() + timedelta(days=2))
    return Preview(Export(**upload.table), students, choices, can_add=can_add, week=week, suggests_names=suggests_names)


@transaction.atomic
def confirm_upload(upload: Upload, choices: Mapping[str, Any]) -> tuple[Survey, Preview]:
    """Stores the file as a closed survey, whole or not at all.

    The answers go into new fields, so none is overwritten.
    """
    by = upload.owner
    if not Upload.objects.filter(pk=upload.pk).delete()[0]:
        raise ValidationError(_("This file has already been imported or discarded."))
    activity = upload.activity or _new_project(upload)
    survey = services.create_survey(activity, by=by, name=PurePath(upload.file_name).stem.strip() or _("Imported"))
    storage.lock(survey)
    preview = preview_of(upload, choices, suggests_names=False)
    if refusals := preview.refusals:
        raise ValidationError(refusals)
    survey.opened_at = survey.deadline = timezone.now()
    survey.week = preview.week
    survey.save()
    students = preview.finder.students
    _add_students(preview.added, activity)
    questions: list[Question] = []
    for reading in preview.kept:
        questions.append(_save_question(survey, reading, questions))
    _store_answers(preview, questions, storage.provide_fields(survey))
    shared = {"survey": survey.pk, "sent_at": survey.opened_at}
    clock = {"time_zone": preview.clock.zone, "shift": preview.clock.shift}
    insert_rows(Response, ["student"], ([students[pk].pk] for pk in preview.counted), **shared, **clock)
    summary = _("Imported a survey into %(activity)s. Responses: %(responses)d; new students: %(added)d")
    counts = {"activity": activity, "responses": len(preview.counted), "added": len(preview.added)}
    AuditEntry.log(by, "survey", summary % counts)
    return survey, preview


def _store_answers(preview: Preview, questions: list[Question], fields: dict[int, dict[int, Field]]) -> None:
    """Stores each counted answer in its question's field. `fields` are by question and cohort."""
    # The preview knows added students by negative ids, and they now have real ones.
    students = {pk: (student.pk, student.cohort_id) for pk, student in preview.finder.students.items()}
    rows = []
    for question, reading in zip(questions, preview.kept, strict=True):
        names_people = question.kind in (Kind.WANTED, Kind.UNWANTED)
        field_ids = {cohort: field.pk for cohort, field in fields[question.pk].items()}
        for pk, index in preview.counted.items():
            if (value := reading.answers.values.get(index)) is not None:
                student, cohort = students[pk]
                rows.append(
                    (field_ids[cohort], student, [students[each][0] for each in value] if names_people else value)
                )
    insert_rows(FieldValue, ["field", "student", "value"], rows)


def _new_project(upload: Upload) -> Activity:
    cohort = save_cohort(Cohort(name=upload.class_name), by=upload.owner)
    project = Activity(kind=Activity.Kind.PROJECT, name=_("%s project") % cohort)
    return save_activity(project, by=upload.owner, cohorts=[cohort])


def _add_students(students: list[Student], activity: Activity) -> None:
    """Saves the new students, which gives them their real ids."""
    if not students:
        return
    cohort = activity.cohorts.get()
    insert_rows(Student, STUDENT_DETAILS, map(attrgetter(*STUDENT_DETAILS), students), cohort=cohort.pk)
    PendingChange.note([cohort.pk])
    mark_namesakes([cohort.pk])
    ids = dict(cohort.students.values_list("number", "pk"))
    for student in students:
        student.pk, student.cohort_id = ids[student.number], cohort.pk


def _save_question(survey: Survey, reading: QuestionReading, earlier: list[Question]) -> Question:
    assert reading.use
    kind, text = KINDS.get(reading.use) or Kind(reading.use), reading.found.text
    values = reading.answers.values.values()
    question = Question(survey=survey, position=len(earlier) + 1, kind=kind, text=Truncator(text).chars(500))
    question.name = _short_name(reading, kind, {name_key(each.name) for each in earlier})
    question.is_sensitive = kind == Kind.UNWANTED or (
        kind in (Kind.ONE, Kind.SEVERAL, Kind.NUMBER) and sounds_sensitive(text)
    )
    if kind in LISTED:
        options = {item for value in values for item in (value if isinstance(value, list) else [value])}
        question.options = sorted(options)[:MAX_ITEMS]
    question.most = min(MOST_NAMED, max([3, *(len(value) for value in values if isinstance(value, list))]))
    question.aim = _aim(question, {each.aim for each in earlier})
    question.save()
    return question


def _aim(question: Question, taken: set[str]) -> Aim:
    aim, words = AIMS[question.kind][0], question.text.casefold()
    if question.kind == Kind.ONE:
        special = [
            (question.is_sensitive, Aim.NOT_ALONE),
            (ASKS_SECTION.search(words), Aim.SECTION),
            (ASKS_ZONE.search(words), Aim.ALIKE),
        ]
        aim = next((each for applies, each in special if applies), aim)
    return Aim.NONE if aim in taken & {Aim.CHOICES, Aim.SECTION} else aim


def _short_name(reading: QuestionReading, kind: Kind, taken: set[str]) -> str:
    usual = {
        Kind.TIMES: _("Free times"),
        Kind.WANTED: _("Would like to work with"),
        Kind.UNWANTED: _("Asked to be apart from"),
        Kind.RANKING: _("Project choices"),
    }
    words = PREAMBLE.sub("", " ".join(ASIDES.sub("", reading.found.text).split())).strip(" ?.:") or reading.found.text
    own = Truncator(words[:1].upper() + words[1:]).chars(56)
    first = usual.get(kind, own)
    preferred = [first, own] if kind == Kind.RANKING else [first]
    names = [*preferred, *(f"{first} {number}" for number in range(2, len(taken) + 3))]
    return next(name for name in names if name_key(name) not in taken)
