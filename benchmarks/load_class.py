"""Times the requests of a teacher and a student in one very large class, from its roster to its marks, with mail on.

Requests go through the whole application in one process, with no network. The worker's jobs run between them, untimed.
"""

import argparse
import importlib
import os
import tempfile
import time
from typing import TYPE_CHECKING

from benchmarks.report import Report, add_update_option

if TYPE_CHECKING:
    from benchmarks.timed_client import Timing

LIMIT_SECONDS = 2
PUBLISHED_SIZE = 5_000


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.load_class", description=__doc__)
    parser.add_argument("--students", type=int, default=PUBLISHED_SIZE, help="default: %(default)s")
    parser.add_argument("--repeats", type=int, default=3, help="of a request that changes nothing; default: 3")
    add_update_option(parser)
    arguments, began = parser.parse_args(), time.monotonic()
    if arguments.update_docs and arguments.students != PUBLISHED_SIZE:
        parser.error(f"the docs' figures are for {PUBLISHED_SIZE} students")
    if arguments.students < 20 or arguments.repeats < 1:
        parser.error("it needs at least 20 students and 1 repeat")
    for name in [name for name in os.environ if name.startswith(("TEAMBUILDER_", "CELERY_", "EMAIL_", "DATABASE_"))]:
        del os.environ[name]
    report = Report("load.md", arguments.update_docs)
    with tempfile.TemporaryDirectory(prefix="teambuilder-load-") as folder:
        os.environ |= {"TEAMBUILDER_DATA": folder, "DJANGO_SETTINGS_MODULE": "teambuilder.settings"}
        # Starts Django as the web server does, which must come before any model is imported.
        importlib.import_module("teambuilder.wsgi")
        from benchmarks.load_class_steps import timed_requests

        timings = []

        def row_of(timing: "Timing") -> list[object]:
            timings.append(timing)
            clock = f"{timing.seconds:.2f}"
            is_over = timing.seconds > LIMIT_SECONDS
            return [timing.request, f"**{clock}**" if is_over else clock, f"{timing.cpu_seconds:.2f}", timing.repeats]

        rows = map(row_of, timed_requests(arguments.students, arguments.repeats))
        report.table("class", ["Request", "Clock, s", "CPU, s", "Times measured"], rows)
    slowest = max(timings, key=lambda timing: timing.seconds)
    over = sum(timing.seconds > LIMIT_SECONDS for timing in timings)
    summary = [len(timings), over, slowest.request, f"{slowest.seconds:.2f}"]
    report.table("class-summary", ["Requests", f"Over {LIMIT_SECONDS} s", "The slowest", "Its time, s"], [summary])
    print(f"\nTook {time.monotonic() - began:.0f} s in all.")


if __name__ == "__main__":
    main()
