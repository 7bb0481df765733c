"""Generated class problems. Every student is made up."""

from collections.abc import Callable
from functools import partial
from random import Random
from typing import Any

Data = dict[str, Any]

SURVEY_CRITERIA: list[Data] = [
    {"criterion": "meet", "field": "free", "slots": 4, "weight": 3},
    {"criterion": "not_alone", "field": "gender", "values": ["woman"], "weight": 2},
    {"criterion": "balance", "field": "grade", "weight": 2},
    {"criterion": "mix", "field": "major"},
    {"criterion": "alike", "field": "effort", "within": 1},
    {"criterion": "count", "field": "skills", "values": ["code"], "min": 1},
    {"criterion": "wishes", "field": "wishes"},
    {"criterion": "avoid", "field": "avoid", "weight": 0, "must": True},
    {"criterion": "mix", "field": "answered"},
]


def survey_class(
    size: int,
    team_size: tuple[int, int] = (4, 5),
    sections: int = 1,
    majors: int = 5,
    slots: int = 50,
    silent: float = 0.15,
    seed: int = 0,
) -> Data:
    """A class that answered a survey, but for the `silent` share. Sections are equal, and keep to their own teams."""
    draw, students = Random(seed), []
    for number in range(size):
        fields: Data = {
            "section": f"section {number % sections}",
            "major": f"major {int(majors * draw.random() ** 1.5)}",
            "gender": "woman" if draw.random() < 0.3 else "man",
            "grade": round(min(1.0, draw.gauss(0.7, 0.12)), 3),
            "answered": "no" if draw.random() < silent else "yes",
        }
        if fields["answered"] == "yes":
            classmates = range(number % sections, size, sections)
            others = [f"s{other}" for other in draw.sample(classmates, 5) if other != number]
            lessons = [start for start in range(0, slots, 2) if draw.random() < 0.45]
            fields |= {
                "free": [f"hour {start + half}" for start in lessons for half in range(2)],
                "effort": round(draw.triangular(1, 5, 3.5)),
                "skills": [skill for skill in ("code", "write", "design") if draw.random() < 0.3],
                "wishes": others[: draw.choice([0, 0, 1, 2, 3])],
                "avoid": others[3:4] if draw.random() < 0.15 else [],
            }
        students.append({"id": f"s{number}", "fields": fields})
    count = round(2 * size / sections / sum(team_size))
    teams = [
        {"id": f"t{section}-{number}", "min": team_size[0], "max": team_size[1]}
        | ({"only": {"section": [f"section {section}"]}} if sections > 1 else {})
        for section in range(sections)
        for number in range(count)
    ]
    return {"format": 1, "model": "groups", "teams": teams, "criteria": SURVEY_CRITERIA, "students": students}


def project_class(size: int, with_survey: bool = False, must: bool = True, seed: int = 0) -> Data:
    """Students rank seven of `size` / 4 projects, of uneven appeal. Any team may stay closed."""
    data, draw = survey_class(size, seed=seed), Random(seed + 1)
    projects = [f"project {number}" for number in range(size // 4)]
    appeal = {project: draw.lognormvariate(0, 0.9) for project in projects}
    teams = []
    for project in projects:
        spec: Data = {"project": project, "min": 3, "max": draw.choice([4, 5, 5, 6]), "optional": True}
        if draw.random() < 0.2:
            spec["only"] = {"major": ["major 0", "major 1", "major 2"]}
        teams += [{"id": f"{project}{letter}"} | spec for letter in "abc"[: draw.choice([1, 1, 2, 3])]]
    for student in data["students"]:
        ranking = sorted(projects, key=lambda project: draw.expovariate(appeal[project]))
        student["fields"]["choices"] = ranking[:7]
    choices = {"criterion": "choices", "field": "choices", "weight": 6, "must": must}
    return data | {"teams": teams, "criteria": [choices, *(SURVEY_CRITERIA if with_survey else [])]}


def with_musts(data: Data, *fields: str) -> Data:
    criteria = [each | {"must": True} if each["field"] in fields else each for each in data["criteria"]]
    return data | {"criteria": criteria}


def with_rules(data: Data, seed: int = 0) -> Data:
    """A quarter of the class in pairs and threes, some sets kept apart, and a few locks. Needs one section."""
    draw = Random(seed)
    free = [student["id"] for student in data["students"] if not student["fields"].get("avoid")]
    draw.shuffle(free)
    count = len(data["students"]) // 10
    rules = [{"rule": "together", "students": [free.pop() for _mate in range(2 + turn % 2)]} for turn in range(count)]
    rules += [{"rule": "apart", "students": [free.pop() for _rival in range(4)]} for _turn in range(count // 2)]
    rules += [{"rule": "lock", "students": [free.pop()], "team": team["id"]} for team in data["teams"][: count // 3]]
    return data | {"rules": rules}


# What the benchmark runs when it is given no files.
STANDARD: dict[str, Callable[[], Data]] = {
    "generated-120": partial(survey_class, 120, (5, 5)),
    "generated-200": partial(survey_class, 200, seed=1),
    "generated-1000": partial(survey_class, 1_000, sections=4),
    "generated-projects-400": partial(project_class, 400),
}
# Unusual shapes, each of which strains another part of the search.
VARIED: dict[str, Callable[[], Data]] = {
    "teams-of-30": partial(survey_class, 300, (29, 31)),
    "pairs": partial(survey_class, 100, (2, 2)),
    "60-majors": partial(survey_class, 200, majors=60),
    "168-hours": partial(survey_class, 200, slots=168),
    "mostly-silent": partial(survey_class, 200, silent=0.8),
    "sections-with-musts": lambda: with_musts(survey_class(400, sections=4, silent=0.05), "gender", "free"),
    "tight-musts": lambda: with_musts(survey_class(150, (5, 5)), "gender", "skills", "grade", "major"),
    "many-rules": lambda: with_rules(survey_class(200, (5, 5))),
    "projects-and-survey": partial(project_class, 200, with_survey=True),
}
