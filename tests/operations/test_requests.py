import logging
import shutil

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.db import OperationalError, connection
from django.http import HttpResponse
from django.test.utils import CaptureQueriesContext
from django.urls import path
from django.utils import timezone

from teambuilder import folders, urls
from teambuilder.accounts.models import AuditEntry, Student
from teambuilder.jobs.models import Job
from teambuilder.operations import configuration, warming
from teambuilder.operations.logs import Formatter
from teambuilder.operations.models import SILENCE, Service


def careless(request):
    Student.objects.filter(name=request.GET.get("name", "")).update(cohort=int(request.GET.get("cohort", 1)))
    return HttpResponse()


urlpatterns = [path("careless/", careless), *urls.urlpatterns]


def test_pages_and_downloads_are_never_stored(client_of, teacher, cohort, students):
    for address in ("/", cohort.get_absolute_url(), f"/cohorts/{cohort.pk}/profiles.csv", "/no-such-page/"):
        assert {"no-store", "private"} <= set(client_of(teacher).get(address)["Cache-Control"].split(", "))


def test_static_files_are_kept_for_a_year_at_an_address_that_follows_their_contents(
    client, settings, tmp_path, monkeypatch
):
    assert "max-age=31536000" in client.get(f"{settings.STATIC_URL}js/charts/radar.js")["Cache-Control"]
    shutil.copytree(folders.ASSET_DIR / "static", tmp_path / "static")
    monkeypatch.setattr(folders, "ASSET_DIR", tmp_path)
    assert folders.static_version() in settings.STATIC_URL
    (tmp_path / "static/js/charts/radar.js").write_text("changed")
    assert folders.static_version() not in settings.STATIC_URL


@pytest.mark.parametrize("address", ["/imports/new/", "/accounts/login/", "/api/v1/imports/"])
def test_a_body_over_the_limit_is_refused_unread(client, address):
    """The test client fails if more is read than was sent, and there is no database here to ask."""
    response = client.generic("POST", address, b"x", CONTENT_LENGTH=str(27 * 2**20))
    assert response.status_code == 413
    assert "at most 25 MB" in response.text


def test_a_nul_is_refused_where_the_database_cannot_hold_it(client_of, admin, students, settings):
    settings.ROOT_URLCONF = type("Routes", (), {"urlpatterns": urlpatterns})
    expected = 400 if connection.vendor == "postgresql" else 200
    assert client_of(admin).get("/careless/", {"name": "a\0b"}).status_code == expected


def test_a_number_that_the_database_cannot_hold_is_refused(client_of, admin, students, settings):
    settings.ROOT_URLCONF = type("Routes", (), {"urlpatterns": urlpatterns})
    response = client_of(admin).get("/careless/", {"name": students[0].name, "cohort": 10**30})
    assert response.status_code == 400
    assert "too large" in response.text


def test_a_nul_in_a_cookie_is_no_session(client, admin):
    assert client.get("/cohorts/", headers={"Cookie": r'sessionid="abcdefgh\000ijk"'}).status_code == 302


@pytest.mark.parametrize(
    "line",
    [
        "Internal Server Error: /my/link/SECRET/",
        "Forbidden (CSRF cookie not set.): /accounts/password/reset/key/1-SECRET/",
        "Error handling request /setup/?code=SECRET",
        "Error handling request /accounts/login/?next=%2Fmy%2Flink%2FSECRET%2F",
        "Cannot connect to redis://:SECRET@redis:6379/0",
        "{'Authorization': 'Bearer SECRET'}",
    ],
)
def test_logs_hide_secrets(line):
    logged = Formatter().format(logging.makeLogRecord({"msg": "%s", "args": (line,)}))
    assert "SECRET" not in logged
    assert "[hidden]" in logged


def test_health_says_which_parts_answer(client, db, monkeypatch):
    Service.objects.create(role="worker", machine="a", process=1, seen_at=timezone.now())
    Service.objects.create(role="scheduler", machine="a", process=2, seen_at=timezone.now() - 2 * SILENCE)
    parts = {"database": True, "broker": True, "worker": True, "scheduler": False}
    assert client.get("/health/").json() == {"status": "degraded"} | parts

    def refuse(*_query):
        raise OperationalError

    with connection.execute_wrapper(refuse):
        response = client.get("/health/")
    assert (response.status_code, response.json()["status"]) == (503, "down")


def test_the_workers_page_says_what_is_missing_and_stops_a_job(client_of, admin, teacher):
    client, counts = client_of(admin), []
    for _more in range(2):
        jobs = Job.objects.bulk_create(Job(kind="import", owner=teacher) for _ in range(5))
        with CaptureQueriesContext(connection) as queries:
            page = client.get("/workers/").text
        counts.append(len(queries))
    assert counts[0] == counts[1]
    assert "No worker is running" in page
    assert page.count("/stop/") == 10
    client.post(f"/workers/jobs/{jobs[0].pk}/stop/")
    assert Job.objects.get(status="cancelled") == jobs[0]
    assert AuditEntry.objects.get().actor == admin


@pytest.mark.parametrize(
    ("given", "origin", "host"),
    [
        ("https://Teams.Example.org/", "https://teams.example.org", "teams.example.org"),
        ("https://teams.example.org:443", "https://teams.example.org", "teams.example.org"),
        ("http://[::1]:8080", "http://[::1]:8080", "[::1]"),
    ],
)
def test_the_address_is_read_as_a_browser_writes_it(given, origin, host):
    assert configuration.site_address(given) == (origin, host)


@pytest.mark.parametrize(
    ("read", "variable"),
    [
        (lambda: configuration.site_address("teams.example.org"), "TEAMBUILDER_URL"),
        (lambda: configuration.site_address("https://example.org/teams"), "TEAMBUILDER_URL"),
        (lambda: configuration.database("mysql://example.org/teams", None), "DATABASE_URL"),
        (lambda: configuration.database("postgres://example.org", None), "DATABASE_URL"),
        (lambda: configuration.broker("amqp://example.org"), "CELERY_BROKER_URL"),
        (lambda: configuration.log_level("loud"), "TEAMBUILDER_LOG_LEVEL"),
        (lambda: configuration.time_zone("London"), "TEAMBUILDER_TIME_ZONE"),
        (lambda: configuration.whole_number("TEAMBUILDER_NONE", 0), "TEAMBUILDER_NONE"),
    ],
)
def test_a_bad_setting_is_named(read, variable):
    with pytest.raises(ImproperlyConfigured, match=variable):
        read()


def test_code_compiled_for_another_processor_is_not_warm(monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    warming._marker().touch()
    assert warming.is_warm()
    monkeypatch.setattr("llvmlite.binding.get_host_cpu_name", lambda: "another")
    assert not warming.is_warm()


def test_compiled_code_goes_to_the_data_folder_where_the_package_is_read_only(monkeypatch, settings):
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setattr("os.access", lambda *_: False)
    assert warming.cache_folder().environment == {"NUMBA_CACHE_DIR": str(settings.DATA_DIR / "compiled")}
    assert not warming.is_warm()
