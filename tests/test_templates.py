from tests.installation import ROOT

WIDEST_LINE = 160


def test_no_template_has_a_line_too_long_to_read():
    too_long = [
        f"{path.relative_to(ROOT)}:{number}"
        for path in sorted((ROOT / "templates").rglob("*.html"))
        for number, line in enumerate(path.read_text().splitlines(), 1)
        if len(line) > WIDEST_LINE
    ]
    assert too_long == []
