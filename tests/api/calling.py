"""A script's view of the API. Every answer that a test gets is also checked against the OpenAPI schema."""

import json
import re
import secrets
from functools import cache, partialmethod

import jsonschema_rs
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.serializers.json import DjangoJSONEncoder
from django.test import Client

from teambuilder.api.tokens import make_token
from teambuilder.api.urls import router
from teambuilder.api.views.reference import openapi_schema

ROOT = "/api/v1/"
NAMES = {prefix: name for prefix, _view, name in router.registry}
INTERNAL_KEY = re.compile(r"\b(student|competition|row|erased):\w")


@cache
def plain_schema():
    return json.loads(json.dumps(openapi_schema(), cls=DjangoJSONEncoder))


def operations():
    return [(method, path) for path, methods in plain_schema()["paths"].items() for method in methods]


@cache
def validator(method, path, status):
    answer = plain_schema()["paths"][path][method]["responses"][str(status)]
    closed = {n: s | {"additionalProperties": False} for n, s in plain_schema()["components"]["schemas"].items()}
    component = answer["content"]["application/json"]["schema"]
    return jsonschema_rs.Draft202012Validator(component | {"components": {"schemas": closed}}, validate_formats=True)


class Caller:
    def __init__(self, user, **options):
        self.secret = make_token(user, secrets.token_hex(4), days=7, **options) if user else None
        headers = {"Authorization": f"Bearer {self.secret}"} if user else {}
        self.client = Client(enforce_csrf_checks=True, headers=headers)

    def send(self, method, path, body=None):
        content = "" if body is None else json.dumps(body, cls=DjangoJSONEncoder)
        return self._checked(method, self.client.generic(method.upper(), ROOT + path, content, "application/json"))

    def upload(self, content, name="grades.csv", **fields):
        return self._checked(
            "post", self.client.post(f"{ROOT}imports/", {"file": SimpleUploadedFile(name, content), **fields})
        )

    def succeed(self, method, path, body=None):
        answer = self.send(method, path, body)
        assert answer.status_code in (200, 201, 204), answer.content
        return answer.json() if answer.content else None

    get = partialmethod(succeed, "get")
    post = partialmethod(succeed, "post")
    patch = partialmethod(succeed, "patch")
    delete = partialmethod(succeed, "delete")

    def rows(self, path):
        return self.get(path)["results"]

    def refusal(self, method, path, body=None, status=400):
        """The messages, by field."""
        answer = self.send(method, path, body)
        assert answer.status_code == status, answer.content
        return {error["field"]: error["message"] for error in answer.json()["errors"]}

    def _checked(self, method, answer):
        path = re.sub(r"/([0-9]+|[0-9a-f-]{36})/", "/{id}/", answer.request["PATH_INFO"])
        if (method, path) in operations() and answer.get("Content-Type") == "application/json":
            validator(method, path, answer.status_code).validate(answer.json())
            assert not INTERNAL_KEY.search(answer.text)
        return answer
