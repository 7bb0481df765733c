"""Comparing names, whatever their case, accents, order or script."""

import re
import unicodedata

# Chinese, Japanese, Korean and Thai, in which no space need stand around a name.
UNSPACED = "\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af\uf900-\ufaff\U00020000-\U0003ffff"
UNSPACED_NAME = re.compile(f"[{UNSPACED}]+")
BETWEEN_WORDS = re.compile(r"[\s,、._'·・()\-]+")

# A name's words in alphabetical order, or one word for a name in an unspaced script.
NameKey = tuple[str, ...]


class _Folding(dict[int, str]):
    """A table for `str.translate` that works out each character when it is first met."""

    def __missing__(self, code: int) -> str:
        base, *marks = list(unicodedata.normalize("NFKD", chr(code)))
        self[code] = (base if all(map(unicodedata.combining, marks)) else chr(code)).lower()[0]
        return self[code]


_FOLDING = _Folding({ord("’"): "'"})


def fold(text: str) -> str:
    """The text in lower case and without accents. Each character keeps its position."""
    return text.lower() if text.isascii() else text.translate(_FOLDING)


def words_of(name: str) -> list[str]:
    return [word for word in BETWEEN_WORDS.split(fold(unicodedata.normalize("NFC", name))) if word]


def is_unspaced(name: str) -> bool:
    """True for a name in a script that needs no spaces, such as Chinese."""
    return bool(UNSPACED_NAME.fullmatch("".join(words_of(name))))


def spellings(name: str, first_name: str = "", last_name: str = "") -> set[str]:
    """The whole names that these amount to."""
    is_family_first = is_unspaced(last_name + first_name)
    joined = f"{last_name} {first_name}" if is_family_first else f"{first_name} {last_name}"
    return {each for each in (name, joined if not name or (first_name and last_name) else "") if words_of(each)}


def name_key(name: str) -> NameKey:
    """What is the same for all ways of writing a name, such as "Li, Na" and "NA LI"."""
    words = words_of(name)
    return ("".join(words),) if UNSPACED_NAME.fullmatch("".join(words)) else tuple(sorted(words))


def is_full(name: NameKey) -> bool:
    """False for a single name, such as Ann."""
    return len(name) > 1 or (len(name[0]) > 1 and is_unspaced(name[0]))


def words_in_common(ours: frozenset[NameKey], theirs: frozenset[NameKey]) -> int:
    """How many words the shorter name has, where it lies within the longer, as without a middle name. Otherwise 0."""
    pairs = [(set(one), set(other)) for one in ours for other in theirs]
    return max((len(one & other) for one, other in pairs if one <= other or other <= one), default=0)


def could_be_one_person(name: str, other: str) -> bool:
    """False only where both names are known and have no word in common, however they are spaced."""
    ours, theirs = words_of(name), words_of(other)
    return not ours or not theirs or "".join(ours) == "".join(theirs) or not set(ours).isdisjoint(theirs)
