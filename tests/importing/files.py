"""Makes files to import, and reads back what a cohort holds."""

import csv
import io
import struct
import textwrap
import zipfile
from xml.sax.saxutils import escape

import xlsxwriter

from teambuilder.collection.models import Grade
from teambuilder.importing.layouts.choices import Choices
from teambuilder.importing.reading.workbooks import XLS_START
from teambuilder.importing.services import confirm_import, correct_import, import_at_once, read_preview, start_import


def text(lines):
    return textwrap.dedent(lines).lstrip("\n").encode() if isinstance(lines, str) else lines


def delimited(rows, separator=",", encoding="utf-8"):
    out = io.StringIO()
    csv.writer(out, delimiter=separator).writerows(rows)
    return out.getvalue().encode(encoding)


def xlsx(finish=None, **sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            for line, row in enumerate(rows):
                sheet.write_row(line, 0, row)
        if finish:
            finish(workbook, sheet)
    return content.getvalue()


def ods(rows, row_attributes="", gap=1):
    """An empty row stands for `gap` of them, and a range for as many empty cells."""

    def cell(value):
        if isinstance(value, range):
            return f'<table:table-cell table:number-columns-repeated="{len(value)}"/>'
        kind = (
            'office:value-type="string"'
            if isinstance(value, str)
            else f'office:value-type="float" office:value="{value}"'
        )
        return f"<table:table-cell {kind}><text:p>{escape(str(value))}</text:p></table:table-cell>"

    empty = f'<table:table-row table:number-rows-repeated="{gap}"><table:table-cell/></table:table-row>'
    lines = (f"<table:table-row {row_attributes}>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    body = "".join(line if row else empty for line, row in zip(lines, rows, strict=True))
    padding = '<table:table-row table:number-rows-repeated="1048000"><table:table-cell table:number-columns-repeated="1024"/></table:table-row>'  # noqa: E501
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as package:
        package.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        package.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        table = f'<table:table table:name="Grades">{body}{padding}</table:table>'
        package.writestr("content.xml", f"<office:document-content>{table}</office:document-content>")
    return content.getvalue()


def xls(cells, merged=()):
    """One sheet, from its cells by row and column. A list is a run of whole numbers."""

    def record(kind, layout, *values):
        return struct.pack(f"<HH{layout}", kind, struct.calcsize(f"<{layout}"), *values)

    def cell(row, column, value):
        if isinstance(value, list):
            run = b"".join(struct.pack("<HI", 0, number << 2 | 2) for number in value)
            return record(0xBD, f"HH{len(run)}sH", row, column, run, column + len(value) - 1)
        return record(0x204, f"4HB{len(value)}s", row, column, 0, len(value), 0, value.encode())

    book = record(0x809, "HH12x", 0x600, 5) + record(0x85, "IHBB5s", 41, 0, 5, 0, b"Marks") + record(0xA, "")
    book += record(0x809, "HH12x", 0x600, 16) + record(0x200, "IIHH2x", 0, 65_536, 0, 256)
    book += b"".join(cell(*place, value) for place, value in sorted(cells.items()))
    book += b"".join(record(0xE5, "5H", 1, *corners) for corners in merged) + record(0xA, "")
    end, free = 0xFFFFFFFE, 0xFFFFFFFF
    header = struct.pack(
        "<8s16x5H10x8I", XLS_START + b"\xa1\xb1\x1a\xe1", 62, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, end, 0, end, 0
    )
    table = struct.pack("<10I", 0xFFFFFFFD, end, *range(3, 10), end)
    entries = [("Root Entry", 5, 1, end, 0), ("Workbook", 2, free, 2, 4096)]
    directory = b"".join(
        struct.pack("<64sHBx3I36xIQ", name.encode("utf-16-le"), 2 * len(name) + 2, kind, free, free, *rest)
        for name, kind, *rest in entries
    )
    start = (header + bytes(4)).ljust(512, b"\xff") + table.ljust(512, b"\xff") + directory.ljust(512, b"\0")
    return start + book.ljust(4096, b"\0")


def html(rows, encoding="gbk"):
    cells = ("".join(f"<td>{escape(str(cell)) or '&nbsp;'}</td>" for cell in row) for row in rows)
    return f"<html><body><table><tr>{'</tr><tr>'.join(cells)}</tr></table></body></html>".encode(encoding)


def attempt(content, name="course.csv", cohort="New", **choices):
    """Imports as the shell does, and returns the preview."""
    return import_at_once(text(content), name, cohort, Choices(**choices), dry_run=False)


def imported(content, name="course.csv", cohort="New", **choices):
    preview = attempt(content, name, cohort, **choices)
    assert preview["is_ready"], (preview["errors"], preview["scales"])
    return grades(cohort)


def grades(cohort="New"):
    """Out of 100, by student number and course. A laboratory course has a * after its code."""
    rows = Grade.objects.filter(course__cohort__name=cohort).select_related("student", "course")
    return {
        (g.student.number, g.course.code + "*" * (g.course.kind == "laboratory")): round(g.value * 100, 2) for g in rows
    }


def confirmed(content, by, kind="grades", cohort="New", name="course.csv", choices=None):
    record = start_import(text(content), name, cohort=cohort, kind=kind, by=by)
    if choices:
        correct_import(record, choices, by=by)
    assert read_preview(record)["is_ready"], read_preview(record)
    return confirm_import(record, by=by)
