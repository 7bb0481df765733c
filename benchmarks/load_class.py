"""Times each of a teacher's requests for one very large class, from its survey to its marks, with mail on.

Requests go through the whole application in one process, with no network. No worker runs, so no mail is sent.
"""

import argparse
import importlib
import os
import tempfile
import time

from benchmarks.seating import print_table

LIMIT_SECONDS = 2


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.load_class", description=__doc__)
    parser.add_argument("--students", type=int, default=5_000)
    students, began = parser.parse_args().students, time.monotonic()
    for name in [name for name in os.environ if name.startswith(("TEAMBUILDER_", "CELERY_", "EMAIL_", "DATABASE_"))]:
        del os.environ[name]
    with tempfile.TemporaryDirectory(prefix="teambuilder-load-") as folder:
        os.environ |= {"TEAMBUILDER_DATA": folder, "DJANGO_SETTINGS_MODULE": "teambuilder.settings"}
        # Starts Django as the web server does, which must come before any model is imported.
        importlib.import_module("teambuilder.wsgi")
        from benchmarks.load_class_steps import timed_requests

        rows = (
            [name, f"{clock:.2f}", f"{processor:.2f}", "over" if clock > LIMIT_SECONDS else ""]
            for name, clock, processor in timed_requests(students)
        )
        print_table(f"A class of {students:,}, on SQLite", ["Request", "Clock, s", "CPU, s", "Limit"], rows)
    print(f"Took {time.monotonic() - began:.0f} s in all.")


if __name__ == "__main__":
    main()
