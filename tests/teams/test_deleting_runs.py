from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils import timezone

from teambuilder.accounts.models import AuditEntry, School
from teambuilder.api.tokens import make_token
from teambuilder.jobs.models import Job
from teambuilder.teams.deleting_runs import delete_old_runs, delete_run
from teambuilder.teams.models import Inputs, Plan, Publication, Run
from tests.teams.making import publish_anyway

LONG_AGO = timezone.now() - timedelta(days=31)


def test_a_run_goes_with_all_that_it_stored(run, teacher, client_of):
    client, url = client_of(teacher), reverse("teams:run_delete", args=[run.pk])
    assert url in client.get(run.build.get_absolute_url()).text
    assert "Deleted the run" in client.post(url, follow=True).text
    assert [model.objects.count() for model in (Run, Inputs, Plan, Job)] == [0, 0, 0, 0]
    assert AuditEntry.objects.first().summary.startswith("Deleted a run")


def test_the_api_deletes_a_run_once_it_has_ended(run, teacher, client):
    url, headers = f"/api/v1/runs/{run.pk}/", {"Authorization": f"Bearer {make_token(teacher, 'Script', days=1)}"}
    Run.objects.update(status="active")
    with pytest.raises(ValidationError, match="Stop it first"):
        delete_run(run, teacher)
    Run.objects.update(status="feasible")
    assert [client.delete(url, headers=headers).status_code for _twice in range(2)] == [204, 404]


def test_a_published_run_is_kept_until_long_after_it_is_withdrawn(plan, teacher):
    publish_anyway(plan, teacher)
    with pytest.raises(ValidationError, match="published"):
        delete_run(plan.run, teacher)
    School(pk=1, days_to_keep_runs=30).save()
    Run.objects.update(created_at=LONG_AGO)
    Plan.objects.update(edited_at=LONG_AGO)
    for ended_at, is_kept in [(None, True), (timezone.now(), True), (LONG_AGO, False)]:
        Publication.objects.update(ended_at=ended_at)
        delete_old_runs()
        assert Run.objects.exists() == is_kept


def test_an_old_run_goes_only_when_the_school_says_so_and_nobody_works_on_it(run):
    Run.objects.update(created_at=LONG_AGO)
    for days, edited_at, is_kept in [(None, LONG_AGO, True), (30, timezone.now(), True), (30, LONG_AGO, False)]:
        School(pk=1, days_to_keep_runs=days).save()
        Plan.objects.update(edited_at=edited_at)
        delete_old_runs()
        assert Run.objects.exists() == is_kept
