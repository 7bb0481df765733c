"""Makes a project out of teams that a teacher already has, from a pasted list or a file."""

import csv
import io
import re
from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from teambuilder.accounts.matching import Clues, Rosters
from teambuilder.accounts.models import Cohort, User
from teambuilder.collection.activities import save_activity
from teambuilder.collection.models import Activity, Membership, Team
from teambuilder.importing import services
from teambuilder.importing.models import Import
from teambuilder.importing.pasting import roster_from_text

MAX_MEMBERS = 5_000
MAX_TEAM_NAME = 200
MISTAKES_SHOWN = 10
COLON, SEMICOLON, COMMA = re.compile("[:：]"), re.compile("[;；]"), re.compile("[,，、]")


@dataclass(frozen=True)
class ListedMember:
    """One student of a pasted list. `text` is their name, number, user name or address, as it was typed."""

    line: int
    team: str
    text: str


def is_list_of_teams(text: str) -> bool:
    """True for lines such as "Owls: Ann, Bo", and false for the rows of a spreadsheet."""
    first_line = text.strip().partition("\n")[0]
    return "\t" not in COLON.split(first_line)[0] and bool(COLON.search(first_line))


def read_teams(text: str) -> list[ListedMember]:
    """Reads a team from each line. A line with semicolons is split only at those, so that "Li, Na" stays one name."""
    members: list[ListedMember] = []
    first_lines: dict[str, int] = {}
    for number, line in enumerate(text.splitlines(), 1):
        if not line.strip():
            continue
        team, *rest = (" ".join(part.split()) for part in COLON.split(line, maxsplit=1))
        listed = "".join(rest)
        separator = SEMICOLON if SEMICOLON.search(listed) else COMMA
        texts = [part.strip() for part in separator.split(listed) if re.search(r"\w", part)]
        if not team or not texts or len(team) > MAX_TEAM_NAME:
            raise ValidationError(_("Line %d needs a team’s name, a colon, and then its members.") % number)
        if (first := first_lines.setdefault(team.casefold(), number)) != number:
            place = {"first": first, "line": number, "team": team}
            raise ValidationError(_("Lines %(first)d and %(line)d both name a team “%(team)s”.") % place)
        members += [ListedMember(number, team, each) for each in texts]
    if len(members) > MAX_MEMBERS:
        raise ValidationError(_("A pasted list has at most %s students. Upload a file instead.") % f"{MAX_MEMBERS:,}")
    return members


@transaction.atomic
def add_project_with_teams(name: str, cohort: Cohort, members: list[ListedMember], *, by: User) -> Activity:
    """For a class whose roster is already here. Nothing is saved unless every member is exactly one of its students."""
    students = _find_students(members, cohort)
    project = save_activity(Activity(kind=Activity.Kind.PROJECT, name=name), by=by, cohorts=[cohort])
    names = dict.fromkeys(member.team for member in members)
    teams = {name: Team.objects.create(activity=project, name=name) for name in names}
    Membership.objects.bulk_create(Membership(team=teams[each.team], student_id=pk) for pk, each in students.items())
    return project


def _find_students(members: list[ListedMember], cohort: Cohort) -> dict[int, ListedMember]:
    roster, mistakes = Rosters(cohort.students.all()), []
    found: dict[int, ListedMember] = {}
    for member in members:
        given = [member.text]
        clues = Clues.of(names=given, numbers=given, logins=given, emails=given)
        matches = roster.having("name", clues.names) | roster.having("number", clues.numbers)
        matches |= roster.having("login", clues.logins) | roster.having("email", clues.emails)
        if not matches:
            mistake = _("Line %(line)d: “%(text)s” is not in this class. Check the spelling, or give their number.")
        elif len(matches) > 1:
            mistake = _("Line %(line)d: “%(text)s” could be more than one student. Give their number.")
        elif found.setdefault(matches.pop().pk, member) is not member:
            mistake = _("Line %(line)d: “%(text)s” is in the list twice.")
        else:
            continue
        mistakes.append(mistake % {"line": member.line, "text": member.text[:100]})
    if mistakes:
        raise ValidationError(mistakes[:MISTAKES_SHOWN])
    return found


def as_roster_file(members: list[ListedMember]) -> bytes:
    """A roster with a column of teams, for importing as a new class."""
    names_only = roster_from_text("\n".join(["Name", *(member.text for member in members)]))
    rows = list(csv.reader(io.StringIO(names_only.decode("utf-8-sig"))))
    teams = ["Team", *(member.team for member in members)]
    if len(rows) != len(teams):
        raise ValidationError(_("One of the members has no name, number or address. Check the list’s commas."))
    file = io.StringIO()
    csv.writer(file, quoting=csv.QUOTE_ALL).writerows([*row, team] for row, team in zip(rows, teams, strict=True))
    return file.getvalue().encode("utf-8-sig")


def start_teams_import(content: bytes, file_name: str, name: str, cohort: Cohort | str, *, by: User) -> Import:
    """Starts an import that will make a project of the file's teams, once its preview is confirmed."""
    kind = services.kind_of_file(content, expects_roster=True)
    record = services.start_import(content, file_name, cohort=cohort, kind=kind, by=by)
    if record.is_working:
        # A large file is being read by the worker. Its preview offers to make the project.
        return record
    return services.correct_import(record, {"make_project": True, "project_name": name}, by=by)
