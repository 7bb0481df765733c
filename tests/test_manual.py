"""The manual's links lead somewhere, every page is reachable, and the README stays short."""

import re

import pytest

from tests.installation import ROOT

README = ROOT / "README.md"
PAGES = [README, *sorted((ROOT / "docs").rglob("*.md"))]
README_LINES = 120


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.MULTILINE | re.DOTALL)


def links(page):
    """Each link within the project, as the file and the heading that it names."""
    for address in re.findall(r"\]\(([^)\s]+)\)", prose(page)):
        if not re.match(r"\w+:", address):
            file, _, heading = address.partition("#")
            yield (page.parent / file).resolve() if file else page, heading


def headings(page):
    """As GitHub spells them in an address."""
    titles = re.findall(r"^#+ (.+)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_link_leads_to_a_file_and_its_heading(page):
    broken = [
        f"{file.name}#{heading}"
        for file, heading in links(page)
        if not file.exists() or (heading and heading not in headings(file))
    ]
    assert broken == []


def test_every_page_and_picture_is_linked_from_another_page():
    linked = {file for page in PAGES for file, _heading in links(page) if file != page}
    assert {*PAGES[1:], *(ROOT / "docs").rglob("*.png")} - linked == set()


def test_the_readme_stays_short():
    assert len(README.read_text().splitlines()) < README_LINES
