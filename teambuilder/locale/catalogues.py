"""A language's catalogue: bringing it up to date with the source, compiling it, and finding its faults."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import polib

from teambuilder.locale.extraction import extract

CATALOGUES = sorted(Path(__file__).parent.glob("*/LC_MESSAGES/*.po"))
# Without Python's space flag, which would find a placeholder in "70% grade".
PLACEHOLDER = re.compile(r"%(?:\(\w+\))?[-+#0-9.]*[sdfgr%]|\{\w*\}")
MARKUP = re.compile(r"<[^>]*>|&#?\w+;")


def update(path: Path) -> None:
    """Adds new strings, drops unused ones, and compiles. An unchanged source changes neither file."""
    old = polib.pofile(str(path))
    known = {entry.msgid_with_context: entry for entry in old}
    forms = int(re.findall(r"nplurals=(\d+)", old.metadata["Plural-Forms"])[0])
    new = polib.POFile(wrapwidth=0)
    new.header, new.metadata = old.header, old.metadata
    # Sorted, so that moving code moves no entry.
    for entry in sorted(polib.pofile(extract(path.stem)), key=lambda entry: (entry.msgid, entry.msgctxt or "")):
        if not PLACEHOLDER.search(entry.msgid + entry.msgid_plural):
            entry.flags = []
        if entry.msgid_plural:
            entry.msgstr_plural = dict.fromkeys(range(forms), "")
        earlier = known.get(entry.msgid_with_context)
        if earlier is not None and earlier.msgid_plural == entry.msgid_plural:
            entry.msgstr, entry.msgstr_plural = earlier.msgstr, earlier.msgstr_plural
            entry.tcomment, entry.fuzzy = earlier.tcomment, earlier.fuzzy
        new.append(entry)
    new.save(str(path))
    new.save_as_mofile(str(path.with_suffix(".mo")))


def is_compiled(path: Path) -> bool:
    return polib.pofile(str(path)).to_binary() == path.with_suffix(".mo").read_bytes()


def missing(path: Path) -> list[str]:
    """The strings in the source that the catalogue lacks."""
    known = {(entry.msgid_with_context, entry.msgid_plural) for entry in polib.pofile(str(path))}
    found = polib.pofile(extract(path.stem))
    return [entry.msgid for entry in found if (entry.msgid_with_context, entry.msgid_plural) not in known]


def faults(path: Path) -> Iterator[str]:
    for entry in polib.pofile(str(path)):
        source = entry.msgid_plural or entry.msgid
        texts = list(entry.msgstr_plural.values()) or [entry.msgstr]
        if not entry.translated():
            yield f"untranslated or fuzzy: {entry.msgid}"
        elif any(_placeholders(text) != _placeholders(source) for text in texts):
            yield f"other placeholders: {entry.msgid}"
        elif any(Counter(MARKUP.findall(text)) != Counter(MARKUP.findall(source)) for text in texts):
            yield f"other markup: {entry.msgid}"


def _placeholders(text: str) -> tuple[set[str], list[str], bool]:
    """Named ones in any order, the others in theirs, and whether a bare % would break the formatting."""
    found = PLACEHOLDER.findall(text)
    named = {each for each in found if each.startswith("%(") or (each.startswith("{") and each != "{}")}
    has_bare_percent = bool(found) and "%" in PLACEHOLDER.sub("", text)
    return named, [each for each in found if each not in named], has_bare_percent
