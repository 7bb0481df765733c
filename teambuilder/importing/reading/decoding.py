"""Turns bytes into text. General detectors go wrong on short lists of names, so the usual cases are tried first."""

import codecs
import re
from gettext import gettext as _

from charset_normalizer import from_bytes

from teambuilder.importing.reading.sheets import UnreadableFile

SAMPLE_BYTES = 200_000
BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
]
# Words for "student number", "name" and "grade", which no other code page yields by chance.
HEADINGS_BY_CODE_PAGE = {
    "GB18030": "学号|姓名|成绩|课程|學號|成績",
    "Big5": "學號|姓名|成績",
    "cp932": "学籍|氏名|名前|成績",
    "cp949": "학번|이름|성명|성적",
    "cp1251": "Фамилия|Имя|ФИО|Оценка|Студент",
}
CONTROL_CHARACTERS = re.compile(r"[\x01-\x08\x0e-\x19]")


def decode(content: bytes) -> tuple[str, str]:
    """The text, and the name of its encoding."""
    encoding = _marked_encoding(content)
    try:
        text = content.decode(encoding or "UTF-8")
    except UnicodeDecodeError:
        if encoding:
            raise UnreadableFile(_("The file is cut short or damaged. Export it again.")) from None
        text, encoding = _decode_legacy(content)
    sample = text[:SAMPLE_BYTES]
    if len(CONTROL_CHARACTERS.findall(sample)) > 2 + len(sample) / 100 or sample.startswith("%PDF"):
        raise UnreadableFile(_("This is not a spreadsheet. Save it as CSV, xlsx, xls or ods."))
    return text, encoding or "UTF-8"


def _marked_encoding(content: bytes) -> str:
    for mark, encoding in BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:2_000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 and min(even, odd) < max(even, odd) / 4:
        return "UTF-16-LE" if odd > even else "UTF-16-BE"
    return ""


def _decode_legacy(content: bytes) -> tuple[str, str]:
    escaped = content.decode("utf-8", "surrogateescape")
    if content.startswith(codecs.BOM_UTF8) or _is_mostly_utf8(escaped):
        return re.sub("[\udc80-\udcff]", _as_western, escaped), "UTF-8"
    lines = re.findall(rb"[^\r\n]+", content)
    sample = b"\n".join([line for line in lines if not line.isascii()][:500])
    encoding = _code_page(sample)
    return content.decode(encoding, "replace"), encoding


def _is_mostly_utf8(escaped: str) -> bool:
    stray = len(re.findall("[\udc80-\udcff]", escaped))
    return len(re.findall("[^\0-\x7f\udc80-\udcff]", escaped)) >= 2 * stray


def _as_western(stray: re.Match[str]) -> str:
    return stray[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")


def _code_page(sample: bytes) -> str:
    for encoding, words in HEADINGS_BY_CODE_PAGE.items():
        if re.search(words, sample.decode(encoding, "replace")):
            return encoding
    if _is_western(sample):
        return "Windows-1252"
    runs = re.findall(rb"[\x80-\xff]{3,}", sample)
    if sum(bool(re.fullmatch(rb"[\xc0-\xdf]?[\xe0-\xff\xb8]+", run)) for run in runs) > 0.8 * len(runs):
        return "cp1251"
    # Chinese text soon has a character that Korean's syllables do not share their bytes with.
    korean = set(re.sub("[\0-\x7f]", "", sample.decode("euc-kr", "replace")))
    if len(korean) >= 12 and all("가" <= letter <= "힣" for letter in korean):
        return "cp949"
    chinese = re.sub("[\0-\x7f]", "", sample.decode("gb18030", "replace"))
    if (
        len(chinese.encode("gb2312", "ignore")) / 2 >= 0.5 * len(chinese)
        and all("\u3000" <= c <= "\u9fff" or c >= "\uff00" or c == "·" for c in chinese)
        and "\ufffd" not in chinese
    ):
        return "GB18030"
    best = from_bytes(sample, cp_isolation=list(HEADINGS_BY_CODE_PAGE)).best()
    return best.encoding if best else "Windows-1252"


def _is_western(sample: bytes) -> bool:
    """True if the bytes beyond ASCII stand alone or in pairs, as accented letters do. Other scripts come in runs."""
    high = re.findall(rb"[\x80-\xff]", sample)
    in_words = re.findall(rb"(?<![\x80-\xff])[\x80-\xff](?![\x80-\xff])|(?<=[A-Za-z])[\xc0-\xff]{2}(?=[a-z])", sample)
    return sum(map(len, in_words)) >= 0.6 * len(high)
