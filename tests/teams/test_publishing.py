"""Publishing, amending and withdrawing."""

from dataclasses import replace

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from teambuilder.accounts.models import AuditEntry
from teambuilder.attributes.profiles import current_profiles
from teambuilder.collection.models import Membership, Rating, SignUp, StatedValue, Team
from teambuilder.teams import editing
from teambuilder.teams.editing import Position, StalePlan
from teambuilder.teams.models import Publication
from teambuilder.teams.names import student_key
from teambuilder.teams.publishing import NeedsConfirming, publish_plan, review_plan, withdraw
from tests.teams.making import make_build, make_competition, publish_anyway, run_quickly, seated


@pytest.fixture
def draft(plan, teacher, students):
    return seated(plan, teacher, students[:3], students[3:6])


def energies(cohort):
    return [profile.energy for profile in current_profiles([cohort])]


def test_publishing_makes_teams_charges_energy_and_records_who(draft, teacher, cohort, students):
    publication = publish_plan(draft, teacher, version=0)
    assert [(team.name, team.coach) for team in Team.objects.all()] == [("Team 1", teacher), ("Team 2", teacher)]
    assert energies(cohort) == [0.75] * 6 + [1] * 6
    leaders = StatedValue.objects.filter(attribute="leadership", student__in=students[:3])
    assert Team.objects.first().memberships.get(is_captain=True).student == leaders.latest("value").student
    assert publication.published_by == AuditEntry.objects.get(action="publish").actor == teacher


def test_publishing_twice_is_harmless(draft, teacher, cohort):
    assert publish_plan(draft, teacher, version=0) == publish_plan(draft, teacher, version=0)
    assert (Team.objects.count(), Publication.objects.count(), energies(cohort)[0]) == (2, 1, 0.75)


def test_rebuilding_does_not_charge_energy_twice(draft, build, teacher, cohort, students, work):
    publish_plan(draft, teacher, version=0)
    run = run_quickly(build, teacher, work)
    assert {student["energy"] for student in run.inputs.problem["students"]} == {1}
    again = seated(run.plans.first(), teacher, students[:3], students[6:9])
    with pytest.raises(NeedsConfirming, match=r"replaces the teams of Coding Cup that Teacher published.*joining: 3"):
        publish_plan(again, teacher, version=0)
    publish_anyway(again, teacher)
    assert energies(cohort) == [0.75] * 3 + [1] * 3 + [0.75] * 3 + [1] * 3
    assert Publication.objects.standing().get().plan == again


def test_amending_keeps_the_teams_and_tells_only_those_affected(draft, teacher, students, settings, mailoutbox):
    settings.MAIL_ENABLED = True
    sheets = review_plan(draft).sheets
    publish_plan(draft, teacher, version=0, sheets=[replace(sheets[0], name="Owls"), sheets[1]], notify=True)
    assert len(mailoutbox) == 6
    mailoutbox.clear()
    teams = list(Team.objects.values_list("pk", "name"))
    editing.place(
        draft,
        Position(0, student_key(students[0].pk)),
        Position(None, student_key(students[6].pk)),
        version=0,
        by=teacher,
    )
    publish_anyway(draft, teacher, notify=True)
    assert list(Team.objects.values_list("pk", "name")) == teams
    told = {message.to[0]: message.body for message in mailoutbox}
    assert set(told) == {students[index].email for index in (0, 1, 2, 6)}
    assert "no longer in a team" in told[students[0].email]
    assert "You are in Owls for Coding Cup" in told[students[6].email]


def test_withdrawing_gives_energy_back_and_can_be_repeated(draft, teacher, cohort):
    publication = publish_plan(draft, teacher, version=0)
    withdraw(publication, teacher)
    assert (Team.objects.count(), set(energies(cohort))) == (0, {1})
    publish_plan(draft, teacher, version=0)
    withdraw(publication, teacher)
    assert Team.objects.count() == 2


def test_rated_teams_are_not_withdrawn(draft, teacher, students):
    publication = publish_plan(draft, teacher, version=0)
    Rating.objects.create(team=Team.objects.last(), student=students[3], leadership=3, cooperation=3)
    with pytest.raises(ValidationError, match="have been evaluated"):
        withdraw(publication, teacher)
    assert Membership.objects.count() == 6


def test_energy_taken_by_another_build_is_never_overdrawn_silently(draft, teacher, cohort, students, work):
    token = review_plan(draft).token
    other = make_build(teacher, cohort, [make_competition(cohort, "Marathon", energy=0.9, team_sizes=[1])])
    publish_plan(seated(run_quickly(other, teacher, work).plans.first(), teacher, students[:1]), teacher, version=0)
    with pytest.raises(NeedsConfirming) as refusal:
        publish_plan(draft, teacher, version=0, confirmed=token)
    assert refusal.value.messages == [
        "Pupil A has 0.10 energy left this year, and these teams would take 0.25.",
        "Since this run, the records or other teams of 1 student have changed: Pupil A.",
    ]
    assert Team.objects.count() == 1


def test_a_member_who_has_opted_out_since_is_named(draft, competition, students):
    SignUp.objects.create(activity=competition, student=students[1], wants_in=False)
    assert "Broken rule: Pupil B is excluded from Coding Cup (opted out)." in review_plan(draft).warnings


def test_a_short_team_needs_confirming_on_the_page(draft, teacher, students, client_of):
    editing.place(draft, Position(0, student_key(students[0].pk)), Position(), version=0, by=teacher)
    client, url = client_of(teacher), reverse("teams:publish", args=[draft.pk])
    data = {"version": 1, "name-0": "A", "name-1": "B", "captain-1": students[4].pk}
    page = client.post(url, data)
    assert "should have 3 members, and has 2" in page.text
    assert not Team.objects.exists()
    client.post(url, data | {"confirmed": page.context["review"].token})
    assert Membership.objects.get(is_captain=True).student == students[4]


def test_a_plan_that_changed_since_it_was_seen_is_not_published(draft, teacher):
    editing.set_lock(draft, Position(0), locked=True, version=0, by=teacher)
    with pytest.raises(StalePlan):
        publish_plan(draft, teacher, version=0)


def test_bad_names_coaches_and_captains_are_refused(draft, teacher, students, student_user):
    first, second = review_plan(draft).sheets
    faults = {
        "name of its own": {"name": "team 2"},
        "captain": {"captain": students[9].pk},
        "coach": {"coach": student_user.pk},
    }
    for message, change in faults.items():
        with pytest.raises(ValidationError, match=message):
            publish_plan(draft, teacher, version=0, sheets=[replace(first, **change), second])
    assert not Team.objects.exists()


def test_a_deleted_competition_cannot_be_published_for(draft, teacher, competition):
    competition.delete()
    with pytest.raises(ValidationError, match="has been deleted"):
        publish_anyway(draft, teacher)


def test_students_see_a_plan_only_once_it_is_published(draft, teacher, student_user, client_of):
    assert "Pupil B" not in client_of(student_user).get("/", follow=True).text
    publish_plan(draft, teacher, version=0)
    assert "Pupil B" in client_of(student_user).get("/", follow=True).text


def test_the_build_says_when_published_members_cannot_sign_in(draft, build, teacher, client_of):
    assert "no way to sign in" not in client_of(teacher).get(build.get_absolute_url()).text
    publish_plan(draft, teacher, version=0)
    assert "6 students in Class A have no way to sign in" in client_of(teacher).get(build.get_absolute_url()).text
