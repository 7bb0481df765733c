"""Times the main pages at 2,000 and at 20,000 students, then has 300 students send ratings while a build runs."""

import argparse
import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from http.client import HTTPException
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

from benchmarks.scratch_database import scratch_database
from benchmarks.seating import print_table
from benchmarks.visitor import Visitor

MANAGE = [sys.executable, str(Path(__file__).resolve().parents[1] / "manage.py")]
SIZES = (2_000, 20_000)
REPEATS = 11
AT_ONCE = 50
COMPILE_SECONDS = 300

Rating = tuple[int, int, int, int]


class Site:
    """`serve`, in a folder of its own and with none of the caller's settings."""

    def __init__(self, folder: str, database_url: str, students: int, cohort_size: int) -> None:
        ours = ("TEAMBUILDER_", "CELERY_", "EMAIL_")
        self.environment = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
        self.environment |= {"TEAMBUILDER_DATA": folder, "DATABASE_URL": database_url}
        subprocess.run([*MANAGE, "migrate", "--verbosity=0"], env=self.environment, check=True)
        facts = self.call("fill", students, cohort_size)
        self.admin, self.raters, self.start_build = facts["admin"], facts["raters"], facts["start"]
        student = next(iter(self.raters.values()))
        self.visits = {
            name: (student if name.startswith("Student:") else self.admin, path)
            for name, path in facts["pages"].items()
        }
        self.port = 0

    def call(self, function: str, *arguments: object) -> Any:
        code = f"import json, benchmarks.load_records as r; print(json.dumps(r.{function}(*{arguments!r})))"
        command = [*MANAGE, "shell", "--no-imports", "--command", code]
        return json.loads(subprocess.check_output(command, env=self.environment))

    @contextmanager
    def serving(self) -> Iterator[None]:
        command = [*MANAGE, "serve", "--port", "0"]
        with subprocess.Popen(command, env=self.environment, stdout=subprocess.PIPE, text=True) as server:
            try:
                assert server.stdout
                self.port = int(re.findall(r":(\d+)/", server.stdout.readline())[0])
                yield
            finally:
                server.terminate()

    def visitor(self, session: str) -> Visitor:
        visitor = Visitor(self.port)
        visitor.cookies["sessionid"] = session
        return visitor

    def milliseconds(self, page: str) -> float:
        session, path = self.visits[page]
        began = time.perf_counter()
        if (status := self.visitor(session).get(path).status) != 200:
            raise RuntimeError(f"{path} answered {status}")
        return 1000 * (time.perf_counter() - began)


def page_rows(small: Site, large: Site) -> Iterator[list[object]]:
    """The two sites take turns, so that other work on the machine slows both alike."""
    queries = [site.call("count_queries", site.visits) for site in (small, large)]
    for page in small.visits:
        turns = [(small.milliseconds(page), large.milliseconds(page)) for _repeat in range(REPEATS + 1)][1:]
        few, many = (statistics.median(times) for times in zip(*turns, strict=True))
        yield [page, f"{few:.0f}", f"{many:.0f}", f"{many / few:.1f}", queries[0][page], queries[1][page]]


class Submission(NamedTuple):
    ratings: list[Rating]
    seconds: float
    is_accepted: bool


def submit_ratings(site: Site, place: int, session: str) -> Submission:
    visitor, random, path, began = site.visitor(session), Random(place), f"/my/rate/{place}/", time.perf_counter()
    ratings: list[Rating] = []
    try:
        members = sorted(set(map(int, re.findall(r'name="leadership-(\d+)"', visitor.get(path).text))))
        ratings = [(place, member, random.randint(1, 5), random.randint(1, 5)) for member in members]
        form = {f"leadership-{member}": level for _place, member, level, _other in ratings}
        form |= {f"cooperation-{member}": level for _place, member, _other, level in ratings}
        is_accepted = bool(ratings) and visitor.post(path, form).status == 302
    except (OSError, HTTPException):
        is_accepted = False
    return Submission(ratings, time.perf_counter() - began, is_accepted)


def rating_row(site: Site) -> list[object]:
    admin = site.visitor(site.admin)
    admin.get("/")
    run, deadline = admin.post(site.start_build).location, time.monotonic() + COMPILE_SECONDS

    def is_searching() -> bool:
        return bool(re.search(r"\b[1-9]\d*% done", admin.get("/workers/").text))

    while not is_searching():
        if time.monotonic() > deadline:
            raise RuntimeError("The build did not start")
        time.sleep(0.5)
    began = time.perf_counter()
    with ThreadPoolExecutor(AT_ONCE) as threads:
        sent = list(threads.map(lambda rater: submit_ratings(site, int(rater[0]), rater[1]), site.raters.items()))
    seconds, still_searching = time.perf_counter() - began, is_searching()
    admin.post(f"{run}cancel/")
    ratings = {rating for submission in sent for rating in submission.ratings}
    lost = ratings - set(map(tuple, site.call("stored_ratings")))
    waits = [submission.seconds for submission in sent]
    errors = sum(not submission.is_accepted for submission in sent)
    times = [f"{value:.1f}" for value in (seconds, statistics.median(waits), max(waits))]
    return [len(sent), errors, len(ratings), len(lost), *times, "yes" if still_searching else "no"]


def measure(database: str, cohorts: str) -> None:
    with ExitStack() as stack:
        sites = []
        for students in SIZES:
            folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="teambuilder-load-"))
            url = stack.enter_context(scratch_database()) if database == "postgresql" else ""
            sites.append(Site(folder, url, students, students if cohorts == "one" else 1_000))
        for site in sites:
            stack.enter_context(site.serving())
        title = f"{database}, {'all in one cohort' if cohorts == 'one' else 'cohorts of 1,000'}"
        header = ["Page", "ms at 2,000", "ms at 20,000", "Ratio", "Queries at 2,000", "Queries at 20,000"]
        print_table(f"Pages: {title}", header, page_rows(*sites))
        header = ["Students", "Errors", "Ratings", "Lost", "All, s", "Median, s", "Slowest, s", "Build ran throughout"]
        print_table(f"Ratings: {title}", header, [rating_row(sites[1])])


def main() -> None:
    databases, layouts = ["sqlite", "postgresql"], ["many", "one"]
    parser = argparse.ArgumentParser(prog="python -m benchmarks.load", description=__doc__)
    parser.add_argument("--database", choices=databases, help="default: both")
    parser.add_argument("--cohorts", choices=layouts, help="many of 1,000 students, or one of all; default: both")
    arguments = parser.parse_args()
    for cohorts in [arguments.cohorts] if arguments.cohorts else layouts:
        for database in [arguments.database] if arguments.database else databases:
            measure(database, cohorts)


if __name__ == "__main__":
    main()
