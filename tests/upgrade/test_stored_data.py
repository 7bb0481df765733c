"""What release 1.0.0 stored opens whole. UPGRADE_FIXTURES may name another folder like format_1/."""

import gzip
import json
import os
import subprocess
import sys
import zipfile
from contextlib import ExitStack
from pathlib import Path

import psycopg
import pytest

from tests.installation import ROOT, Installation
from tests.operations.deployments import postgresql

FIXTURES = Path(os.environ.get("UPGRADE_FIXTURES") or Path(__file__).parent / "format_1")
IN_PLACE = ["sqlite in place", pytest.param("postgresql in place", marks=pytest.mark.postgresql)]
RESTORED = ["sqlite restored", pytest.param("postgresql restored", marks=pytest.mark.postgresql)]
STEPS = ["api", "new class", "links", "pages", "builds", "imports", "erasure"]
STEPS_AFTER_RESTORING = ["api", "new class", "links", "imports"]
# The wording of these may change, so only their presence is compared.
MESSAGES = {"reason", "notes", "faults", "conflicting_rules", "warnings", "errors", "text"}


def unzipped(name):
    return gzip.decompress((FIXTURES / name).read_bytes())


def upgrade(site, way):
    if way.endswith("restored"):
        return site.skip_migrating().command("restore", FIXTURES / "backup.zip")
    with zipfile.ZipFile(FIXTURES / "backup.zip") as backup:
        backup.extract("secret-key", site.folder / "data")
    if url := site.environment["DATABASE_URL"]:
        with psycopg.connect(url) as connection:
            connection.execute(unzipped("postgresql.sql.gz"))
    else:
        (site.folder / "data/teambuilder.sqlite3").write_bytes(unzipped("teambuilder.sqlite3.gz"))
    return site.command("migrate")


@pytest.fixture(scope="module")
def visit(tmp_path_factory):
    """What visit.py saw after one way of upgrading. A restore is checked less, as it runs the same migrations."""
    visits = {}

    def seen_after(way):
        if way not in visits:
            with ExitStack() as stack:
                url = stack.enter_context(postgresql()) if way.startswith("postgresql") else ""
                site = Installation(tmp_path_factory.mktemp("upgrade"), DATABASE_URL=url, PYTHONPATH=str(ROOT))
                done = upgrade(site, way)
                assert done.returncode == 0, done.stderr
                steps = STEPS if way.endswith("in place") else STEPS_AFTER_RESTORING
                if not (FIXTURES / "sent.json").exists():
                    # Without a list of what was sent, the folder's people are not known either.
                    steps = [step for step in steps if step not in ("links", "erasure")]
                command = [sys.executable, "-m", "tests.upgrade.visit", FIXTURES, *steps]
                visits[way] = subprocess.run(command, env=site.environment, capture_output=True, text=True)
        assert visits[way].returncode == 0, visits[way].stderr
        return json.loads(visits[way].stdout.splitlines()[-1])

    return seen_after


def differences(old, new, place):
    """Where `new` lacks or changes something of `old`. It may have more keys."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            if key not in new or (key in MESSAGES and value and not new[key]):
                yield f"{place} {key}: gone"
            elif key not in MESSAGES:
                yield from differences(value, new[key], f"{place} {key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, f"{place} {index}")
    elif new != (pytest.approx(old) if isinstance(old, float) else old):
        yield f"{place}: was {old!r}, is {new!r}"


def changed_by_hand(shown):
    """The standing publications whose plan, as the API shows it, has other members than the real teams."""

    def members(teams):
        return {frozenset(member["student"] for member in team["members"]) - {None} for team in teams}

    teams = shown["teams/?page_size=500"]["results"]
    return [
        each
        for each in shown.get("publications/?page_size=500", {}).get("results", [])
        if not each["ended_at"] and (plan := shown.get(f"plans/{each['plan']}/"))
        if members(plan["teams"]) != members(team for team in teams if team["competition"] in each["competitions"])
    ]


@pytest.mark.parametrize("way", IN_PLACE + RESTORED)
def test_the_api_shows_all_that_it_showed(visit, way):
    old = json.loads(unzipped("api.json.gz"))
    # Release 1.0.0 showed these plans out of date. They now take the changes, as one more edit.
    for publication in changed_by_hand(old):
        del publication["version"]
        for key in ("version", "objectives", "teams"):
            del old[f"plans/{publication['plan']}/"][key]
    assert list(differences(old, visit(way)["api"], "")) == []


def test_a_published_plan_takes_the_changes_that_were_made_by_hand(visit):
    assert changed_by_hand(json.loads(unzipped("api.json.gz")))
    assert changed_by_hand(visit(IN_PLACE[0])["api"]) == []


@pytest.mark.parametrize("way", IN_PLACE + RESTORED)
def test_teachers_cannot_make_classes_until_an_admin_allows_it(visit, way):
    assert visit(way)["new class"] == 403


def test_an_old_reason_still_names_its_students(visit):
    reasons = [shown["reason"] for shown in visit(IN_PLACE[0])["api"].values() if shown.get("status") == "infeasible"]
    assert any("Will Long" in reason and "Erased student" in reason for reason in reasons)


@pytest.mark.parametrize("way", IN_PLACE)
def test_every_page_opens(visit, way):
    statuses = visit(way)["pages"]
    assert len(statuses) > 100
    assert {path: status for path, status in statuses.items() if status != 200} == {}


@pytest.mark.parametrize("way", IN_PLACE + RESTORED)
def test_tokens_passwords_and_links_already_sent_work(visit, way):
    outcomes = visit(way)["links"]
    assert (outcomes.pop("token admin"), outcomes.pop("token read_only")) == ([200, 400], [200, 403])
    assert not outcomes.pop("old password without the second factor")
    assert len(outcomes) >= 8
    assert [name for name, worked in outcomes.items() if not worked] == []


@pytest.mark.parametrize("way", IN_PLACE)
def test_stored_builds_run_again(visit, way):
    statuses = visit(way)["builds"]
    assert len(statuses) >= 3
    assert {build: status for build, status in statuses.items() if status not in ("optimal", "feasible")} == {}


@pytest.mark.parametrize("way", IN_PLACE + RESTORED)
def test_imports_can_still_be_undone_or_confirmed(visit, way):
    outcomes = {each["cohort_name"]: (each["status"], each["kept"]) for each in visit(way)["imports"]}
    assert outcomes.pop("Waiting") == ("done", None)
    for kind in ("grades", "laboratory", "roster", "competitions", "attributes"):
        assert outcomes[f"Last import: {kind}"] == ("undone", 0)


@pytest.mark.parametrize("way", IN_PLACE)
def test_a_student_can_be_erased_from_old_records_and_is_not_in_the_next_backup(visit, way):
    expected = {"exported": ["club.csv", "crew.csv"], "traces": [], "others are unchanged": True, "runs": [200]}
    assert visit(way)["erasure"] == expected
