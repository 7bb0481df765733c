import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from django.core.cache import cache
from django.core.exceptions import ImproperlyConfigured
from django.db import connection

from teambuilder import cli
from teambuilder.accounts.housekeeping import forget_what_has_lapsed
from teambuilder.operations import configuration

ROOT = Path(__file__).parents[2]


def python(code, *arguments, **environment):
    command = [sys.executable, "-c", code, *arguments]
    return subprocess.check_output(command, cwd=ROOT, env=os.environ | environment, text=True)


def test_a_secret_key_may_start_with_a_dollar():
    assert python("from teambuilder import settings; print(settings.SECRET_KEY)", SECRET_KEY="$abc") == "$abc\n"


@pytest.mark.parametrize("password", ["se#cret", "12/cret", "se/cret", "se?cret", "12#cret"])
def test_a_password_that_cuts_a_url_short_is_refused_with_the_remedy(password):
    with pytest.raises(ImproperlyConfigured, match="DATABASE_URL, write # as %23"):
        configuration.database(f"postgres://me:{password}@db/name", Path())
    with pytest.raises(ImproperlyConfigured, match="CELERY_BROKER_URL, write # as %23"):
        configuration.broker(f"redis://:{password}@broker/0")


@pytest.mark.parametrize("url", ["me:a%23b@db:5432/name", "db:5432/name?user=me@school", "me:a@b@db/name"])
def test_other_database_urls_are_taken(url):
    assert configuration.database(f"postgres://{url}", Path())["NAME"] == "name"


@pytest.mark.parametrize("path", ["/", "/api/v1/cohorts/"])
def test_a_wrong_host_name_names_the_setting(client, path):
    answer = client.get(path, headers={"Host": "teams.example.org"})
    assert (answer.status_code, "TEAMBUILDER_URL" in answer.text) == (400, True)


def test_expired_rate_limits_are_deleted(db):
    cache.set("192.0.2.1", 1, -5)
    cache.set("192.0.2.2", 1, 60)
    forget_what_has_lapsed()
    with connection.cursor() as cursor:
        cursor.execute("SELECT cache_key FROM teambuilder_cache WHERE cache_key LIKE '%192.%'")
        assert cursor.fetchall() == [(":1:192.0.2.2",)]


def test_on_windows_the_server_names_wsl(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["teambuilder", "serve"])
    monkeypatch.setattr(sys, "platform", "win32")
    with pytest.raises(SystemExit, match="2"):
        cli.main()
    assert "WSL" in capsys.readouterr().err


def test_solve_needs_nothing_that_windows_lacks(tmp_path):
    """Libraries ask which platform they are on, so only our own imports are refused."""
    code = """
import builtins
real_import = builtins.__import__
def without_unix(name, scope=None, *arguments, **options):
    is_ours = (scope or {}).get("__name__", "").startswith(("teambuilder", "optimizer"))
    assert not (is_ours and name.split(".")[0] in ("fcntl", "grp", "gunicorn", "pwd", "resource", "termios")), name
    return real_import(name, scope, *arguments, **options)
builtins.__import__ = without_unix
from teambuilder.cli import main
main()
"""
    example = (ROOT / "docs/commands.md").read_text().split("```json")[1].split("```")[0]
    (tmp_path / "problem.json").write_text(example)
    assert json.loads(python(code, "solve", str(tmp_path / "problem.json"), "--solver=exact"))["plans"]
