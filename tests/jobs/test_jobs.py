import os
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import OperationalError, connection, transaction
from django.utils import timezone

from teambuilder.accounts.models import Cohort
from teambuilder.jobs import queue, recovery
from teambuilder.jobs.execution import JobCancelled, JobFailed, execute
from teambuilder.jobs.machines import this_machine
from teambuilder.jobs.models import Job
from teambuilder.jobs.recovery import recover_jobs
from tests.installation import wait_for


@pytest.fixture(autouse=True)
def sent(monkeypatch):
    messages = []
    monkeypatch.setattr(queue, "send_to_worker", lambda _task, job_id: messages.append(job_id) or True)
    monkeypatch.setattr(recovery, "FEW_HEARTBEATS", timedelta(seconds=0.3))
    monkeypatch.setattr("teambuilder.jobs.execution.HEARTBEAT_SECONDS", 0.05)
    return messages


@pytest.fixture
def job_that(transactional_db, monkeypatch, teacher):
    def make(handler):
        monkeypatch.setattr("teambuilder.jobs.execution.import_string", lambda _path: handler)
        return Job.objects.create(kind="run", owner=teacher)

    return make


def saves_a_cohort(claim):
    with claim.finishing():
        Cohort.objects.create(name=f"Result {Cohort.objects.count()}")


def outcome(job):
    job.refresh_from_db()
    return job.status, job.attempts, Cohort.objects.count()


def in_a_thread(function, *arguments):
    try:
        return function(*arguments)
    finally:
        connection.close()


def running(seconds_silent, worker="elsewhere:1", attempts=1, **fields):
    heard = timezone.now() - timedelta(seconds=seconds_silent)
    return Job.objects.create(
        kind="run", status="running", heartbeat_at=heard, worker=worker, attempts=attempts, **fields
    )


def test_a_message_delivered_to_several_workers_at_once_is_run_once(job_that):
    job = job_that(saves_a_cohort)
    with ThreadPoolExecutor(4) as threads:
        list(threads.map(lambda _: in_a_thread(execute, job.pk), range(8)))
    assert outcome(job) == ("done", 1, 1)


@pytest.mark.parametrize(
    ("error", "status", "told"),
    [
        (JobFailed("Too few students."), "failed", "Too few students."),
        (KeyError("a private detail"), "failed", "Something went wrong on the server, and nothing was saved."),
        (JobCancelled(), "cancelled", ""),
        (OperationalError("deadlock detected"), "running", ""),
    ],
)
def test_an_error_while_saving_keeps_nothing(job_that, error, status, told):
    def breaks(claim):
        with claim.finishing():
            Cohort.objects.create(name="Half")
            raise error

    execute((job := job_that(breaks)).pk)
    assert (*outcome(job), job.error) == (status, 1, 0, told)


def test_a_worker_whose_job_went_to_another_is_told_to_stop_and_saves_nothing(job_that):
    def is_overtaken(claim):
        Job.objects.update(attempts=2)
        wait_for(claim.cancelled, 10)
        saves_a_cohort(claim)

    execute((job := job_that(is_overtaken)).pk)
    assert outcome(job) == ("running", 2, 0)


def test_progress_reaches_the_row_and_cancelling_reaches_the_handler(job_that):
    def waits(claim):
        claim.report(0.5, step="Half")
        wait_for(Job.objects.filter(progress=0.5, detail={"step": "Half"}).exists, 10)
        queue.cancel(claim.job)
        wait_for(claim.cancelled, 10)
        raise JobCancelled

    execute((job := job_that(waits)).pk)
    assert outcome(job) == ("cancelled", 1, 0)


def test_a_job_cancelled_while_waiting_never_runs(job_that):
    queue.cancel(job := job_that(saves_a_cohort))
    execute(job.pk)
    assert outcome(job) == ("cancelled", 0, 0)


def test_a_job_that_runs_too_long_fails(job_that, settings):
    def is_slow(claim):
        wait_for(claim.cancelled, 10)
        saves_a_cohort(claim)

    settings.JOB_MOST_SECONDS = 0.1
    execute((job := job_that(is_slow)).pk)
    assert outcome(job) == ("failed", 1, 0)
    assert job.error.startswith("This took over")


def test_workers_racing_for_one_persons_jobs_take_no_more_than_the_limit(job_that, sent):
    release = threading.Event()
    jobs = [job_that(lambda claim: release.wait(30) and claim.end(Job.Status.DONE)) for _ in range(5)]
    with ThreadPoolExecutor(5) as threads:
        attempts = [threads.submit(in_a_thread, execute, job.pk) for job in jobs]
        wait_for(lambda: sum(attempt.done() for attempt in attempts) >= 3, 20)
        assert Job.objects.filter(status="running").count() == 2
        release.set()
    assert set(sent) == set(Job.objects.filter(status="queued").values_list("pk", flat=True)[:2])


def test_a_message_leaves_only_after_its_transaction_commits(transactional_db, teacher, sent):
    with transaction.atomic():
        queue.enqueue("run", teacher)
        transaction.set_rollback(True)
    with transaction.atomic():
        jobs = [queue.enqueue("run", teacher) for _ in range(5)]
        assert sent == []
    assert sent == [job.pk for job in jobs[:2]]


def test_recovery_sorts_out_silent_jobs(db, sent):
    ended = subprocess.Popen([sys.executable, "-c", ""])
    ended.wait()
    expected = {
        running(5): "running",
        running(5, f"{this_machine()}:{os.getpid()}"): "running",
        running(5, f"{this_machine()}:{ended.pid}"): "queued",
        # The same host name in another process namespace, where that id may be alive.
        running(5, f"{socket.gethostname()}/00000000:{ended.pid}"): "running",
        running(60): "queued",
        running(60, attempts=3): "failed",
        running(60, cancel_requested=True): "cancelled",
    }
    recover_jobs()
    assert {job: job.status for job in Job.objects.all()} == expected


def test_a_lost_message_is_sent_again_but_not_at_every_turn(teacher, admin, sent):
    now = timezone.now()
    lost = Job.objects.create(kind="run", owner=teacher, sent_at=now - timedelta(minutes=1))
    never_sent = Job.objects.create(kind="run", owner=admin)
    Job.objects.create(kind="run", owner=admin, sent_at=now)
    recover_jobs()
    recover_jobs()
    assert sorted(sent) == sorted([lost.pk, never_sent.pk])


def test_a_long_write_by_someone_else_does_not_make_a_living_worker_look_dead(job_that, settings, monkeypatch):
    settings.JOB_SILENCE_SECONDS, release = 1, threading.Event()
    monkeypatch.setattr(recovery, "FEW_HEARTBEATS", timedelta(seconds=1))
    job = job_that(lambda claim: release.wait(30) and claim.end(Job.Status.DONE))
    with ThreadPoolExecutor(2) as threads:
        threads.submit(in_a_thread, execute, job.pk)
        wait_for(Job.objects.filter(status="running").exists)
        with transaction.atomic():
            Cohort.objects.create(name="A long import")
            time.sleep(1.2)
            recovering = threads.submit(in_a_thread, recover_jobs)
            time.sleep(0.2)
        recovering.result()
        release.set()
    assert outcome(job) == ("done", 1, 1)
