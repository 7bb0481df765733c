"""A build can be deleted at any moment of another request for it."""

import pytest
from django.db import connection

from teambuilder.accounts.models import AuditEntry
from teambuilder.jobs.models import Job
from teambuilder.teams.building import delete_build
from teambuilder.teams.models import Build

pytestmark = pytest.mark.django_db(transaction=True)


class DeleteBeforeQuery:
    """Deletes the build just before the request's nth query outside a transaction, as a colleague's request could."""

    def __init__(self, build, number):
        self.build, self.left = build, number

    def __call__(self, execute, *query):
        if not connection.in_atomic_block and query[0].startswith("SELECT"):
            self.left -= 1
            if self.left == 0:
                delete_build(Build.objects.get(pk=self.build.pk), self.build.owner)
        return execute(*query)


def test_deleting_at_any_moment_of_starting_gives_no_server_error(build, teacher, client_of):
    client, number = client_of(teacher), 0
    cohorts, activities = list(build.cohorts.all()), list(build.activities.all())
    while True:
        number += 1
        doomed = Build.objects.create(kind="competition", name="Doomed", owner=teacher)
        doomed.cohorts.set(cohorts)
        doomed.activities.set(activities)
        deleter = DeleteBeforeQuery(doomed, number)
        with connection.execute_wrapper(deleter):
            status = client.post(f"/builds/{doomed.pk}/start/", follow=True).status_code
        if deleter.left > 0:
            break
        assert status in (200, 404)
        assert not Job.objects.exists()
    assert number > 10


def test_changes_to_builds_are_audited(build, teacher, client_of):
    client_of(teacher).post(f"/builds/{build.pk}/copy/")
    client_of(teacher).post(f"/builds/{build.pk}/delete/")
    entries = AuditEntry.objects.filter(actor=teacher).values_list("summary", flat=True)
    assert list(entries) == ["Deleted the build “Autumn”", "Copied the build “Autumn”"]
