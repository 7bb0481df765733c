"""Grades that are letters or words, and what each is worth out of 100. A school can change them all."""

import unicodedata
from typing import Any

Words = dict[str, float | None]

# Letters lie in the middle of their usual bands; a fail earns no grade points, and nothing here.
LETTERS: Words = {
    **{"A*": 98, "A+": 98, "A": 95, "A-": 92, "B+": 88, "B": 85, "B-": 82, "C+": 78, "C": 75, "C-": 72},
    **{"D+": 68, "D": 65, "D-": 62, "E": 55, "F": 0, "NC": 0, "WF": 0, "Fail": 0},
}
CHINESE: Words = {
    **{"优秀": 95, "良好": 85, "中等": 75, "及格": 65, "不及格": 50, "优": 95, "良": 85, "中": 75, "差": 50},
    **{"合格": 80, "不合格": 50, "通过": 80, "不通过": 50, "未通过": 50, "作弊": 0, "违纪": 0},
}
NO_GRADE: Words = {
    word.strip(): None
    for word in """-, --, ---, /, EX, N/A, NA, #N/A, #DIV/0!, NaN, null, none, W, WD, I, IP, INC, AU, AB, ABS, S, U, P,
        NP, CR, NG, NR, TR, Pass, Passed, absent, excused, exempt, withdrawn, incomplete, audit, pending, missing,
        ungraded, not graded, Needs Grading, Needs Marking, In Progress, Not yet graded, Requires grading,
        EXC, ABI, ABJ, DISP, 取消资格, 取消考试资格, 免试, 缺,
        缓考, 免修, 免考, 缺考, 旷考, 休学, 未选, 无""".split(",")  # noqa: SIM905
}
DEFAULT_WORDS = LETTERS | CHINESE | NO_GRADE


def word_key(text: str) -> str:
    plain = "".join(unicodedata.normalize("NFKC", text).split()).upper().rstrip(".")
    return plain.translate({ord(dash): "-" for dash in "−–—‐‑"})


def school_words(grade_scales: dict[str, Any]) -> Words:
    """`grade_scales` is the School's field."""
    return dict(grade_scales.get("words") or DEFAULT_WORDS)
