"""The schema is valid, and requests generated from it get only the answers that it describes.

For a thorough run, set FUZZ_EXAMPLES to 40 or more.
"""

import logging
import os
from copy import deepcopy

import pytest
import schemathesis
from django.core.management import call_command
from django.core.signals import request_finished, request_started
from django.db import close_old_connections, transaction
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from teambuilder.wsgi import application
from tests.api.calling import NAMES, plain_schema

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", 3))
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]
ALSO_IDS = {"from_plan": "plan", "coach": "colleague", "teacher": "colleague", "captain": "student"}


def test_the_schema_is_valid_and_has_no_warnings(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yaml")
    assert "/api/v1/plans/{id}/export/" in (tmp_path / "schema.yaml").read_text("utf-8")


@pytest.fixture
def kept_connection():
    """As Django's own test client does: closing it would end the test's transaction."""
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def with_real_ids(value, ids, name=""):
    """Made-up ids would be refused before anything else was tried."""
    if isinstance(value, dict):
        return {key: with_real_ids(inner, ids, key) for key, inner in value.items()}
    if isinstance(value, list):
        return [with_real_ids(inner, ids, name.removesuffix("s")) for inner in value]
    real = (ids | {"version": 0, "team": 1, "page": 1}).get(ALSO_IDS.get(name, name))
    if real is None or value is None:
        return value
    return real if isinstance(real, int) else str(real)


@pytest.mark.usefixtures("kept_connection")
def test_generated_requests_find_no_fault(ids, admin_api, caplog, request):
    request.getfixturevalue("settings").API_REQUESTS_PER_MINUTE = 10**9
    schema = schemathesis.openapi.from_dict(deepcopy(plain_schema()))
    schema.app = application
    schema.config.generation.update(with_security_parameters=False)
    headers, statuses = {"Authorization": f"Bearer {admin_api.secret}", "Host": "localhost"}, []

    def fuzz(operation, mode):
        @seed(1)
        @settings(
            max_examples=EXAMPLES,
            deadline=None,
            database=None,
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        )
        @given(operation.as_strategy(mode, **own_id), st.integers(0, 3))
        def send(case, draw):
            if draw < 3:
                case.query = with_real_ids(case.query and dict(case.query), ids)
                case.body = with_real_ids(case.body, ids)
            with transaction.atomic():
                answer = case.call(headers=headers)
                transaction.set_rollback(True)
            case.validate_response(answer, checks=CHECKS)
            statuses.append(answer.status_code)

        send()

    for found in schema.get_all_operations():
        operation = found.ok()
        record = str(ids[NAMES[operation.path.split("/")[3]]])
        own_id = {"path_parameters": {"id": record}} if "{id}" in operation.path else {}
        fuzz(operation, schemathesis.GenerationMode.POSITIVE)
        if operation.body:
            fuzz(operation, schemathesis.GenerationMode.NEGATIVE)

    assert {200, 201, 204, 400} <= set(statuses)
    assert not {401, 403, 429} & set(statuses)
    assert not [r for r in caplog.records if r.name.startswith("teambuilder") and r.levelno >= logging.WARNING]
