"""Follows each walk-through on a new installation. The pictures are replaced only if every step succeeds."""

import argparse
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from docs.take_pictures import class_teams, competition
from docs.take_pictures.visitor import DOCS, Visitor, WalkThrough

WALKS = {"class": class_teams.walk, "competition": competition.walk}
SECONDS_TO_START = 180


@contextmanager
def new_installation(folder: Path) -> Iterator[str]:
    """Serves an empty database with mail off, and gives the address at which its first admin is made."""
    environment = os.environ | {"TEAMBUILDER_DATA": str(folder / "data"), "DATABASE_URL": "", "EMAIL_URL": ""}
    environment |= {"CELERY_BROKER_URL": "", "TEAMBUILDER_URL": "", "TEAMBUILDER_LANGUAGE": ""}
    command = [sys.executable, str(DOCS.parent / "manage.py"), "serve", "--port", "0"]
    log = folder / "server.log"
    with log.open("w") as output:
        server = subprocess.Popen(command, env=environment, stdout=output, stderr=output, cwd=folder)
    try:
        deadline = time.monotonic() + SECONDS_TO_START
        while not (address := re.search(r"(http\S+code=\w+)\s", log.read_text())):
            if server.poll() is not None or time.monotonic() > deadline:
                sys.exit(f"The server did not start:\n{log.read_text()}")
            time.sleep(0.2)
        yield address[1]
    finally:
        server.send_signal(signal.SIGINT)
        server.wait(30)


def follow(name: str, browser: Browser, pictures: Path) -> None:
    """Makes the first admin, as someone who has just installed Teambuilder would, and then follows the walk-through."""
    text = WalkThrough(DOCS / f"{name}-walk-through.md")
    with tempfile.TemporaryDirectory() as folder, new_installation(Path(folder)) as address:
        teacher = Visitor(browser, text, pictures)
        teacher.page.goto(address)
        teacher.page.get_by_label("Your name").fill("Teacher")
        teacher.page.get_by_label("E-mail").fill("teacher@example.org")
        teacher.page.get_by_label("Password", exact=True).fill("seven purple lanterns")
        teacher.page.get_by_role("button", name="Create admin").click()
        WALKS[name](teacher)
        for context in browser.contexts:
            context.close()


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m docs.take_pictures", description=__doc__)
    parser.add_argument("--only", choices=WALKS, help="follow just this walk-through")
    parser.add_argument("--into", type=Path, default=DOCS / "pictures", help="the folder for the pictures")
    options = parser.parse_args()
    names = [os.environ.get("CHROMIUM", ""), "chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"]
    chromium = next(filter(None, map(shutil.which, names)), None)
    if chromium is None:
        sys.exit("This needs Chromium or Chrome on PATH, or its path in CHROMIUM.")
    with tempfile.TemporaryDirectory() as pictures, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-background-networking"])
        for name in [options.only] if options.only else WALKS:
            follow(name, browser, Path(pictures))
        options.into.mkdir(parents=True, exist_ok=True)
        for picture in sorted(Path(pictures).iterdir()):
            print(shutil.copy(picture, options.into), f"{picture.stat().st_size // 1000} kB")


if __name__ == "__main__":
    main()
