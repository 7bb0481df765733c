"""Uses an upgraded installation as its people would, and prints what happened as JSON.

It runs as a process of its own, with the clock put back to when the fixtures were made, so their links never expire.
"""

import gzip
import json
import os
import re
import sys
import zipfile
from datetime import UTC, datetime, timedelta
from html import unescape
from pathlib import Path

import django
from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.test import Client
from django.urls import resolve
from django.utils import timezone

FIXTURES = Path(sys.argv[1])
# Every one of these is opened. Of other records, and of the pages that they link to, a few of each kind are.
ALWAYS_OPENED = ("Build", "Run", "Round")
FEW = 3


def put_the_clock_back():
    with zipfile.ZipFile(FIXTURES / "backup.zip") as backup:
        made_at = datetime.fromisoformat(json.loads(backup.read("manifest.json"))["made_at"])
    elapsed = datetime.now(UTC) - made_at - timedelta(minutes=10)
    timezone.now = lambda: datetime.now(UTC) - elapsed
    django.setup()
    from django.contrib.auth.tokens import PasswordResetTokenGenerator

    PasswordResetTokenGenerator._now = lambda self: timezone.localtime().replace(tzinfo=None)


def browser(**headers):
    return Client(headers={"host": "127.0.0.1", **headers})


def signed_in(**who):
    client = browser()
    client.force_login(apps.get_model("accounts.User").objects.filter(**who).earliest("pk"))
    return client


def listed(client, resource):
    return client.get(f"/api/v1/{resource}/?page_size=500").json()["results"]


def post(client, path, body=None):
    return client.post(f"/api/v1/{path}", body or {}, "application/json")


def read_api(admin):
    paths = json.loads(gzip.decompress((FIXTURES / "api.json.gz").read_bytes()))
    return {path: admin.get(f"/api/v1/{path}").json() for path in paths}


def open_pages(admin):
    """The status of each record's page, and of the pages that those link to."""
    paths = [f"/imports/{row['id']}/" for row in listed(admin, "imports")]
    for model in apps.get_models():
        if hasattr(model, "get_absolute_url"):
            rows = model.objects.all()
            if model.__name__ == "Plan":
                rows = rows.exclude(origin=None, is_suggested=False)
            elif model.__name__ not in ALWAYS_OPENED:
                rows = rows[: FEW * 4]
            paths += [row.get_absolute_url() for row in rows]
    paths += [f"/plans/{row['id']}/" for row in listed(admin, "plans") if row["version"]]
    statuses, linked = {}, {}
    for path in paths:
        page = admin.get(path, follow=True)
        statuses[path] = page.status_code
        for link in re.findall(r'<a [^>]*href="(/[^"#]*)', page.text):
            linked.setdefault(resolve(link.partition("?")[0]).view_name, {})[unescape(link)] = None
    for links in linked.values():
        unseen = [link for link in links if link not in statuses]
        statuses |= {link: admin.get(link, follow=True).status_code for link in unseen[:: len(unseen) // FEW + 1]}
    return statuses


def follow_links(admin):
    sent = json.loads((FIXTURES / "sent.json").read_text())
    outcomes = {}
    for name, secret in sent["tokens"].items():
        script = browser(authorization=f"Bearer {secret}")
        outcomes[f"token {name}"] = [script.get("/api/v1/cohorts/").status_code, post(script, "runs/").status_code]
    for address, path in sent["password_links"].items():
        visitor, password = browser(), "a-new-generated-password"
        visitor.post(visitor.get(path).url, {"password1": password, "password2": password})
        outcomes[f"password link {address}"] = can_sign_in(address, password)
    outcomes["old password"] = can_sign_in("teacher@example.org", sent["password"])
    outcomes["old password without the second factor"] = can_sign_in("colleague@example.org", sent["password"])
    for link in sent["mailed_links"]:
        if personal_link := sent["personal_links"].get(link["to"]):
            visitor = browser()
            visitor.post(personal_link)
        else:
            visitor = signed_in(email=link["to"])
        page = visitor.get(link["path"], follow=True)
        outcomes[f"mailed {link['path']}"] = page.status_code == 200 and "login" not in page.request["PATH_INFO"]
    student = browser()
    student.post(sent["personal_links"]["s1001@example.org"])
    outcomes["personal link"] = "Term project" in student.get("/", follow=True).text
    return outcomes


def can_sign_in(address, password):
    visitor = browser()
    visitor.post("/accounts/login/", {"login": address, "password": password})
    return visitor.get("/api/v1/cohorts/").status_code == 200


def run_builds(admin):
    """Each build that found plans before, with the status of a new run."""
    from teambuilder.jobs.execution import execute
    from teambuilder.jobs.models import Job
    from teambuilder.teams.forms import EFFORT_SECONDS

    EFFORT_SECONDS.update(dict.fromkeys(EFFORT_SECONDS, 0.3))
    statuses = {}
    for build in {run["build"] for run in listed(admin, "runs") if run["status"] in ("optimal", "feasible")}:
        run = post(admin, "runs/", {"build": build}).json()
        while job := Job.objects.filter(status="queued").first():
            execute(job.pk)
        statuses[build] = admin.get(f"/api/v1/runs/{run['id']}/").json()["status"] if "id" in run else run
    return statuses


def finish_imports(admin):
    """Confirms each waiting import, and undoes each that can be undone."""
    outcomes = []
    for record in listed(admin, "imports"):
        if record["can_undo"] or record["status"] == "preview":
            path = f"imports/{record['id']}/"
            answer = post(admin, path + ("undo/" if record["can_undo"] else "confirm/")).json()
            outcomes.append(admin.get(f"/api/v1/{path}").json() | {"kept": answer.get("kept")})
    return outcomes


def erase_and_back_up(admin):
    """Erases Will Long, who is in old runs, tables, rounds and mail."""
    from teambuilder.teams.row_links import link_older_tables

    def others_results():
        paths = [f"evaluations/{each['id']}/results" for each in listed(admin, "evaluations")]
        return [row for path in paths for row in listed(admin, path) if row["student"] != will["id"]]

    link_older_tables()
    will = next(student for student in listed(admin, "students") if student["name"] == "Will Long")
    before, path = others_results(), f"/audit/students/{will['id']}/"
    exported = admin.post(f"{path}export/").json()["builds"]["uploaded_tables"]
    admin.post(path, {"number": will["number"]})
    call_command("backup", settings.DATA_DIR / "after.zip")
    with zipfile.ZipFile(settings.DATA_DIR / "after.zip") as backup:
        stored = backup.read("teambuilder.sqlite3")
    traces = [will["name"], will["email"], f"student:{will['id']}"]
    return {
        "exported": [row["file"] for row in exported],
        "traces": [trace for trace in traces if re.search(rf"{trace}(?!\d)".encode(), stored)],
        "others are unchanged": others_results() == before,
        "runs": sorted({admin.get(f"/runs/{run['id']}/").status_code for run in listed(admin, "runs")}),
    }


def try_a_new_class(admin):
    return signed_in(role="teacher", is_active=True).get("/classes/new/").status_code


def main():
    os.environ["DJANGO_SETTINGS_MODULE"] = "teambuilder.settings"
    put_the_clock_back()
    admin = signed_in(role="admin")
    steps = {"api": read_api, "pages": open_pages, "links": follow_links, "builds": run_builds}
    steps |= {"imports": finish_imports, "erasure": erase_and_back_up, "new class": try_a_new_class}
    print(json.dumps({name: steps[name](admin) for name in sys.argv[2:]}))


if __name__ == "__main__":
    main()
