"""Where a free text speaks of a person."""

import re
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from teambuilder.accounts.matching.basis import Basis
from teambuilder.accounts.matching.names import UNSPACED, fold, is_full, is_unspaced, name_key, spellings, words_of
from teambuilder.accounts.matching.numbers import SHORTEST_NUMBER
from teambuilder.accounts.matching.person import Person
from teambuilder.accounts.models import Role, User

# Within their own cohort, a number or user name this long is no year, mark or word.
UNMISTAKABLE_LENGTH = 6
LETTER = rf"[^\W\d_{UNSPACED}]"
LETTER_OR_DIGIT = rf"[^\W_{UNSPACED}]"
# A full stop before a space ends a sentence, so it does not join two words into a name.
GAP = r"(?:\s+|[_.'·・\-])?"
GAP_AFTER_INITIAL = r"(?:\.?\s+|[_.'·・\-])?"
NEXT_TO = re.compile(r"[\s,:(（_#\-]{0,3}")
HYPHENATED_NAME = re.compile(r"-[A-Z]")
# Names that are also English words. Written in lower case, they are probably the word.
ORDINARY_WORDS = frozenset(
    """a al an art bell best bill bin black bob brown can case chance chase cook da day de dean del der di do don drew
    du early el far field ford frank free gay good grace grant gray green guy hall hand hang he her high hill him hold
    hope hung hunt i in jack joy just king la lane law le lee lie little long love low ma man mark marks may max me
    miles min mine more much new nice no north on or page park pat power price ran read real rich rob rose run said
    sang say see sharp she short sing small smart so song soon south still strong sue sun sung tan than the ting to
    van von ward way west white will win wise wood yet you young""".split()  # noqa: SIM905
)


class Mention(NamedTuple):
    """A stretch of a text that speaks of the person."""

    start: int
    end: int
    basis: Basis

    def overlaps(self, start: int, end: int) -> bool:
        return self.start < end and start < self.end


class MentionFinder:
    """Finds a person's name, address, number and user name, and keeps clear of other people's names."""

    def __init__(self, person: Person) -> None:
        self.person = person
        entries = person.entries
        names = {name for each in entries for name in spellings(each.name, each.first_name, each.last_name)}
        # A nickname could be anyone's, so it is as doubtful as a first name alone.
        nicknames = {student.nickname for student in person.students if not student.nickname.isdecimal()} - {""}
        parts = {part for name in names | nicknames for part in _parts_of(name)}
        self._full = _any_of(form for name in names if is_full(name_key(name)) for form in _forms_of(name))
        self._parts = _any_of(map(_bounded, map(re.escape, parts), parts))
        self._emails = _any_of(rf"(?<![a-z0-9.+-]){re.escape(email)}(?!\.?[a-z0-9-])" for email in person.emails)
        codes = {fold(code) for each in entries for code in (each.number, each.login) if len(code) >= SHORTEST_NUMBER}
        self._codes = _any_of(
            rf"(?<!{LETTER_OR_DIGIT})(?<!\d[.,]){re.escape(code)}(?!{LETTER_OR_DIGIT}|[.,]\d)" for code in codes - parts
        )
        staff = list(User.objects.exclude(role=Role.STUDENT).values_list("name", flat=True))
        self._has_staff_namesake = any(name_key(name) in person.names for name in staff)
        everyone = {*staff, *(entry.name for entry in person.rosters.entries.values())}
        words = {word for name in names for word in [*words_of(name), "".join(words_of(name))]} | parts
        self._others = [
            re.compile(form)
            for name in everyone
            if _shares_a_word(name, words) and is_full(key := name_key(name)) and key not in person.names
            for form in _forms_of(name)
        ]

    def may_mention(self, text: str) -> bool:
        """False if the text cannot mention the person. It is quick enough for thousands of texts."""
        folded = fold(text)
        return any(pattern.search(folded) for pattern in (self._parts, self._full, self._codes, self._emails))

    def find(self, text: str, cohorts: Collection[int] = ()) -> list[Mention]:
        """The mentions in `text`, which must be in NFC, in order. `cohorts` are those it was written in, if known."""
        if not self.may_mention(text):
            return []
        folded = fold(text)
        others = [match.span() for pattern in self._others for match in pattern.finditer(folded)]
        found = [Mention(*match.span(), self._judge_email(match[0])) for match in self._emails.finditer(folded)]
        _add(found, self._full_names(text, folded, others, cohorts))
        _add(found, self._numbers(folded, found, cohorts))
        if not cohorts or not self.person.cohorts.isdisjoint(cohorts):
            _add(found, self._lone_parts(text, folded, others))
        if self.person.stays_in(cohorts):
            found = [each._replace(basis=Basis.OTHER_COHORT) if each.basis.is_sure else each for each in found]
        return _joined(text, sorted(found))

    def _judge_email(self, email: str) -> Basis:
        is_shared = any(other.email == email and not is_same for other, is_same in self.person.lookalikes.items())
        return Basis.NAMESAKE if is_shared else Basis.EMAIL

    def _full_names(
        self, text: str, folded: str, others: list[tuple[int, int]], cohorts: Collection[int]
    ) -> Iterator[Mention]:
        # In their own cohort, a namesake in some other cohort is not meant.
        is_own = not self.person.cohorts.isdisjoint(cohorts)
        namesakes = self.person.namesakes_in(cohorts if is_own else {each.cohort for each in self.person.lookalikes})
        for match in self._full.finditer(folded):
            mention, written = Mention(*match.span(), Basis.NAME), text[match.start() : match.end()]
            if any(start <= mention.start and mention.end <= end for start, end in others):
                continue
            runs_on = " " in written and HYPHENATED_NAME.match(text, mention.end)
            if namesakes or self._has_staff_namesake or runs_on or any(mention.overlaps(*span) for span in others):
                yield mention._replace(basis=Basis.NAMESAKE)
            else:
                yield mention._replace(basis=Basis.ORDINARY_WORDS) if _reads_as_words(written) else mention

    def _numbers(self, folded: str, found: list[Mention], cohorts: Collection[int]) -> Iterator[Mention]:
        is_own = not self.person.cohorts.isdisjoint(cohorts)
        is_named = any(mention.basis.is_sure for mention in found)
        for match in self._codes.finditer(folded):
            is_unmistakable = is_own and len(match[0]) >= UNMISTAKABLE_LENGTH and not match[0].isalpha()
            is_sure = is_unmistakable or (is_named and not match[0].isalpha())
            yield Mention(*match.span(), Basis.NUMBER if is_sure else Basis.NUMBER_ONLY)

    def _lone_parts(self, text: str, folded: str, others: list[tuple[int, int]]) -> Iterator[Mention]:
        for match in self._parts.finditer(folded):
            mention = Mention(*match.span(), Basis.PART_OF_NAME)
            is_a_word = text[mention.start : mention.end] in ORDINARY_WORDS
            if not is_a_word and not any(mention.overlaps(*span) for span in others):
                yield mention


def _add(found: list[Mention], more: Iterable[Mention]) -> None:
    found += [new for new in more if not any(new.overlaps(old.start, old.end) for old in found)]


def _joined(text: str, mentions: list[Mention]) -> list[Mention]:
    """Parts of a name side by side are one mention. A namesake's name beside the number is sure."""
    joined: list[Mention] = []
    for mention in mentions:
        if joined and NEXT_TO.fullmatch(text, joined[-1].end, mention.start):
            bases = {joined[-1].basis, mention.basis}
            if bases == {Basis.PART_OF_NAME} and text[joined[-1].end : mention.start] == " ":
                mention = mention._replace(start=joined.pop().start)
            elif Basis.NAMESAKE in bases and bases & {Basis.NUMBER, Basis.NUMBER_ONLY}:
                joined[-1], mention = joined[-1]._replace(basis=Basis.NUMBER), mention._replace(basis=Basis.NUMBER)
        joined.append(mention)
    return joined


def _reads_as_words(written: str) -> bool:
    """True for “it will long be so”, and for “Anna” where the name is An Na."""
    if is_unspaced(written):
        return False
    is_one_word = written.isalpha() and not any(map(str.isupper, written[1:]))
    return is_one_word or any(word in ORDINARY_WORDS for word in written.replace(",", " ").split())


def _forms_of(name: str) -> Iterator[str]:
    """Patterns for a whole name: as it stands, and with its words turned round, as in “Long, Will”."""
    words = words_of(name)
    if is_unspaced(name):
        # Lists pad a name of two characters with a space.
        yield "[ \u3000·・]?".join(map(re.escape, "".join(words)))
        return
    for turn in range(len(words)):
        turned = words[turn:] + words[:turn]
        gaps = [GAP_AFTER_INITIAL if len(word) == 1 else GAP for word in turned[:-1]]
        if turn or "," in name:
            gaps = [rf"(?:,\s*|{gap})" for gap in gaps]
        pattern = "".join(re.escape(word) + gap for word, gap in zip(turned, [*gaps, ""], strict=True))
        yield _bounded(pattern, name)


def _parts_of(name: str) -> set[str]:
    words = words_of(name)
    if is_unspaced(name):
        # The given name. One character alone is in too many words.
        words = [*words, "".join(words)[-2:]]
    return {word for word in words if len(word) > 1 and not word.isdecimal()}


def _shares_a_word(name: str, words: set[str]) -> bool:
    folded = fold(name)
    if not any(word in folded for word in words):
        return False
    return is_unspaced(name) or not words.isdisjoint(words_of(name))


def _bounded(pattern: str, name: str) -> str:
    if is_unspaced(name):
        return pattern
    # “Student 1” must not be found in “Student 12”.
    edge = LETTER_OR_DIGIT if any(map(str.isdecimal, name)) else LETTER
    return f"(?<!{edge}){pattern}(?!{edge})"


def _any_of(patterns: Iterable[str]) -> re.Pattern[str]:
    return re.compile("|".join(sorted(set(patterns), key=lambda each: (-len(each), each))) or "(?!)")
