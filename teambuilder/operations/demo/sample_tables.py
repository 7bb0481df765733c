"""A generated table for skill teams and another for a squad, each with its build."""

from random import Random
from typing import Any

from teambuilder.accounts.models import User
from teambuilder.operations.demo.generated_cohort import generated_names
from teambuilder.teams.models import Build, CandidateTable

SKILLS = ["Graphs", "Dynamic programming", "Geometry", "Number theory", "Strings", "Data structures", "Probability"]
CREW = {"Designer": 2, "Builder": 3, "Programmer": 2}
QUALITIES = ["Craft", "Ideas", "Reliability", "Speed"]


def create_sample_tables(teacher: User, random: Random) -> None:
    teams = [
        {"name": "Algorithms", "size": 3, "skills": SKILLS[:4], "breadth": 50, "minimums": {"Geometry": 12}},
        {"name": "All-rounders", "size": 4, "skills": SKILLS, "breadth": 80, "minimums": {}},
    ]
    solved = [[name, *_problems_solved(random)] for name in generated_names(random, 120)]
    _build("skills", "Coding club (generated)", teacher, ["Name", *SKILLS], solved, teams=teams)
    _build(
        "squad",
        "Robot crew (generated)",
        teacher,
        ["Name", "Role", "Cost", *QUALITIES],
        [[name, *_applicant(random)] for name in generated_names(random, 200)],
        budget=4000.0,
        other_budgets=[3000.0, 5000.0],
        cost_column="Cost",
        role_column="Role",
        roles=[{"name": name, "count": count} for name, count in CREW.items()],
        objectives=[{"column": name, "roles": [], "minimum": None} for name in QUALITIES],
    )


def _problems_solved(random: Random) -> list[int]:
    return [int(random.expovariate(0.12)) if random.random() < 0.55 else 0 for _skill in SKILLS]


def _applicant(random: Random) -> list[Any]:
    scores = [random.randint(35, 98) for _quality in QUALITIES]
    cost = round((sum(scores) / 10) ** 2 * random.uniform(0.7, 1.3), -1)
    return [", ".join(random.sample(list(CREW), random.choice([1, 1, 2]))), int(cost), *scores]


def _build(kind: str, name: str, owner: User, columns: list[str], rows: list[list[Any]], **options: Any) -> None:
    table = CandidateTable.objects.create(
        file_name="generated.csv",
        columns=columns,
        numeric=[column for column, cell in zip(columns, rows[0], strict=True) if isinstance(cell, int)],
        rows=[[str(cell) for cell in row] for row in rows],
        row_numbers=list(range(2, len(rows) + 2)),
    )
    Build.objects.create(kind=kind, name=name, owner=owner, table=table, options={"name_column": "Name", **options})
