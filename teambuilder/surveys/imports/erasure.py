"""A student's rows in survey files that wait to be confirmed."""

from collections.abc import Iterator
from typing import Any

from teambuilder.accounts.matching import Clues, MentionFinder, Person
from teambuilder.surveys.imports.columns import IDENTITIES, Use
from teambuilder.surveys.imports.saving import preview_of
from teambuilder.surveys.models import Upload


def uploads_about(person: Person) -> Iterator[Upload]:
    """The files for one of their classes, which may misspell them beyond finding, and others that may mention them."""
    finder = MentionFinder(person)
    for upload in Upload.objects.iterator(1):
        is_for_them = upload.activity and upload.activity.cohorts.filter(pk__in=person.cohorts).exists()
        if is_for_them or finder.may_mention("\n".join(" ".join(row) for row in upload.table["rows"])):
            yield upload


def discard_uploads(person: Person) -> None:
    """Deletes each file that may hold the person. It goes whole, since confirming it would bring them back."""
    Upload.objects.filter(pk__in=[upload.pk for upload in uploads_about(person)]).delete()


def held_on(person: Person) -> list[dict[str, Any]]:
    """The responses that are surely their own."""
    held = []
    for upload in uploads_about(person):
        preview = preview_of(upload, {}, suggests_names=False)
        for row in preview.export.rows:
            cells = {each.use: row[each.found.columns[0]] for each in preview.readings if each.use in IDENTITIES}
            clues = Clues.of(
                [cells.get(Use.NAME, "")],
                cells.get(Use.FIRST_NAME, ""),
                cells.get(Use.LAST_NAME, ""),
                numbers=[cells.get(Use.NUMBER, "")],
                emails=[cells.get(Use.EMAIL, "")],
            )
            basis = person.match_row(clues, {each.cohort_id for each in preview.roster}, is_import=True)
            if basis and basis.is_sure:
                held.append({"file": upload.file_name, "answers": list(zip(preview.export.headings, row, strict=True))})
    return held
