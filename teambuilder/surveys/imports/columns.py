"""Finds an export's questions, several of which span columns, and what each seems to be."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum, auto

from django.db import models
from django.utils.translation import gettext_lazy as _

from teambuilder.collection.fields.values import MAX_TEXT_LENGTH
from teambuilder.surveys.imports.cells import NO_CHOICE, Splitter, number_in, only_rank, rank_in, splitter
from teambuilder.surveys.imports.exports import Export
from teambuilder.surveys.imports.hours import NOTHING, day_and_time


class Use(models.TextChoices):
    """What a teacher can choose to import a question as."""

    SKIP = "skip", _("Leave it out")
    NAME = "name", _("Who answered: name")
    FIRST_NAME = "first_name", _("Who answered: first name")
    LAST_NAME = "last_name", _("Who answered: last name")
    EMAIL = "email", _("Who answered: e-mail")
    NUMBER = "number", _("Who answered: student number")
    LOGIN = "login", _("Who answered: user name")
    ONE = "one", _("One choice")
    SEVERAL = "several", _("Several choices, just ticked")
    RANKING = "ranking", _("Ranked projects")
    AMOUNT = "amount", _("A number or a scale")
    FREE = "free", _("Times when they are free")
    BUSY = "busy", _("Times when they are busy")
    WANTED = "wanted", _("Classmates wanted")
    UNWANTED = "unwanted", _("Classmates not wanted")


class Layout(Enum):
    """How a question's answers are spread over columns."""

    SINGLE = auto()
    GRID = auto()
    COLUMN_PER_RANK = auto()
    RANK_PER_OPTION = auto()
    TICK_PER_OPTION = auto()


IDENTITIES = (Use.NAME, Use.FIRST_NAME, Use.LAST_NAME, Use.EMAIL, Use.NUMBER, Use.LOGIN)
LISTS = (Use.SEVERAL, Use.RANKING, Use.WANTED, Use.UNWANTED)
USES = {
    Layout.SINGLE: (Use.SKIP, Use.ONE, Use.AMOUNT, *LISTS, *IDENTITIES),
    Layout.GRID: (Use.SKIP, Use.FREE, Use.BUSY),
    **dict.fromkeys((Layout.COLUMN_PER_RANK, Layout.RANK_PER_OPTION, Layout.TICK_PER_OPTION), (Use.SKIP, *LISTS)),
}
BRACKETED = re.compile(r"(.*?)\s*[\[［]([^\[\]［］]+)[\]］]")
ASIDES = re.compile(r"[(（][^()（）]*[)）]")
ASKS_WHO = {
    Use.FIRST_NAME: re.compile(r"\b(first|given) ?name\b|forename"),
    Use.LAST_NAME: re.compile(r"\b(last|family) ?name\b|surname"),
    Use.NUMBER: re.compile(r"\bid\b|\b(student|matriculation|roll) (number|no)\b|学号"),
    Use.LOGIN: re.compile(r"^user ?name$|\bnetid\b|\blogin\b"),
    Use.NAME: re.compile(r"^(student |full )?name\W*\d?$|\byour (\w+ )?name\b|姓名|^名称$"),
}
ASKS_CLASSMATES = re.compile(
    r"team ?(mates?|members?)|\b(classmates?|partners?|people|anyone|someone|who|whom)\b|preferred students?"
    r"|students?\b.*\b(work|team|group)|work with\W*$|队友|同学"
)
SAYS_UNWANTED = re.compile(r"\b(not|non|avoid\w*|never|exclu\w*|apart)\b|n[’']t\b|不")
SAYS_WANTED = re.compile(r"\b(like|want|prefer\w*|wish\w*|love)\b|希望|想")
SAYS_BUSY = re.compile(
    r"\b(unavailab\w*|busy|(not|never) (be )?(available|free)|cannot|can[’']?t|unable|conflicts?)\b"
    r"|没空|不能|不方便|没有空"
)
SAYS_FREE = re.compile(r"\b(availab\w*|free|good|can|could|suit\w*)\b|有空|空闲|方便")
SAYS_NOT = re.compile(r"\b(not|no|bad|never|except)\b|n[’']t\b")
SAYS_RANKED = re.compile(r"\b(rank\w*|order|prefer\w*|choices?)\b|排序|志愿")
SAYS_TICKED = re.compile(r"\b(select|tick|check|all that)\b|多选")
SAYS_ORDER = re.compile(r"\b(rank\w*|order)\b|排序")
SAYS_REMARK = re.compile(r"\b(notes?|comments?|anything else|feedback|phone|address|github|discord|why)\b|备注")
MOST_CATEGORIES = 20
LEAST_SHARE_OF_NUMBERS = 0.8
ROWS_LOOKED_AT = 500

FREE_OR_BUSY = _("Is this when they are free, or when they are busy?")
RANKED_OR_TICKED = _("Did they put these in order, or just tick them?")
WANTED_OR_NOT = _("Do they want to work with these classmates, or not?")
ASKED_TWICE = _("The file has this question twice, with different answers. Use this one as well?")


@dataclass
class FoundQuestion:
    """A question in the file.

    `labels` tell its `columns` apart. With no `guess`, the teacher must answer its `doubt`.
    """

    text: str
    columns: list[int]
    labels: list[str]
    layout: Layout = Layout.SINGLE
    guess: Use | None = None
    doubt: object = ""
    split: Splitter = field(default=str.splitlines)

    @property
    def key(self) -> str:
        return f"use-{self.columns[0]}"

    @property
    def uses(self) -> tuple[Use, ...]:
        return USES[self.layout]

    def cells(self, row: list[str]) -> list[str]:
        return [row[index] for index in self.columns]

    def items(self, row: list[str], use: Use) -> list[str]:
        """What a response lists, in its order."""
        cells = self.cells(row)
        if self.layout == Layout.RANK_PER_OPTION:
            ranks = [(only_rank(cell), label) for cell, label in zip(cells, self.labels, strict=True)]
            return [
                label for _rank, label in sorted((pair for pair in ranks if pair[0]), key=lambda pair: pair[0] or 0)
            ]
        if self.layout == Layout.TICK_PER_OPTION:
            return [label for cell, label in zip(cells, self.labels, strict=True) if cell not in ("", "0")]
        is_whole = self.layout == Layout.COLUMN_PER_RANK and use == Use.RANKING
        items = [item for cell in cells for item in ([cell] if is_whole else self.split(cell))]
        return list(dict.fromkeys(item for item in items if item and not NO_CHOICE.fullmatch(item)))


def find_questions(export: Export) -> list[FoundQuestion]:
    """The file's questions in its order, each with a guess at its use. Those that nobody answered are left out."""
    found: list[FoundQuestion] = []
    for each in sorted(_grouped(export), key=lambda each: min(each.columns)):
        if not any(any(each.cells(row)) for row in export.rows):
            continue
        _guess(each, export)
        if each.guess in IDENTITIES and any(other.guess == each.guess for other in found):
            each.guess = Use.SKIP
        elif twin := next((other for other in found if (other.text, other.labels) == (each.text, each.labels)), None):
            is_copy = all(each.cells(row) == twin.cells(row) for row in export.rows)
            each.guess, each.doubt = (Use.SKIP, "") if is_copy or each.guess == Use.SKIP else (None, ASKED_TWICE)
        found.append(each)
    return found


def _grouped(export: Export) -> Iterator[FoundQuestion]:
    """Joins the columns whose headings differ only by a label or a rank, where they make one question."""
    groups: dict[tuple[str, int], FoundQuestion] = {}
    seen = Counter[tuple[str, str]]()
    for index, heading in enumerate(export.headings):
        text, stem, label = _parts(heading)
        seen[stem, label] += 1
        group = groups.setdefault((stem, seen[stem, label]), FoundQuestion(text, [], []))
        group.columns.append(index)
        group.labels.append(label)
    for group in groups.values():
        if _lay_out(group, export):
            yield group
            continue
        for index in group.columns:
            single = FoundQuestion(export.headings[index] or str(_("Column %d") % (index + 1)), [index], [""])
            single.split = splitter(export.column(index))
            single.layout = Layout.GRID if _is_grid(single, export) else Layout.SINGLE
            yield single


def _parts(heading: str) -> tuple[str, str, str]:
    """The question's words, what its columns have in common, and what tells this one from the others."""
    if found := BRACKETED.fullmatch(heading):
        return found[1] or heading, f"[{found[1]}", found[2]
    if ranked := rank_in(ASIDES.sub("", heading)):
        rank, rest = ranked
        return " ".join(rest.split()).strip(" #:."), "#" + " ".join(re.findall(r"\w+", rest.casefold())), str(rank)
    return heading, heading, ""


def _lay_out(group: FoundQuestion, export: Export) -> bool:
    """Sets the layout of a group of columns, and returns whether they are one question."""
    if len(group.columns) < 2:
        return False
    cells = {row[column] for row in export.rows for column in group.columns} - {""}
    group.split = splitter(list(cells))
    if _is_grid(group, export):
        group.layout = Layout.GRID
        return True
    rows = [group.cells(row) for row in export.rows]
    pairs = {(cell, label) for row in rows for cell, label in zip(row, group.labels, strict=True) if cell}
    ranks = [only_rank(label) for label in group.labels]
    repeats = sum(map(_repeats_a_choice, rows))
    has_few_repeats = repeats <= max(1, len(rows) // 5) and repeats < len(rows)
    lists_options = has_few_repeats and not all(map(only_rank, cells))
    if all(ranks) and (lists_options or SAYS_RANKED.search(group.text.casefold())):
        group.layout = Layout.COLUMN_PER_RANK
        group.columns = [column for _rank, column in sorted(zip(ranks, group.columns, strict=True))]
    elif all(ranks):
        return False
    elif all(cell in (label, "0", "1") for cell, label in pairs):
        group.layout = Layout.TICK_PER_OPTION
    elif all(only_rank(cell) or NO_CHOICE.fullmatch(cell) for cell in cells) and (
        has_few_repeats or SAYS_ORDER.search(group.text.casefold())
    ):
        group.layout = Layout.RANK_PER_OPTION
    return group.layout != Layout.SINGLE


def _repeats_a_choice(cells: list[str]) -> bool:
    """True where one response has the same answer in two columns, which a ranking cannot."""
    chosen = [cell for cell in cells if cell and not NO_CHOICE.fullmatch(cell)]
    return len(set(chosen)) < len(chosen)


def _is_grid(question: FoundQuestion, export: Export) -> bool:
    """True where most of what was answered names a day and a time."""
    items = Counter(
        (label, item)
        for row in export.rows[:ROWS_LOOKED_AT]
        for label, cell in zip(question.labels, question.cells(row), strict=True)
        for item in question.split(cell)
        if not NOTHING.fullmatch(item.casefold())
    )
    times = sum(count for pair, count in items.items() if day_and_time(*pair))
    return times > items.total() / 2


def _guess(question: FoundQuestion, export: Export) -> None:
    words = ASIDES.sub("", question.text).casefold().strip()
    if question.layout == Layout.GRID:
        is_free = SAYS_FREE.search(words) and not SAYS_NOT.search(words)
        question.guess = Use.BUSY if SAYS_BUSY.search(words) else Use.FREE if is_free else None
        question.doubt = FREE_OR_BUSY
        return
    written = (row[column] for row in export.rows for column in question.columns)
    cells = [cell for cell in written if cell and not NO_CHOICE.fullmatch(cell)]
    is_numbers = bool(cells) and all(number_in(cell) is not None for cell in set(cells))
    is_yes_or_no = all(cell.casefold() in ("yes", "maybe", "是", "否") for cell in cells)
    is_small = is_numbers and all(len(cell) < 4 or not cell.isdecimal() for cell in cells)
    if ASKS_CLASSMATES.search(words) and not is_small and not is_yes_or_no and not _is_chosen_often(cells):
        is_wanted = SAYS_WANTED.search(words)
        question.guess = Use.UNWANTED if SAYS_UNWANTED.search(words) else Use.WANTED if is_wanted else None
        question.doubt = WANTED_OR_NOT
    elif question.layout != Layout.SINGLE:
        question.guess = Use.SEVERAL if question.layout == Layout.TICK_PER_OPTION else Use.RANKING
    elif identity := _identity(words, cells):
        question.guess = identity
    elif SAYS_REMARK.search(words) or (max(map(len, cells), default=0) > MAX_TEXT_LENGTH and ";" not in "".join(cells)):
        question.guess = Use.SKIP
    elif is_numbers:
        question.guess = Use.AMOUNT
    else:
        _guess_choices(question, words, cells)


def _is_chosen_often(cells: list[str]) -> bool:
    """True where a few answers fill the column. It then holds choices, not names, whatever its heading says."""
    return len(cells) >= 12 and len(set(cells)) <= min(5, len(cells) // 4)


def _identity(words: str, cells: list[str]) -> Use | None:
    """The detail of who answered that a column holds, if any."""
    if sum("@" in cell for cell in cells) > len(cells) / 2:
        return Use.EMAIL
    use = next((use for use, pattern in ASKS_WHO.items() if pattern.search(words)), None)
    if use == Use.LAST_NAME and re.search(r"\bfirst\b", words):
        return Use.NAME
    is_varied = use in (Use.FIRST_NAME, Use.LAST_NAME) or len(set(cells)) >= len(cells) / 3
    return use if is_varied and not re.search(r"\b(project|team|group|github|discord|topic)\b", words) else None


def _guess_choices(question: FoundQuestion, words: str, cells: list[str]) -> None:
    lists = [question.split(cell) for cell in set(cells)]
    options = {item for items in lists for item in items}
    # "Yes, please" is one choice: its parts never appear in other company.
    in_cells = Counter(item for items in {tuple(each) for each in lists} for item in items)
    has_lists = any(len(items) > 1 for items in lists)
    if has_lists and (";" in "".join(cells) or (max(in_cells.values()) > 1 and not _begins_alike(lists))):
        is_all_listed = all(len(items) == len(options) for items in lists)
        is_ticked = not is_all_listed and not SAYS_ORDER.search(words)
        is_ticked &= bool(SAYS_TICKED.search(words)) or not SAYS_RANKED.search(words)
        question.guess, question.doubt = Use.SEVERAL if is_ticked else None, RANKED_OR_TICKED
    else:
        is_free_text = len(set(cells)) > MOST_CATEGORIES or len(set(cells)) == len(cells) > 5
        # A few answers such as "about 7" are listed as unread, rather than hiding the whole question.
        is_mostly_numbers = sum(number_in(cell) is not None for cell in cells) >= LEAST_SHARE_OF_NUMBERS * len(cells)
        if not is_free_text:
            question.guess = Use.ONE
        else:
            question.guess = Use.AMOUNT if is_mostly_numbers else Use.SKIP


def _begins_alike(lists: list[list[str]]) -> bool:
    return all(items[0].casefold() in ("yes", "no") for items in lists if len(items) > 1)
