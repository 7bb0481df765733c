"""Reads a file against a cohort, and describes what importing it would do."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from teambuilder.accounts.matching.numbers import MADE_UP_NUMBER
from teambuilder.accounts.models import School, Student, User
from teambuilder.importing.changes.ledger import Ledger
from teambuilder.importing.changes.planning import project_name
from teambuilder.importing.fields.reading import Keeping, read_fields
from teambuilder.importing.layouts.choices import FIELD_ROLES, TYPE_OF_ROLE, Choices, Role
from teambuilder.importing.layouts.contents import MAX_EXAMPLES, Contents, CourseEntry, title_key
from teambuilder.importing.layouts.files import find_tables, read_contents
from teambuilder.importing.layouts.words import school_words
from teambuilder.importing.models import RememberedChoices
from teambuilder.importing.sheet_previews import describe_sheet, looks_like_a_survey, worked_example

RECORD_NAMES = {
    "students": gettext_lazy("Students"),
    "fields": gettext_lazy("Fields"),
    "values": gettext_lazy("Values of fields"),
    "courses": gettext_lazy("Courses"),
    "grades": gettext_lazy("Grades"),
    "competitions": gettext_lazy("Competitions"),
    "projects": gettext_lazy("Projects"),
    "teams": gettext_lazy("Teams"),
    "members": gettext_lazy("Team members"),
    "estimates": gettext_lazy("Estimates"),
}
LISTED_COURSES = 100
SAMPLE_GRADES = 8
SAMPLE_STUDENTS = 8
ALWAYS_REMEMBERED = {"layout", "columns", "kinds", "credits"}
# The next file with these headings may use another scale, so a scale is recalled only where a preview will show it.
REMEMBERED_FOR_PREVIEWS = ALWAYS_REMEMBERED | {"scales", "out_of", "lowest_is_best"}


@dataclass
class Reading:
    """A file that has been read. `signature` stands for its headings, by which corrections are remembered."""

    contents: Contents
    signature: str
    is_recalled: bool
    # What the preview shows of the file itself.
    shown: dict[str, Any]


def read_file(
    content: bytes,
    file_name: str,
    kind: str,
    choices: Choices,
    *,
    by: User | None = None,
    recall: set[str] | None = None,
    keeping: Keeping | None = None,
    checkpoint: Callable[[], None] = lambda: None,
) -> Reading:
    """Reads a file, or raises UnreadableFile. `recall` names the remembered choices that fill gaps in `choices`."""
    tables = find_tables(content)
    checkpoint()
    headings = sorted({title_key(heading) for table in tables for heading in table.header})
    # A teacher's corrections are their own: they must neither show nor change how anyone else's file is read.
    whose = [by.pk] if by and not by.is_admin else []
    signature = hashlib.sha256(repr([str(kind), headings, *whose]).encode()).hexdigest()
    remembered = RememberedChoices.objects.filter(signature=signature).first() if recall else None
    recalled = {
        name: value for name, value in (remembered.choices if remembered else {}).items() if name in (recall or ())
    }
    if "scales" in recalled:
        # Those of single courses belong to the earlier file alone.
        recalled["scales"] = {label: top for label, top in recalled["scales"].items() if title_key(label) in headings}
    if recalled:
        choices = Choices.model_validate(recalled | choices.model_dump(exclude_defaults=True))
    words = school_words(School.current().grade_scales)
    contents = read_contents(tables, file_name, kind, choices, words)
    read_fields(contents, keeping)
    shown = {
        "sheets": [describe_sheet(sheet) for sheet in contents.sheets],
        "unused_columns": _unused_columns(contents),
        "example": worked_example(contents),
        "is_survey": any(map(looks_like_a_survey, contents.sheets)),
    }
    # A large file's cells are freed before its records are planned.
    contents.sheets.clear()
    return Reading(contents, signature, bool(recalled), shown)


def remember(reading: Reading) -> None:
    """Keeps the corrections for the next file with the same headings."""
    choices = reading.contents.choices.model_dump(mode="json", include=REMEMBERED_FOR_PREVIEWS, exclude_defaults=True)
    if choices:
        RememberedChoices.objects.update_or_create(signature=reading.signature, defaults={"choices": choices})
    else:
        RememberedChoices.objects.filter(signature=reading.signature).delete()


def is_ready(contents: Contents) -> bool:
    return not contents.findings.errors and not contents.has_questions


def describe(reading: Reading, ledger: Ledger) -> dict[str, Any]:
    """The preview, as plain JSON."""
    contents, findings = reading.contents, reading.contents.findings
    # A field that the cohort already has keeps its type, whatever was guessed from the file.
    types = {title: entry.type for entry in contents.fields.values() for title in entry.titles}
    for column in (column for sheet in reading.shown["sheets"] for column in sheet["columns"]):
        if column["role"] in TYPE_OF_ROLE and column["title"] in types:
            column["role"] = FIELD_ROLES[types[column["title"]]].value
    spread_grades = ledger.grades[:: max(1, len(ledger.grades) // SAMPLE_GRADES)]
    return {
        "is_ready": is_ready(contents),
        "is_recalled": reading.is_recalled,
        "changes_nothing": ledger.is_empty,
        "errors": findings.errors,
        "more_errors": findings.error_count - len(findings.errors),
        "warnings": _listed(findings.warnings),
        "skipped": _listed(findings.skips),
        "counts": ledger.counts(),
        **reading.shown,
        "questions": [question._asdict() for question in contents.questions.values()],
        "unknown_words": [note | {"word": note["text"]} for note in _listed(contents.unknown_words)],
        "fields": [
            {"name": entry.name, "type": entry.type, "is_sensitive": entry.is_sensitive, "known": len(entry.cells)}
            for entry in contents.fields.values()
        ],
        "teams": _teams(contents, ledger),
        "new_students": [[s.number, s.name, s.email] for s in ledger.added[Student][:SAMPLE_STUDENTS]],
        "made_up_numbers": sum(bool(MADE_UP_NUMBER.fullmatch(student.number)) for student in ledger.added[Student]),
        "scales": [asdict(scale) for scale in contents.scales.values()],
        "words": sorted(contents.words_used.items(), key=lambda pair: -pair[1]),
        "courses": _courses(contents),
        "more_courses": max(0, len(contents.courses) - LISTED_COURSES),
        "sample": [
            {"student": str(student), "course": str(course), "old": old and old[0], "new": new[0]}
            for student, course, old, new in spread_grades[:SAMPLE_GRADES]
        ],
    }


def unreadable(message: str) -> dict[str, Any]:
    """The preview of a file that could not be read at all."""
    lists = ("warnings", "skipped", "sheets", "scales", "words", "courses", "sample", "fields", "unused_columns")
    flags = dict.fromkeys(("is_ready", "is_recalled", "changes_nothing"), False)
    return {
        **flags,
        "errors": [message],
        "more_errors": 0,
        "more_courses": 0,
        "counts": {},
        **{name: [] for name in (*lists, "questions", "unknown_words")},
    }


def _unused_columns(contents: Contents) -> list[str]:
    columns = (c for sheet in contents.sheets if not sheet.lacks for c in sheet.all(None, Role.SKIP))
    return list(dict.fromkeys(column.title for column in columns if column.sample))


def _listed(notes: dict[str, list[str]]) -> list[dict[str, Any]]:
    return [
        {"text": text, "count": len(places), "places": [place for place in places[:MAX_EXAMPLES] if place]}
        for text, places in notes.items()
    ]


def _teams(contents: Contents, ledger: Ledger) -> dict[str, Any] | None:
    if not contents.teams:
        return None
    name = project_name(contents, ledger.cohort)
    return {"column": contents.team_column, "count": len(contents.teams), "project_name": name}


def _courses(contents: Contents) -> list[dict[str, Any]]:
    counts = Counter(attempt.course for attempt in contents.attempts)
    sums: dict[CourseEntry, float] = defaultdict(float)
    for attempt in contents.attempts:
        sums[attempt.course] += attempt.value
    return [
        {"label": c.label, "name": c.name, "kind": c.kind, "credits": c.credits, "grades": counts[c]}
        | {"mean": sums[c] / counts[c] if counts[c] else None}
        for c in list(contents.courses.values())[:LISTED_COURSES]
    ]


def count_rows(counts: dict[str, list[int]]) -> list[tuple[str, int, int, int]]:
    return [(str(label), *counts[name]) for name, label in RECORD_NAMES.items() if name in counts]  # type: ignore[misc]


def counts_in_words(counts: dict[str, list[int]]) -> list[str]:
    line = _("%(what)s: %(added)s added, %(changed)s changed, %(same)s unchanged")
    return [
        line % {"what": what, "added": f"{added:,}", "changed": f"{changed:,}", "same": f"{same:,}"}
        for what, added, changed, same in count_rows(counts)
    ]
