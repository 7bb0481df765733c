import threading

from teambuilder.operations.scheduling import start_scheduler

stop, has_run_twice, turns = threading.Event(), threading.Event(), []


def slow_task():
    stop.wait()


def urgent_task():
    turns.append(1)
    if len(turns) == 1:
        raise RuntimeError("the first turn fails")
    has_run_twice.set()


def test_an_urgent_task_outlives_its_failure_and_does_not_wait_for_a_slow_one(settings, monkeypatch, caplog):
    monkeypatch.setattr("teambuilder.operations.scheduling.import_string", globals().get)
    settings.SCHEDULED_TASKS, settings.URGENT_TASKS = ["slow_task"], ["urgent_task"]
    start_scheduler(stop)
    try:
        assert has_run_twice.wait(60)
    finally:
        stop.set()
    assert "urgent_task failed" in caplog.text
