import pytest
from django.db import IntegrityError

from teambuilder.api.parsing import MOST_JSON_BYTES
from tests.api.calling import ROOT


@pytest.mark.parametrize(
    ("body", "status", "words"),
    [
        pytest.param(b"{", 400, "line 1 column 2", id="cut short"),
        pytest.param(b"[]", 400, "Expected a dictionary", id="a list"),
        pytest.param(b"null", 400, "No data", id="null"),
        pytest.param(b'{"name": "\xff"}', 400, "not valid JSON", id="not UTF-8"),
        pytest.param(b'{"\\ud800": 1}', 400, "not valid JSON", id="lone surrogate"),
        pytest.param(b'{"name": NaN}', 400, "not valid JSON", id="NaN"),
        pytest.param(b'{"name": 1e999}', 400, "not valid JSON", id="infinity"),
        pytest.param(b'{"name": ' + b"9" * 5_000 + b"}", 400, "not valid JSON", id="huge number"),
        pytest.param(b"[" * 100_000, 400, "not valid JSON", id="deep"),
        pytest.param(b" " * (MOST_JSON_BYTES + 1), 413, "at most 2 MB", id="too large"),
    ],
)
def test_an_unreadable_body_is_refused(admin_api, body, status, words):
    answer = admin_api.client.post(f"{ROOT}cohorts/", body, "application/json")
    (error,) = answer.json()["errors"]
    assert (answer.status_code, error["field"]) == (status, None)
    assert words in error["message"]


def test_what_the_api_does_not_know_is_refused_by_name(api, cohort):
    assert "cohort, number" in api.refusal("get", "students/?cohrt=1")["cohrt"]
    assert list(api.refusal("patch", f"cohorts/{cohort.pk}/", {"name": "New", "id": 5})) == ["id"]
    assert list(api.refusal("get", "students/?page_size=501&cohort=x&search=%00")) == ["page_size", "cohort", "search"]
    assert list(api.refusal("post", "competitions/", {"name": "Cup", "cohorts": [1, 2**70]})) == ["cohorts.1"]
    assert "ends with a slash" in api.refusal("get", "students", status=404)[None]
    assert "PUT" in api.refusal("put", f"cohorts/{cohort.pk}/", status=405)[None]
    assert api.client.post(f"{ROOT}students/", {"number": "1"}).json()["errors"][0]["code"] == "unsupported_type"
    chunked = api.client.patch(f"{ROOT}cohorts/{cohort.pk}/", headers={"Transfer-Encoding": "chunked"})
    assert "Content-Length" in chunked.json()["errors"][0]["message"]
    for resource in ("students", "profiles", "evaluations"):
        api.refusal("get", f"{resource}/{2**70}/", status=404)


@pytest.mark.parametrize(
    ("fault", "status", "code"), [(RuntimeError, 500, "server_error"), (IntegrityError, 409, "conflict")]
)
def test_a_fault_is_logged_and_gives_nothing_away(admin_api, monkeypatch, caplog, fault, status, code):
    def fail(*_arguments, **_options):
        raise fault("Pupil A")

    monkeypatch.setattr("teambuilder.collection.rosters.save_cohort", fail)
    answer = admin_api.client.post(f"{ROOT}cohorts/", {"name": "New"}, "application/json")
    assert (answer.status_code, answer.json()["errors"][0]["code"]) == (status, code)
    assert "Pupil A" not in answer.text
    assert "Pupil A" in caplog.text
