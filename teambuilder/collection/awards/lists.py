"""The school's award levels and grades, and what a team's award is in their terms."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext_lazy

from teambuilder.collection.awards import spellings
from teambuilder.collection.models import AwardSettings, Team

# By key: the name and the rank.
BUILT_IN: dict[str, dict[str, tuple[Any, int]]] = {
    "levels": {
        "international": (pgettext_lazy("award level", "International"), 1),
        "national": (pgettext_lazy("award level", "National"), 2),
        "regional": (pgettext_lazy("award level", "Regional"), 3),
        "provincial": (pgettext_lazy("award level", "Provincial"), 4),
        "city": (pgettext_lazy("award level", "City"), 5),
        "university": (pgettext_lazy("award level", "University"), 6),
    },
    "grades": {
        "grand": (gettext_lazy("Grand prize"), 1),
        "first": (gettext_lazy("First prize"), 2),
        "gold": (gettext_lazy("Gold medal"), 2),
        "second": (gettext_lazy("Second prize"), 3),
        "silver": (gettext_lazy("Silver medal"), 3),
        "third": (gettext_lazy("Third prize"), 4),
        "bronze": (gettext_lazy("Bronze medal"), 4),
        "mention": (gettext_lazy("Honourable mention"), 5),
    },
}
AWARD_FIELDS = ("award", "award_level", "award_grade")
LONGEST_TEXT = 200


@dataclass(frozen=True)
class Entry:
    """A level or a grade. Rank 1 is the best, and entries of one rank count the same."""

    key: str
    name: str
    rank: int
    has_built_in_name: bool = False


class Award(NamedTuple):
    """The keys of a level and a grade. Either is empty where it is not known."""

    level: str = ""
    grade: str = ""


@dataclass(frozen=True)
class AwardLists:
    """The school's levels and grades of award, each by key and best first."""

    levels: dict[str, Entry]
    grades: dict[str, Entry]

    def read(self, text: str) -> Award:
        """The level and grade that the text names. Text with any other word in it, or two meanings, gives neither."""
        meanings = self._meanings.get(spellings.plain(text), set())
        return next(iter(meanings)) if len(meanings) == 1 else Award()

    def of(self, team: Team) -> Award:
        """The level and grade that were entered or, with neither, those that its text surely names."""
        return _stored(team) if any(_stored(team)) else self.read(team.award)

    def has_won(self, team: Team) -> bool:
        return any(_stored(team)) or not spellings.says_nothing_was_won(team.award)

    def words(self, award: Award) -> str:
        """The level and grade by name, as in "National · First prize"."""
        level, grade = self.levels.get(award.level), self.grades.get(award.grade)
        if level and grade:
            return _("%(level)s · %(grade)s") % {"level": level.name, "grade": grade.name}
        return next((entry.name for entry in (level, grade) if entry), "")

    def shown(self, team: Team) -> str:
        """The level and grade, with any text that says more."""
        words = self.words(_stored(team))
        if words and team.award and not any(self.read(team.award)):
            return f"{words} ({team.award})"
        return words or team.award

    def written(self, team: Team, text: str, *, level: str = "", grade: str = "") -> dict[str, str]:
        """The team's award fields once it is given this text, and perhaps a list's own cells for level and grade.

        A level or grade that someone chose stays, unless something new surely names another.
        """
        if spellings.says_nothing_was_won(grade):
            text, grade = text or grade, ""
        # A list may give every team the competition's level, though only some of them won anything.
        if not grade and spellings.says_nothing_was_won(text) and not self.read(level).grade:
            level = ""
        cells = [cell for cell in (level, grade) if cell]
        unknown = [cell for cell in cells if not any(self.read(cell))]
        text = " ".join(dict.fromkeys(filter(None, [*unknown, text])))[:LONGEST_TEXT]
        if not cells and text == team.award:
            return {field: getattr(team, field) for field in AWARD_FIELDS}
        chosen = Award() if _stored(team) == self.read(team.award) else _stored(team)
        levels, grades = zip(*map(self.read, [*cells, text]), chosen, strict=True)
        return {
            "award": team.award if cells and not text else text,
            "award_level": next(filter(None, levels), ""),
            "award_grade": next(filter(None, grades), ""),
        }

    def mistakes_in(self, team: Team) -> dict[str, str]:
        """An error for each of the team's award fields whose key is not in the lists."""
        keys = {"award_level": (team.award_level, self.levels), "award_grade": (team.award_grade, self.grades)}
        message = _("“%s” is not in the school’s award lists.")
        return {field: message % key for field, (key, known) in keys.items() if key and key not in known}

    @cached_property
    def _meanings(self) -> dict[str, set[Award]]:
        """Each way of writing an award, without case or spaces, with the awards that it can mean."""
        levels, grades = list(_spelt(self.levels, spellings.LEVELS)), list(_spelt(self.grades, spellings.GRADES))
        meanings = defaultdict(set)
        for grade, grade_word in grades:
            meanings[grade_word].add(Award(grade=grade))
        for level, level_word in levels:
            meanings[level_word].add(Award(level))
            for grade, grade_word in grades:
                meanings[level_word + grade_word].add(Award(level, grade))
                meanings[grade_word + level_word].add(Award(level, grade))
            for grade, short in spellings.SHORT_GRADES.items():
                if grade in self.grades and self.grades[grade].has_built_in_name:
                    meanings[level_word + short].add(Award(level, grade))
        return meanings


def award_lists() -> AwardLists:
    settings = AwardSettings.objects.filter(pk=1).first() or AwardSettings()
    return AwardLists(_entries(settings.levels, "levels"), _entries(settings.grades, "grades"))


def _entries(stored: list[dict[str, Any]], which: str) -> dict[str, Entry]:
    built_in = BUILT_IN[which]
    rows = stored or [{"key": key, "rank": rank} for key, (_name, rank) in built_in.items()]
    return {
        row["key"]: Entry(row["key"], row.get("name") or str(built_in[row["key"]][0]), row["rank"], "name" not in row)
        for row in sorted(rows, key=lambda row: row["rank"])
    }


def _spelt(entries: Mapping[str, Entry], usual: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    """Each key with each way to write it. A renamed entry may now mean something else, so has only its name."""
    for key, entry in entries.items():
        others = spellings.plain_words(usual[key]) if entry.has_built_in_name else set()
        yield from ((key, word) for word in {spellings.plain(entry.name), *others} if word)


def _stored(team: Team) -> Award:
    return Award(team.award_level, team.award_grade)
