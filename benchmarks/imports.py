"""Times importing a long grade file, profiles included, beside pandas copying the same file into SQLite.

Each measurement has a process and an empty database of its own, and its clock starts after imports and migrations.
The clock counts processor time, so that other programs on the machine do not sway it; --wall counts waiting too.
"""

import argparse
import csv
import importlib
import io
import json
import os
import random
import shutil
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

import django
from django.core.management import call_command

from benchmarks.report import Report, add_update_option, median_and_range, peak_megabytes

COURSES_EACH = 30
COURSES = 120
HEADLINE_ROWS = 200_000
HEADER = ["rows", "pandas, s", "Teambuilder, s", "of which profiles, s", "ratio", "µs a row", "peak MB"]
Clock = Callable[[], float]


def write_file(path: Path, rows: int) -> None:
    """Writes a registrar's list, in which 1 mark in 50 is an absence and 1 course in 4 is a laboratory."""
    generator = random.Random(1)
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["Student ID", "Name", "Course code", "Course name", "Credits", "Grade"])
        for row in range(rows):
            student, position = divmod(row, COURSES_EACH)
            course = (student + 7 * position) % COURSES
            name = f"Subject {course}" + (" Lab" if course % 4 == 0 else "")
            mark = "AB" if generator.random() < 0.02 else round(generator.triangular(25, 100, 75), 1)
            writer.writerow([f"{student:07}", f"Pupil {student}", f"C{course:03}", name, 1 + course % 5, mark])


def with_pandas(path: Path, folder: Path, clock: Clock) -> dict[str, float]:
    pandas = importlib.import_module("pandas")
    connection = sqlite3.connect(folder / "pandas.sqlite3")
    return {"total": seconds(clock, lambda: pandas.read_csv(path).to_sql("grades", connection, index=False))}


def settings_for(data: Path) -> dict[str, str]:
    return {"DJANGO_SETTINGS_MODULE": "teambuilder.settings", "TEAMBUILDER_DATA": str(data), "DATABASE_URL": ""}


def with_teambuilder(path: Path, folder: Path, clock: Clock) -> dict[str, float]:
    """Imports into a copy of the empty database that lies beside the file."""
    os.environ.update(settings_for(shutil.copytree(path.with_name("empty"), folder / "data")))
    django.setup()
    call_command("migrate", verbosity=0)
    refresh = importlib.import_module("teambuilder.attributes.profiles").refresh_stale_profiles
    importlib.import_module("teambuilder.importing.services")
    importing = seconds(clock, lambda: call_command("import_grades", path, cohort="Benchmark", stdout=io.StringIO()))
    profiles = seconds(clock, refresh)
    return {"total": importing + profiles, "profiles": profiles}


def seconds(clock: Clock, work: Callable[[], object]) -> float:
    start = clock()
    work()
    return clock() - start


CONTENDERS = {"pandas": with_pandas, "teambuilder": with_teambuilder}


def measure(contender: str, path: Path, wall: bool) -> dict[str, float]:
    command = [sys.executable, "-m", "benchmarks.imports", "--only", contender, str(path), *["--wall"] * wall]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def compare(rows: int, repeats: int, folder: Path, wall: bool) -> tuple[list[str], float]:
    """One row of the table, and its median ratio. The two contenders take turns."""
    path = folder / "grades.csv"
    write_file(path, rows)
    pairs = [(measure("pandas", path, wall), measure("teambuilder", path, wall)) for _ in range(repeats)]
    theirs = median(rival["total"] for rival, _own in pairs)
    ours, profiles, memory = (median(own[name] for _rival, own in pairs) for name in ("total", "profiles", "megabytes"))
    ratios = [own["total"] / rival["total"] for rival, own in pairs]
    times = [f"{figure:.2f}" for figure in (theirs, ours, profiles)]
    cells = [f"{rows:,}", *times, median_and_range(ratios, 1), f"{ours / rows * 1e6:.1f}", f"{memory:.0f}"]
    return cells, median(ratios)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.imports", description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=[50_000, HEADLINE_ROWS, 500_000])
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--only", nargs=2, help=argparse.SUPPRESS)
    parser.add_argument("--wall", action="store_true", help="use the wall clock, on a quiet machine")
    add_update_option(parser)
    arguments = parser.parse_args()
    clock = time.perf_counter if arguments.wall else time.process_time
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if arguments.only:
            figures = CONTENDERS[arguments.only[0]](Path(arguments.only[1]), folder, clock)
            print(json.dumps(figures | {"megabytes": peak_megabytes()}))
            return
        # In a process of its own, since the children of this one would inherit its peak of memory.
        migrate = [sys.executable, "-m", "django", "migrate", "--verbosity=0"]
        subprocess.run(migrate, check=True, env=os.environ | settings_for(folder / "empty"))
        results = {rows: compare(rows, arguments.repeats, folder, arguments.wall) for rows in arguments.rows}
    report = Report("imports.md", arguments.update_docs)
    report.table("imports", HEADER, (cells for cells, _ratio in results.values()))
    if HEADLINE_ROWS in results:
        result = f"{results[HEADLINE_ROWS][1]:.0f} times what pandas takes just to copy the file into SQLite"
        report.headline(f"Importing {HEADLINE_ROWS:,} grades", result)


if __name__ == "__main__":
    main()
