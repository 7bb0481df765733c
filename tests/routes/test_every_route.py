"""Walks every route as an anonymous visitor, a student, another cohort's teacher, the owner and an admin."""

from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

import pytest
from django.db import transaction
from django.urls import URLResolver, get_resolver, reverse

MODULES = sorted(path.stem for path in Path(__file__).parent.glob("expect_*.py"))


@pytest.fixture
def world(admin, teacher, outsider, student_user, cohort, students, competition, work):
    return SimpleNamespace(**locals())


def route_names(resolver, prefix=""):
    for entry in resolver.url_patterns:
        if isinstance(entry, URLResolver):
            yield from route_names(entry, f"{prefix}{entry.namespace}:" if entry.namespace else prefix)
        else:
            yield f"{prefix}{entry.name or entry.pattern}"


def let_in(response):
    assert response.status_code < 500
    assert response.status_code != 405, "the expectation names the wrong method"
    sent_to_sign_in = response.status_code == 302 and response.url.startswith(f"{reverse('account_login')}?next=")
    return not sent_to_sign_in and response.status_code not in (401, 403, 404)


def test_every_route_has_an_expectation(world):
    stated = set()
    for module in MODULES:
        with transaction.atomic():
            stated |= import_module(f"tests.routes.{module}").routes(world).keys()
            transaction.set_rollback(True)
    assert set(route_names(get_resolver())) == stated


@pytest.mark.parametrize("module", MODULES)
def test_each_route_lets_in_exactly_those_expected(module, world, client_of):
    visitors = {
        "anonymous": None,
        "student": world.student_user,
        "outsider": world.outsider,
        "owner": world.teacher,
        "admin": world.admin,
    }
    wrong = {}
    for name, route in import_module(f"tests.routes.{module}").routes(world).items():
        admitted = set()
        for role, user in visitors.items():
            with transaction.atomic():
                if let_in(getattr(client_of(user), route.method)(reverse(name, args=route.args), route.data)):
                    admitted.add(role)
                transaction.set_rollback(True)
        if admitted != route.allowed:
            wrong[name] = {"let in": sorted(admitted), "expected": sorted(route.allowed)}
    assert wrong == {}
