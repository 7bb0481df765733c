"""Class teams after publishing: what students see, late changes, export and erasure."""

import json

import pytest
from django.core.exceptions import ValidationError

from teambuilder.accounts.models import Student
from teambuilder.collection import activities
from teambuilder.collection.models import Field, Team
from teambuilder.privacy.erasure import erase_student
from teambuilder.privacy.export import export_student
from teambuilder.teams.mending import late_students, mend_plan
from teambuilder.teams.models import Plan
from teambuilder.teams.names import student_key
from teambuilder.teams.running import checked_inputs
from tests.teams.classes import add_field, class_build, criterion_setting, letters
from tests.teams.making import publish_anyway, run_quickly


@pytest.fixture
def published(teacher, cohort, students, work):
    """The times force the teams ADGJ, BEHK and CFIL."""
    weeks = [["mon-9", "mon-10", "sun-1"], ["tue-14", "tue-15"], ["fri-8", "fri-9"]] * 4
    weeks[3] = ["mon-9", "mon-10", "wed-7"]
    criteria = [
        criterion_setting("meet", add_field(students, "Free", "times", weeks), slots=2, level="very_important"),
        criterion_setting(
            "mix", add_field(students, "Faith", "category", "XXXXXXYYYYYY", is_sensitive=True), level="nice"
        ),
        criterion_setting("avoid", add_field(students, "Not with", "classmates", [[], [students[0].pk]]), level="nice"),
    ]
    plan = run_quickly(class_build(teacher, cohort, *criteria, show_criteria=True), teacher, work).plans.get()
    assert letters(plan) == ["ADGJ", "BEHK", "CFIL"]
    publish_anyway(plan, teacher)
    return plan


def notes(plan):
    return [plan.inputs.names.word(note) for note in plan.run.notes]


def test_a_student_sees_common_times_and_only_criteria_that_are_not_sensitive(published, student_user, client_of):
    page = client_of(student_user).get("/my/").text
    assert "Mon 9–11" in page
    assert "Nobody is with someone they named in “Not with”" in page
    assert not any(secret in page for secret in ("Faith", "Sun 1", "Wed 7", "Pupil B"))
    Field.objects.update(is_sensitive=True)
    page = client_of(student_user).get("/my/").text
    assert not any(secret in page for secret in ("Mon 9", "Not with", "aimed for"))


def test_criteria_are_shown_only_if_the_teacher_allows(published, student_user, client_of):
    published.build.options["show_criteria"] = False
    published.build.save()
    assert "Not with" not in client_of(student_user).get("/my/").text


def test_downloads_hold_no_field(published, teacher, client_of):
    for page in ("export/?format=csv", "print/"):
        text = client_of(teacher).get(f"/plans/{published.pk}/{page}").text
        assert "Pupil A" in text
        assert not any(secret in text for secret in ("Faith", "Not with"))


def test_a_late_student_joins_the_team_that_suits_and_nobody_moves(published, teacher, cohort):
    Team.objects.filter(memberships__student__name="Pupil B").update(name="Owls")
    late = Student.objects.create(cohort=cohort, number="0099", name="Pupil Z")
    Field.objects.get(name="Free").values.create(student=late, value=["tue-14", "tue-15"])
    assert late_students(published) == [late]
    mended = mend_plan(published, [], teacher)
    assert letters(mended) == ["ADGJ", "BEHKZ", "CFIL"]
    assert notes(mended) == ["Pupil Z joins Owls.", "Nobody else moves."]
    assert not late.memberships.exists()
    publish_anyway(mended, teacher)
    assert late.memberships.get().team.name == "Owls"


def test_leavers_move_others_only_to_keep_the_sizes_even(published, teacher, students, client_of):
    one = mend_plan(published, [students[0]], teacher)
    assert letters(one) == ["BEHK", "CFIL", "DGJ"]
    client = client_of(teacher)
    url = client.post(f"/plans/{one.pk}/late-changes/", {"leavers": [students[3].pk]}).url
    two = client.get(url).context["plan"]
    assert sorted(map(len, letters(two))) == [3, 3, 4]
    assert sum("moves from" in note for note in notes(two)) == 1
    assert len(checked_inputs(published.build).problem["students"]) == 10


def test_someone_added_by_hand_keeps_their_team(published, teacher, cohort, students):
    late = Student.objects.create(cohort=cohort, number="0099", name="Pupil Z")
    activities.add_member(students[2].memberships.get().team, late, by=teacher)
    assert late_students(published) == []
    assert letters(mend_plan(published, [students[2]], teacher)) == ["ADGJ", "BEHK", "FILZ"]


def test_with_no_change_nothing_is_stored(published, teacher):
    with pytest.raises(ValidationError, match="Nobody has joined or left"):
        mend_plan(published, [], teacher)
    assert Plan.objects.count() == 1


def test_an_export_never_says_who_named_the_student(published, admin, students):
    held = json.dumps(export_student(admin, students[0]), default=str)
    assert "Essay" in held
    assert not any(secret in held for secret in ("Pupil B", student_key(students[1].pk)))


def test_after_an_erasure_every_page_opens_without_them(published, admin, teacher, students, client_of):
    mended, key = mend_plan(published, [students[5]], teacher), student_key(students[0].pk)
    erase_student(admin, students[0])
    client = client_of(teacher)
    for plan in Plan.objects.filter(pk__in=[published.pk, mended.pk]):
        assert f'"{key}"' not in json.dumps([plan.teams, plan.inputs.problem, plan.inputs.pins, plan.run.notes])
        for url in (plan.get_absolute_url(), f"/plans/{plan.pk}/publish/", f"/plans/{plan.pk}/late-changes/"):
            page = client.get(url)
            assert page.status_code == 200
            assert "Pupil A" not in page.text


def test_teams_too_many_to_list_are_published_as_proposed(teacher, cohort, students, work, client_of, monkeypatch):
    monkeypatch.setattr("teambuilder.teams.views.publishing.TEAMS_LISTED", 1)
    plan = run_quickly(class_build(teacher, cohort), teacher, work).plans.get()
    page = client_of(teacher).get(f"/plans/{plan.pk}/publish/").text
    assert "open its own page once it is published" in page
    assert "name-0" not in page
    client_of(teacher).post(f"/plans/{plan.pk}/publish/", {"version": 0})
    assert list(Team.objects.values_list("name", flat=True)) == ["Team 1", "Team 2", "Team 3"]
