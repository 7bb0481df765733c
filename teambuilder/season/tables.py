"""The report's counts. This imports pandas, so import it only when a report is asked for."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
from django.utils.translation import gettext as _

from teambuilder.accounts.models import School
from teambuilder.collection.awards.lists import AwardLists
from teambuilder.collection.years import year_label
from teambuilder.season.entries import Entry

MOST_BARS = 16
COLUMNS = ["team", "person", "won", "level", "grade", "year", "competition", "major", "coach"]
COUNTS = ["teams", "seats", "students", "awards"]


@dataclass(frozen=True)
class Table:
    """One table of the report. Each row is a label, the four COUNTS, and the awards by level and by grade."""

    key: str
    title: str
    headings: list[str]
    rows: list[list[Any]]
    note: str = ""

    @property
    def charted(self) -> list[list[Any]]:
        """The rows that the chart has room for: the latest years, or otherwise those with the most teams."""
        return self.rows[-MOST_BARS:] if self.key == "year" else sorted(self.rows, key=lambda row: -row[1])[:MOST_BARS]

    @property
    def chart(self) -> dict[str, Any]:
        rows = self.charted
        series = [{"name": self.headings[column], "values": [row[column] for row in rows]} for column in (1, 3, 4)]
        return {"labels": [row[0] for row in rows], "series": series, "across": self.key != "year"}


class Counts:
    """Counts teams, seats, students and awards, from a frame with a line for each seat or empty team."""

    def __init__(self, entries: Sequence[Entry], lists: AwardLists, school: School) -> None:
        self.entries, self.lists, self.school = entries, lists, school
        lines = [
            (
                entry.team.pk,
                person,
                entry.has_won,
                *entry.award,
                entry.competition.academic_year(school),
                entry.competition.pk,
                student.major.strip() if student else "",
                _coach_key(entry),
            )
            for entry in entries
            for person, student in entry.members.items() or [(None, None)]
        ]
        self.seats = pd.DataFrame(lines, columns=COLUMNS).astype({"won": bool})

    def totals(self) -> dict[str, int]:
        return {name: int(count) for name, count in self._by(self.seats.assign(all=0), "all")[COUNTS].sum().items()}

    def tables(self) -> list[Table]:
        years = {year: year_label(year, self.school) for year in sorted(map(int, self.seats["year"].unique()))}
        majors = {major: major or _("Not given") for major in sorted(self.seats["major"].unique(), key=_blank_last)}
        coaches = {_coach_key(entry): entry.team.coached_by or _("No coach") for entry in self.entries}
        coaches = dict(sorted(coaches.items(), key=lambda pair: (not pair[0], pair[1])))
        shared = _("A team, and its award, counts once for each major among its members, so these add up to more.")
        return [
            self._table("year", _("By year"), _("Academic year"), years),
            self._table("competition", _("By competition"), _("Competition"), self._competition_labels(years)),
            self._table("major", _("By major"), _("Major"), majors, shared),
            self._table("coach", _("By coach"), _("Coach"), coaches),
        ]

    def _competition_labels(self, years: dict[int, str]) -> dict[int, str]:
        """Editions that share a name are told apart by their year."""
        competitions = dict.fromkeys(entry.competition for entry in self.entries)
        names = [each.name for each in competitions]
        return {
            each.pk: f"{each} ({years[each.academic_year(self.school)]})" if names.count(each.name) > 1 else each.name
            for each in competitions
        }

    def _table(self, key: str, title: str, heading: str, labels: dict[Any, str], note: str = "") -> Table:
        headings = [heading, _("Teams"), _("Seats"), _("Students"), _("Awards")]
        parts, winners = [self._by(self.seats, key)], self.seats[self.seats["won"]].drop_duplicates([key, "team"])
        for column, entries, unknown in (
            ("level", self.lists.levels, _("No level")),
            ("grade", self.lists.grades, _("No grade")),
        ):
            names = {name: entry.name for name, entry in entries.items()} | {"": unknown}
            present = [name for name in names if (winners[column] == name).any()]
            parts += [(winners[column] == name).groupby(winners[key]).sum() for name in present]
            headings += [names[name] for name in present]
        counts = pd.concat(parts, axis="columns").reindex(list(labels)).fillna(0).astype(int).to_numpy().tolist()
        return Table(
            key, title, headings, [[label, *row] for label, row in zip(labels.values(), counts, strict=True)], note
        )

    @staticmethod
    def _by(seats: pd.DataFrame, key: str) -> pd.DataFrame:
        return (
            seats.assign(winner=seats["team"].where(seats["won"]))
            .groupby(key)
            .agg(
                teams=("team", "nunique"),
                seats=("person", "count"),
                students=("person", "nunique"),
                awards=("winner", "nunique"),
            )
        )


def _coach_key(entry: Entry) -> str:
    """A key for grouping by coach, which keeps two accounts of one name apart."""
    team = entry.team
    return f"account {team.coach_id}" if team.coach_id else team.coach_name and f"name {team.coach_name}"


def _blank_last(text: str) -> tuple[bool, str]:
    return not text, text.casefold()
