"""Measures the memory of a whole installation, idle and in use, on Linux. docs/deployment.md has the figures.

python -m benchmarks.memory
"""

import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import requests

from teambuilder.operations import warming

MANAGE = [sys.executable, str(Path(__file__).parents[1] / "manage.py")]
SETTLING_SECONDS = 20
# Enough for each of the worker's three processes to have run a search.
ROUNDS = 3
PAGES = ["/", "/cohorts/", "/projects/", "/season/", "/evaluations/"]


def megabytes(process: int) -> float:
    """The proportional set size of a process and its descendants, which counts each shared page once in all."""
    try:
        own = re.search(r"^Pss: +(\d+)", Path(f"/proc/{process}/smaps_rollup").read_text(), re.MULTILINE)
        children = " ".join(path.read_text() for path in Path(f"/proc/{process}/task").glob("*/children")).split()
    except OSError:
        return 0
    return (int(own[1]) / 1024 if own else 0) + sum(megabytes(int(child)) for child in children)


def sign_in(url: str, password: str) -> requests.Session:
    session = requests.Session()
    session.get(f"{url}/accounts/login/")
    form = {"login": "teacher", "password": password, "csrfmiddlewaretoken": session.cookies["csrftoken"]}
    session.post(f"{url}/accounts/login/", form).raise_for_status()
    session.headers["X-CSRFToken"] = str(session.cookies["csrftoken"])
    return session


def use(url: str, session: requests.Session, server: int) -> float:
    """Runs the demo's builds two at a time while reading pages, and returns the most memory that was in use."""
    builds = [build["id"] for build in session.get(f"{url}/api/v1/builds/").json()["results"]] * ROUNDS
    peak = 0.0
    for start in range(0, len(builds), 2):
        for build in builds[start : start + 2]:
            session.post(f"{url}/api/v1/runs/", json={"build": build}).raise_for_status()
        for page in PAGES:
            session.get(url + page).raise_for_status()
        while session.get(f"{url}/api/v1/runs/?status=active").json()["count"]:
            peak = max(peak, megabytes(server))
            time.sleep(0.5)
    return max(peak, megabytes(server))


def main() -> None:
    if not warming.is_warm():
        subprocess.run([sys.executable, "-m", warming.__name__], check=True)
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"TEAMBUILDER_DATA": folder, "TEAMBUILDER_LANGUAGE": "en-gb"}
        server = subprocess.Popen([*MANAGE, "demo", "--port", "0"], env=environment, stdout=subprocess.PIPE, text=True)
        try:
            welcome = ""
            for line in server.stdout or ():
                welcome += line
                if "Ctrl-C" in line:
                    break
            url, password = re.findall(r"running at (\S+)/", welcome)[0], re.findall(r"teacher +(\w+)", welcome)[0]
            time.sleep(SETTLING_SECONDS)
            print(f"Idle, just started: {megabytes(server.pid):.0f} MB")
            print(f"In use, at most: {use(url, sign_in(url, password), server.pid):.0f} MB")
            print(f"Idle, after use: {megabytes(server.pid):.0f} MB")
        finally:
            server.send_signal(signal.SIGINT)
            server.wait()


if __name__ == "__main__":
    main()
