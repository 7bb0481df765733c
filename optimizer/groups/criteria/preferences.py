"""Criteria about what students listed: free times, classmates and projects."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal

from pydantic import Field

from optimizer.components import connect
from optimizer.groups import messages
from optimizer.groups.criteria.base import Criterion, Floor, Term
from optimizer.groups.kernels import kinds
from optimizer.groups.parts import Part
from optimizer.groups.roster import Column, TeamSpec
from optimizer.groups.rows import TeamRows
from optimizer.messages import Message, Ref, listing
from optimizer.schema import ProblemError, Size, require_known, require_within

# Every quarter of an hour in a week is 672.
MAX_SLOTS = 1_024
MAX_RANKINGS = 20_000_000
WORD = 64


def _signed_word(bits: int, start: int) -> int:
    """The 64 bits from `start` upwards, as the signed integer that a kernel stores them in."""
    word = (bits >> start) % 2**WORD
    return word - 2**WORD if word >= 2 ** (WORD - 1) else word


class Meet(Criterion):
    """Every team has `slots` times at which all its members are free."""

    criterion: Literal["meet"] = "meet"
    slots: Annotated[Size, Field(le=MAX_SLOTS)] = 1

    def miss(self, column: Column, members: Sequence[str], team: TeamSpec) -> float:
        masks = [column.masks[member] for member in members if member in column.values]
        # Each round allows one more absence. `reach[k]` is the slots that suit the first k members that well.
        # Slots are bits, so -1 is all of them.
        absences, reach = 0, [0] * (len(masks) + 1)
        for _round in masks:
            stricter, reach = reach, [-1]
            for mask, without in zip(masks, stricter, strict=False):
                reach.append(reach[-1] & mask | without)
            if (lacking := self.slots - reach[-1].bit_count()) <= 0:
                break
            absences += lacking
        return absences / (len(members) * self.slots)

    def words(self) -> Message:
        return messages.MEET(field=self.about, count=self.slots)

    def check(self, column: Column, students: Mapping[str, int], teams: Sequence[TeamSpec]) -> None:
        self._require_type(column, students, list, messages.A_LIST())
        if (count := len(set().union(*column.sets.values()))) > MAX_SLOTS:
            raise ProblemError(messages.TOO_MANY_SLOTS(field=self.about, count=count, limit=MAX_SLOTS))

    def floor(self, column: Column, part: Part) -> Floor:
        known = {student: column.sets[student] for student in part.students if student in column.values}
        known_members = part.smallest - (len(part.students) - len(known))
        demand = Counter(slot for slots in known.values() for slot in slots)
        usable = {slot for slot, count in demand.items() if count >= known_members}
        stranded = [student for student, slots in known.items() if len(slots & usable) < self.slots]
        teams = part.teams_for(len(stranded))
        absences = max(teams, sum(max(0, self.slots - len(slots)) for slots in known.values()))
        who = listing(map(Ref.student, stranded))
        return Floor(teams, absences / self.slots, messages.TOO_BUSY(who=who, count=len(stranded), slots=self.slots))

    def lower(self, column: Column, part: Part) -> Term:
        bits = max([self.slots, *(mask.bit_length() for mask in column.masks.values())])
        # The bits of the slots that each student lacks. One whose times are unknown lacks none.
        absences = [~column.masks.get(student, -1) for student in part.students]
        words = [[_signed_word(mask, start) for mask in absences] for start in range(0, bits, WORD)]
        return Term(kinds.MEET, words, count=self.slots, limit=1 / self.slots)

    def require(self, column: Column, team: TeamRows) -> None:
        known = {student: dict.fromkeys(column.values[student]) for student in team.seats if student in column.values}
        slots = dict.fromkeys(slot for free in known.values() for slot in free)
        chosen = {slot: team.rows.variable() for slot in slots}
        team.rows.add([(flag, 1) for flag in chosen.values()], most=self.slots)
        for student, free in known.items():
            team.rows.add([(team.seats[student], -self.slots), *((chosen[slot], 1) for slot in free)], least=0)


class Naming(Criterion):
    """A criterion whose field lists classmates. Naming oneself counts for nothing."""

    def check(self, column: Column, students: Mapping[str, int], teams: Sequence[TeamSpec]) -> None:
        self._require_type(column, students, list, messages.A_LIST())
        for student, named in column.values.items():
            require_known(named, students, self._place(students[student]), lambda key: Ref.student(str(key)))

    def named(self, column: Column, part: Part) -> dict[str, list[str]]:
        """For each student of the part who named anybody, the others in the part whom they named."""
        return {
            student: [other for other in dict.fromkeys(named) if other != student and other in part.access]
            for student in part.students
            if (named := column.values.get(student))
        }

    def _found(self, column: Column, members: Sequence[str]) -> list[bool]:
        """For each member who named anybody, whether one of those is in the team."""
        sets = column.sets
        return [len(sets[one].intersection(members)) > (one in sets[one]) for one in members if one in sets]


class Wishes(Naming):
    """Everyone gets at least one of those they asked for."""

    criterion: Literal["wishes"] = "wishes"

    def miss(self, column: Column, members: Sequence[str], team: TeamSpec) -> float:
        return self._found(column, members).count(False) / len(members)

    def words(self) -> Message:
        return messages.WISHES(field=self.about)

    def floor(self, column: Column, part: Part) -> Floor:
        named = self.named(column, part)
        hopeless = [student for student, others in named.items() if not others]
        sole = {student: others[0] for student, others in named.items() if len(others) == 1}
        demand, count = Counter(sole.values()), len(hopeless)
        why = messages.WISHES_OUT_OF_REACH(who=listing(map(Ref.student, hopeless))) if hopeless else None
        # Those with one wish form chains. A chain is cut once for each further team, and so is a crowd of fans.
        for chain in connect(sole.items()):
            crowded_out = sum(max(0, demand[student] - (part.largest - 1)) for student in chain)
            count += max(crowded_out, part.teams_for(len(chain)) - 1)
            if len(chain) > part.largest:
                why = messages.CHAIN_TOO_LONG(who=listing(map(Ref.student, chain)), count=len(chain), size=part.largest)
        return Floor(part.teams_for(count), count, why)

    def lower(self, column: Column, part: Part) -> Term:
        return Term(kinds.WISHES, names=self.named(column, part))

    def require(self, column: Column, team: TeamRows) -> None:
        for student, seat in team.seats.items():
            if student in column.values:
                team.rows.add([(seat, -1), *team.total(sorted(column.sets[student] - {student}))], least=0)


class Avoid(Naming):
    """Nobody is with someone they named."""

    criterion: Literal["avoid"] = "avoid"

    def miss(self, column: Column, members: Sequence[str], team: TeamSpec) -> float:
        return sum(self._found(column, members)) / len(members)

    def words(self) -> Message:
        return messages.AVOID(field=self.about)

    def floor(self, column: Column, part: Part) -> Floor:
        """Finds circles who all name each other and outnumber the teams, as past teammates can."""
        named = self.named(column, part)
        free = {student for student, others in named.items() if len(others) >= part.most_teams}
        count, why = 0, None
        for student in named:
            if student not in free:
                continue
            clique = [student]
            for other in filter(free.__contains__, named[student]):
                if all(one in column.sets[other] and other in column.sets[one] for one in clique):
                    clique.append(other)
            free.difference_update(clique)
            if len(clique) > part.most_teams:
                count += len(clique) - part.most_teams + 1
                why = messages.CIRCLE_TOO_LARGE(count=len(clique), teams=messages.TEAMS(count=part.most_teams))
        isolated = [student for student, others in named.items() if len(part.students) - len(others) < part.smallest]
        if len(isolated) > count:
            count, why = (
                len(isolated),
                messages.NAMED_TOO_MANY(who=listing(map(Ref.student, isolated)), size=part.smallest),
            )
        return Floor(part.teams_for(count), count, why)

    def lower(self, column: Column, part: Part) -> Term:
        return Term(kinds.AVOID, names=self.named(column, part))

    def require(self, column: Column, team: TeamRows) -> None:
        for student, seat in team.seats.items():
            if others := team.total(sorted(column.sets.get(student, frozenset()) - {student})):
                most = min(len(others), team.sizes[-1])
                team.rows.add([(seat, most), *others], most=most)


class Choices(Criterion):
    """Everyone gets a project high on their list. As a must, it only rules out projects that they did not list."""

    criterion: Literal["choices"] = "choices"

    def place(self, column: Column, student: str, project: str | None) -> int:
        """A project's place in a student's list.

        It is 0 for a first choice and for a student with no list, and the longest list's length for an unlisted
        project.
        """
        if (ranking := column.values.get(student)) is None:
            return 0
        return ranking.index(project) if project in ranking else column.longest

    def miss(self, column: Column, members: Sequence[str], team: TeamSpec) -> float:
        return sum(self.place(column, member, team.project) for member in members) / column.longest / len(members)

    def violation(self, column: Column, members: Sequence[str], team: TeamSpec, miss: float) -> float:
        return sum(team.project not in ranking for ranking in column.known(members))

    def words(self) -> Message:
        return messages.CHOICES(field=self.about)

    def check(self, column: Column, students: Mapping[str, int], teams: Sequence[TeamSpec]) -> None:
        self._require_type(column, students, list, messages.A_LIST())
        for index, team in enumerate(teams):
            if team.project is None:
                raise ProblemError(messages.NEEDS_PROJECT(index=index))
        projects = {team.project for team in teams if team.project}
        require_within("students × projects", len(projects) * len(students), MAX_RANKINGS)
        for student, ranking in column.values.items():
            require_known(ranking, projects, self._place(students[student]))

    def floor(self, column: Column, part: Part) -> Floor:
        """Everyone gets their best open project, and those for whom it has no room do at least one place worse."""
        seats: Counter[Any] = Counter()
        for team, sizes in zip(part.teams, part.sizes, strict=True):
            seats[team.project] += sizes[-1] if sizes else 0
        shared = {id(access): access for access in part.access.values()}
        open_to = {key: {part.teams[index].project for index in access} for key, access in shared.items()}
        # By project, the place that it has for each student who can do no better.
        demand: dict[Any, list[int]] = {}
        for student in filter(column.values.__contains__, part.students):
            best = next(filter(open_to[id(part.access[student])].__contains__, column.values[student]), None)
            demand.setdefault(best, []).append(self.place(column, student, best))
        places = disappointed = 0
        for project, wanted in demand.items():
            room = seats[project] if project else len(wanted)
            places += sum(wanted) + max(0, len(wanted) - room)
            disappointed += len(wanted) - min(room, wanted.count(0))
        return Floor(part.teams_for(disappointed), places / column.longest)

    def lower(self, column: Column, part: Part) -> Term:
        projects = {project: place for place, project in enumerate(dict.fromkeys(team.project for team in part.teams))}
        grid = []
        for student in part.students:
            ranking = column.values.get(student, [])
            cells = [column.longest if ranking else 0] * len(projects)
            for project in filter(projects.__contains__, ranking):
                cells[projects[project]] = ranking.index(project)
            grid.append(cells)
        places = [projects[team.project] for team in part.teams]
        return Term(kinds.GRID, limit=1 / column.longest, grid=grid, rows=range(len(grid)), places=places)

    def require(self, column: Column, team: TeamRows) -> None:
        """Adds nothing: a student has no seat in the program for a project that a must rules out."""
