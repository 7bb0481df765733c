import pytest

from tests.api.calling import Caller
from tests.api.records import make_records


@pytest.fixture
def api(teacher):
    return Caller(teacher)


@pytest.fixture
def admin_api(admin):
    return Caller(admin)


@pytest.fixture
def ids(admin, teacher, cohort, students, competition, work):
    return make_records(admin, teacher, cohort, students, competition, work)


@pytest.fixture(autouse=True)
def brief_searches(monkeypatch):
    monkeypatch.setattr("teambuilder.teams.running.EFFORT_SECONDS", {"quick": 0.3, "thorough": 0.3})
