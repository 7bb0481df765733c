"""A skills build and its table or cohorts, as a problem file."""

from collections import Counter
from collections.abc import Mapping
from statistics import median_low
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from teambuilder.collection.models import Course, Grade
from teambuilder.teams.candidate_tables import numbers, row_labels, score_columns
from teambuilder.teams.kinds.parts import Source
from teambuilder.teams.kinds.seating import apply_pins, require_settings
from teambuilder.teams.kinds.sizes import EditedTeam, edited_teams
from teambuilder.teams.kinds.started_seats import Seating, in_given_sizes
from teambuilder.teams.models import Build, CandidateTable, Inputs, Run
from teambuilder.teams.names import Names, student_key
from teambuilder.teams.people import people_of
from teambuilder.teams.started import Started, started_teams, with_started


def skills_on_offer(build: Build) -> list[str]:
    return score_columns(build.table) if build.table else list(dict.fromkeys(_course_skills(build).values()))


def usual_levels(build: Build, skills: list[str]) -> dict[str, float]:
    """For each skill, the middle score of the candidates who have any."""
    if build.table:
        columns = [_readable_scores(build.table, skill) for skill in skills]
    else:
        rows = _from_grades(build, skills).values()
        columns = [[row[index] for row in rows] for index in range(len(skills))]
    scored = {skill: [score for score in column if score > 0] for skill, column in zip(skills, columns, strict=True)}
    return {skill: median_low(scores) for skill, scores in scored.items() if scores}


def _readable_scores(table: CandidateTable, skill: str) -> list[float]:
    """No scores for a column with a bad cell, which is reported if a team needs it."""
    try:
        return [score or 0.0 for score in numbers(table, skill)]
    except ValidationError:
        return []


class SkillsSource(Source):
    def freeze(self, build: Build, pins: dict[str, Any] | None = None) -> Inputs:
        return _freeze(build, pins or {})

    def follow_up(self, run: Run, asked: Mapping[str, Any]) -> tuple[str, dict[str, Any]]:
        return "sweep", run.inputs.problem


def _freeze(build: Build, pins: dict[str, Any]) -> Inputs:
    require_settings(build, "teams")
    offered = [skill for skill in skills_on_offer(build) if skill != build.options.get("name_column")]
    teams = [team | {"skills": team["skills"] or offered} for team in build.options["teams"]]
    skills = list(dict.fromkeys(skill for team in teams for skill in [*team["skills"], *team["minimums"]]))
    if not teams or not skills:
        raise ValidationError(_("It needs at least one team, and a course or column to use as a skill."))
    if missing := [skill for skill in skills if skill not in offered]:
        raise ValidationError(_("“%s” is no longer among the skills. Choose the teams’ skills again.") % missing[0])
    labels, scores = _from_table(build, skills) if build.table else ({}, _from_grades(build, skills))
    everyone = [{"id": key, "scores": row} for key, row in scores.items()]
    candidates, locked = apply_pins(everyone, pins, [team["name"] for team in teams], Names(build.pk, labels))
    seating = _seat_started(build, teams, skills, candidates, pins)
    for index, started in seating.homes.items():
        name = teams[index]["name"]
        teams[index] = teams[index] | {"size": seating.sizes[index]}
        locked[name] = list(dict.fromkeys([*locked.get(name, []), *started.members]))
    problem: dict[str, Any] = {
        "format": 1,
        "model": "skills",
        "skills": skills,
        "candidates": candidates,
        "teams": [_team(team, locked.get(team["name"], [])) for team in teams],
    }
    if "levels" in build.options:
        problem["levels"] = _levels(build, skills)
    inputs = Inputs(build=build, problem=problem, labels=labels, pins=pins)
    return with_started(inputs, seating.homes.values(), seating.notes)


def _seat_started(
    build: Build, teams: list[dict[str, Any]], skills: list[str], candidates: list[dict[str, Any]], pins: dict[str, Any]
) -> Seating:
    """Seats the teams that students started.

    Among teams of one size, a started team takes the one whose skills it has most of.
    """
    scores = {candidate["id"]: dict(zip(skills, candidate["scores"], strict=True)) for candidate in candidates}
    started = [] if build.table else started_teams(build, people_of(build), scores)
    edited = edited_teams(pins, scores)

    def suits(team: Started, index: int) -> float:
        best = {skill: max(scores[key][skill] for key in team.members) for skill in teams[index]["skills"]}
        return sum(best.values()) / len(best)

    before = [edited.get(team["name"], [EditedTeam([], [])])[0] for team in teams]
    return in_given_sizes(started, [team["size"] for team in teams], before, suits)


def _levels(build: Build, skills: list[str]) -> dict[str, float]:
    """The levels that the teacher chose, and the usual level for a skill that has come on offer since."""
    chosen = build.options["levels"]
    new = [skill for skill in skills if skill not in chosen]
    levels = (usual_levels(build, new) if new else {}) | chosen
    return {skill: levels[skill] for skill in skills if levels.get(skill)}


def _team(team: dict[str, Any], locked: list[str]) -> dict[str, Any]:
    return {
        "id": team["name"],
        "size": max(team["size"], len(locked)),
        "skills": team["skills"],
        "minimums": team["minimums"],
        "weights": {"deep": 1 - team["breadth"] / 100, "wide": team["breadth"] / 100},
        "locked": locked,
    }


def _from_table(build: Build, skills: list[str]) -> tuple[dict[str, str], dict[str, list[float]]]:
    assert build.table
    labels = row_labels(build.table, build.options["name_column"])
    rows = zip(*(numbers(build.table, skill) for skill in skills), strict=True)
    return labels, {key: [score or 0.0 for score in row] for key, row in zip(labels, rows, strict=True)}


def _from_grades(build: Build, skills: list[str]) -> dict[str, list[float]]:
    """Marks out of 100, from each of a person's rosters. A course not taken is a skill that they lack."""
    people = people_of(build)
    scores = {student.pk: [0.0] * len(skills) for student in people.taking_part}
    column = {course: skills.index(name) for course, name in _course_skills(build).items() if name in skills}
    for student, course, value in Grade.objects.filter(course__in=column).values_list("student", "course", "value"):
        if own := scores.get(people.row_of(student)):
            own[column[course]] = max(own[column[course]], round(100 * value, 6))
    return {student_key(student): row for student, row in scores.items()}


def _course_skills(build: Build) -> dict[int, str]:
    """Each course's name as a skill.

    A course of one name in several cohorts is one skill; two of one name in a cohort are told apart.
    """
    courses = list(Course.objects.filter(cohort__builds=build))
    counts = Counter((course.cohort_id, str(course)) for course in courses)
    repeated = {name for (_cohort, name), count in counts.items() if count > 1}
    return {
        course.pk: f"{str(course)[:90]} ({course.code[:90]}, {course.kind})" if str(course) in repeated else str(course)
        for course in courses
    }
