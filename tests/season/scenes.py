"""Competitions and teams for the season's tests."""

from datetime import date, timedelta

from django.db import connection
from django.test.utils import CaptureQueriesContext

from teambuilder.accounts.models import School
from teambuilder.collection.models import Activity, Membership, Team
from teambuilder.teams.models import TeamStrength


def contest(name, *cohorts, day=0, years_ago=0, **fields):
    """It lasts three days, from this day of the academic year."""
    start = date(School.current().academic_year() - years_ago, 9, 1) + timedelta(day)
    competition = Activity.objects.create(name=name, starts_on=start, ends_on=start + timedelta(2), **fields)
    competition.cohorts.add(*cohorts)
    return competition


def team(competition, members=(), *, strength=None, name="Team", **fields):
    made = Team.objects.create(activity=competition, name=name, **fields)
    Membership.objects.bulk_create(Membership(team=made, student=member) for member in members)
    if strength is not None:
        TeamStrength.objects.create(team=made, per_seat=strength / 2, relative=strength)
    return made


def count_queries(client, url):
    client.get(url)
    with CaptureQueriesContext(connection) as queries:
        assert client.get(url).status_code == 200
    return len(queries)
