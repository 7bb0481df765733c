import pytest

from teambuilder.accounts.models import Cohort, User
from teambuilder.operations.demo.loading import load_demo
from teambuilder.teams.models import Build
from teambuilder.teams.running import checked_inputs, start_run


def test_the_demo_loads_once_with_new_passwords_each_time(db):
    first, second = load_demo(), load_demo()
    assert User.objects.get(username="teacher").check_password(second["teacher"])
    assert not set(first.values()) & set(second.values())
    assert [cohort.students.count() for cohort in Cohort.objects.filter(is_generated=True)] == [88, 58]
    assert {checked_inputs(build).problem["model"] for build in Build.objects.all()} == {
        "competition",
        "groups",
        "skills",
        "squad",
    }
    five = checked_inputs(Build.objects.get(name__contains="five")).problem["competitions"]
    assert [competition["teams"] for competition in five] == [[5, 5, 5]] * 5


def test_the_papers_example_gives_its_proven_front_through_the_whole_platform(db, work):
    load_demo()
    run = start_run(Build.objects.get(name__contains="paper"), None)
    work()
    assert [plan.objectives["utility"] for plan in run.plans.all()] == pytest.approx(
        [4.58955, 4.58905, 4.58045, 4.56438], abs=1e-5
    )
