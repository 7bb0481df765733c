"""The check that every other browser test relies on can fail."""

from tests.browser.visits import inspect


def test_one_faint_cell_among_many_an_unlabelled_input_and_a_wide_page_are_found(new_page):
    page = new_page()
    rows = ["<tr><td>Readable</td></tr>"] * 50
    rows[30] = "<tr style='background: #222'><td>Faint</td></tr>"
    page.set_content(f"<html lang=en><title>Test</title><input><table style='width: 600px'>{''.join(rows)}</table>")
    inspect(page, "poor")
    assert page.errors == [
        "poor: label: <input>",
        "poor: color-contrast: <td>Faint</td>",
        "poor: too wide for a phone",
    ]
    page.errors.clear()
