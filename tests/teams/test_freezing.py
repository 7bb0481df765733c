"""A build and the records, as a problem."""

from datetime import date

import pytest
from django.core.exceptions import ValidationError

from teambuilder.accounts.models import Cohort, School, Student
from teambuilder.collection.models import Membership, SignUp, StatedValue, Team
from teambuilder.teams.kinds.sizes import even_sizes, teams_of_about
from teambuilder.teams.names import competition_key, student_key
from teambuilder.teams.running import checked_inputs
from tests.teams.making import make_build, make_competition, run_quickly


def keys(students):
    return [student_key(student.pk) for student in students]


def rules_from(build, origin):
    inputs = checked_inputs(build)
    return [rule for rule, source in zip(inputs.problem["rules"], inputs.origins, strict=True) if source == origin]


def record_team(competition, students):
    team = Team.objects.create(activity=competition, name="Old")
    Membership.objects.bulk_create(Membership(team=team, student=student) for student in students)


def test_27_students_in_8_teams_gives_sizes_3_and_4():
    assert even_sizes(27, 8) == [4, 4, 4, 3, 3, 3, 3, 3]


@pytest.mark.parametrize(
    ("students", "size", "teams"), [(27, 4, 7), (27, 3, 9), (5, 4, 1), (7, 4, 2), (3, 10, 1), (4, 1, 4)]
)
def test_the_number_of_teams_brings_their_size_nearest(students, size, teams):
    assert teams_of_about(students, size) == teams


def test_place_everyone_seats_each_eligible_student_once(build, students, competition, teacher, work):
    SignUp.objects.create(activity=competition, student=students[0], wants_in=False)
    build.options = {"place_everyone": True, "team_size": 4}
    for plan in run_quickly(build, teacher, work).plans.all():
        assert [len(team["members"]) for team in plan.teams] == [4, 4, 3]
        assert plan.members == set(keys(students[1:]))


def test_eligibility_needs_a_match_in_each_filter(build, students):
    Student.objects.filter(pk__in=[s.pk for s in students[:8]]).update(major="Maths")
    Student.objects.filter(pk__in=[s.pk for s in students[1:]]).update(tags=["club", "other"])
    build.options = {"majors": ["Maths", "Law"], "tags": ["club"]}
    assert rules_from(build, "eligibility") == [{"rule": "exclude", "students": keys([students[0], *students[8:]])}]


def test_a_build_can_be_limited_to_those_who_signed_up(build, students, competition):
    SignUp.objects.bulk_create(SignUp(activity=competition, student=s, wants_in=s != students[0]) for s in students[:8])
    assert rules_from(build, "no_sign_up") == []
    build.options = {"signed_up_only": True}
    assert rules_from(build, "opted_out")[0]["students"] == keys(students[:1])
    assert rules_from(build, "no_sign_up")[0]["students"] == keys(students[8:])


def test_overlapping_dates_clash_inside_and_outside_the_build(teacher, cohort, students):
    first = make_competition(cohort, "A", starts_on=date(2090, 3, 1), ends_on=date(2090, 3, 5))
    touching = make_competition(cohort, "B", starts_on=date(2090, 3, 5))
    later = make_competition(cohort, "C", starts_on=date(2090, 3, 6), ends_on=date(2090, 3, 9))
    record_team(make_competition(cohort, "Outside", ends_on=date(2090, 3, 8)), students[:2])
    build = make_build(teacher, cohort, [first, touching, later])
    assert [rule["competitions"] for rule in rules_from(build, "dates")] == [
        [competition_key(first.pk), competition_key(touching.pk)]
    ]
    assert rules_from(build, "busy") == [
        {"rule": "exclude", "students": keys(students[:2]), "competition": competition_key(later.pk)}
    ]


def test_no_repeat_teammates_ignores_the_teams_being_rebuilt(build, cohort, students, competition):
    record_team(make_competition(cohort, "Last year", marked_finished=True), students[:3])
    record_team(competition, students[3:6])
    build.options = {"no_repeats": True}
    assert rules_from(build, "repeat") == [{"rule": "apart", "students": keys(students[:3])}]


def test_one_person_on_two_rosters_is_a_candidate_once(build, students):
    other = Cohort.objects.create(name="Club")
    twin = Student.objects.create(cohort=other, number="x", email=students[0].email.upper())
    Student.objects.create(cohort=other, number=students[1].number, name="Someone else")
    build.cohorts.add(other)
    assert rules_from(build, "twice") == [{"rule": "exclude", "students": keys([twin])}]


def test_weights_become_shares(build):
    build.options = {"weight_theory": 10, "weight_practice": 0, "weight_leadership": 1, "weight_cooperation": 3}
    shares = {"theory": 0.5, "practice": 0, "experience": 0.25, "energy": 0.25, "leadership": 0.25, "cooperation": 0.75}
    assert checked_inputs(build).problem["weights"] == shares


def test_too_little_energy_is_said_before_the_run_with_the_numbers(build, students, client_of, teacher):
    year = School.current().academic_year()
    for student in students[5:]:
        StatedValue.objects.create(student=student, attribute="energy", kind="override", value=0.1, academic_year=year)
    with pytest.raises(ValidationError, match=r"6 seats.*only 5 students"):
        checked_inputs(build)
    page = client_of(teacher).post(f"{build.get_absolute_url()}start/", follow=True).text
    assert "only 5 students" in page
    assert "competition:" not in page
    assert not build.runs.exists()


def test_all_eight_rules_reach_the_problem_and_hold(teacher, cohort, students, competition, work, client_of):
    second = make_competition(cohort, "Maths Cup")
    build, ids = make_build(teacher, cohort, [competition, second]), [student.pk for student in students]
    Student.objects.filter(pk__in=ids[:8]).update(tags=["speaker"])
    Student.objects.filter(pk__in=ids[9:]).update(year="1")
    asked = {
        "together": {"students": ids[:2]},
        "apart": {"students": ids[2:4]},
        "lock": {"students": ids[:1], "competition": competition.pk, "team": 2},
        "exclude": {"students": ids[4:5]},
        "entries": {"most": 1},
        "clash": {"competitions": [competition.pk, second.pk]},
        "tag_count": {"tag": "speaker", "least": 1},
        "not_alone": {"tag": "year: 1"},
    }
    client = client_of(teacher)
    for kind, data in asked.items():
        assert client.post(f"{build.get_absolute_url()}rules/new/{kind}/", data).status_code == 302
    page = client.get(build.get_absolute_url()).text
    assert "Pupil A and Pupil B must be together" in page
    assert "Pupil A is locked to team 2 of Coding Cup" in page
    run = run_quickly(build, teacher, work)
    assert [rule["rule"] for rule in run.inputs.problem["rules"]] == list(asked)
    assert run.has_plans
    for plan in run.plans.all():
        assert set(keys(students[:2])) <= set(plan.teams[1]["members"])
        assert len(plan.members - set(keys(students[4:5]))) == 9


def test_a_wish_is_shown_until_it_is_a_rule(build, students, competition, teacher, client_of):
    SignUp.objects.create(activity=competition, student=students[0], wants_in=True, would_avoid=students[1])
    client, url = client_of(teacher), build.get_absolute_url()
    assert "Pupil A named Pupil B" in client.get(url).text
    page = client.post(f"{url}rules/new/apart/", {"students": [students[0].pk, students[1].pk]}, follow=True).text
    assert "Pupil A named Pupil B" not in page
    assert "Pupil A and Pupil B must be apart" in page
