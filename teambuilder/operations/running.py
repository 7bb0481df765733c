"""The three parts of an installation: web server, workers and scheduler. Each runs alone, or all run together."""

import http.client
import os
import socket
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager

from django.conf import settings
from django.core.management import CommandError
from django.db import connection
from django.utils.translation import gettext as _

from teambuilder.broker import broker_answers
from teambuilder.commands import BadInput, one_at_a_time
from teambuilder.operations import warming
from teambuilder.operations.models import Service
from teambuilder.operations.presence import reporting_alive
from teambuilder.operations.processes import Child, Supervisor
from teambuilder.operations.scheduling import start_scheduler

LOOPBACK = "127.0.0.1"
WEB_PROCESSES = 2
# A deployed worker may finish a thorough search before it stops. At a terminal, Ctrl-C should not wait.
SEARCH_GRACE_SECONDS = 70
CELERY_WORKER = ["celery", "--quiet", "--app=teambuilder.celery", "worker"]
CELERY_WORKER += ["--without-heartbeat", "--without-gossip", "--without-mingle"]


def usual_slots() -> int:
    """How many jobs a worker runs at once: one more than a person may have, so that nobody can fill it alone."""
    return settings.WORKERS_PER_USER + 1


def serve(port: int, prepare: Callable[[], str], announce: Callable[[str], None]) -> None:
    """Runs all three parts until Ctrl-C.

    `prepare` runs while the children start, and what it returns is given to `announce` once pages are served.
    """
    with _listen(LOOPBACK, port) as listener:
        if not os.environ.get("TEAMBUILDER_URL"):
            settings.SITE_URL = os.environ["TEAMBUILDER_URL"] = f"http://{LOOPBACK}:{listener.getsockname()[1]}"
        _prepare_broker()
        web = _web_server(listener, WEB_PROCESSES, grace=1)
        with Supervisor([web, *_workers(usual_slots(), grace=0)]) as supervisor:
            welcome = prepare()
            with reporting_alive(Service.Role.WORKER, usual_slots()), _scheduling(supervisor):
                while not supervisor.is_told_to_stop and not _answers(listener):
                    if web.process.poll() is not None:
                        raise CommandError(_("The web server could not start. The cause is printed above."))
                if not supervisor.is_told_to_stop:
                    announce(welcome)
                _wait(supervisor)


def run_web(host: str, port: int, processes: int) -> None:
    _prepare_broker()
    with _listen(host, port) as listener, Supervisor([_web_server(listener, processes, grace=8)]) as supervisor:
        _wait(supervisor)


def run_worker(slots: int) -> None:
    _prepare_broker()
    with reporting_alive(Service.Role.WORKER, slots), Supervisor(_workers(slots, SEARCH_GRACE_SECONDS)) as supervisor:
        _wait(supervisor)


def run_scheduler() -> None:
    _prepare_broker()
    with Supervisor() as supervisor, _scheduling(supervisor):
        _wait(supervisor)


def _wait(supervisor: Supervisor) -> None:
    connection.close()
    supervisor.keep_running()


def _prepare_broker() -> None:
    with one_at_a_time():
        broker_answers()


@contextmanager
def _scheduling(supervisor: Supervisor) -> Iterator[None]:
    """Runs the scheduler on threads. A task that is cut short rolls back, so stopping waits for none."""
    start_scheduler(supervisor.stop)
    with reporting_alive(Service.Role.SCHEDULER):
        yield


def _web_server(listener: socket.socket, processes: int, grace: float) -> Child:
    arguments = ["gunicorn", "--config=python:teambuilder.operations.gunicorn_settings"]
    arguments += [f"--bind=fd://{listener.fileno()}", f"--workers={processes}"]
    return Child("web server", arguments, grace, descriptors=[listener.fileno()])


def _workers(slots: int, grace: float) -> list[Child]:
    """The worker's processes. Mail has one of its own, so that a sign-in code never waits for a search."""
    children = [Child("worker", [*CELERY_WORKER, "--queues=jobs", f"--concurrency={slots}"], grace)]
    if settings.MAIL_ENABLED:
        arguments = [*CELERY_WORKER, "--queues=mail", "--pool=solo", "--hostname=mail@%h"]
        children.append(Child("mail worker", arguments, min(max(grace, 1), settings.EMAIL_TIMEOUT)))
    if not warming.is_warm():
        children.append(Child("compiler", [warming.__name__], runs_once=True))
    return children


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET, backlog=2048
        )
    except (OSError, OverflowError) as error:
        message = _("Port %(port)d cannot be used (%(cause)s). Choose another with --port.")
        raise BadInput(message % {"port": port, "cause": error}) from error


def _answers(listener: socket.socket) -> bool:
    """Whether the web server on this socket answers a request yet."""
    with closing(http.client.HTTPConnection(LOOPBACK, listener.getsockname()[1], timeout=1)) as client:
        try:
            client.request("HEAD", f"{settings.STATIC_URL}icon.svg")
            client.getresponse()
        except (OSError, http.client.HTTPException):
            return False
    return True
