import hashlib
import re
from datetime import timedelta

import pytest
from django.core import serializers
from django.urls import reverse
from django.utils import timezone

from teambuilder.accounts.models import AuditEntry, Role, User
from teambuilder.api.models import Token
from teambuilder.api.tokens import MOST_TOKENS, make_token

PASSWORD = "seven purple lanterns"
FORM = {"name": "Nightly", "days": 30}


@pytest.fixture
def browser(teacher, client_of):
    teacher.set_password(PASSWORD)
    teacher.save()
    return client_of(teacher)


def prove_identity(browser):
    assert browser.post(reverse("account_reauthenticate"), {"password": PASSWORD}).status_code == 302


def test_a_token_needs_a_recent_sign_in_is_shown_once_and_can_be_revoked(browser, client):
    assert browser.post(reverse("api:token_new"), FORM).url.startswith(reverse("account_reauthenticate"))
    assert not Token.objects.exists()

    prove_identity(browser)
    page = browser.post(reverse("api:token_new"), FORM)
    secret, token = re.search(r"tb_[\w-]{43}", page.text)[0], Token.objects.get()
    assert "no-store" in page["Cache-Control"]
    assert token.digest == hashlib.sha256(secret.encode()).hexdigest()
    assert round((token.expires_at - token.created_at) / timedelta(days=1)) == 30
    stored = serializers.serialize("json", [token, *AuditEntry.objects.all()]) + str(dict(browser.session))
    assert secret[3:12] not in stored + browser.get(reverse("api:tokens")).text
    assert "already have a token with this name" in browser.post(reverse("api:token_new"), FORM).text

    bearer = {"Authorization": f"Bearer {secret}"}
    assert client.get("/api/v1/cohorts/", headers=bearer).status_code == 200
    assert "Last used" in browser.get(reverse("api:tokens")).text
    assert client.get(reverse("api:token_new"), headers=bearer).url.startswith(reverse("account_login"))
    browser.post(reverse("api:token_revoke", args=[token.pk]))
    assert client.get("/api/v1/cohorts/", headers=bearer).status_code == 401
    assert [entry.summary for entry in AuditEntry.objects.filter(action="token", actor=token.owner)] == [
        "Revoked the API token “Nightly”",
        "Made the API token “Nightly”, for 30 days",
    ]


@pytest.mark.parametrize(
    ("model", "change", "status"),
    [
        (User, {"is_active": False}, 401),
        (User, {"role": Role.STUDENT}, 403),
        (Token, {"expires_at": timezone.now()}, 401),
    ],
)
def test_a_token_stops_with_its_owner_or_its_date(api, model, change, status):
    api.get("cohorts/")
    model.objects.update(**change)
    assert api.send("get", "cohorts/").status_code == status


@pytest.mark.parametrize("header", ["", "Bearer", "Bearer a b", "Bearer tb_wrong", "Bearer \xff", "Basic dGVhY2hlcjo="])
def test_a_bad_header_is_told_how_to_authenticate(db, client, header):
    answer = client.get("/api/v1/cohorts/", headers={"Authorization": header})
    assert (answer.status_code, answer["WWW-Authenticate"]) == (401, "Bearer")
    assert answer.json()["errors"][0]["code"] == "not_authenticated"


def test_the_number_of_tokens_is_limited(browser, teacher):
    for number in range(MOST_TOKENS):
        make_token(teacher, str(number), days=7)
    prove_identity(browser)
    assert "Revoke one first" in browser.post(reverse("api:token_new"), FORM).text
    assert teacher.tokens.count() == MOST_TOKENS
