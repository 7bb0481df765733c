"""What one cell of marks says. Letters and words have a worth out of 100, which a school can change."""

import re
import unicodedata
from typing import Any, NamedTuple

from teambuilder.importing.reading import parse_number

Words = dict[str, float | None]

# Letters lie in the middle of their usual bands; a fail earns no grade points, and nothing here.
DEFAULT_WORDS: Words = {
    **{"A*": 98, "A+": 98, "A": 95, "A-": 92, "B+": 88, "B": 85, "B-": 82, "C+": 78, "C": 75, "C-": 72},
    **{"D+": 68, "D": 65, "D-": 62, "E": 55, "F": 0, "NC": 0, "WF": 0, "Fail": 0},
    **{"优秀": 95, "良好": 85, "中等": 75, "及格": 65, "不及格": 50, "优": 95, "良": 85, "中": 75, "差": 50},
    **{"合格": 80, "不合格": 50, "通过": 80, "不通过": 50, "未通过": 50, "作弊": 0, "违纪": 0},
}
NO_GRADE = """-, --, ---, /, EX, N/A, NA, #N/A, #DIV/0!, NaN, null, none, W, WD, I, IP, INC, AU, AB, ABS, S, U, P, NP,
    CR, NG, NR, TR, Pass, Passed, absent, excused, exempt, withdrawn, incomplete, audit, pending, missing, ungraded,
    not graded, Needs Grading, Needs Marking, In Progress, Not yet graded, Requires grading, EXC, ABI, ABJ, DISP,
    取消资格, 取消考试资格, 免试, 缺, 请假, 病假, 事假, 未考, 未交, 退课, 退学,
    缓考, 免修, 免考, 缺考, 旷考, 休学, 未选, 无"""
DEFAULT_WORDS |= dict.fromkeys(word.strip() for word in NO_GRADE.split(","))
WITH_LETTER = re.compile(r"(.+?)\s*\((.+)\)")


def word_key(text: str) -> str:
    """A word as it is looked up: in capitals, without spaces or a full stop, and with plain dashes."""
    plain = "".join(unicodedata.normalize("NFKC", text).split()).upper().rstrip(".")
    return re.sub("[−–—‐‑]", "-", plain)


def school_words(grade_scales: dict[str, Any]) -> Words:
    """The words in a school's `grade_scales`, or the defaults."""
    return dict(grade_scales.get("words") or DEFAULT_WORDS)


class Mark(NamedTuple):
    """A plain `number`, which needs a scale, or a `share` of full marks; neither for no grade."""

    number: float | None = None
    share: float | None = None
    is_word: bool = False


NO_MARK = Mark()


def parse_mark(text: str, words: Words, *, large: bool = False) -> Mark | None:
    """The mark in a cell, or None where the text is no kind of mark."""
    if not text:
        return NO_MARK
    if (word := word_key(text)) in words:
        worth = words[word]
        return NO_MARK if worth is None else Mark(share=worth / 100, is_word=True)
    text = unicodedata.normalize("NFKC", text).removeprefix("'").removesuffix("分").removesuffix("*")
    if (number := parse_number(text, large=large)) is not None:
        return Mark(number=number)
    if text.endswith("%") and (number := parse_number(text[:-1])) is not None:
        return Mark(share=number / 100)
    points, _slash, maximum = text.partition("/")
    if (number := parse_number(points)) is not None and (out_of := parse_number(maximum)):
        return Mark(share=number / out_of)
    if len(text) < 40 and (both := WITH_LETTER.fullmatch(text)):
        first, second = parse_mark(both[1], words), parse_mark(both[2], words)
        if first and second:
            return second if first.is_word and second != NO_MARK else first
    return None
