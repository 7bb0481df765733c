"""An admin, the cohort's own teacher, a colleague, another cohort's teacher and a student, for every test."""

import gc
import os
import shutil

import pytest
from django.db import connection
from django.test import Client
from django.utils import translation
from playwright.sync_api import expect, sync_playwright

from teambuilder.accounts.models import Cohort, Role, Student, User
from teambuilder.collection.models import Activity
from teambuilder.jobs.execution import execute
from teambuilder.jobs.models import Job
from tests.browser.sites import SharedServer
from tests.installation import empty_database, unavailable

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
SLOW_FOLDERS = {"browser", "operations", "university", "upgrade"}


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if {"db", "transactional_db"} & set(item.fixturenames) or item.get_closest_marker("django_db"):
            item.add_marker(pytest.mark.database)
    yield
    # After pytest-django has put database tests first. The long files go first, so that no core ends alone.
    items.sort(key=lambda item: item.path.parent.name not in SLOW_FOLDERS)


def pytest_runtest_setup(item):
    if item.get_closest_marker("postgresql") and not os.environ.get("TEST_DATABASE_URL"):
        unavailable("This needs PostgreSQL. Name a server on which it may make databases in TEST_DATABASE_URL.")


def pytest_collection_finish():
    """As the web server does: Python's search for cycles would otherwise go through every module again and again."""
    gc.freeze()


@pytest.fixture(scope="session")
def django_db_keepdb():
    """On SQLite, pytest-django is handed a copy of the migrated file, so it has nothing to migrate."""
    return connection.vendor == "sqlite"


@pytest.fixture(scope="session")
def django_db_modify_db_settings(django_db_modify_db_settings_parallel_suffix):
    if connection.vendor == "sqlite":
        shutil.copy(empty_database(), connection.settings_dict["TEST"]["NAME"])


@pytest.fixture(scope="session")
def browser():
    """Here, since two folders use it and a process can start Playwright only once."""
    # The headless shell is the same engine without a browser's own interface, and opens a page in half the time.
    names = [os.environ.get("CHROMIUM", ""), "chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"]
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        unavailable("Browser tests need Chromium or Chrome on PATH, or its path in CHROMIUM.")
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture(scope="session")
def shared_server(tmp_path_factory):
    server = SharedServer(tmp_path_factory.mktemp("shared"))
    yield server
    server.stop()


@pytest.fixture(autouse=True)
def no_idle_server(request, shared_server):
    """Its polling would take processor time from the tests that follow the browser's."""
    if request.path.parent.name != "browser":
        shared_server.stop()


def make_user(username, role):
    return User.objects.create_user(username, name=username.title(), email=f"{username}@example.org", role=role)


@pytest.fixture
def admin(db):
    return make_user("admin", Role.ADMIN)


@pytest.fixture
def teacher(db):
    return make_user("teacher", Role.TEACHER)


@pytest.fixture
def cohort(teacher):
    cohort = Cohort.objects.create(name="Class A")
    cohort.teachers.add(teacher)
    return cohort


@pytest.fixture
def colleague(cohort):
    colleague = make_user("colleague", Role.TEACHER)
    cohort.teachers.add(colleague)
    return colleague


@pytest.fixture
def outsider(db):
    outsider = make_user("outsider", Role.TEACHER)
    Cohort.objects.create(name="Class B").teachers.add(outsider)
    return outsider


@pytest.fixture
def students(cohort):
    return Student.objects.bulk_create(
        Student(cohort=cohort, number=f"{n:04d}", name=f"Pupil {chr(64 + n)}", email=f"pupil{n}@example.org")
        for n in range(1, 13)
    )


@pytest.fixture
def student_user(students):
    """The account of `students[0]`."""
    students[0].user = make_user("pupil1", Role.STUDENT)
    students[0].save()
    return students[0].user


@pytest.fixture
def competition(cohort, teacher):
    competition = Activity.objects.create(name="Coding Cup", owner=teacher, team_sizes=[3, 3])
    competition.cohorts.add(cohort)
    return competition


@pytest.fixture
def client_of(db):
    def signed_in(user):
        client = Client()
        if user:
            client.force_login(user)
        return client

    return signed_in


@pytest.fixture
def work(db):
    """Runs waiting jobs in this process, as a worker would. Browser tests use a real one."""

    def run_waiting_jobs():
        while job := Job.objects.filter(status=Job.Status.QUEUED).first():
            execute(job.pk)

    return run_waiting_jobs


@pytest.fixture(autouse=True)
def no_heartbeat_inside_a_test_transaction(request, monkeypatch):
    """The heartbeat has a connection of its own, which would wait for the test's open transaction."""
    if "db" in request.fixturenames and "transactional_db" not in request.fixturenames:
        monkeypatch.setattr("teambuilder.jobs.execution.HEARTBEAT_SECONDS", 3600)


@pytest.fixture(autouse=True)
def no_language_left_by_a_request():
    yield
    translation.deactivate()
