import pytest

from tests.evaluations.scenes import make_team, opened


@pytest.fixture
def owls(competition, students):
    return make_team(competition, "Owls", students[:4])


@pytest.fixture
def round_(competition, students, owls):
    """Open, with two teams of four and no coaches."""
    make_team(competition, "Foxes", students[4:8])
    return opened(competition)
