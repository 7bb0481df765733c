"""Published teams are one truth: what is changed by hand shows in the plan, its downloads and its mail."""

import csv

import pytest
from django.core import mail

from teambuilder.accounts.models import Cohort, Student
from teambuilder.collection import activities
from teambuilder.collection.models import Membership, Team
from teambuilder.teams import editing
from teambuilder.teams.editing import Position, StalePlan
from teambuilder.teams.models import Plan, Publication
from teambuilder.teams.names import student_key
from teambuilder.teams.publishing import review_plan
from tests.teams.making import publish_anyway, seated


@pytest.fixture
def draft(plan, teacher, students):
    draft = seated(plan, teacher, students[:3], students[3:6])
    publish_anyway(draft, teacher)
    return draft


@pytest.fixture
def client(client_of, teacher):
    return client_of(teacher)


@pytest.fixture
def joiner(cohort, run):
    return Student.objects.create(cohort=cohort, number="0099", name="Pupil Z", email="z@example.org")


def letters(names):
    return "".join(sorted(name[-1] for name in names))


def real_teams():
    return {team.name: letters(seat.student.name for seat in team.memberships.all()) for team in Team.objects.all()}


def downloaded(client, plan, query=""):
    text = client.get(f"/plans/{plan.pk}/export/?format=csv{query}").content.decode("utf-8-sig")
    rows = list(csv.DictReader(text.splitlines()))
    return {team: letters(row["Name"] for row in rows if row["Team"] == team) for team in {row["Team"] for row in rows}}


def shown(client, url):
    context = client.get(url).context
    teams = {card.name: [*card.members, *card.added] for card in context["rows"].page}
    teams |= {sheet.name: members for sheet, members in context["added_teams"]}
    return {name: letters(person.name for person in members) for name, members in teams.items() if members}


def move(student, name, teacher):
    Membership.objects.filter(student=student).delete()
    activities.add_member(Team.objects.get(name=name), student, by=teacher)


@pytest.mark.parametrize("stored_by_first_release", [False, True])
def test_every_kind_of_change_shows_everywhere(
    draft, client, teacher, students, joiner, competition, stored_by_first_release
):
    if stored_by_first_release:
        Publication.objects.update(teams=[])
    move(students[0], "Team 2", teacher)
    move(students[7], "Team 1", teacher)
    move(joiner, "Team 1", teacher)
    activities.save_team(Team(activity=competition, name="Larks"), by=teacher)
    move(students[4], "Larks", teacher)
    Team.objects.filter(name="Team 2").update(name="Foxes")
    truth = {"Team 1": "BCHZ", "Foxes": "ADF", "Larks": "E"}
    assert real_teams() == downloaded(client, draft) == truth
    assert shown(client, f"/plans/{draft.pk}/") == shown(client, draft.get_absolute_url()) == truth
    assert "Pupil Z" in client.get(f"/plans/{draft.pk}/print/").text
    assert "Changed since publishing" not in client.get(draft.get_absolute_url()).text
    assert "Pupil Z" in client.get(f"/plans/{draft.pk}/publish/").text


def test_a_found_plan_shows_the_real_teams_but_is_stored_as_found(plan, client, teacher, joiner):
    found = [list(team["members"]) for team in plan.teams]
    publish_anyway(plan, teacher)
    first, second = Team.objects.all()
    move(first.memberships.first().student, second.name, teacher)
    move(joiner, first.name, teacher)
    assert downloaded(client, plan) == shown(client, plan.get_absolute_url()) == real_teams()
    assert [team["members"] for team in Plan.objects.get(pk=plan.pk).teams] == found
    editor = client.post(f"/plans/{plan.pk}/adjust/").url
    assert shown(client, editor) == real_teams()


def test_an_amendment_keeps_changes_by_hand_and_its_mail_names_them(draft, client, teacher, students, joiner, settings):
    settings.MAIL_ENABLED = True
    editing.place(draft, Position(0, student_key(students[0].pk)), Position(1), version=0, by=teacher)
    move(students[3], "Team 1", teacher)
    move(joiner, "Team 2", teacher)
    assert shown(client, f"/plans/{draft.pk}/") == {"Team 1": "BCD", "Team 2": "AEFZ"}
    assert downloaded(client, draft, "&published=1") == real_teams() == {"Team 1": "ABCD", "Team 2": "EFZ"}
    publish_anyway(Plan.objects.get(pk=draft.pk), teacher, notify=True)
    assert real_teams() == {"Team 1": "BCD", "Team 2": "AEFZ"}
    assert "Pupil Z" in next(message.body for message in mail.outbox if message.to == [students[0].email])


def test_an_editor_opened_before_a_change_by_hand_is_stale(draft, teacher, students):
    move(students[0], "Team 2", teacher)
    with pytest.raises(StalePlan):
        editing.place(draft, Position(0, student_key(students[1].pk)), Position(1), version=0, by=teacher)


def test_a_deleted_team_is_empty_in_the_plan(draft, client):
    Team.objects.filter(name="Team 1").delete()
    assert downloaded(client, draft) == shown(client, f"/plans/{draft.pk}/") == {"Team 2": "DEF"}


def test_another_plan_replaces_changes_by_hand_only_after_a_warning(draft, teacher, joiner):
    move(joiner, "Team 1", teacher)
    assert "Pupil Z" in review_plan(Plan.objects.get(pk=draft.origin_id)).warnings[-1]


def test_a_member_from_a_cohort_that_is_not_yours_is_not_named(draft, client, competition, admin):
    guest = Student.objects.create(cohort=Cohort.objects.create(name="Guests"), number="1", name="Guest Q")
    competition.cohorts.add(guest.cohort)
    move(guest, "Team 1", admin)
    for page in ("", "export/?format=csv", "print/"):
        text = client.get(f"/plans/{draft.pk}/{page}").text
        assert "Guest Q" not in text
        assert "A student of another cohort" in text
