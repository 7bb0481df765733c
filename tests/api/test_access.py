"""Every operation in the schema, as each kind of caller."""

import pytest
from django.db import connection, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext

from teambuilder.accounts.models import Cohort, School, Student
from teambuilder.collection.models import Activity
from tests.api.calling import NAMES, ROOT, Caller, operations
from tests.api.records import make_records
from tests.evaluations.scenes import in_days


def statuses(caller, ids):
    found = {}
    for method, path in operations():
        address = path.removeprefix(ROOT)
        with transaction.atomic():
            answer = caller.send(method, address.format(id=ids[NAMES[address.split("/")[0]]]))
            transaction.set_rollback(True)
        found[method, address] = answer.status_code
    return found


def is_for_admins(method, address):
    return address.startswith("imports/") or (address.startswith("cohorts/") and method in ("post", "delete"))


def test_each_caller_gets_only_what_the_pages_give_them(ids, teacher, outsider, student_user, admin_api):
    """Where teachers cannot make classes. tests/accounts/test_own_classes.py has a school where they can."""
    School(pk=1, teachers_make_classes=False).save()
    assert set(statuses(Caller(None), ids).values()) == {401}
    assert set(statuses(Caller(student_user), ids).values()) == {403}
    for_admin = statuses(admin_api, ids)
    assert set(for_admin.values()) == {200, 204, 400}
    for (method, address), status in statuses(Caller(teacher), ids).items():
        assert status == (403 if is_for_admins(method, address) else for_admin[method, address]), (method, address)
    for (method, address), status in statuses(Caller(teacher, is_read_only=True), ids).items():
        assert status == (200 if method == "get" and not is_for_admins(method, address) else 403), (method, address)
    for (method, address), status in statuses(Caller(outsider), ids).items():
        if "{id}" in address and not address.startswith("staff/"):
            assert status == (403 if is_for_admins(method, address) else 404), (method, address)


def test_an_outsider_can_neither_list_nor_name_anothers_records(ids, api, outsider):
    stranger, own_cohort = Caller(outsider), outsider.cohorts.get().pk
    for prefix in NAMES.keys() - {"staff", "imports"}:
        assert api.rows(f"{prefix}/"), prefix
        assert [row["id"] for row in stranger.rows(f"{prefix}/")] == [own_cohort] * (prefix == "cohorts"), prefix
    assert stranger.rows(f"profiles/?cohort={ids['cohort']}") == []

    cup = stranger.post("competitions/", {"name": "Own", "cohorts": [own_cohort]})["id"]
    build = stranger.post("builds/", {"cohorts": [own_cohort], "competitions": [cup]})["id"]
    for path, field, body in [
        ("students/", "cohort", {"cohort": ids["cohort"], "number": "9"}),
        ("fields/", "cohort", {"cohort": ids["cohort"], "name": "Mine", "type": "number"}),
        ("values/", "student", {"student": ids["student"], "field": ids["field"], "value": "South"}),
        ("competitions/", "cohorts", {"name": "Cup", "cohorts": [ids["cohort"]]}),
        ("builds/", "cohorts", {"cohorts": [ids["cohort"]], "competitions": [cup]}),
        ("builds/", "competitions", {"cohorts": [own_cohort], "competitions": [ids["competition"]]}),
        ("rules/", "build", {"build": ids["build"], "kind": "entries", "most": 1}),
        ("rules/", "students", {"build": build, "kind": "exclude", "students": [ids["student"]]}),
        ("runs/", "build", {"build": ids["build"]}),
        ("runs/", "from_plan", {"build": build, "from_plan": ids["plan"]}),
        ("publications/", "plan", {"plan": ids["plan"], "version": 0}),
        ("evaluations/", "competition", {"competition": ids["competition"], "deadline": in_days(3)}),
    ]:
        assert list(stranger.refusal("post", path, body)) == [field]


def test_a_session_must_prove_that_the_request_is_its_own(teacher, cohort):
    browser = Client(enforce_csrf_checks=True)
    browser.force_login(teacher)
    csrf = str(browser.get(f"{ROOT}docs/").context["csrf_token"])
    rename = (f"{ROOT}cohorts/{cohort.pk}/", {"name": "Renamed"}, "application/json")
    assert browser.patch(*rename).status_code == 403
    assert browser.patch(*rename, headers={"X-CSRFToken": csrf}).json()["name"] == "Renamed"


def test_a_persons_tokens_share_one_allowance(settings, teacher, admin_api):
    settings.API_REQUESTS_PER_MINUTE = 3
    answers = [Caller(teacher).send("get", "cohorts/") for _ in range(4)]
    assert [answer.status_code for answer in answers] == [200, 200, 200, 429]
    assert 0 < int(answers[-1]["Retry-After"]) <= 60
    assert admin_api.send("get", "cohorts/")["Cache-Control"] == "no-store"
    assert admin_api.rows("cohorts/") == []


@pytest.mark.usefixtures("ids")
def test_a_longer_list_takes_no_more_queries(admin_api, admin, teacher, work):
    def queries():
        admin_api.get("profiles/")
        counts = {}
        for prefix in NAMES:
            with CaptureQueriesContext(connection) as captured:
                admin_api.get(f"{prefix}/")
            counts[prefix] = len(captured)
        return counts

    before, cohort = queries(), Cohort.objects.create(name="Class C")
    cohort.teachers.add(teacher)
    students = Student.objects.bulk_create(Student(cohort=cohort, number=f"{n:04d}") for n in range(1, 9))
    competition = Activity.objects.create(name="Second Cup", team_sizes=[2, 2, 2])
    competition.cohorts.add(cohort)
    make_records(admin, teacher, cohort, students, competition, work)
    assert queries() == before
