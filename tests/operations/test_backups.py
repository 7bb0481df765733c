import json
import sqlite3
import subprocess
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from tests.installation import Installation
from tests.operations.deployments import deployed, postgresql

# Django's own serializer is the witness: it shares no code with the backup.
EVERYTHING = """
    import json
    from django.apps import apps
    from django.core import serializers
    tables = [m for m in apps.get_models(include_auto_created=True) if m is not Service]
    rows = {m._meta.label: serializers.serialize("python", m._base_manager.order_by("pk")) for m in tables}
    rows["accounts.AuditEntry"] = [r for r in rows["accounts.AuditEntry"] if r["fields"]["action"] != "restore"]
    print(json.dumps(rows, default=str))
"""
AWKWARD_ROWS = r"""
    from datetime import timedelta
    from django.utils import timezone
    from allauth.mfa.totp.internal.auth import TOTP
    from teambuilder.attributes.profiles import refresh_stale_profiles
    from teambuilder.evaluations.rounds import create_round, open_round
    from teambuilder.importing.services import start_import
    admin, cohort = User.objects.get(username="admin"), Cohort.objects.first()
    Student.objects.create(cohort=cohort, number="\\N", name="Tab\t line\n \\ ' 王 🎓", tags=["é", {"a": None}])
    for type_, value in {"category": "12", "number": 12.0, "times": ["mon-9"]}.items():
        cohort.fields.create(name=f"A {type_}", type=type_).values.create(student=cohort.students.first(), value=value)
    Student.objects.create(cohort=cohort, number="deleted", pk=5000).delete()
    start_import("student,course,grade\n1,Über,70\n".encode("utf-16"), "waiting.csv", cohort="New", by=admin)
    OutgoingMail.objects.create(sender="a@example.org", recipients=[], content=bytes(range(256)), next_try_at=None)
    TOTP.activate(User.objects.get(username="teacher"), "JBSWY3DPEHPK3PXP")
    open_round(admin, create_round(Team.objects.first().activity, timezone.now() + timedelta(days=7)))
    cup, first, second = Team.objects.first().activity, *cohort.students.all()[:2]
    Terms.objects.create(activity=cup, closes_on=timezone.localdate())
    started = cup.started_teams.create(name="Owls")
    started.members.create(activity=cup, student=first, seat=1)
    started.offers.create(activity=cup, kind="invitation", sender=first, student=second)
    refresh_stale_profiles()
"""


def succeeds(site, *arguments):
    done = site.command(*arguments)
    assert done.returncode == 0, done.stderr
    return done.stdout


def refuses(site, *arguments):
    done = site.command(*arguments)
    assert done.returncode != 0
    assert "Traceback" not in done.stderr
    return done.stderr


@pytest.fixture(scope="module")
def origin(tmp_path_factory):
    """A running server, with `backup`, `contents` as they were then, and an admin who was signed in."""
    with deployed("serve", tmp_path_factory.mktemp("origin")) as site:
        site.admin = site.visitor("admin")
        site.admin.post(f"{site.build_path('example')}compare/", {"solvers": "fcta", "seeds": 1, "time_limit": 1})
        site.wait_until_idle()
        site.python(AWKWARD_ROWS)
        site.backup, site.contents = site.folder / "backup.zip", site.python(EVERYTHING)
        succeeds(site, "backup", site.backup)
        yield site


def altered(backup, folder, *statements, manifest=None):
    with zipfile.ZipFile(backup) as archive:
        archive.extractall(folder / "unpacked")
    with closing(sqlite3.connect(folder / "unpacked/teambuilder.sqlite3")) as database, database:
        for statement in statements:
            database.execute(statement)
    if manifest:
        (folder / "unpacked/manifest.json").write_text(json.dumps(manifest))
    with zipfile.ZipFile(folder / "altered.zip", "w") as archive:
        for file in (folder / "unpacked").iterdir():
            archive.write(file, file.name)
    return folder / "altered.zip"


@pytest.mark.postgresql
def test_everything_goes_from_sqlite_to_postgresql_and_back(origin, tmp_path):
    assert all(origin.contents[name] for name in ("teams.Plan", "importing.Draft", "mfa.Authenticator"))
    with postgresql() as url:
        middle = Installation(tmp_path, DATABASE_URL=url, TEAMBUILDER_DATA=str(tmp_path / "middle"))
        succeeds(middle, "restore", origin.backup)
        broken = altered(origin.backup, tmp_path, f"UPDATE accounts_student SET year = '{'9' * 50}'")
        assert "accounts_student" in refuses(middle, "restore", "--replace", broken)
        assert middle.python(EVERYTHING) == origin.contents
        succeeds(middle, "backup", tmp_path / "second.zip")
        assert middle.value("SELECT nextval(pg_get_serial_sequence('accounts_student', 'id'))") == 5001
    end = Installation(tmp_path).skip_migrating()
    succeeds(end, "restore", tmp_path / "second.zip")
    assert end.python(EVERYTHING) == origin.contents
    assert end.value("SELECT seq FROM sqlite_sequence WHERE name = 'accounts_student'") == 5000
    assert (end.folder / "data/secret-key").read_text() == (origin.folder / "data/secret-key").read_text()


def test_restoring_under_a_running_server_needs_replace_and_keeps_people_signed_in(origin):
    origin.admin.submit("/cohorts/new/", name="Made later")
    assert "--replace" in refuses(origin, "restore", origin.backup)
    link = f"/cohorts/{origin.value('SELECT max(id) FROM accounts_cohort')}/"
    assert link in origin.admin.get("/cohorts/").text
    succeeds(origin, "restore", "--replace", origin.backup)
    assert origin.python(EVERYTHING) == origin.contents
    page = origin.admin.get("/cohorts/")
    assert page.status == 200
    assert link not in page.text


def test_a_backup_is_private_and_overwrites_nothing(origin, tmp_path):
    assert origin.backup.stat().st_mode & 0o777 == 0o600
    assert "exists already" in refuses(origin, "backup", origin.backup)
    assert "cannot be written" in refuses(origin, "backup", tmp_path / "missing/backup.zip")
    assert "nothing to back up" in refuses(Installation(tmp_path), "backup", tmp_path / "backup.zip")


def test_a_bad_backup_changes_nothing(origin, tmp_path):
    before = origin.rows("SELECT * FROM accounts_student")
    damaged = bytearray(origin.backup.read_bytes())
    damaged[len(damaged) // 2] ^= 0xFF
    (tmp_path / "damaged.zip").write_bytes(damaged)
    assert "is damaged" in refuses(origin, "restore", "--replace", tmp_path / "damaged.zip")
    later = "INSERT INTO django_migrations (app, name, applied) VALUES ('teams', '0999_later', '2030-01-01')"
    for statements, manifest, message in [
        ([], {"teambuilder_backup": 2}, "later release"),
        ([later], None, "later release"),
        (["DELETE FROM accounts_student WHERE id > 20"], None, "nothing was changed"),
    ]:
        file = altered(origin.backup, tmp_path, *statements, manifest=manifest)
        assert message in refuses(origin, "restore", "--replace", file)
    assert origin.rows("SELECT * FROM accounts_student") == before


@pytest.fixture(params=["SQLite", pytest.param("PostgreSQL", marks=pytest.mark.postgresql)])
def empty(request, tmp_path):
    if request.param == "SQLite":
        yield Installation(tmp_path).skip_migrating()
    else:
        with postgresql() as url:
            yield Installation(tmp_path, DATABASE_URL=url)


WRITER = """
from django.db import transaction
for number in range(100_000):
    with transaction.atomic():
        cohort = Cohort.objects.create(name=str(number))
        Course.objects.create(cohort=cohort, code="A")
        Build.objects.create(kind="competition", name=str(number)).cohorts.add(cohort)
    if number == 0:
        print(flush=True)
"""


def test_a_backup_of_an_older_busy_database_is_one_moment_and_is_migrated(empty, tmp_path):
    """Also: commands that start together on a new PostgreSQL database all succeed."""
    with ThreadPoolExecutor(2) as threads:
        links = list(threads.map(lambda _: succeeds(empty, "setup_link"), range(2)))
    assert links[0] == links[1]
    succeeds(empty, "migrate", "--skip-checks", "mfa", "0001")
    migrations = "SELECT count(*) FROM django_migrations WHERE app = 'mfa'"

    command = [*empty.program, "shell", "--verbosity=0", "--command", WRITER]
    with subprocess.Popen(command, env=empty.environment, stdout=subprocess.PIPE) as writer:
        try:
            writer.stdout.readline()
            succeeds(empty, "backup", tmp_path / "backup.zip")
            assert writer.poll() is None
        finally:
            writer.kill()
    assert empty.value(migrations) == 1

    copy = Installation(tmp_path, TEAMBUILDER_DATA=str(tmp_path / "copy"), SECRET_KEY="another " * 8).skip_migrating()
    assert "SECRET_KEY is not the backup’s" in succeeds(copy, "restore", tmp_path / "backup.zip")
    counts = {copy.value(f"SELECT count(*) FROM {t}") for t in ("accounts_cohort", "collection_course", "teams_build")}
    assert len(counts) == 1
    assert 0 < counts.pop() < empty.value("SELECT count(*) FROM accounts_cohort")
    assert copy.value(migrations) > 1
