"""Makes the fixtures in format_1/. It needs commit d3ad89d, PostgreSQL and pg_dump; every record is generated.

From a checkout of that commit: PYTHONPATH=. .venv/bin/python make_format_1.py FOLDER
"""

import gzip
import json
import os
import re
import sqlite3
import subprocess
import sys
import tempfile
from datetime import timedelta
from email import message_from_bytes, policy
from pathlib import Path
from random import Random

import django

OUT, DATA = Path(sys.argv[1]), Path(tempfile.mkdtemp())
os.environ |= {"TEAMBUILDER_DATA": str(DATA), "DJANGO_SETTINGS_MODULE": "teambuilder.settings", "DATABASE_URL": ""}
# Mail is queued, and no worker runs to send it.
os.environ["EMAIL_URL"] = "smtp://127.0.0.1:2525"
django.setup()

# ruff: noqa: E402
from allauth.mfa.totp.internal.auth import TOTP
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.test import Client
from django.utils import timezone

from benchmarks.scratch_database import scratch_database
from teambuilder.accounts import links, staff
from teambuilder.accounts.models import Cohort, Student, User
from teambuilder.analysis import panels
from teambuilder.api.tokens import make_token
from teambuilder.attributes.overrides import set_override
from teambuilder.attributes.profiles import refresh_stale_profiles
from teambuilder.collection import competitions
from teambuilder.collection.models import REQUIREMENTS, Competition, SignUp
from teambuilder.evaluations import answers, rounds
from teambuilder.evaluations.models import Answer
from teambuilder.jobs.execution import execute
from teambuilder.jobs.models import Job
from teambuilder.mail.models import OutgoingMail
from teambuilder.privacy.erasure import erase_student
from teambuilder.teams import running, simulating
from teambuilder.teams.models import Build, Run

PASSWORD = "generated-fixture-password"
NAMES = """Amara Berg, Bo Chen, Carmen Duarte, Dev Eze, Elif Fischer, Farid García, Greta Haddad, Hana Ito, Ivo Khan,
    Jun Moreau, Kofi Novak, Lena Okafor, Will Long, Li He, Li Na, 王芳, 欧阳晓明, Bo Chen, Yara Rossi"""
NAMES = [name.strip() for name in NAMES.split(",")]
RESOURCES = (
    "staff cohorts students profiles imports competitions teams builds rules runs plans publications evaluations"
)
random, today = Random(1), timezone.localdate()


def browser(user=None, **headers):
    client = Client(headers={"host": "127.0.0.1", **headers})
    if user:
        client.force_login(user)
    return client


def api(method, path, body=None):
    answer = script.generic(method, f"/api/v1/{path}", json.dumps(body) if body else "", "application/json")
    assert answer.status_code < 300, (path, answer.content)
    return answer.json()


def work():
    while job := Job.objects.filter(status=Job.Status.QUEUED).first():
        execute(job.pk)


def as_file(name, rows):
    return SimpleUploadedFile(name, "\n".join(",".join(map(str, row)) for row in rows).encode())


def import_file(cohort, kind, rows, confirm=True):
    body = {"file": as_file(f"{kind}.csv", rows), "cohort_name": cohort, "kind": kind}
    record = script.post("/api/v1/imports/", body).json()
    assert record["preview"]["is_ready"], record
    return api("POST", f"imports/{record['id']}/confirm/") if confirm else record


def roster(names, first_number):
    rows = [
        [
            number,
            name,
            f"s{number}@example.org",
            f"user{number}",
            ["Physics", "Law"][number % 2],
            2,
            "exchange" * (at < 6),
        ]
        for at, (number, name) in enumerate(enumerate(names, first_number))
    ]
    return [["Student number", "Name", "E-mail", "User name", "Major", "Year", "Tags"], *rows]


def marks(numbers, *courses):
    return [["Student number", *courses], *([n, *(random.randint(45, 98) for _ in courses)] for n in numbers)]


def make_imports():
    """Only a cohort's latest import can be undone, so each kind ends in a cohort of its own."""
    import_file("Computing (generated)", "roster", roster(NAMES, 1001))
    import_file("Computing (generated)", "grades", marks(range(1001, 1020), "Maths", "Algorithms", "Physics Lab"))
    past = [["Competition", "Starts on", "Ends on", "Team", "Student number", "Captain", "Award"]]
    past += [["Old Cup", "2024-04-12", "2024-04-14", "Owls", n, "yes" * (n == 2001), "Silver"] for n in (2001, 2002)]
    files = {
        "grades": marks([2001, 2002], "Maths"),
        "laboratory": marks([2001, 2002], "Circuits"),
        "roster": roster(["Amara Berg", "Nia Wang", "Omar Adeyemi"], 2001),
        "competitions": past,
        "attributes": [["Student number", "Theory", "Leadership"], [2001, 0.8, 0.6], [2002, 0.5, 0.9]],
    }
    for kind, rows in files.items():
        import_file(f"Last import: {kind}", "roster", roster(["Amara Berg", "Nia Wang"], 2001))
        import_file(f"Last import: {kind}", kind, rows)
    api("POST", f"imports/{import_file('Undone', 'grades', marks([3001, 3002], 'Maths'))['id']}/undo/")
    import_file("Waiting", "grades", marks([4001, 4002], "Maths"), confirm=False)


def make_competition(name, sizes, days, **more):
    dates = {"starts_on": str(today + timedelta(days)), "ends_on": str(today + timedelta(days + 2))}
    body = {"name": name, "cohorts": [cohort.pk], "team_sizes": sizes, "energy": 0.1, **dates, **more}
    return Competition.objects.get(pk=api("POST", "competitions/", body)["id"])


def competition_build(name, held_for, rules=(), **settings):
    body = {"name": name, "cohorts": [cohort.pk], "competitions": [each.pk for each in held_for]}
    build = api("POST", "builds/", body | {"competition_settings": settings})
    for rule in rules:
        api("POST", "rules/", {"build": build["id"], **rule})
    return Build.objects.get(pk=build["id"])


def page_build(kind, source, settings):
    second_step = browser(teacher).post(f"/builds/new/?kind={kind}", source).url
    answer = browser(teacher).post(second_step, settings)
    assert answer.status_code == 302, re.findall(r"(?:errorlist|invalid-feedback).*", answer.text)
    return Build.objects.first()


def formset(prefix, *rows):
    fields = {f"{prefix}-{at}-{name}": value for at, row in enumerate(rows) for name, value in row.items()}
    return fields | {f"{prefix}-TOTAL_FORMS": len(rows), f"{prefix}-INITIAL_FORMS": 0}


def run(build):
    started = running.start_searches(running.checked_inputs(build), [running.Attempt("auto", 1, 1)], teacher)
    work()
    return api("GET", f"runs/{started.pk}/")


def edited(build):
    """The suggested plan's copy, with two members swapped and a seat locked."""
    plan = api("POST", f"plans/{run(build)['suggested_plan']}/adjust/")
    who = "row" if build.table else "student"
    first, second = ({"team": team["number"], who: team["members"][-1][who]} for team in plan["teams"][:2])
    api("POST", f"plans/{plan['id']}/edit/", {"version": 0, "action": "place", "source": first, "destination": second})
    return api("POST", f"plans/{plan['id']}/edit/", {"version": 1, "action": "lock", "source": {"team": 1}})


def publish(plan, **more):
    confirmation = api("GET", f"plans/{plan['id']}/review/")["confirmation"]
    body = {"plan": plan["id"], "version": plan["version"], **more}
    return api("POST", "publications/", body | ({"confirmation": confirmation} if confirmation else {}))


def make_competition_builds():
    ids = [student.pk for student in students]
    rules = [
        {"kind": "together", "students": ids[0:2]},
        {"kind": "apart", "students": ids[2:4], "competition": cup.pk},
        {"kind": "lock", "students": [ids[12]], "competition": cup.pk, "team": 2},
        {"kind": "exclude", "students": [ids[7]]},
        {"kind": "entries", "least": 0, "most": 1},
        {"kind": "clash", "competitions": [cup.pk, shield.pk]},
        {"kind": "tag_count", "tag": "major: Law", "most": 2},
        {"kind": "not_alone", "tag": "exchange"},
    ]
    build = competition_build("Every rule", [cup, shield], rules)
    plan = edited(build)
    publish(plan, notify=True)
    api("POST", "runs/", {"build": str(build.pk), "from_plan": plan["id"]})
    work()
    team = cup.teams.first()
    competitions.remove_member(team, team.memberships.last().student, by=teacher)
    competitions.add_member(team, students[7], by=teacher)
    api("PATCH", f"teams/{team.pk}/", {"name": "Changed by hand", "award": "Gold"})

    plain = competition_build("Compared and simulated", [cup, shield])
    running.start_comparison(plain, teacher, ["auto", "fcta"], 2, 1)
    simulating.start_simulation(plain, teacher)
    work()
    running.cancel_run(running.start_run(plain, teacher))

    impossible = competition_build("Impossible", [shield])
    for kind, chosen in [("lock", ids[12:14]), ("together", [ids[12], ids[18]]), ("together", [ids[13], ids[14]])]:
        impossible.rules.create(kind=kind, competition=shield).students.set(chosen)
    # Frozen without the check before a start, so that the worker is the one to find it impossible.
    running.start_searches(
        running.kind_of(impossible).freeze(impossible, None), [running.Attempt("auto", 1, 2)], teacher
    )
    work()
    assert "student:" in impossible.runs.get().reason, impossible.runs.get().reason

    whole_class = edited(competition_build("Whole class", [project], place_everyone=True, team_size=5))
    api("POST", f"publications/{publish(whole_class)['id']}/withdraw/")
    publish(whole_class)


def make_other_builds():
    teams = formset("teams", *({"name": name, "size": 3, "breadth": 0} for name in ("Red", "Blue")))
    publish(edited(page_build("skills", {"cohorts": cohort.pk}, teams)))
    squad = formset("roles", {"name": "Crew", "count": 2}, {"name": "Reserve", "count": 2})
    goals = formset("objectives", {"column": "Speed"}, {"column": "Craft"})
    rows = [[name, *(random.randint(1, 9) for _ in range(3))] for name in [*NAMES[10:], "Sana Lindqvist"]]
    table = [["Name", "Fee", "Speed", "Craft"], *rows]
    edited(page_build("skills", {"file": as_file("club.csv", table)}, teams | {"name_column": "Name"}))
    costs = {"name_column": "Name", "cost_column": "Fee", "budget": 20}
    edited(page_build("squad", {"file": as_file("crew.csv", table)}, squad | goals | costs))


def make_rounds():
    for status in ("released", "closed", "open", "draft"):
        round_ = rounds.create_round(project, timezone.now() + timedelta(days=30), f"A round left {status}")
        if status == "draft":
            continue
        rounds.open_round(teacher, round_)
        *raters, late = round_.participants.order_by("is_coach", "pk").reverse()
        for rater in raters:
            verdicts = {
                member.pk: answers.Verdict(random.randint(2, 5), random.randint(2, 5), f"Thanks for part {member.pk}.")
                for member in answers.people_to_rate(rater)
            }
            answers.submit_answers(rater, verdicts, "You will need a long time to read this.")
        answers.save_draft(late, {"private_note": "Not finished"})
        given = Answer.objects.filter(rater=raters[-1]).exclude(rated=raters[-1])
        answers.set_aside(teacher, given.first(), "They never met.")
        answers.hold_back_comment(teacher, given.last())
        if status == "open":
            rounds.extend_deadline(teacher, late, timezone.now() + timedelta(days=40))
        else:
            rounds.close_round(teacher, round_)
        if status == "released":
            rounds.release_round(teacher, round_)


def mailed_links():
    """One of each page, with the address that it went to."""
    found = {}
    for mail in OutgoingMail.objects.order_by("-pk"):
        text = message_from_bytes(bytes(mail.content), policy=policy.default).get_content()
        for path in re.findall(r"http://127.0.0.1:8000(\S*)", text):
            if "/password/" not in path:
                found.setdefault(re.sub(r"\d+", "", path), {"to": mail.recipients[0], "path": path})
    return list(found.values())


def password_link(address):
    mail = next(mail for mail in OutgoingMail.objects.order_by("-pk") if mail.recipients == [address])
    text = message_from_bytes(bytes(mail.content), policy=policy.default).get_content()
    return re.search(r"/accounts/password/reset/key/\S+", text)[0]


def shown_by_api():
    shown = {}
    for resource in RESOURCES.split():
        shown[f"{resource}/?page_size=500"] = listed = api("GET", f"{resource}/?page_size=500")
        for row in listed["results"]:
            if resource in ("imports", "runs") or (resource == "plans" and (row["is_suggested"] or row["version"])):
                shown[f"{resource}/{row['id']}/"] = api("GET", f"{resource}/{row['id']}/")
            if resource == "evaluations":
                path = f"evaluations/{row['id']}/results/?page_size=500"
                shown[path] = api("GET", path)
    return shown


def save(name, content):
    (OUT / name).write_bytes(gzip.compress(content, mtime=0))


def save_databases():
    call_command("backup", OUT / "backup.zip")
    sqlite3.connect(DATA / "teambuilder.sqlite3").execute("VACUUM INTO ?", [str(DATA / "copy")])
    save("teambuilder.sqlite3.gz", (DATA / "copy").read_bytes())
    with scratch_database() as url:
        command = [sys.executable, "manage.py", "restore", OUT / "backup.zip"]
        subprocess.run(command, env=os.environ | {"DATABASE_URL": url}, check=True)
        dump = subprocess.check_output(["pg_dump", "--inserts", "--no-owner", "--no-privileges", url])
    # Without psql's own commands, and a setting that older servers lack.
    save("postgresql.sql.gz", re.sub(rb"(?m)^(\\(un)?restrict|SET transaction_timeout|-- Dumped).*\n", b"", dump))


def save_problems():
    for name, build in {"competition": "Every rule", "skills": "club", "squad": "crew"}.items():
        problem, result = OUT / f"{name}-problem.json", OUT / f"{name}-result.json"
        stored = Run.objects.filter(build__kind=name, build__name__icontains=build).last().inputs.problem
        problem.write_text(json.dumps(stored) + "\n")
        call_command("solve", problem, "--solver", "exact", "--out", result)


call_command("migrate", verbosity=0)
admin, teacher, colleague, forgetful = (
    User.objects.create_user(name, name=f"Generated {name}", email=f"{name}@example.org", role=role, password=PASSWORD)
    for name, role in {"admin": "admin", "teacher": "teacher", "colleague": "teacher", "forgetful": "teacher"}.items()
)
TOTP.activate(colleague, "JBSWY3DPEHPK3PXP")
tokens = {
    "admin": make_token(admin, "Script", days=365),
    "read_only": make_token(teacher, "Report", days=30, is_read_only=True),
}
script = browser(authorization=f"Bearer {tokens['admin']}")
make_imports()
cohort = Cohort.objects.get(name="Computing (generated)")
cohort.teachers.add(teacher, colleague)
students = list(cohort.students.order_by("number"))
set_override(students[0], "leadership", 0.9, "Led a society", by=teacher)
cup, shield = make_competition("Cup", [3, 3], 20, sign_up_open=True), make_competition("Shield", [3], 40)
project = make_competition("Term project", [], -1)
SignUp.objects.create(competition=cup, student=students[0], wants_in=True, would_avoid=students[5])
SignUp.objects.create(competition=cup, student=students[9], wants_in=False)
make_competition_builds()
make_other_builds()
make_rounds()
panel = panels.start_panel(shield, [admin, teacher, colleague, forgetful], "What does it take?", by=admin)
for panellist in (admin, colleague, forgetful):
    panels.answer_round(panel, 1, dict.fromkeys(REQUIREMENTS, random.randint(3, 6) / 10), "As last year", by=panellist)
erase_student(admin, students[18])
invited = staff.invite_staff(
    admin, name="Generated newcomer", email="new@example.org", role="teacher", cohorts=[cohort]
)
staff.send_password_link(admin, invited)
browser().post("/accounts/password/reset/", {"email": forgetful.email})
handed = links.hand_out_links(admin, cohort, Student.objects.all(), 120)
personal = {link.student.email: link.url.removeprefix("http://127.0.0.1:8000") for link in handed}
browser().post(personal[students[0].email])
sent = {
    "password": PASSWORD,
    "tokens": tokens,
    "personal_links": personal,
    "password_links": {user.email: password_link(user.email) for user in (invited, forgetful)},
    "mailed_links": mailed_links(),
}
refresh_stale_profiles()
(OUT / "sent.json").write_text(json.dumps(sent, indent=1) + "\n")
save("api.json.gz", json.dumps(shown_by_api()).encode())
save("openapi.json.gz", script.get("/api/v1/schema/").content)
save_databases()
save_problems()
