"""What pages, commands and the API call. Each raises ValidationError with a message for the user."""

from datetime import timedelta
from pathlib import PureWindowsPath
from typing import Any

import pydantic
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, Cohort, School, User
from teambuilder.accounts.ownership import owner_of_new_cohorts, require_cohort_maker, require_manager
from teambuilder.collection.models import Activity
from teambuilder.collection.permissions import require_admin
from teambuilder.collection.rosters import check_name_is_free
from teambuilder.importing import previews
from teambuilder.importing.changes.planning import plan_changes
from teambuilder.importing.changes.undoing import revert
from teambuilder.importing.fields.reading import Keeping
from teambuilder.importing.kind_of_file import guess_kind
from teambuilder.importing.layouts.choices import Choices, Kind
from teambuilder.importing.layouts.words import DEFAULT_WORDS, Words, school_words
from teambuilder.importing.models import Draft, Import, Journal
from teambuilder.importing.permissions import require_own_import
from teambuilder.importing.reading import UnreadableFile, unpacked_size
from teambuilder.importing.reading.sheets import check_bytes, check_unpacked_bytes, tidy
from teambuilder.importing.running import advance, known_fields, save_import, target_cohort, without_collecting
from teambuilder.jobs.models import Job
from teambuilder.jobs.queue import cancel, enqueue

# Reading this much takes about a second, which a request can wait for.
LARGE_BYTES = 500_000
MAX_WAITING = 20
KEPT_FOR = timedelta(days=1)
LONGEST_COHORT_NAME = 120


def start_import(content: bytes, file_name: str, *, cohort: Cohort | str, by: User, kind: str = Kind.GRADES) -> Import:
    """Stores a file and previews it: at once, unless the import `is_working`. `cohort` may be a new one's name."""
    require_cohort_maker(by)
    record = _new_import(file_name, cohort, kind, by)
    if record.cohort:
        require_manager(by, record.cohort)
    else:
        check_name_is_free(Cohort(name=record.cohort_name, owner=record.cohort_owner), by)
    try:
        check_bytes(len(content))
        check_unpacked_bytes(size := unpacked_size(content))
    except UnreadableFile as fault:
        raise ValidationError(str(fault)) from None
    if Import.objects.filter(owner=by, finished_at=None).count() >= MAX_WAITING:
        raise ValidationError(_("You have %d files waiting. Import or discard some of them first.") % MAX_WAITING)
    with transaction.atomic():
        record.save()
        Draft.objects.create(of=record, content=content, is_large=size > LARGE_BYTES)
        _begin(record, Import.Status.READING, by)
    return _run_unless_queued(record)


def kind_of_file(content: bytes, *, expects_roster: bool = False) -> Kind:
    """Whether the file is a roster or grades. One too large to read twice within a request is taken for grades."""
    try:
        is_large = max(len(content), unpacked_size(content)) > LARGE_BYTES
    except UnreadableFile:
        return Kind.GRADES
    words = school_words(School.current().grade_scales)
    return Kind.GRADES if is_large else guess_kind(content, words, expects_roster=expects_roster)


def read_preview(record: Import) -> dict[str, Any]:
    """The preview, with the corrections so far under `choices`. It is empty before reading and after importing."""
    draft = Draft.objects.filter(of=record).values("preview", "choices").first()
    return draft["preview"] | {"choices": draft["choices"]} if draft and draft["preview"] else {}


def correct_import(record: Import, choices: dict[str, Any], *, by: User, kind: str = "") -> Import:
    """Replaces the corrections, whose form is `Choices`, and reads the file again."""
    require_own_import(by, record)
    checked = parse_choices(choices).model_dump(mode="json", exclude_defaults=True)
    with transaction.atomic():
        record = _locked(record)
        if record.is_finished or record.is_working:
            raise ValidationError(_("This import can no longer be corrected."))
        Draft.objects.filter(of=record).update(choices=checked)
        record.kind = _checked_kind(kind or record.kind)
        _begin(record, Import.Status.READING, by)
    return _run_unless_queued(record)


def confirm_import(record: Import, *, by: User) -> Import:
    """Imports the file as its preview shows. Confirming twice imports once."""
    require_own_import(by, record)
    with transaction.atomic():
        record = _locked(record)
        if record.is_finished or (record.is_working and record.status == Import.Status.IMPORTING):
            return record
        if record.status == Import.Status.READING or not read_preview(record).get("is_ready"):
            raise ValidationError(_("The file cannot be imported until its preview has no errors or open questions."))
        _begin(record, Import.Status.IMPORTING, by)
        return _run_unless_queued(record)


def cancel_import(record: Import, *, by: User) -> None:
    """Stops the worker, and keeps the file."""
    require_own_import(by, record)
    if record.job:
        cancel(record.job)


@transaction.atomic
def discard_import(record: Import, *, by: User) -> None:
    require_own_import(by, record)
    record = _locked(record)
    if record.is_finished:
        raise ValidationError(_("This file has already been imported."))
    cancel_import(record, by=by)
    record.delete()


def can_undo(record: Import) -> bool:
    return Journal.objects.filter(of=record).exists()


@transaction.atomic
def undo_import(record: Import, *, by: User) -> int:
    """Takes an import back, and returns how many records were kept because they were edited or used since."""
    require_own_import(by, record)
    record = _locked(record)
    cohort = target_cohort(record, lock=True)
    journal = Journal.objects.filter(of=record).first()
    if journal is None:
        raise ValidationError(_("Only the latest import that changed a cohort can be undone, and only once."))
    touched = [*journal.entries["linked"], *(row[0] for row in journal.entries["changed"]["competitions"])]
    if Activity.objects.filter(pk__in=touched).exclude(pk__in=Activity.objects.visible_to(by)).exists():
        raise ValidationError(_("Other cohorts now share this import’s teams, so only an admin can undo it."))
    journal.delete()
    kept = revert(cohort, journal.entries, record.finished_at)
    Import.objects.filter(pk=record.pk).update(status=Import.Status.UNDONE)
    AuditEntry.log(by, "import", _("Undid import %(number)d into %(cohort)s") % {"number": record.pk, "cohort": cohort})
    return kept


@without_collecting()
def import_at_once(
    content: bytes, file_name: str, cohort: str, choices: Choices, *, dry_run: bool, kind: str = Kind.GRADES
) -> dict[str, Any]:
    """For the shell: imports the file and returns the preview. Nothing is saved unless that `is_ready`."""
    record = _new_import(file_name, cohort, kind, None)
    keeping = Keeping(known=known_fields(record))
    try:
        reading = previews.read_file(
            content, record.file_name, kind, choices, recall=previews.ALWAYS_REMEMBERED, keeping=keeping
        )
    except UnreadableFile as fault:
        return previews.unreadable(str(fault))
    with transaction.atomic():
        ledger = plan_changes(reading.contents, target_cohort(record, lock=True), None)
        preview = previews.describe(reading, ledger)
        if preview["is_ready"] and not dry_run:
            save_import(record, reading, ledger)
    return preview


@transaction.atomic
def set_grade_scales(words: Words | None, repeats: str, *, by: User) -> None:
    """Sets each word's worth out of 100, or None for no grade. With no `words`, the defaults return."""
    require_admin(by)
    if repeats not in School.Repeats.values or any(w is not None and not 0 <= w <= 100 for w in (words or {}).values()):
        raise ValidationError(_("A grade is worth from 0 to 100, and of repeats the best or the latest counts."))
    school = School.current()
    # A list, since PostgreSQL does not keep the order of an object's keys.
    school.grade_scales = {"words": list(words.items())} if words and words != DEFAULT_WORDS else {}
    school.repeats = repeats
    school.save()
    AuditEntry.log(by, "settings", _("Changed the grade scales"))


def drop_abandoned_imports() -> None:
    """Deletes the files that have waited too long for confirmation. The scheduler calls this."""
    stale = Draft.objects.filter(touched_at__lt=timezone.now() - KEPT_FOR).values("of")
    if (abandoned := Import.objects.filter(pk__in=stale).exclude(job__status=Job.Status.RUNNING)).exists():
        abandoned.delete()


def parse_choices(choices: dict[str, Any]) -> Choices:
    try:
        return Choices.model_validate(choices)
    except pydantic.ValidationError as error:
        raise ValidationError([f"{' '.join(map(str, e['loc']))}: {e['msg']}." for e in error.errors()]) from None


def _new_import(file_name: str, cohort: Cohort | str, kind: str, by: User | None) -> Import:
    name = cohort.name if isinstance(cohort, Cohort) else _printable(cohort)
    if not 0 < len(name) <= LONGEST_COHORT_NAME:
        raise ValidationError(_("A cohort’s name has from 1 to %d characters.") % LONGEST_COHORT_NAME)
    file_name = _printable(PureWindowsPath(file_name).name)[-180:] or "file"
    owner = cohort.owner if isinstance(cohort, Cohort) else owner_of_new_cohorts(by)
    return Import(
        kind=_checked_kind(kind),
        file_name=file_name,
        cohort=cohort if isinstance(cohort, Cohort) else Cohort.objects.filter(name=name, owner=owner).first(),
        cohort_owner=owner,
        cohort_name=name,
        owner=by,
    )


def _checked_kind(kind: str) -> str:
    if kind not in Kind.values:
        raise ValidationError(_("The kind of file is one of: %s.") % ", ".join(Kind.values))
    return kind


def _printable(text: str) -> str:
    """The text without what cannot be shown. Under an ASCII locale, names from the shell arrive as escaped bytes."""
    return tidy(text.encode("utf-8", "surrogateescape").decode("utf-8", "replace")).strip()


def _locked(record: Import) -> Import:
    if locked := Import.objects.select_for_update().filter(pk=record.pk).first():
        return locked
    raise ValidationError(_("This import has been discarded."))


def _begin(record: Import, status: Import.Status, by: User) -> None:
    is_large = Draft.objects.filter(of=record, is_large=True).exists()
    Draft.objects.filter(of=record).update(touched_at=timezone.now())
    record.status, record.owner, record.job = status, by, enqueue("import", by) if is_large else None
    record.save()


def _run_unless_queued(record: Import) -> Import:
    if record.job is None:
        advance(record)
    record.refresh_from_db()
    return record
