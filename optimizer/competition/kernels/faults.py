"""Counts how far a team or a student is from keeping the rules. A plan is valid when every count is 0."""

from typing import Any

from optimizer.competition.kernels.layout import Board, Rules
from optimizer.competition.kernels.scoring import halve, student_in_move
from optimizer.kernels.compiling import inlined, routine


@inlined
def _separation_faults(board: Board, rules: Rules, team: Any) -> int:
    header = board.header[0]
    header.stamp += 1
    faults = 0
    for index in range(team.start, team.stop):
        ties = rules.ties[board.seats[index].student]
        for position in range(ties.start, ties.stop):
            separation = rules.separations[position]
            if separation.competition < 0 or separation.competition == team.competition:
                faults += rules.marks[separation.rule] == header.stamp
                rules.marks[separation.rule] = header.stamp
    return faults


@inlined
def _group_faults(board: Board, rules: Rules, team: Any) -> int:
    faults = 0
    for index in range(team.start, team.stop):
        group = rules.entries[board.seats[index].student, team.competition].group
        if group >= 0:
            present = earlier = 0
            for other in range(team.start, team.stop):
                same = rules.entries[board.seats[other].student, team.competition].group == group
                present += same
                earlier += same and other < index
            if earlier == 0:
                faults += max(0, rules.group_starts[group + 1] - rules.group_starts[group] - present)
    return faults


@inlined
def _quota_faults(board: Board, rules: Rules, team: Any) -> int:
    faults = 0
    competition = rules.competitions[team.competition]
    for position in range(competition.quota_start, competition.quota_stop):
        quota = rules.quotas[position]
        count = 0
        for index in range(team.start, team.stop):
            count += rules.tagged[board.seats[index].student, quota.tag]
        faults += max(0, max(quota.least - count, count - quota.most)) + (count == quota.forbidden)
    return faults


@inlined
def team_faults(board: Board, rules: Rules, team: Any) -> int:
    faults = _quota_faults(board, rules, team)
    if len(rules.separations):
        faults += _separation_faults(board, rules, team)
    if len(rules.group_members):
        faults += _group_faults(board, rules, team)
    return faults


@inlined
def excess_faults(board: Board, rules: Rules, student: int) -> int:
    """The faults that more seats cannot mend. A competition clashes with itself, which rules out sitting twice."""
    person = board.students[student]
    faults = max(0, person.entries - person.most)
    index = person.first
    while index >= 0:
        seat = board.seats[index]
        entry = rules.entries[student, seat.competition]
        faults += entry.barred + (entry.team >= 0 and entry.team != seat.team)
        index = later = seat.next
        while later >= 0:
            faults += rules.clashes[seat.competition, board.seats[later].competition]
            later = board.seats[later].next
    if person.left < board.header[0].least_energy:
        faults += 1 + person.entries // 4
    return faults


@inlined
def student_faults(board: Board, rules: Rules, student: int) -> int:
    """All of a student's faults: seats that they lack, and seats that they may not have."""
    person = board.students[student]
    missing = rules.ties[student].required + 0
    index = person.first
    while index >= 0 and missing > 0:
        missing -= rules.entries[student, board.seats[index].competition].required
        index = board.seats[index].next
    return missing + max(0, person.least - person.entries) + excess_faults(board, rules, student)


@routine
def move_faults(board: Board, rules: Rules) -> int:
    """The faults of the students and teams in the move, whether or not it has been exchanged yet."""
    header = board.header[0]
    header.stamp += 1
    stamp, faults = header.stamp, 0
    for number in range(2 * header.changes):
        position, _is_waiting = halve(number)
        change, student = board.move[position], student_in_move(board, number)
        if board.students[student].stamp != stamp:
            board.students[student].stamp = stamp
            faults += student_faults(board, rules, student)
        team = board.teams[board.seats[change.seat].team]
        if team.stamp != stamp:
            team.stamp = stamp
            faults += team_faults(board, rules, team)
    return faults
