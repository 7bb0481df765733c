"""The report, for its page and its workbook. It loads pandas, so import it only when a report is asked for."""

from collections.abc import Iterator
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from teambuilder.collection.awards.lists import award_lists
from teambuilder.collection.years import year_label
from teambuilder.season.entries import entries_in
from teambuilder.season.prediction import Prediction
from teambuilder.season.scope import Scope
from teambuilder.season.tables import Counts
from teambuilder.teams.strengths import record_older_strengths

DIGITS = 4


class Report:
    """The counts and the comparison of strength with awards, for one scope."""

    def __init__(self, scope: Scope) -> None:
        record_older_strengths()
        self.scope, self.lists = scope, award_lists()
        self.entries = entries_in(scope, self.lists)
        counts = Counts(self.entries, self.lists, scope.school)
        self.totals, self.tables = counts.totals(), counts.tables()
        self.prediction = Prediction(self.entries, self.lists)

    @property
    def definitions(self) -> list[tuple[str, str]]:
        """The name and meaning of each of the four counts, in the order of `totals`."""
        return [
            (_("Teams"), _("Entries: one for each team in a competition.")),
            (_("Seats"), _("Places in those teams.")),
            (_("Students"), _("Different people with a seat. Someone on two rosters counts once.")),
            (_("Awards"), _("Teams that won something.")),
        ]

    @property
    def figures(self) -> list[tuple[str, str, int]]:
        return [(*words, count) for words, count in zip(self.definitions, self.totals.values(), strict=True)]

    @property
    def has_generated_data(self) -> bool:
        return any(student.cohort.is_generated for entry in self.entries for student in entry.members.values())

    @property
    def cautions(self) -> list[str]:
        """What the rank correlation does and does not show."""
        return [
            _(
                "A rank correlation runs from −1 to 1. At 1, the teams’ order by strength is exactly their order by "
                "award. Near 0, one says nothing of the other."
            ),
            _(
                "It does not show that strength causes awards, or that these teams beat those you would have picked. "
                "Only chosen teams compete, so their strengths are close and a real link can look weak."
            ),
            _(
                "Awards are ordered by level, then by grade, and some competitions give them more freely than others. "
                "Teams also share students, so the likely range is only a guide."
            ),
        ]

    def sheets(self) -> dict[str, list[list[Any]]]:
        """The workbook's sheets by title, each beginning with its headings."""
        return {
            **{table.title: [table.headings, *table.rows] for table in self.tables},
            _("Teams"): list(self._teams()),
            _("Strength and awards"): list(self._points()),
            pgettext("sheet", "About"): list(self._about()),
        }

    def _teams(self) -> Iterator[list[Any]]:
        yield [
            *(_("Academic year"), _("Competition"), _("Team"), _("Coach"), _("Members"), _("Seats")),
            *(_("Level"), _("Grade of award"), _("In words")),
        ]
        school = self.scope.school
        for entry in self.entries:
            level, grade = self.lists.levels.get(entry.award.level), self.lists.grades.get(entry.award.grade)
            yield [
                year_label(entry.competition.academic_year(school), school),
                entry.competition.name,
                entry.team.name,
                entry.team.coached_by,
                ", ".join(map(str, entry.members.values())),
                len(entry.members),
                level and level.name,
                grade and grade.name,
                entry.team.award,
            ]

    def _points(self) -> Iterator[list[Any]]:
        yield [
            *(_("Competition"), _("Team"), _("Strength per seat"), _("Against the average candidate")),
            *(_("Award"), _("Order of award (higher is better)")),
        ]
        for point in self.prediction.points:
            names = [point.entry.competition.name, point.entry.team.name]
            yield [*names, point.per_seat, point.relative, point.result, point.step]

    def _about(self) -> Iterator[list[Any]]:
        scope, prediction = self.scope, self.prediction
        yield [_("Season report"), timezone.localdate().isoformat()]
        yield [_("Academic year"), scope.year_label or _("All years")]
        yield [_("Cohort"), str(scope.cohort or _("All cohorts"))]
        if self.has_generated_data:
            yield [None, None, _("This includes generated data, so it says nothing about real teams.")]
        yield from ([name, count, meaning] for name, meaning, count in self.figures)
        yield from ([table.title, None, table.note] for table in self.tables if table.note)
        yield [_("Teams compared"), len(prediction.points), prediction.verdict]
        if prediction.correlation is not None and prediction.interval:
            yield [_("Rank correlation"), round(prediction.correlation, DIGITS)]
            yield [_("Likely from"), round(prediction.interval[0], DIGITS)]
            yield [_("Likely up to"), round(prediction.interval[1], DIGITS)]
            yield from ([None, None, caution] for caution in self.cautions)
