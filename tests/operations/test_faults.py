"""Real processes, on SQLite with the local broker and on PostgreSQL with Redis. Each site serves all its tests."""

import json
import os
import re
import signal
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from benchmarks.visitor import Visitor
from tests.installation import is_listening, wait_for
from tests.operations.deployments import HOST, deployed, frozen, parent_of

SMALL, LARGE = "example", "five competitions"
STUDENTS, COURSES = 2_000, 20


@pytest.fixture(scope="module")
def serve(tmp_path_factory):
    with deployed("serve", tmp_path_factory.mktemp("serve")) as site:
        yield site


@pytest.fixture(scope="module")
def compose(tmp_path_factory):
    with deployed("compose", tmp_path_factory.mktemp("compose")) as site:
        yield site


@pytest.fixture(params=["serve", pytest.param("compose", marks=pytest.mark.postgresql)])
def site(request):
    site = request.getfixturevalue(request.param)
    site.wait_until_idle()
    return site


def at_once(*actions):
    with ThreadPoolExecutor(len(actions)) as threads:
        return list(threads.map(lambda action: action(), actions))


def start_run(site, visitor, build):
    return visitor.post(f"{site.build_path(build)}start/").location


def latest(site, table, columns):
    return site.rows(f"SELECT {columns} FROM {table} ORDER BY created_at DESC LIMIT 1")[0]


def has_ended(process):
    try:
        os.kill(process, 0)
    except ProcessLookupError:
        return True
    # In a container with no init, nothing collects a dead orphan.
    return "zombie" in Path(f"/proc/{process}/status").read_text() if Path(f"/proc/{process}").exists() else False


def restart_after_kill(site, job_process):
    site.kill()
    wait_for(lambda: not is_listening(site.port) and has_ended(job_process), 10)
    site.boot()


def test_a_double_click_and_repeated_messages_make_one_run_that_survives_two_kills(site):
    teacher, runs_before = site.visitor("teacher"), site.value("SELECT count(*) FROM teams_run")
    first, second = at_once(*[lambda: start_run(site, teacher, LARGE)] * 2)
    assert first == second

    os.kill(parent_of(site.running_job("run", attempt=1)), signal.SIGKILL)
    restart_after_kill(site, site.running_job("run", attempt=2))
    site.python("""
        from teambuilder.jobs.queue import send
        for _ in range(3):
            send(Job.objects.last().pk)
    """)
    site.wait_until_idle()

    assert site.value("SELECT count(*) FROM teams_run") == runs_before + 1
    assert latest(site, "jobs_job", "status, attempts") == ("done", 3)
    assert site.rows("SELECT 1 FROM teams_plan WHERE version = 0 GROUP BY run_id, number HAVING count(*) > 1") == []
    assert 'id="plan"' in teacher.get(first).text


def test_a_run_that_always_crashes_is_given_up_with_a_reason(serve):
    serve.wait_until_idle()
    teacher = serve.visitor("teacher")
    run = start_run(serve, teacher, LARGE)
    for attempt in (1, 2, 3):
        os.kill(serve.running_job("run", attempt), signal.SIGKILL)
    serve.wait_until_idle()
    assert latest(serve, "jobs_job", "status, attempts") == ("failed", 3)
    assert "The worker stopped 3 times" in teacher.get(run).text
    assert "The worker stopped 3 times" in serve.visitor("admin").get("/workers/").text


def is_saving(site):
    """Whether an import's transaction is open. On SQLite, nothing else holds the write lock for this long."""
    if site.environment["DATABASE_URL"]:
        writing = "mode = 'RowExclusiveLock' AND relation = 'collection_grade'::regclass"
        here = "database = (SELECT oid FROM pg_database WHERE datname = current_database())"
        return site.rows(f"SELECT 1 FROM pg_locks WHERE {writing} AND {here}")
    with closing(sqlite3.connect(site.folder / "data" / "teambuilder.sqlite3", timeout=0.1)) as database:
        try:
            database.execute("BEGIN IMMEDIATE")
        except sqlite3.OperationalError:
            return True
    return False


def test_an_import_killed_while_saving_leaves_nothing_and_finishes_after_a_restart(site):
    admin, grades = site.visitor("admin"), "SELECT count(*) FROM collection_grade"
    before = site.value(grades)
    lines = [f"S{s:06d},COURSE{c:03d},{40 + (s * 7 + c) % 60}" for s in range(STUDENTS) for c in range(COURSES)]
    content = "\n".join(["student,course,grade", *lines]).encode()
    page = admin.upload("/imports/new/", "grades.csv", content, name="Large").location
    site.wait_until_idle()
    at_once(*[lambda: admin.submit(page, confirm="")] * 2)

    process = site.running_job("import", attempt=1)
    wait_for(lambda: is_saving(site))
    site.kill()
    wait_for(lambda: has_ended(process), 10)
    assert site.value(grades) == before
    assert site.rows("SELECT 1 FROM accounts_cohort WHERE name = 'Large'") == []

    site.boot()
    site.wait_until_idle()
    assert latest(site, "jobs_job", "status, attempts") == ("done", 2)
    assert site.value(grades) == before + STUDENTS * COURSES


def test_two_people_publishing_at_once_make_one_set_of_teams(site):
    teacher, admin = site.visitor("teacher"), site.visitor("admin")
    run = start_run(site, teacher, SMALL)
    site.wait_until_idle()
    path = re.search(r"/plans/[\w-]+/publish/", teacher.get(run).text)[0]
    form, seats = teacher.get(path).fields(), "SELECT count(*) FROM collection_membership"
    del form["csrfmiddlewaretoken"]
    before = site.value(seats)

    answers = at_once(lambda: teacher.post(path, form), lambda: admin.post(path, form))

    assert [answer.status for answer in answers] == [302, 302]
    ((teams,),) = site.rows("SELECT teams_plan.teams FROM teams_plan JOIN teams_publication ON plan_id = teams_plan.id")
    teams = json.loads(teams) if isinstance(teams, str) else teams
    assert site.value(seats) - before == sum(len(team["members"]) for team in teams) > 0


def test_one_person_cannot_fill_the_workers(site):
    teacher, admin = site.visitor("teacher"), site.visitor("admin")
    compare = f"{site.build_path(LARGE)}compare/"
    asked = [teacher.post(compare, {"solvers": "auto", "seeds": seeds, "time_limit": 60}) for seeds in (3, 4, 5, 6)]
    assert [page.status for page in asked] == [302, 302, 302, 200]
    assert "You have 3 runs under way" in asked[-1].text

    owner = site.value("SELECT id FROM accounts_user WHERE username = 'teacher'")
    theirs = f"SELECT count(*) FROM jobs_job WHERE status = 'running' AND owner_id = {owner}"
    wait_for(lambda: site.value(theirs) == 2)
    admin.post(f"{site.build_path(SMALL)}compare/", {"solvers": "fcta", "seeds": 1, "time_limit": 1})
    wait_for(lambda: latest(site, "jobs_job", "status") == ("done",), 300)
    assert site.value(theirs) == 2

    for stop in re.findall(r"/workers/jobs/[\w-]+/stop/", admin.get("/workers/").text):
        admin.post(stop)
    site.wait_until_idle()


@pytest.mark.parametrize(("fault", "searches"), [("frozen", 12), ("stopped", 2)])
@pytest.mark.postgresql
def test_pages_answer_while_redis_is_away_and_the_run_starts_when_it_is_back(compose, fault, searches):
    compose.wait_until_idle()
    teacher, admin = compose.visitor("teacher"), compose.visitor("admin")

    def ask_for_many_searches():
        """Each message would cost a time-out of its own, and the visitor would give up, if every one were tried."""
        began = time.monotonic()
        form = {"solvers": "fcta", "seeds": searches, "time_limit": 0.1}
        run = teacher.post(f"{compose.build_path(SMALL)}compare/", form).location
        assert teacher.get(run).status == 200
        assert time.monotonic() - began < 20
        assert "broker does not answer" in admin.get("/workers/").text
        health = admin.get("/health/")
        assert (health.status, json.loads(health.text)["status"]) == (200, "degraded")
        assert latest(compose, "jobs_job", "status") == ("queued",)

    if fault == "frozen":
        with frozen(compose.services["redis"].pid):
            ask_for_many_searches()
    else:
        compose.kill(["redis"])
        ask_for_many_searches()
        compose.up("redis")
    compose.wait_until_idle()
    assert latest(compose, "teams_run", "status") == ("feasible",)


@pytest.mark.postgresql
def test_a_thorough_build_fans_out_and_its_searches_merge_into_one_front(compose):
    compose.wait_until_idle()
    run = compose.python("""
        from teambuilder.teams.running import start_run
        build = Build.objects.get(name__contains="five competitions")
        build.options["effort"] = "thorough"
        print(f'"{start_run(build, build.owner).pk}"')
    """)
    searching = "SELECT count(DISTINCT worker) FROM jobs_job WHERE status = 'running' AND progress > 0.01"
    wait_for(lambda: compose.value(searching) == 2, 300)
    compose.visitor("teacher").post(f"/runs/{run}/cancel/")
    compose.wait_until_idle()

    found = [points for (points,) in compose.rows(f"SELECT points FROM teams_search WHERE run_id = '{run}'")]
    merged = [point for (point,) in compose.rows(f"SELECT objectives FROM teams_plan WHERE run_id = '{run}'")]
    assert found[0] != found[1]
    for best, goal in ((max, "utility"), (min, "spread")):
        assert best(point[goal] for point in merged) == best(point[goal] for point in found[0] + found[1])


@pytest.mark.postgresql
def test_a_frozen_worker_loses_its_job_and_its_late_result_is_dropped(compose):
    compose.wait_until_idle()
    start_run(compose, compose.visitor("teacher"), LARGE)
    with frozen(process := compose.running_job("run", attempt=1)):
        assert compose.running_job("run", attempt=2) != process
    compose.wait_until_idle()
    wait_for(lambda: "its result was dropped" in compose.log)
    assert latest(compose, "jobs_job", "status, attempts") == ("done", 2)


@pytest.mark.postgresql
def test_losing_every_database_connection_loses_no_run(compose):
    compose.wait_until_idle()
    teacher = compose.visitor("teacher")
    run = start_run(compose, teacher, LARGE)
    compose.running_job("run", attempt=1)
    others = "datname = current_database() AND pid <> pg_backend_pid()"
    compose.rows(f"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE {others}")
    compose.wait_until_idle()
    assert 'id="plan"' in teacher.get(run).text


@pytest.mark.postgresql
def test_the_compose_services_are_healthy_behind_a_tls_proxy(compose):
    assert all(compose.passes_health_check(service) for service in ("web", "worker", "scheduler"))
    checked = compose.command("check", "--deploy", "--fail-level=WARNING")
    assert checked.returncode == 0, checked.stderr

    admin = compose.visitor("admin")
    page = admin.get("/workers/")
    assert "Everything is running" in page.text
    assert "max-age=31536000" in page.headers["Strict-Transport-Security"]
    assert "default-src 'self'" in page.headers["Content-Security-Policy"]
    assert "unsafe" not in page.headers["Content-Security-Policy"]
    assert all(admin.cookies[name]["secure"] for name in ("sessionid", "csrftoken"))
    assert Visitor(compose.port, {"Host": HOST}).get("/cohorts/").headers["Location"] == f"https://{HOST}/cohorts/"
    assert Visitor(compose.port, compose.proxy_headers | {"Host": "other.example.org"}).get("/").status == 400

    admin.get("/my/link/a-secret-token/")
    compose.visitor().post("/my/link/a-secret-token/")
    assert re.search(r"GET operations:workers 200 \d+ ms, user \d", compose.log)
    assert "/my/link/[hidden]" in compose.log
    assert "a-secret-token" not in compose.log


def test_ctrl_c_stops_a_busy_server_quietly_and_delivered_messages_are_pruned(serve):
    """Last, since it leaves the server stopped."""
    serve.wait_until_idle()
    start_run(serve, serve.visitor("teacher"), LARGE)
    process = serve.running_job("run", attempt=1)
    with closing(sqlite3.connect(serve.folder / "data" / "broker.sqlite3", timeout=30)) as broker:
        wait_for(lambda: not broker.execute("SELECT 1 FROM kombu_message").fetchall())
    serve.stop()
    assert serve.server.returncode == 0
    assert not is_listening(serve.port)
    wait_for(lambda: has_ended(process), 10)
    others = [line for line in serve.log.splitlines() if "lost its worker" not in line]
    assert all(line.startswith(("Teambuilder is running", "Create the first", "Data is kept")) for line in others)
