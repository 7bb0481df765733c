"""Imports a file from a shell, and words its preview and questions for the shell."""

import re
import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import CommandParser
from django.utils.translation import gettext as _

from teambuilder.commands import BadInput, DatabaseCommand
from teambuilder.importing.layouts.choices import Kind, Layout, Role
from teambuilder.importing.previews import counts_in_words
from teambuilder.importing.reading import MAX_BYTES, parse_number
from teambuilder.importing.services import import_at_once, parse_choices

# Flags that answer a question of the same name.
ANSWERS = {
    "layout": (Layout.values, "a row for each student and course, a column for each course, or one course"),
    "lost_zeros": (["same", "different"], "whether numbers that differ only in leading zeros are the same students"),
    "rows_without_student": (["above", "skip"], "whether such rows belong to the student above, or are left out"),
    "commas": (["members", "names"], "whether commas stand between a team's members, or within Last, First"),
}
LISTED_COLUMNS = 40


class Command(DatabaseCommand):
    help = (
        "Import any kind of file, creating the cohort and its students if they are new. On any error, nothing changes."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")
        parser.add_argument("--cohort", required=True, metavar="NAME")
        self.add_kind(parser)
        parser.add_argument(
            "--course", default="", metavar="CODE", help="a gradebook's course; by default the file's name"
        )
        parser.add_argument(
            "--map",
            default="",
            metavar="student=COL,course=COL,grade=COL",
            help=f"what columns hold, where their headings do not say. Also: {', '.join(Role.values)}",
        )
        parser.add_argument(
            "--out-of",
            action="append",
            default=[],
            metavar="[COL=]N",
            help="what marks are out of, where the file does not say: all of them, or one column's or course's",
        )
        parser.add_argument("--lowest-is-best", action="store_true", help="1 is the best mark, and --out-of the worst")
        word = "what a word among the marks means: no grade, or its worth out of 100"
        parser.add_argument("--word", action="append", default=[], metavar="WORD=none|N", help=word)
        for name, (answers, meaning) in ANSWERS.items():
            parser.add_argument(_flag(name), choices=answers, help=meaning)
        parser.add_argument("--dry-run", action="store_true", help="show what would change, and change nothing")

    def add_kind(self, parser: CommandParser) -> None:
        parser.add_argument("--kind", required=True, choices=Kind.values)
        parser.add_argument("--competition", default="", metavar="NAME", help="for an award list that names none")
        parser.add_argument("--project", default="", metavar="NAME", help="make a project of the file's teams")

    def handle(self, *args: Any, **options: Any) -> None:
        path: Path = options["file"]
        try:
            with path.open("rb") as file:
                content = file.read(MAX_BYTES + 1)
            given = {
                "course": options["course"].strip(),
                "columns": _columns(options["map"], options["kind"]),
                "words": _words(options["word"]),
                "competition": options.get("competition", "").strip(),
                "make_project": bool(options.get("project")),
                "project_name": options.get("project", ""),
                **{name: options[name] for name in (*ANSWERS, "lowest_is_best")},
                **_scales(options["out_of"]),
            }
            preview = import_at_once(
                content,
                path.name,
                options["cohort"],
                parse_choices(given),
                dry_run=options["dry_run"],
                kind=options["kind"],
            )
        except OSError as error:
            raise BadInput(_("Cannot open %(path)s: %(why)s.") % {"path": path, "why": error.strerror}) from None
        except ValidationError as error:
            raise BadInput(" ".join(error.messages)) from None
        if not preview["is_ready"]:
            raise BadInput("\n".join([_("Nothing was imported."), *_faults(preview)]))
        ending = (
            _("Dry run: nothing was changed.") if options["dry_run"] else _("Imported into %s.") % options["cohort"]
        )
        report = "\n".join([*_report(preview), ending])
        encoding = getattr(self.stdout, "encoding", None) or "utf-8"
        self.stdout.write(report.encode(encoding, "replace").decode(encoding))


def _flag(choice: str) -> str:
    return "--" + choice.replace("_", "-")


def _words(values: list[str]) -> dict[str, float | None]:
    words = {}
    for value in values:
        word, _equals, meaning = (part.strip() for part in value.rpartition("="))
        words[word] = parse_number(meaning)
        if not word or (words[word] is None and meaning.lower() != "none"):
            raise BadInput(_("--word takes WORD=none or WORD=N, not “%s”.") % value)
    return words


def _columns(mapping: str, kind: str) -> dict[str, str]:
    roles = [role.value for role in Kind(kind).roles]
    columns: dict[str, str] = {}
    # A heading may have a comma in it, so only one that a role follows separates.
    for pair in filter(None, re.split(r",\s*(?=\w+\s*=)", mapping.strip())):
        role, _equals, title = (part.strip() for part in pair.partition("="))
        if role.lower() not in roles or not title or title in columns:
            names = {"pair": pair, "roles": ", ".join(roles)}
            raise BadInput(_("--map cannot use “%(pair)s”. Give each column once, as ROLE=COLUMN: %(roles)s.") % names)
        columns[title] = role.lower()
    return columns


def _scales(values: list[str]) -> dict[str, Any]:
    scales = {}
    for value in values:
        label, _equals, figure = value.rpartition("=")
        if (out_of := parse_number(figure)) is None or out_of <= 0:
            raise BadInput(_("--out-of takes a number above zero, not “%s”.") % figure)
        scales[label.strip()] = out_of
    return {"out_of": scales.pop("", None), "scales": scales}


def _faults(preview: dict[str, Any]) -> Iterator[str]:
    yield from preview["errors"]
    if preview["more_errors"]:
        yield _("And %d more errors.") % preview["more_errors"]
    if preview["sheets"] and not any(sheet["is_used"] for sheet in preview["sheets"]):
        yield _("If the columns are there under other headings, name them: --map student=COL,course=COL,grade=COL")
    for question in preview["questions"]:
        yield f"{question['text']} [{'; '.join(question['examples'])}]"
        for answer, meaning in question["options"].items():
            mapping = f"--map {shlex.quote(answer + '=' + question['key'])}"
            yield f"  {mapping if question['key'] else _flag(question['choice']) + ' ' + answer}  ({meaning})"
    if words := preview["unknown_words"]:
        yield _("What do these words among the marks mean?")
        yield from (f"  {word['places'][0]} ({word['count']:,}×)" for word in words)
        flags = " ".join(f"--word {shlex.quote(word['word'] + '=none')}" for word in words)
        yield _("Say so with %s for no grade, or put its worth out of 100 in place of none.") % flags
    questions = [scale for scale in preview["scales"] if scale["out_of"] is None]
    for scale in questions:
        yield _("The scale is unclear: marks in “%(label)s” run from %(lowest)g to %(highest)g. Out of what?") % scale
    if questions and len(questions) == len(preview["scales"]):
        yield _("Say so with --out-of N, such as --out-of 20 or --out-of 100; or for one column, --out-of COL=N.")
    elif questions:
        flags = " ".join(f"--out-of {shlex.quote(scale['label'] + '=N')}" for scale in questions)
        yield _("Say so with %s. Leave out a column that holds no grades with --map skip=COL.") % flags
    if any(scale["may_be_reversed"] for scale in questions):
        yield _("If 1 is the best mark, as in Germany, add --lowest-is-best and give the worst mark as N.")


def _report(preview: dict[str, Any]) -> Iterator[str]:
    for sheet in (sheet for sheet in preview["sheets"] if sheet["is_used"]):
        layout = sheet["layout"] and str(Layout(sheet["layout"]).label).lower()
        about = [sheet["name"], sheet["format"], sheet["system"], layout]
        yield _("Read %(rows)s rows (%(about)s).") % {
            "rows": f"{sheet['rows']:,}",
            "about": "; ".join(filter(None, about)),
        }
        for role in Role:
            if titles := [column["title"] for column in sheet["columns"] if column["role"] == role]:
                yield f"  {role.label}: {', '.join(titles[:LISTED_COLUMNS])}{'…' * (len(titles) > LISTED_COLUMNS)}"
    if preview["is_recalled"]:
        yield _("Corrections made to an earlier file with these headings were used again.")
    if preview["words"]:
        yield _("Out of 100: %s.") % ", ".join(f"{word} = {worth:g}" for word, worth in preview["words"])
    yield from counts_in_words(preview["counts"])
    for label, notes in ((_("Skipped"), preview["skipped"]), (_("Warning"), preview["warnings"])):
        for note in notes:
            places = "; ".join(note["places"]) + "; …" * (note["count"] > len(note["places"]) > 0)
            yield f"{label} ({note['count']:,}): {note['text']}" + (f" [{places}]" if places else "")
