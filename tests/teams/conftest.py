import pytest

from tests.teams.making import give_attributes, make_build, run_quickly


@pytest.fixture
def build(teacher, cohort, students, competition):
    give_attributes(students)
    return make_build(teacher, cohort, [competition])


@pytest.fixture
def run(build, teacher, work):
    return run_quickly(build, teacher, work)


@pytest.fixture
def plan(run):
    return run.plans.get(is_suggested=True)
