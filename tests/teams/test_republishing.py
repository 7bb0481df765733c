"""Publishing over teams that have since gained a name, an award, an evaluation or a change by hand."""

from dataclasses import replace

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from teambuilder.collection.models import Team
from teambuilder.teams.erasure import forget_student
from teambuilder.teams.exports import exported_plan
from teambuilder.teams.models import Plan
from teambuilder.teams.presenting import team_cards
from teambuilder.teams.publishing import publish_plan, review_plan, withdraw
from tests.teams.making import make_build, make_competition, publish_anyway, run_quickly, seated


@pytest.fixture
def published(plan, teacher, students):
    """Owls are A, B and C, and have no captain. Foxes are D, E and F."""
    draft = seated(plan, teacher, students[:3], students[3:6])
    owls, foxes = review_plan(draft).sheets
    sheets = [replace(owls, name="Owls", captain=None), replace(foxes, name="Foxes")]
    publish_plan(draft, teacher, version=0, sheets=sheets)
    return draft


def real_teams():
    return {
        team.name: ("".join(sorted(seat.student.name[-1] for seat in team.memberships.all())), team.award)
        for team in Team.objects.all()
    }


def test_a_name_and_an_award_stay_with_their_members(published, teacher, students):
    Team.objects.filter(name="Owls").update(award="Gold")
    publish_anyway(seated(published, teacher, students[3:6], [*students[:2], students[6]]), teacher)
    assert real_teams() == {"Owls": ("ABG", "Gold"), "Foxes": ("DEF", "")}


def test_emptying_a_team_does_not_rename_the_next(published, teacher, students):
    publish_anyway(seated(published, teacher, [], students[3:6]), teacher)
    assert real_teams() == {"Foxes": ("DEF", "")}


def test_a_new_team_gets_a_name_that_is_free(plan, teacher, students):
    publish_anyway(seated(plan, teacher, [], students[:3]), teacher)
    publish_anyway(seated(plan, teacher, students[:3], students[3:6]), teacher)
    assert real_teams() == {"Team 2": ("ABC", ""), "Team 1": ("DEF", "")}


@pytest.mark.parametrize("award", [{"award": "Gold"}, {"award_level": "national"}, {"award_grade": "first"}])
def test_an_award_is_neither_lost_nor_handed_to_strangers(published, teacher, students, award):
    Team.objects.filter(name="Owls").update(**award)
    with pytest.raises(ValidationError, match=r"Owls.*award"):
        withdraw(published.publications.get(), teacher)
    with pytest.raises(ValidationError, match=r"Owls.*award"):
        publish_anyway(seated(published, teacher, students[6:9], students[3:6]), teacher)
    assert real_teams()["Owls"] == ("ABC", award.get("award", ""))


def test_a_finished_or_evaluated_competition_is_pointed_out(published, competition, teacher, students):
    competition.marked_finished = True
    competition.save()
    competition.rounds.create(name="Final", deadline=timezone.now(), status="open")
    warnings = " ".join(review_plan(seated(published, teacher, students[:3], students[4:7])).warnings)
    assert "Coding Cup has finished" in warnings
    assert "keep the teams as they were" in warnings


def test_no_captain_stays_no_captain(published):
    assert not any(member.is_captain for member in exported_plan(published, published.build.owner).groups[0].members)


def test_a_download_names_teams_as_the_page_does(published, build, teacher, work):
    other = run_quickly(build, teacher, work).plans.first()
    for plan, names in ((published, ["Owls", "Foxes"]), (other, ["Team 1", "Team 2"])):
        assert (
            [card.name for card in team_cards(plan)[1]]
            == [g.name for g in exported_plan(plan, plan.build.owner).groups]
            == names
        )


def test_emptied_teams_do_not_clear_another_teachers_competition(
    cohort, competition, teacher, outsider, students, work
):
    shared = make_competition(cohort, "Shared")
    run = run_quickly(make_build(teacher, cohort, [competition, shared]), teacher, work)
    shared.cohorts.add(outsider.cohorts.get())
    theirs = shared.teams.create(name="Theirs")
    with pytest.raises(ValidationError, match="not yours"):
        publish_anyway(seated(run.plans.first(), teacher, students[:3], students[3:6], []), teacher)
    assert Team.objects.get() == theirs


def test_a_rule_that_new_records_break_is_named(build, teacher, students, work):
    build.rules.create(kind="tag_count", values={"tag": "novice", "max": 1})
    draft = seated(run_quickly(build, teacher, work).plans.first(), teacher, students[:3], students[3:6])
    for student in students[:2]:
        student.tags = ["novice"]
        student.save()
    assert "Broken rule: every team must have at most 1 member tagged “novice”." in review_plan(draft).warnings


def test_an_erased_students_seat_is_said_to_stay_empty(published, students):
    forget_student(students[0])
    students[0].delete()
    assert "will stay empty" in " ".join(review_plan(Plan.objects.get(pk=published.pk)).warnings)


def test_a_coach_who_has_left_is_not_proposed(published, colleague):
    Team.objects.update(coach=colleague)
    colleague.is_active = False
    colleague.save()
    assert [sheet.coach for sheet in review_plan(published).sheets] == [None, None]
