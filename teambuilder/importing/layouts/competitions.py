"""Past competitions: a row for each member, or a row for each team with its members in columns or a list."""

import re
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from teambuilder.collection.subjects import FIELD_NAMES
from teambuilder.importing.layouts.choices import REQUIREMENT_ROLES, Role
from teambuilder.importing.layouts.columns import Column, Columns
from teambuilder.importing.layouts.contents import CompetitionEntry, Contents, Person, TeamEntry, quoted
from teambuilder.importing.layouts.marks import read_marks
from teambuilder.importing.layouts.rows import make_person
from teambuilder.importing.layouts.vocabulary import YES, key, keys
from teambuilder.importing.reading import Table

LONGEST_NAME = 200
MEMBER_HEADING = re.compile(r"(member|student|队员|成员)(\d+)(.*)")
CAPTAIN_FLAGS = YES | set(keys("captain, leader, 队长, 负责人"))
MEMBER_FLAGS = {"", *keys("no, n, false, 0, 否, member, 队员, 成员")}
ORGANISERS = {
    **dict.fromkeys(keys("international, 国际级, 国际"), "international"),
    **dict.fromkeys(keys("national, 国家级, 全国"), "national"),
    **dict.fromkeys(keys("state, province, provincial, regional, 省级, 省部级, 市级"), "state"),
    **dict.fromkeys(keys("university, school, college, 校级, 院级"), "university"),
}


def assign_member_columns(columns: Columns) -> None:
    """Of "Member 1 name" and "Member 1 id", the one that identifies them better."""
    members: dict[str, list[Column]] = {}
    for column in columns.all(None):
        if found := MEMBER_HEADING.fullmatch(column.key):
            members.setdefault(found[2], []).append(column)
    for theirs in members.values():
        best = max(theirs, key=lambda column: bool(re.search("id$|number|no$|学号", column.key)))
        best.assign(Role.MEMBERS)
        best.names = next((c for c in theirs if c is not best and re.search(r"(name|姓名|\d)$", c.key)), None)


def read_competitions(table: Table, columns: Columns, people: list[Person | None], contents: Contents) -> None:
    places, details = contents.places(table), _details(table, columns, contents)
    named: dict[str, Person] = {}
    texts = [columns.cells(role) for role in (Role.COMPETITION, Role.TEAM, Role.COACH, Role.AWARD, Role.CAPTAIN)]
    lists = [(c.cells, c.names.cells if c.names else [""] * len(people)) for c in columns.all(Role.MEMBERS)]

    def person_called(text: str, row: int, name: str = "") -> Person | None:
        role = Role.STUDENT if name or re.search(r"[\d@]", text) else Role.NAME
        person = make_person({Role.NAME: name, role: text}, places.row(row), contents)
        return named.setdefault(person.key.casefold(), person) if person else None

    for row, (name, team_name, coach, award, captain) in enumerate(zip(*texts, strict=True)):
        listed = [(part.strip(), names[row]) for cells, names in lists for part in re.split("[,;，；、\n]", cells[row])]
        members = list(filter(None, [people[row], *(person_called(text, row, called) for text, called in listed)]))
        if not name or not members:
            message = _("the team has no members.") if name else _("the competition has no name.")
            contents.findings.error(message, places.row(row))
            continue
        if too_long := next((text for text in (name, team_name, coach, award) if len(text) > LONGEST_NAME), None):
            contents.findings.error(_("%s is too long.") % quoted(too_long), places.row(row))
        identity = (name.casefold(), details[row].get("starts_on"))
        competition = contents.competitions.setdefault(identity, CompetitionEntry(name, {}))
        competition.details = details[row] | competition.details
        team_name = team_name or _("Team %d") % (len(competition.teams) + 1)
        team = competition.teams.setdefault(team_name.casefold(), TeamEntry(team_name))
        team.coach, team.award = team.coach or coach, team.award or award
        for member in members:
            team.members.setdefault(member, False)
        if key(captain) in CAPTAIN_FLAGS and not lists:
            team.members[members[0]] = True
        elif key(captain) not in MEMBER_FLAGS:
            leader = next((m for m in team.members if key(captain) in (key(m.key), key(m.name))), None)
            if leader := leader or (person_called(captain, row) if lists else None):
                team.members[leader] = True
    contents.people += [[person] for person in named.values()]


def _details(table: Table, columns: Columns, contents: Contents) -> list[dict[str, Any]]:
    values: dict[str, list[Any]] = {}
    for column in columns.all(*REQUIREMENT_ROLES):
        column.likely_out_of = 1
        values[str(column.role)] = read_marks(column, contents).shares
    for column in columns.all(Role.STARTS_ON, Role.ENDS_ON):
        values[str(column.role)] = _dates(column, contents)
    fields = {key(str(text)): code for code, name in FIELD_NAMES.items() for text in (code, name)}
    for role, known in ((Role.FIELD, fields), (Role.ORGANISER, ORGANISERS)):
        values[role.value] = [known.get(key(cell)) for cell in columns.cells(role)]
        for cell in dict.fromkeys(columns.cells(role)):
            if cell and key(cell) not in known:
                message = _("A field or organiser is not on the list. Set it on the competition’s page.")
                contents.findings.warn(message, quoted(cell))
    rows = [
        {name: cells[row] for name, cells in values.items() if cells[row] is not None} for row in range(len(table.rows))
    ]
    for row, details in enumerate(rows):
        if details.get("starts_on", date.min) > details.get("ends_on", date.max):
            contents.findings.error(_("the competition ends before it starts."), contents.places(table).row(row))
    return rows


def _dates(column: Column, contents: Contents) -> list[date | None]:
    figures = [[int(part) for part in re.findall("[0-9]{1,4}", cell)[:3]] for cell in column.cells]
    year_last = [parts for parts in figures if len(parts) == 3 and parts[2] > 1_000]
    day_first = any(parts[0] > 12 for parts in year_last) or column.share(r"\d+\.\d+\.\d+") > 0.5
    month_first = any(parts[1] > 12 for parts in year_last)
    dates: list[date | None] = []
    for row, (cell, parts) in enumerate(zip(column.cells, figures, strict=True)):
        if len(parts) == 3 and parts[2] > 1_000 and (day_first != month_first or parts[0] == parts[1]):
            parts = parts[::-1] if day_first else [parts[2], *parts[:2]]
        elif len(parts) == 1 and len(cell) <= 5:
            contents.findings.warn(_("A competition with only a year is dated 1 June of it."), quoted(cell))
            parts = [parts[0], 6]
        try:
            dates.append(date(*[*parts, 1][:3]) if parts and parts[0] > 1_900 else None)
        except (ValueError, TypeError):
            dates.append(None)
        if cell and dates[-1] is None:
            message = _("%s is not a date that can be read only one way. Write it like 2024-05-31.") % quoted(cell)
            contents.findings.error(message, contents.places(column.table).cell(row, column.title))
    return dates
