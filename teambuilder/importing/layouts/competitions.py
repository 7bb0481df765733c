"""Past competitions: a row for each member, or a row for each team with its members in columns or in a list."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from itertools import repeat
from typing import Any

from django.utils.translation import gettext as _

from teambuilder.collection.subjects import FIELD_NAMES
from teambuilder.importing.layouts.choices import REQUIREMENT_ROLES, Role
from teambuilder.importing.layouts.columns import Column, Sheet
from teambuilder.importing.layouts.contents import CompetitionEntry, Person, TeamEntry, quoted, squeezed
from teambuilder.importing.layouts.detectors import AGREED, SURE, Verdict, ask_about, judge
from teambuilder.importing.layouts.marks import read_marks
from teambuilder.importing.layouts.people import make_person
from teambuilder.importing.layouts.vocabulary import MEMBER_HEADING, VAGUE_IDS, YES, key, key_set, keys
from teambuilder.importing.reading.dates import with_year_first

LONGEST_NAME = 200
HAN = r"[\u4e00-\u9fff]"
BETWEEN_MEMBERS = re.compile(rf"[;；、，\n|]| (?:and|[&/+]) |(?<={HAN})[,/]")
# These stand between members, or within one name: "Lee, Kim" and 山田 太郎.
COMMA = re.compile(rf",|(?<={HAN}{HAN}) +(?={HAN}{HAN})")
LIKE_A_LIST = rf".*\w \w+, \w+ \w.*|.*\d, ?\w.*|{HAN}{{2,}}( +{HAN}{{2,}})+"
IN_BRACKETS = re.compile(r"(.+?)\s*[(（](.+)[)）]")
ADDRESS, NUMBER = re.compile("mail|邮箱"), re.compile(r"(id|number|no|学号)\d*$")
TITLE = re.compile(r"(?i)赛|杯|cup|contest|competition|challenge|olympiad|hackathon|championship|tournament")
LIST_WORDS = re.compile(
    r"(?i)^附件\d*[:： ]*|(拟?获奖|结果|名单)(学生|情况|名单|结果|信息|公示|统计|汇总|一览|表)*$"
    r"|[\s:–-]*(list of )?\b(prize |award )?(winners|results|awards|award list)$"
)
LEVEL_BY_HEADING = {"国奖": "国家级", "省奖": "省级", "校奖": "校级"}
CAPTAIN_FLAGS = YES | key_set("captain, leader, 队长, 负责人")
MEMBER_FLAGS = {"", *keys("no, n, false, 0, 否, member, 队员, 成员")}
ORGANISERS = {
    "international": key_set("international, 国际级, 国际"),
    "national": key_set("national, 国家级, 全国"),
    "state": key_set("state, province, provincial, regional, 省级, 省部级, 市级"),
    "university": key_set("university, school, college, 校级, 院级"),
}


def assign_members(sheet: Sheet) -> None:
    """Finds the members' columns. Where one member has two, the number is read and the name goes with it."""
    judge(sheet, members, entry_number)
    seats: dict[str, list[Column]] = defaultdict(list)
    for column in (column for column in sheet if column.detector == members.__name__):
        seats[_seat(column, sheet)].append(column)
    for seat, theirs in seats.items():
        best = max(theirs, key=lambda c: (bool(NUMBER.search(c.key)), not ADDRESS.search(c.key)))
        others = [c for c in (*theirs, *(sheet.headed_as(Role.CAPTAIN) if seat == "captain" else ())) if c is not best]
        best.names = next((column for column in others if not ADDRESS.search(column.key)), None)
        best.assign(Role.CAPTAIN if seat == "captain" else Role.MEMBERS, best.note)
        for column in others:
            column.assign(Role.SKIP, _("Read with “%s”") % best.title)
    number = sheet.headed("编号")
    if number and not number.role and len(sheet.headed_as(Role.STUDENT)) == 1 and sheet.headed_as(Role.NAME):
        ask_about(number.contents, number.title, Role.STUDENT, number.sample)


def _seat(column: Column, sheet: Sheet) -> str:
    """Whose column it is. A plain “Student ID” goes with the member before it, or with the “Name” of its turn."""
    if found := MEMBER_HEADING.fullmatch(column.key):
        return "captain" if found["captain"] else found[found.lastgroup or 0]
    if not column.headed_as(Role.NAME, Role.STUDENT):
        return "captain" if column.headed_as(Role.CAPTAIN) else column.title
    earlier = sheet.columns[: sheet.columns.index(column)]
    if earlier and column.headed_as(Role.STUDENT) and (_is_seat(earlier[-1]) or earlier[-1].headed_as(Role.CAPTAIN)):
        return _seat(earlier[-1], sheet)
    return f"turn {sum(other.key == column.key for other in earlier)}"


def _is_seat(column: Column) -> bool:
    return bool(MEMBER_HEADING.fullmatch(column.key)) or column.headed_as(Role.MEMBERS)


def members(column: Column, sheet: Sheet) -> Verdict | None:
    if _is_seat(column):
        return Verdict(Role.MEMBERS, AGREED, _("By its heading"))
    plain = [other for other in sheet.headed_as(Role.NAME, Role.STUDENT) if other.key not in VAGUE_IDS]
    if column not in plain:
        return None
    may_be_lists = column.contents.choices.commas != "names" and any(c.matching(LIKE_A_LIST) > 0.3 for c in plain)
    is_list = may_be_lists or any(BETWEEN_MEMBERS.search(cell) for other in plain for cell in other.sample)
    is_one_of_many = sum(other.key == column.key for other in plain) > 1 or any(map(_is_seat, sheet))
    return Verdict(Role.MEMBERS, SURE, _("A row lists several members")) if is_list or is_one_of_many else None


def entry_number(column: Column, sheet: Sheet) -> Verdict | None:
    """A bare “ID” is a team's or a certificate's where a row lists a team, or where several names share one."""
    if column.key not in VAGUE_IDS or members(column, sheet):
        return None
    if any(members(other, sheet) for other in sheet) or (column.counts_rows and column.key != "id"):
        return Verdict(Role.SKIP, SURE, _("It numbers the entries, not the students"))
    pairs = (set(zip(column.cells, named.cells, strict=True)) for named in sheet.headed_as(Role.NAME))
    if any(len({pair for pair in each if all(pair)}) > len(column.distinct) for each in pairs):
        return Verdict(Role.SKIP if sheet.headed_as(Role.TEAM) else Role.TEAM, SURE, _("Several students share one"))
    return None


def competition_named(sheet: Sheet) -> str:
    """The competition of rows that name none: the one that was given, or that the title names."""
    titles = (LIST_WORDS.sub("", title).strip() for title in sheet.table.titles if TITLE.search(title))
    return sheet.contents.choices.competition or next(titles, "")


def _split(cell: str, column: Column) -> list[str]:
    """The members in a cell. Where its commas could be read both ways, the rest of the column may show which."""
    listed, answer = [], column.contents.choices.commas
    is_one_seat = MEMBER_HEADING.fullmatch(column.key) or column.role == Role.CAPTAIN
    for piece in filter(str.strip, BETWEEN_MEMBERS.split(cell)):
        parts = [part.strip() for part in COMMA.split(piece) if part.strip()]
        are_whole = all(" " in part for part in parts) and (len(parts) > 2 or column.headed_as(Role.MEMBERS))
        if len(parts) % 2 or re.search(r"[\d@]", piece) or (are_whole and ";" not in cell):
            listed += parts
            continue
        is_within = is_one_seat or any(map(BETWEEN_MEMBERS.search, column.sample)) or answer == "names"
        is_between = answer == "members" or any(len(COMMA.split(other)) in (3, 5) for other in column.sample)
        listed += parts if is_between and not is_within else map(", ".join, zip(parts[::2], parts[1::2], strict=True))
        if not (is_within or is_between):
            options = {"members": _("Separate members"), "names": _("One name, as in “Last, First”")}
            column.contents.ask("commas", _("Are the parts of these cells members, or one name?"), options, cell)
    return listed


def _members_in(column: Column, row: int, sheet: Sheet) -> Iterator[tuple[Person, bool]]:
    """The people in a cell, each with their name from the column beside it, and whether they are noted as captain."""
    texts, names = (_split(each.cells[row], each) if each else [] for each in (column, column.names))
    if len(texts) < len(names):
        numbers = re.findall(r"\w+", column.cells[row])
        texts = numbers if len(numbers) == len(names) else []
        if numbers and not texts:
            sheet.contents.findings.warn(_("With fewer numbers than names, only names are used."), column.place(row))
    for text, name in zip(texts or names, names if len(names) == len(texts) else repeat(""), strict=False):
        noted = IN_BRACKETS.fullmatch(text)
        is_captain = noted is not None and key(noted[2]) in CAPTAIN_FLAGS
        if noted and (is_captain or re.fullmatch(r"\w*\d{4}\w*", noted[2])):
            text, name = (noted[1], name) if is_captain else (noted[2], noted[1])
        role = Role.STUDENT if name or re.search(r"[\d@]", text) else Role.NAME
        if person := make_person({Role.NAME: name, role: text}, sheet.place(row), sheet.contents.findings):
            yield sheet.members.setdefault(person.key.casefold(), person), is_captain


def read_competitions(sheet: Sheet) -> None:
    contents, details, titled = sheet.contents, _details(sheet), competition_named(sheet)
    roles = (Role.COMPETITION, Role.TEAM, Role.COACH, Role.AWARD, Role.AWARD_LEVEL, Role.CAPTAIN, Role.STARTS_ON)
    lists, captains = sheet.all(Role.MEMBERS), sheet.first(Role.CAPTAIN)
    grades = sorted(sheet.all(Role.AWARD_GRADE), key=lambda column: column.rank(Role.AWARD_GRADE) or 0)
    for row, cells in enumerate(sheet.rows(*roles)):
        name, team_name, coach, award, level, captain, day = (" ".join(cell.split()) for cell in cells)
        seated = {person: False for person in [sheet.people[row]] if person}
        seated |= dict(seat for column in lists for seat in _members_in(column, row, sheet))
        # The captain's cell either says yes or no of the row's member, or names someone.
        is_flag = key(captain) in MEMBER_FLAGS | CAPTAIN_FLAGS
        leaders = list(_members_in(captains, row, sheet))[:1] if captains and lists and not is_flag else []
        if not (name := name or titled) or not (seated or leaders):
            message = _("the team has no members.") if name else _("the competition has no name.")
            contents.findings.error(message, sheet.place(row))
            continue
        if too_long := next((text for text in (name, team_name, coach, award) if len(text) > LONGEST_NAME), None):
            contents.findings.error(_("%s is too long.") % quoted(too_long), sheet.place(row))
        identity = (squeezed(name), details[row].get("starts_on"))
        competition = contents.competitions.setdefault(identity, CompetitionEntry(name, {}))
        competition.details, competition.has_only_a_year = details[row] | competition.details, len(day) <= len("2024年")
        team_name = team_name or _("Team %d") % (len(competition.teams) + 1)
        team = competition.teams.setdefault(squeezed(team_name), TeamEntry(team_name))
        if won := next((column for column in grades if column.cells[row]), None):
            team.award_grade, level = team.award_grade or won.cells[row], level or LEVEL_BY_HEADING.get(won.key, "")
        team.coach, team.award, team.award_level = team.coach or coach, team.award or award, team.award_level or level
        team.members |= {person: leads or team.members.get(person, False) for person, leads in seated.items()}
        called = {key(captain), *(key(person.name) for person, _leads in leaders if person.name)}
        known = [member for member in team.members if called & {key(member.key), key(member.name or member.key)}]
        if key(captain) not in MEMBER_FLAGS:
            team.members |= dict.fromkeys([*seated][:1] if is_flag else known[:1] or dict(leaders), True)
    in_teams = {person for c in contents.competitions.values() for team in c.teams.values() for person in team.members}
    contents.people += [[person] for person in sheet.members.values() if person in in_teams]


def _details(sheet: Sheet) -> list[dict[str, Any]]:
    """Each row's requirements, dates, field and organiser, by the names of a competition's fields."""
    findings, values = sheet.contents.findings, dict[str, list[Any]]()
    for column in sheet.all(*REQUIREMENT_ROLES):
        column.likely_out_of = 1
        values[str(column.role)] = read_marks(column)
    values |= {str(column.role): _dates(column) for column in sheet.all(Role.STARTS_ON, Role.ENDS_ON)}
    if not sheet.first(Role.COMPETITION, Role.STARTS_ON) and (year := re.search(r"20\d\d", competition_named(sheet))):
        findings.warn(_("A competition with only a year is dated 1 June of it."), quoted(year[0]))
        values["starts_on"] = [date(int(year[0]), 6, 1)] * len(sheet.people)
    fields = {key(str(text)): code for code, name in FIELD_NAMES.items() for text in (code, name)}
    organisers = {word: code for code, listed in ORGANISERS.items() for word in listed}
    for role, known in ((Role.FIELD, fields), (Role.ORGANISER, organisers)):
        values[role.value] = [known.get(key(cell)) for cell in sheet.cells(role)]
        for cell in (cell for cell in dict.fromkeys(sheet.cells(role)) if cell and key(cell) not in known):
            findings.warn(_("A field or organiser is not on the list. Set it on the competition’s page."), quoted(cell))
    rows = [{name: v[row] for name, v in values.items() if v[row] is not None} for row in range(len(sheet.people))]
    for row, details in enumerate(rows):
        if details.get("starts_on", date.min) > details.get("ends_on", date.max):
            findings.error(_("the competition ends before it starts."), sheet.place(row))
    return rows


def _dates(column: Column) -> list[date | None]:
    """Each row's date. One such as 03/04/2024 is read only if the column shows whether days or months come first."""
    figures = [[int(part) for part in re.findall("[0-9]{1,4}", with_year_first(cell))[:3]] for cell in column.cells]
    year_last = [parts for parts in figures if len(parts) == 3 and parts[2] > 1_000]
    day_first = any(parts[0] > 12 for parts in year_last) or column.matching(r"\d+\.\d+\.\d+") > 0.5
    month_first = any(parts[1] > 12 for parts in year_last)
    dates: list[date | None] = [None] * len(figures)
    for row, (cell, parts) in enumerate(zip(column.cells, figures, strict=True)):
        if len(parts) == 3 and parts[2] > 1_000 and (day_first != month_first or parts[0] == parts[1]):
            parts = parts[::-1] if day_first else [parts[2], *parts[:2]]
        elif len(parts) == 1 and len(cell) <= 5:
            column.contents.findings.warn(_("A competition with only a year is dated 1 June of it."), quoted(cell))
            parts = [parts[0], 6]
        with suppress(ValueError, TypeError):
            dates[row] = date(*[*parts, 1][:3]) if parts and parts[0] > 1_900 else None
        if cell and dates[row] is None:
            message = _("%s is not a date that can be read only one way. Write it like 2024-05-31.")
            column.error(message % quoted(cell), row)
    return dates
