import shutil

import polib
import pytest

from teambuilder.locale.catalogues import CATALOGUES, faults, is_compiled, missing, update
from teambuilder.locale.extraction import extract
from tests.installation import unavailable

each_catalogue = pytest.mark.parametrize("path", CATALOGUES, ids=lambda path: f"{path.parts[-3]}-{path.stem}")


@pytest.fixture
def xgettext():
    if not shutil.which("xgettext"):
        unavailable("Finding the marked text needs gettext's xgettext.")


def catalogue(path, *entries):
    made = polib.POFile()
    made.metadata = {"Content-Type": "text/plain; charset=UTF-8", "Plural-Forms": "nplurals=1; plural=0;"}
    made.extend(polib.POEntry(**entry) for entry in entries)
    made.save(str(path))
    return path


def test_chinese_has_a_catalogue_for_pages_and_one_for_scripts():
    assert {path.stem for path in CATALOGUES if "zh_Hans" in path.parts} == {"django", "djangojs"}


@each_catalogue
def test_every_string_is_translated_with_its_placeholders_and_markup(path):
    assert list(faults(path)) == []


@each_catalogue
def test_the_compiled_file_is_current(path):
    assert is_compiled(path), "Run make translations."


@each_catalogue
def test_the_catalogue_has_every_string_of_the_source(path, xgettext):
    assert missing(path) == [], "Run make translations, and translate what it lists."


@pytest.mark.parametrize(
    ("entry", "fault"),
    [
        ({"msgid": "Team", "msgstr": ""}, "untranslated"),
        ({"msgid": "Team", "msgstr": "团队", "flags": ["fuzzy"]}, "fuzzy"),
        ({"msgid": "%(name)s left", "msgstr": "%(who)s已离开"}, "placeholders"),
        ({"msgid": "%s has %d", "msgstr": "%d属于%s"}, "placeholders"),
        ({"msgid": "%(share)s%% met", "msgstr": "满足%(share)s%"}, "placeholders"),
        ({"msgid": "%s met", "msgstr": "%s满足100%"}, "placeholders"),
        ({"msgid": "No page {number}", "msgstr": "没有此页"}, "placeholders"),
        ({"msgid": "A team", "msgid_plural": "%d teams", "msgstr_plural": {0: "一个团队"}}, "placeholders"),
        ({"msgid": "Set <code>URL</code>", "msgstr": "设置<code>URL"}, "markup"),
    ],
)
def test_a_fault_is_found(tmp_path, entry, fault):
    (found,) = faults(catalogue(tmp_path / "django.po", entry))
    assert fault in found


def test_updating_keeps_translations_drops_unused_ones_and_settles(tmp_path, xgettext):
    entries = [{"msgid": "Today", "msgstr": "今天"}, {"msgid": "No script says this", "msgstr": "无"}]
    path = catalogue(tmp_path / "djangojs.po", *entries)
    assert "Clash" in missing(path)
    update(path)
    once = path.read_text()
    update(path)
    assert (path.read_text(), missing(path), is_compiled(path)) == (once, [], True)
    assert [entry.msgstr for entry in polib.pofile(once).translated_entries()] == ["今天"]
    path.write_text(once.replace("今天", "今日"))
    assert not is_compiled(path)


def test_text_is_found_in_code_pages_and_mail(tmp_path, xgettext):
    files = {
        "optimizer/messages.py": 'ngettext_lazy("A seat", "Seats", "count")',
        "teambuilder/forms.py": 'pgettext_lazy("verb", "Open")',
        "templates/page.html": '{% translate "Page" %}',
        "templates/mail.txt": "{% blocktranslate %}Dear {{ name }}{% endblocktranslate %}",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    found = {entry.msgid for entry in polib.pofile(extract("django", tmp_path))}
    assert found == {"A seat", "Open", "Page", "Dear %(name)s"}
