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

from benchmarks.report import Report, add_update_option
from benchmarks.scratch_database import scratch_database
from benchmarks.visitor import Visitor

MANAGE = [sys.executable, str(Path(__file__).resolve().parents[1] / "manage.py")]
DATABASES = {"sqlite": "SQLite", "postgresql": "PostgreSQL"}
LAYOUTS = {"many": "many cohorts", "one": "one cohort"}
PUBLISHED_SIZE = 20_000
# The smaller installation has a tenth of the students, and needs 300 of them to rate.
SIZE_RATIO = 10
FEWEST_STUDENTS = 3_000
COHORT_SIZE = 1_000
REPEATS = 11
AT_ONCE = 50
COMPILE_SECONDS = 300

Rating = tuple[int, int, int, int]


class Site:
    """An installation with generated records, in a folder of its own and with none of the caller's settings."""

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
        """Runs a function of `load_records` inside the installation, and returns its result."""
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


class PageTimes(NamedTuple):
    """One page's median milliseconds and its queries, each at the smaller and at the larger size."""

    milliseconds: tuple[float, float]
    queries: tuple[int, int]

    def __str__(self) -> str:
        (few, many), (fewer_queries, queries) = self
        count = queries if queries == fewer_queries else f"{fewer_queries} to {queries}"
        return f"{many:.0f} ms, {many / few:.1f}×, {count} queries"


def time_pages(small: Site, large: Site) -> dict[str, PageTimes]:
    """Times each page. The two sites take turns, so that other work on the machine slows both alike."""
    queries, times = [site.call("count_queries", site.visits) for site in (small, large)], {}
    for page in small.visits:
        _warm_up, *turns = [(small.milliseconds(page), large.milliseconds(page)) for _repeat in range(REPEATS + 1)]
        few, many = (statistics.median(each) for each in zip(*turns, strict=True))
        times[page] = PageTimes((few, many), (queries[0][page], queries[1][page]))
    return times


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
    """Has every rater send their form while a build searches, and compares what they sent with the database."""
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


def measure(database: str, cohorts: str, students: int) -> tuple[dict[str, PageTimes], list[object]]:
    """The pages' times and the row of the ratings, for one database and one layout of cohorts."""
    with ExitStack() as stack:
        arguments = []
        for size in (students // SIZE_RATIO, students):
            folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="teambuilder-load-"))
            url = stack.enter_context(scratch_database()) if database == "postgresql" else ""
            cohort_size = size if cohorts == "one" else min(COHORT_SIZE, students // SIZE_RATIO)
            arguments.append((folder, url, size, cohort_size))
        with ThreadPoolExecutor() as threads:
            small, large = threads.map(lambda each: Site(*each), arguments)
        for site in (small, large):
            stack.enter_context(site.serving())
        return time_pages(small, large), rating_row(large)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.load", description=__doc__)
    parser.add_argument("--database", choices=DATABASES, help="default: both")
    parser.add_argument("--cohorts", choices=LAYOUTS, help="many of 1,000 students, or one of all; default: both")
    parser.add_argument("--students", type=int, default=PUBLISHED_SIZE, help="at the larger size; default: %(default)s")
    add_update_option(parser)
    arguments, began = parser.parse_args(), time.monotonic()
    if arguments.update_docs and arguments.students != PUBLISHED_SIZE:
        parser.error(f"the docs' figures are for {PUBLISHED_SIZE} students")
    if arguments.students < FEWEST_STUDENTS:
        parser.error(f"it needs at least {FEWEST_STUDENTS} students")
    pages, ratings = {}, []
    for cohorts in [arguments.cohorts] if arguments.cohorts else LAYOUTS:
        for database in [arguments.database] if arguments.database else DATABASES:
            title = f"{DATABASES[database]}, {LAYOUTS[cohorts]}"
            print(f"Measuring {title}…", flush=True)
            pages[title], row = measure(database, cohorts, arguments.students)
            ratings.append([title, *row])
    report, columns = Report("load.md", arguments.update_docs), list(pages.values())
    report.table("pages", ["Page", *pages], ([page, *(each[page] for each in columns)] for page in columns[0]))
    header = ["Students", "Errors", "Ratings", "Lost", "All, s", "Median, s", "Slowest, s", "Build ran throughout"]
    report.table("ratings", ["Installation", *header], ratings)
    print(f"\nTook {time.monotonic() - began:.0f} s in all.")


if __name__ == "__main__":
    main()
