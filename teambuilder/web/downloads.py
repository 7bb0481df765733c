"""Spreadsheet downloads in which users' text stays text."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence

import xlsxwriter
from django.http import HttpResponse
from django.utils.http import content_disposition_header

Rows = Iterable[Sequence[object]]
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
# Measuring every cell of a long sheet is slow, so its first rows set the widths.
ROWS_TO_FIT = 300
XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def as_text(cell: object) -> object:
    """Puts an apostrophe before a CSV cell that a spreadsheet would otherwise run as a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip(" ").startswith(FORMULA_STARTS) else cell


def from_text(cell: str) -> str:
    """Takes away the apostrophe that `as_text` adds."""
    return cell[1:] if cell.startswith("'") and cell[1:].startswith(FORMULA_STARTS) else cell


def csv_bytes(rows: Rows, *, for_excel: bool = True) -> bytes:
    """A CSV file. Excel needs a byte-order mark to see UTF-8; other programs may take it for part of a heading."""
    text = io.StringIO()
    csv.writer(text).writerows([as_text(cell) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig" if for_excel else "utf-8")


def xlsx_bytes(sheets: Mapping[str, Rows]) -> bytes:
    """An Excel file with these sheets, by title. Each sheet's first row is its heading."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        bold = workbook.add_format({"bold": True})
        for title, rows in sheets.items():
            sheet = workbook.add_worksheet(title)
            for line, row in enumerate(rows):
                if line == ROWS_TO_FIT:
                    sheet.autofit()
                for column, cell in enumerate(row):
                    if isinstance(cell, int | float):
                        sheet.write_number(line, column, cell)
                    elif cell:
                        sheet.write_string(line, column, str(cell), None if line else bold)
            sheet.freeze_panes(1, 0)
            if (sheet.dim_rowmax or 0) < ROWS_TO_FIT:
                sheet.autofit()
    return content.getvalue()


def download(content: bytes, filename: str, content_type: str) -> HttpResponse:
    safe_name = "".join(c if c.isprintable() and c not in '/\\:*?"<>|' else "-" for c in filename)
    disposition = content_disposition_header(True, safe_name)
    return HttpResponse(content, content_type=content_type, headers={"Content-Disposition": disposition})


def csv_download(rows: Rows, name: str) -> HttpResponse:
    return download(csv_bytes(rows), f"{name}.csv", "text/csv; charset=utf-8")


def xlsx_download(sheets: Mapping[str, Rows], name: str) -> HttpResponse:
    return download(xlsx_bytes(sheets), f"{name}.xlsx", XLSX_TYPE)
