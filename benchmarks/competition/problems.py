"""Generated competition problems, shaped like a real cohort's."""

from typing import Any

import numpy as np

Data = dict[str, Any]


def cohort(students: int, competitions: int, teams: list[int], seed: int = 0, **extras: Any) -> Data:
    """Each competition has teams of the given sizes. Two students in five have competed before."""
    draw = np.random.default_rng(seed)
    ids = [f"c{number + 1}" for number in range(competitions)]

    def about(mean: float, deviation: float) -> float:
        return round(float(np.clip(draw.normal(mean, deviation), 0.02, 0.98)), 4)

    def student(number: int) -> Data:
        talent, has_competed = draw.normal(), draw.random() < 0.4
        return {
            "id": f"s{number + 1}",
            "theory": about(0.63 + 0.09 * talent, 0.07),
            "practice": about(0.74 + 0.06 * talent, 0.06),
            "experience": {key: about(0.28, 0.09) for key in ids} if has_competed else 0.0,
            "leadership": about(0.51, 0.19),
            "cooperation": about(0.58, 0.17),
            "energy": float(draw.choice([1.0, 0.8, 0.55], p=[0.58, 0.21, 0.21])),
            "tags": [tag for tag, share in (("exchange", 0.12), ("presenter", 0.35)) if draw.random() < share],
        }

    def competition(key: str) -> Data:
        asks = {"theory": about(0.37, 0.05), "practice": about(0.51, 0.06), "experience": about(0.32, 0.04)}
        return {"id": key, **asks, "energy": about(0.25, 0.05), "teams": teams}

    return {
        "format": 1,
        "model": "competition",
        "competitions": [competition(key) for key in ids],
        "students": [student(number) for number in range(students)],
        **extras,
    }


def with_every_rule(problem: Data, seed: int = 0) -> Data:
    """Adds rules of all eight kinds, to a cohort of 50 or more with at least two competitions."""
    ids = np.random.default_rng(seed).permutation([student["id"] for student in problem["students"]]).tolist()
    rules = [
        *({"rule": "together", "students": ids[start : start + 2]} for start in range(0, 10, 2)),
        *({"rule": "apart", "students": ids[start : start + 3]} for start in range(10, 25)),
        {"rule": "lock", "students": [ids[10]], "competition": "c1", "team": 0},
        {"rule": "lock", "students": [ids[24]], "competition": "c2"},
        {"rule": "exclude", "students": ids[30:33]},
        {"rule": "exclude", "students": ids[33:38], "competition": "c1"},
        {"rule": "entries", "max": 2},
        {"rule": "entries", "min": 1, "students": ids[40:46]},
        {"rule": "clash", "competitions": ["c1", "c2"]},
        {"rule": "not_alone", "tag": "exchange"},
        {"rule": "tag_count", "tag": "presenter", "min": 1},
    ]
    return {**problem, "rules": rules}


def enlarged(problem: Data, times: int) -> Data:
    """So many copies of each student and of each team."""
    return {
        **problem,
        "competitions": [{**each, "teams": each["teams"] * times} for each in problem["competitions"]],
        "students": [{**each, "id": f"{each['id']}/{copy}"} for copy in range(times) for each in problem["students"]],
    }


def standard_problems() -> dict[str, Data]:
    small = cohort(88, 5, [5] * 3)
    return {
        "generated-88": small,
        "generated-88-mixed-published": cohort(88, 4, [2, 3, 4, 9], seed=1, utility="published"),
        "generated-88-rules": with_every_rule(small),
        "generated-905": cohort(905, 10, [5] * 15),
    }
