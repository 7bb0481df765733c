from random import Random

import pytest

from optimizer import solve


def unrated(students, sizes, seed, **more):
    random = Random(seed)
    alike = {"experience": 0, "leadership": 0.5, "cooperation": 0.6}
    people = [
        {
            "id": f"s{n}",
            "theory": random.random(),
            "practice": random.random(),
            "energy": random.choice([0.1, 0.7, 1, 1]),
            **alike,
        }
        for n in range(students)
    ]
    cup = {"id": "cup", "theory": 0.4, "practice": 0.5, "experience": 0.3, "energy": 0.2, "teams": sizes}
    return {"format": 1, "model": "competition", "students": people, "competitions": [cup], **more}


@pytest.mark.parametrize("seed", range(8))
def test_it_finds_the_front_that_visiting_every_plan_does(seed):
    rules = [{"rule": "exclude", "students": ["s3"]}]
    problem = unrated(14, [2, 3], seed, rules=rules, utility=["monotone", "published"][seed % 2])
    ours, exact = ([plan.objectives for plan in solve(problem, name).plans] for name in ("auto", "exact"))
    assert ours == [pytest.approx(point) for point in exact]


def test_a_large_unrated_cohort_is_proven():
    result = solve(unrated(900, [5] * 100, 0))
    assert result.status == "optimal"
    assert len(result.plans) > 1
