"""Makes files to import, and reads back what a cohort holds."""

import csv
import io
import textwrap
import zipfile
from xml.sax.saxutils import escape

import xlsxwriter

from teambuilder.collection.models import Grade
from teambuilder.importing.layouts.choices import Choices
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
    """An empty row stands for `gap` of them."""

    def cell(value):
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
