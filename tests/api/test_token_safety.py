import logging
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection
from django.test import Client

from teambuilder.accounts.models import AuditEntry
from teambuilder.accounts.staff import send_password_link
from teambuilder.api.tokens import make_token

NEW_PASSWORD = {"password1": "another long one", "password2": "another long one"}


@pytest.fixture
def ask(teacher):
    teacher.set_password("a long password")
    teacher.save()
    headers = {"Authorization": f"Bearer {make_token(teacher, 'Script', days=1)}"}
    return lambda: Client().get("/api/v1/cohorts/", headers=headers).status_code


def test_a_password_reset_revokes_tokens(ask, admin, teacher, client):
    assert ask() == 200
    client.post(client.get(send_password_link(admin, teacher)).url, NEW_PASSWORD)
    assert ask() == 401
    assert AuditEntry.objects.filter(actor=teacher, summary="Revoked the API token “Script”").exists()


@pytest.mark.parametrize(("ticked", "status"), [({}, 200), ({"revoke_tokens": "on"}, 401)])
def test_a_password_change_offers_to(ask, teacher, client_of, ticked, status):
    client, url = client_of(teacher), "/accounts/password/change/"
    assert "Also revoke my API token" in client.get(url).text
    assert client.post(url, {"oldpassword": "a long password", **NEW_PASSWORD, **ticked}).status_code == 302
    assert ask() == status


def test_the_log_names_a_tokens_owner(ask, teacher, caplog):
    with caplog.at_level(logging.INFO, "teambuilder.requests"):
        ask()
    assert caplog.messages[-1].endswith(f"user {teacher.pk}")


@pytest.mark.django_db(transaction=True)
def test_parallel_requests_keep_to_the_limit(ask, settings):
    settings.API_REQUESTS_PER_MINUTE = 10

    def ask_and_close(_number):
        try:
            return ask()
        finally:
            connection.close()

    with ThreadPoolExecutor(10) as threads:
        assert sorted(threads.map(ask_and_close, range(40))) == [200] * 10 + [429] * 30
