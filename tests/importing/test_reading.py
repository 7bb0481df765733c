import io
import random
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from teambuilder.importing.reading import MAX_BYTES, UnreadableFile, parse_number, read_sheets, read_table
from tests.importing.files import attempt, delimited, html, imported, ods, xlsx
from tests.installation import ROOT

ROWS = [["Student ID", "Name", "Maths", "Physics Lab"], ["0012", "Zoë Müller", 80.5, 70], ["0013", "Bo Roe", 60, "AB"]]
WITH_COMMAS = [[str(cell).replace(".", ",") for cell in row] for row in ROWS]
XML_ROWS = "".join("<Row>" + "".join(f"<Cell><Data>{cell}</Data></Cell>" for cell in row) + "</Row>" for row in ROWS)
SAVED = {
    **{name: delimited(ROWS, encoding=name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "tabs": delimited(ROWS, "\t", "utf-16"),
    "semicolons and decimal commas": delimited(WITH_COMMAS, ";"),
    "quoted decimal commas": delimited(WITH_COMMAS),
    "a declared separator": b"sep=;\n" + delimited(ROWS, ";"),
    "old Mac line ends": delimited(ROWS).replace(b"\n", b""),
    "titles and empty rows": delimited(
        [["Marks, spring"], ["Exported:", "3 May"], [], ROWS[0], ROWS[1], [], ROWS[2]], ";"
    ),
    "columns reversed": delimited([row[::-1] for row in ROWS]),
    "xlsx": xlsx(Grades=ROWS),
    "xlsx, away from the corner": xlsx(Grades=[[], ["Marks"], [], *(["", *row] for row in ROWS)]),
    "xls": (Path(__file__).parent / "grades.xls").read_bytes(),
    "ods": ods(ROWS),
    "HTML": html(ROWS, "utf-8"),
    "Excel 2003 XML": f'<?xml version="1.0"?><Workbook><Table>{XML_ROWS}</Table></Workbook>'.encode(),
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_the_same_data_saved_in_any_way_gives_the_same_grades(content, db):
    assert imported(content, "marks.txt") == {
        ("0012", "Maths"): 80.5,
        ("0012", "Physics Lab*"): 70,
        ("0013", "Maths"): 60,
    }
    assert "Zoë Müller" in read_table(content).rows[0]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("张三", "gb18030"),
        ("王喆", "gb18030"),
        ("Conceição", "cp1252"),
        ("O’Brien", "cp1252"),
        ("Мария Иванова", "cp1251"),
    ],
)
def test_one_name_is_enough_to_tell_the_code_page(name, encoding):
    assert read_table(f"id,name\n1,{name}\n2,Bo\n".encode(encoding)).rows[0] == ["1", name]


def test_a_workbook_gives_percentages_and_padded_numbers_as_they_are_shown():
    def finish(workbook, sheet):
        sheet.write(1, 0, 12, workbook.add_format({"num_format": "0000"}))
        sheet.write(1, 1, 0.855, workbook.add_format({"num_format": "0.0%"}))

    assert read_table(xlsx(finish, Grades=[["id", "mark", "other"], ["", "", 0.5]])).rows == [["0012", "85.5%", "0.5"]]


def test_rows_keep_the_numbers_that_a_spreadsheet_shows():
    table = read_table(b"Title\n\nid,a,b\n1,2,3\n\n4,5\n")
    assert (table.titles, table.header) == (["Title"], ["id", "a", "b"])
    assert (table.rows, table.row_numbers) == ([["1", "2", "3"], ["4", "5", ""]], [4, 6])


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("12,5", 12.5),
        ("８５", 85),
        ("8.5e1", 85),
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1 234", 1234),
        ("1,499", 1.499),
    ],
)
def test_numbers(text, number):
    assert parse_number(text) == number


@pytest.mark.parametrize("text", ["", "nan", "inf", "1e999", "1_0", "1,2,3", "12 kg"])
def test_what_is_not_a_number(text):
    assert parse_number(text) is None


def packed(size):
    content = io.BytesIO()
    with (
        zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as package,
        package.open("a.xml", "w") as part,
    ):
        for _ in range(size):
            part.write(bytes(1024 * 1024))
    return content.getvalue()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b"x" * (MAX_BYTES + 1), "over 25 MB"),
        (lambda: b"a,b\n" * 500_100, "over 500,000 rows"),
        (lambda: packed(201), "unpacks to over 200 MB"),
        (lambda: xlsx(lambda _book, sheet: sheet.write_row(9, 0, [1] * 2_001), Grades=ROWS), "over 2,000 columns"),
        (lambda: ods(ROWS, 'table:number-rows-repeated="900000000"'), "over 500,000 rows"),
        (lambda: b"<table><tr>" + b"<td colspan=2000 rowspan=2000>x" * 9, "over 2,000 columns"),
        (lambda: xlsx(Grades=ROWS)[:900], "damaged"),
        (lambda: b"%PDF-1.7\n1 0 obj", "not a spreadsheet"),
        (lambda: random.Random(1).randbytes(5_000), "not a spreadsheet"),
    ],
)
def test_what_is_too_large_or_no_spreadsheet_is_refused(make, message):
    with pytest.raises(UnreadableFile, match=message):
        read_sheets(make())


def test_damage_anywhere_gives_a_result_or_a_message_and_never_a_crash(db):
    generator, outcomes = random.Random(7), set()
    for name in ("utf-8", "titles and empty rows", "xlsx", "HTML", "ods", "xls"):
        for _ in range(12):
            content = bytearray(SAVED[name])
            for _ in range(3):
                content[generator.randrange(len(content))] = generator.choice(b',;"\n\0<9 \xff')
            preview = attempt(bytes(content))
            outcomes.add(preview["is_ready"])
            assert preview["is_ready"] or preview["errors"] or preview["scales"] or preview["unknown_words"]
    assert outcomes == {True, False}


def test_a_workbook_whose_index_points_outside_it_is_called_damaged(db):
    content = bytearray(SAVED["xlsx"])
    content[-3] = 10  # The highest byte of where the archive's index starts.
    assert "damaged" in attempt(bytes(content))["errors"][0]


def test_the_reader_needs_neither_django_nor_pandas():
    code = "import sys, teambuilder.importing.reading; print({'django', 'pandas'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True).stdout == "set()\n"
