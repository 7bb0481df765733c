"""The two steps of an import, reading and saving, in the request for a small file and on the worker for a large one."""

import gc
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial

from django.db import transaction
from django.db.models import JSONField, Value
from django.db.models.functions import Cast
from django.utils import timezone
from django.utils.translation import gettext as _
from pydantic_core import to_json

from teambuilder.accounts.models import AuditEntry, Cohort
from teambuilder.accounts.ownership import can_make_cohorts, manages
from teambuilder.collection.fields.names import name_key
from teambuilder.collection.models import Field
from teambuilder.importing import previews
from teambuilder.importing.changes.ledger import Ledger
from teambuilder.importing.changes.planning import plan_changes
from teambuilder.importing.fields.reading import Keeping
from teambuilder.importing.layouts.choices import Choices
from teambuilder.importing.models import Draft, Import, Journal
from teambuilder.importing.reading import UnreadableFile
from teambuilder.jobs.execution import Claim, ClaimLost, JobCancelled

Progress = Callable[[float, str], None]
Transaction = Callable[[], AbstractContextManager[object]]


@contextmanager
def without_collecting() -> Iterator[None]:
    """Pauses the garbage collector, which would scan a large file's cells again and again and free nothing."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


@without_collecting()
def execute_import(claim: Claim) -> None:
    """The worker's job for a large file: its preview, or its import."""

    def progress(share: float, step: str) -> None:
        claim.report(share, step=step)
        if claim.cancelled():
            raise JobCancelled

    record = Import.objects.filter(job=claim.job).first()
    if record is None:
        raise JobCancelled
    advance(record, progress, claim.finishing)


def advance(record: Import, progress: Progress = lambda *_: None, finishing: Transaction = transaction.atomic) -> None:
    """Works out the preview, or imports if that was confirmed and the file still has no fault."""
    draft = Draft.objects.filter(of=record).first()
    if draft is None:
        raise ClaimLost
    if not _is_still_allowed(record):
        with finishing():
            _show(record, preview=previews.unreadable(_("You can no longer import into this cohort.")))
        return
    # A preview that the first release made showed no fields, so confirming it keeps none.
    guesses_fields = record.status != Import.Status.IMPORTING or "fields" in draft.preview
    progress(0.05, _("Opening the file"))
    try:
        reading = previews.read_file(
            bytes(draft.content),
            record.file_name,
            record.kind,
            Choices.model_validate(draft.choices),
            by=record.owner,
            keeping=Keeping(guesses_fields, known_fields(record)),
            recall=None if draft.preview else previews.REMEMBERED_FOR_PREVIEWS,
            checkpoint=partial(progress, 0.25, _("Checking the rows")),
        )
    except UnreadableFile as fault:
        with finishing():
            _show(record, preview=previews.unreadable(str(fault)))
        return
    progress(0.6, _("Comparing with the cohort’s records"))
    if record.status == Import.Status.IMPORTING:
        with finishing():
            ledger = plan_changes(reading.contents, target_cohort(record, lock=True), record.owner)
            progress(0.8, _("Saving"))
            if previews.is_ready(reading.contents):
                save_import(record, reading, ledger)
            else:
                _show(record, preview=previews.describe(reading, ledger))
        return
    preview = previews.describe(reading, plan_changes(reading.contents, target_cohort(record), record.owner))
    progress(0.95, _("Preparing the preview"))
    with finishing():
        _show(record, preview=preview, choices=reading.contents.choices.model_dump(mode="json", exclude_defaults=True))


def known_fields(record: Import) -> frozenset[str]:
    """The names of the fields that the cohort already has."""
    return frozenset(map(name_key, Field.objects.filter(cohort=record.cohort_id).values_list("name", flat=True)))


def _is_still_allowed(record: Import) -> bool:
    """While a file waits, its teacher may lose the right, or a class that they do not manage may get its name."""
    if (by := record.owner) is None or by.is_admin:
        return True
    cohort = target_cohort(record)
    return manages(by, cohort) if cohort.pk else can_make_cohorts(by)


def _show(record: Import, **fields: object) -> None:
    Draft.objects.filter(of=record).update(touched_at=timezone.now(), **fields)
    Import.objects.filter(pk=record.pk).update(status=Import.Status.PREVIEW)


def target_cohort(record: Import, *, lock: bool = False) -> Cohort:
    """The cohort to import into, unsaved if it is new. The lock makes imports into one cohort take turns."""
    cohorts = Cohort.objects.select_for_update() if lock else Cohort.objects.all()
    found = cohorts.filter(pk=record.cohort_id).first() if record.cohort_id else None
    named = {"name": record.cohort_name, "owner": record.cohort_owner}
    return found or cohorts.filter(**named).first() or Cohort(**named)


def save_import(record: Import, reading: previews.Reading, ledger: Ledger) -> None:
    """Saves the changes and what undoes them. Call it inside the transaction in which `ledger` was planned."""
    if record.pk and not Draft.objects.filter(of=record).delete()[0]:
        raise ClaimLost
    entries = None if ledger.is_empty else ledger.save()
    record.cohort, record.cohort_name = ledger.cohort if ledger.cohort.pk else None, ledger.cohort.name
    record.status, record.counts, record.finished_at = Import.Status.DONE, ledger.counts(), timezone.now()
    record.save()
    if entries:
        Journal.objects.filter(cohort=ledger.cohort).delete()
        # A journal has a line for each grade, and this encoder writes numbers several times faster than Python's.
        encoded = Cast(Value(to_json(entries).decode()), JSONField())
        Journal.objects.create(cohort=ledger.cohort, of=record, entries=encoded)
    previews.remember(reading)
    names = {"number": record.pk, "cohort": ledger.cohort, "counts": "; ".join(previews.counts_in_words(record.counts))}
    AuditEntry.log(record.owner, "import", _("Import %(number)d into %(cohort)s. %(counts)s") % names)
