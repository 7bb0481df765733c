import re
from pathlib import Path

from teambuilder.accounts.models import AuditEntry
from teambuilder.privacy.views.audit_log import ACTION_TITLES


def test_the_log_is_filtered_by_kinds_that_are_named_in_the_readers_language(admin, client_of):
    AuditEntry.log(admin, "staff", "About staff")
    AuditEntry.log(admin, "token", "About a token")
    page = client_of(admin).get("/audit/?action=token", headers={"Accept-Language": "zh-hans"}).text
    assert ("About a token" in page, "About staff" in page) == (True, False)
    assert re.search(r'<option value="token" selected>API ?令牌<', page)


def test_every_kind_that_the_source_logs_has_a_title():
    source = "".join(path.read_text() for path in (Path(__file__).parents[2] / "teambuilder").rglob("*.py"))
    logged = set(re.findall(r'AuditEntry\.log\(\s*[^,]+, "(\w+)"', source))
    assert len(logged) > 20
    assert logged <= set(ACTION_TITLES)
