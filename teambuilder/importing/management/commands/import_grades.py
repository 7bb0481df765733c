import re
import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import CommandParser
from django.utils.translation import gettext as _

from teambuilder.commands import BadInput, DatabaseCommand
from teambuilder.importing.layouts.choices import ROLES, Kind, Layout, Role
from teambuilder.importing.previews import counts_in_words
from teambuilder.importing.reading import MAX_BYTES, parse_number
from teambuilder.importing.services import import_at_once, parse_choices

ROLE_NAMES = [role.value for role in ROLES[Kind.GRADES]]
LISTED_COLUMNS = 40


class Command(DatabaseCommand):
    help = "Import a grade file, creating the cohort and its students if they are new. On any error, nothing changes."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")
        parser.add_argument("--cohort", required=True, metavar="NAME")
        parser.add_argument(
            "--course", default="", metavar="CODE", help="a gradebook's course; by default the file's name"
        )
        parser.add_argument(
            "--map",
            default="",
            metavar="student=COL,course=COL,grade=COL",
            help=f"what columns hold, where their headings do not say. Also: {', '.join(ROLE_NAMES)}",
        )
        parser.add_argument(
            "--out-of",
            action="append",
            default=[],
            metavar="[COL=]N",
            help="what marks are out of, where the file does not say: all of them, or one column's or course's",
        )
        parser.add_argument("--dry-run", action="store_true", help="show what would change, and change nothing")

    def handle(self, *args: Any, **options: Any) -> None:
        path: Path = options["file"]
        try:
            with path.open("rb") as file:
                content = file.read(MAX_BYTES + 1)
            given = {
                "course": options["course"].strip(),
                "columns": _columns(options["map"]),
                **_scales(options["out_of"]),
            }
            preview = import_at_once(
                content, path.name, options["cohort"], parse_choices(given), dry_run=options["dry_run"]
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


def _columns(mapping: str) -> dict[str, str]:
    columns: dict[str, str] = {}
    # A heading may have a comma in it, so only one that a role follows separates.
    for pair in filter(None, re.split(r",\s*(?=\w+\s*=)", mapping.strip())):
        role, _equals, title = (part.strip() for part in pair.partition("="))
        if role.lower() not in ROLE_NAMES or not title or title in columns:
            names = {"pair": pair, "roles": ", ".join(ROLE_NAMES)}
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
    questions = [scale for scale in preview["scales"] if scale["out_of"] is None]
    for scale in questions:
        yield _("The scale is unclear: marks in “%(label)s” run from %(lowest)g to %(highest)g. Out of what?") % scale
    if questions and len(questions) == len(preview["scales"]):
        yield _("Say so with --out-of N, such as --out-of 20 or --out-of 100; or for one column, --out-of COL=N.")
    elif questions:
        flags = " ".join(f"--out-of {shlex.quote(scale['label'] + '=N')}" for scale in questions)
        yield _("Say so with %s. Leave out a column that holds no grades with --map skip=COL.") % flags


def _report(preview: dict[str, Any]) -> Iterator[str]:
    for sheet in (sheet for sheet in preview["sheets"] if sheet["is_used"]):
        about = [sheet["name"], sheet["format"], sheet["system"], str(Layout(sheet["layout"]).label).lower()]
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
