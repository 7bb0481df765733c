from datetime import date

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse
from django.utils import timezone

from teambuilder.accounts.models import Cohort, Student
from teambuilder.collection import activities
from teambuilder.collection.forms.competitions import format_sizes, parse_sizes
from teambuilder.collection.models import Activity, Rating, SignUp, Team
from teambuilder.evaluations.models import Round

NEW = "/competitions/new/"


@pytest.fixture
def team(competition):
    return Team.objects.create(activity=competition, name="Owls")


@pytest.mark.parametrize(
    ("given", "sizes"),
    [
        ({"team_count": 3, "team_size": 5}, [5, 5, 5]),
        ({"team_count": 3, "team_size": 5, "sizes": "5, 4"}, [5, 4]),
        ({}, []),
    ],
)
def test_a_name_is_enough(given, sizes, cohort, teacher, client_of):
    client = client_of(teacher)
    assert client.get(NEW).context["form"]["cohorts"].value() == [cohort.pk]
    response = client.post(NEW, {"name": "Cup", "cohorts": cohort.pk, **given})
    made = Activity.objects.get()
    assert (response.url, made.team_sizes, made.owner) == (made.get_absolute_url(), sizes, teacher)
    assert (made.theory, made.field, list(made.cohorts.all())) == (0.4, "computer-science", [cohort])


def test_the_empty_form_shows_the_models_defaults(cohort, teacher, client_of):
    form = client_of(teacher).get(NEW).context["form"]
    names = ["field", "organiser", "entry", "history", "theory", "practice", "experience", "energy"]
    assert [form[name].value() for name in names] == [getattr(Activity(), name) for name in names]


@pytest.mark.parametrize(
    ("text", "sizes"),
    [
        ("5 5;4", [5, 5, 4]),
        ("2x5, 4", [5, 5, 4]),
        ("2 Teams of 3, 1 team of 2", [3, 3, 2]),
        ("10 of 2,3", [2] * 10 + [3]),
    ],
)
def test_differing_sizes_are_read_and_written_back(text, sizes):
    assert parse_sizes(text) == parse_sizes(format_sizes(sizes)) == sizes


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"team_count": 3}, "Give both numbers"),
        ({"team_count": 20000, "team_size": 2}, "40,000 seats; the most is 20,000"),
        ({"sizes": "999999999 of 999999999"}, "the most is 20,000"),
        ({"sizes": "5, four"}, "“four” is not a team size"),
        ({"sizes": "4.5"}, "is not a team size"),
        ({"sizes": "-4"}, "is not a team size"),
        ({"sizes": "5, 0"}, "at least 1"),
        ({"starts_on": "2026-05-02", "ends_on": "2026-05-01"}, "cannot end before it starts"),
        ({"starts_on": "0026-05-02"}, "26 is not a likely year"),
        ({"field": "alchemy"}, "Select a valid choice"),
        ({"energy": 25}, "less than or equal to 1"),
        ({"name": "a\0b"}, "Null characters"),
    ],
)
def test_bad_input_is_explained_and_nothing_is_saved(given, message, cohort, teacher, client_of):
    assert message in client_of(teacher).post(NEW, {"name": "Cup", "cohorts": cohort.pk} | given).text
    assert not Activity.objects.exists()


@pytest.mark.parametrize(
    "fault",
    [{"field": "alchemy"}, {"theory": float("nan")}]
    + [{"team_sizes": sizes} for sizes in ("5", [True], [2.0], [0], [20_001], {"a": 1}, None)],
)
def test_the_service_validates_without_a_form(fault, cohort, teacher):
    with pytest.raises(ValidationError) as raised:
        activities.save_activity(Activity(name="Cup", **fault), cohorts=[cohort], by=teacher)
    assert raised.value.message_dict.keys() == fault.keys()


@pytest.mark.parametrize(
    "target", ["/cohorts/?a=1", "//example.org/", "https://example.org/", "/\\example.org", "x", "/\n"]
)
def test_only_a_safe_next_is_followed(target, cohort, teacher, client_of):
    response = client_of(teacher).post(NEW, {"name": "Cup", "cohorts": cohort.pk}, query_params={"next": target})
    assert response.url == (target if target == "/cohorts/?a=1" else Activity.objects.get().get_absolute_url())


def test_the_cohort_is_preselected_from_the_address(cohort, admin, outsider, client_of):
    def preselected(user, **query):
        return client_of(user).get(NEW, query).context["form"]["cohorts"].value()

    assert (preselected(admin), preselected(admin, cohort=cohort.pk)) == ([], [cohort.pk])
    assert preselected(outsider, cohort=cohort.pk) == [outsider.cohorts.get().pk]


def test_a_teacher_uses_only_their_own_cohorts(cohort, competition, outsider):
    with pytest.raises(ValidationError, match="only the cohorts that you teach"):
        activities.save_activity(Activity(name="Cup"), cohorts=[cohort], by=outsider)
    with pytest.raises(PermissionDenied):
        activities.save_activity(competition, cohorts=outsider.cohorts.all(), by=outsider)


def test_dropping_a_cohort_cannot_show_its_students_to_others(cohort, competition, team, students, admin):
    other = Cohort.objects.create(name="Other")
    guest = Student.objects.create(cohort=other, number="1")
    competition.cohorts.add(other)
    activities.add_member(team, guest, by=admin)
    SignUp.objects.create(activity=competition, student=guest, wants_in=True)
    SignUp.objects.create(activity=competition, student=students[0], wants_in=True, would_avoid=guest)
    with pytest.raises(ValidationError, match="Other must stay"):
        activities.save_activity(competition, cohorts=[cohort], by=admin)
    activities.remove_member(team, guest, by=admin)
    activities.save_activity(competition, cohorts=[cohort], by=admin)
    assert list(competition.sign_ups.values_list("student", "would_avoid")) == [(students[0].pk, None)]


@pytest.mark.parametrize("sizes", [[], [3, 3], [5, 4, 4, 4, 4, 5]])
def test_saving_the_edit_form_untouched_changes_nothing(sizes, competition, teacher, client_of):
    Activity.objects.update(team_sizes=sizes, theory=0, field="law", starts_on=date(2026, 1, 2), sign_up_open=True)
    before, client = Activity.objects.values().get(), client_of(teacher)
    url = reverse("collection:competition_edit", args=[competition.pk])
    data = {field.name: field.value() for field in client.get(url).context["form"] if field.value() is not None}
    assert client.post(url, data).status_code == 302
    assert Activity.objects.values().get() == before


@pytest.mark.parametrize(
    ("name", "following"),
    [
        ("Cup 2024", "Cup 2025"),
        ("Cup 2024/25", "Cup 2025/26"),
        ("2024–2025", "2025–2026"),
        ("Cup", "Cup (next edition)"),
    ],
)
def test_the_next_edition_is_a_year_on(name, following):
    earlier = Activity(name=name, starts_on=date(2024, 2, 29), marked_finished=True, energy=0.6, team_sizes=[4])
    copy = activities.next_edition(earlier)
    assert (copy.name, copy.starts_on, copy.ends_on) == (following, date(2025, 2, 28), None)
    assert (copy.marked_finished, copy.energy, copy.team_sizes) == (False, 0.6, [4])


def test_the_next_edition_is_a_new_competition_with_no_teams(competition, team, cohort, teacher, client_of):
    url = reverse("collection:competition_next", args=[competition.pk])
    client_of(teacher).post(url, {"name": "Cup II", "cohorts": cohort.pk})
    assert [(each.name, each.teams.count()) for each in Activity.objects.all()] == [("Coding Cup", 1), ("Cup II", 0)]


def test_the_sign_up_switch(competition, teacher, client_of):
    def switch(data):
        client_of(teacher).post(reverse("collection:sign_up_switch", args=[competition.pk]), data)
        return Activity.objects.get().sign_up_open

    assert (switch({"open": "on"}), switch({})) == (True, False)
    Activity.objects.update(marked_finished=True)
    assert not switch({"open": "on"})


def test_a_student_is_in_one_team_per_competition_and_from_its_cohorts(competition, team, students, admin, client_of):
    second = Team.objects.create(activity=competition, name="Larks")
    stranger = Student.objects.create(cohort=Cohort.objects.create(name="Other"), number="1")

    def press(team, **button):
        return client_of(admin).post(reverse("collection:team_members", args=[team.pk]), button, follow=True).text

    press(team, add=students[0].pk)
    press(team, add=students[1].pk)
    assert "already in Owls" in press(second, add=students[0].pk)
    assert "not in one of the cohorts" in press(second, add=stranger.pk)
    assert "not in this team" in press(second, captain=students[0].pk)
    press(team, captain=students[0].pk)
    press(team, captain=students[1].pk)
    assert [(seat.student, seat.is_captain) for seat in team.memberships.all()] == [
        (students[1], True),
        (students[0], False),
    ]
    assert not second.memberships.exists()


def test_a_team_gets_a_coach_and_an_award(competition, teacher, outsider, student_user, client_of):
    client, url = client_of(teacher), reverse("collection:team_new", args=[competition.pk])
    assert "coach" in client.post(url, {"name": "Owls", "coach": student_user.pk}).context["form"].errors
    client.post(url, {"name": "Owls", "coach": outsider.pk, "award": "Gold"})
    assert [(team.coached_by, team.award) for team in competition.teams.all()] == [("Outsider", "Gold")]


def test_ratings_outlive_a_membership_and_protect_their_team(competition, team, students, teacher, client_of):
    activities.add_member(team, students[0], by=teacher)
    Rating.objects.create(team=team, student=students[0], leadership=3, cooperation=3)
    activities.remove_member(team, students[0], by=teacher)
    client = client_of(teacher)
    for name, row in ("collection:team_delete", team), ("collection:competition_delete", competition):
        for send in client.get, client.post:
            assert "depend on it: 1 rating." in send(reverse(name, args=[row.pk])).text
    assert (Rating.objects.count(), Team.objects.count(), team.memberships.count()) == (1, 1, 0)


def test_a_team_that_is_being_evaluated_cannot_be_deleted(competition, team, teacher):
    round_ = Round.objects.create(activity=competition, name="After the cup", deadline=timezone.now())
    round_.teams.create(source=team, name=team.name)
    with pytest.raises(ValidationError, match="depend on it: an evaluation round"):
        activities.delete_team(team, by=teacher)


def test_deleting_asks_first_and_says_what_goes(competition, team, students, teacher, client_of):
    for student in students[:2]:
        activities.add_member(team, student, by=teacher)
    client, url = client_of(teacher), reverse("collection:competition_delete", args=[competition.pk])
    assert sorted(client.get(url).context["lost"]) == ["1 team", "2 memberships"]
    assert Activity.objects.exists()
    client.post(url)
    assert (Activity.objects.count(), Student.objects.count()) == (0, 12)


def test_competitions_added_from_the_build_form_come_back_ticked(cohort, students, teacher, client_of):
    client, address = client_of(teacher), f"/builds/new/?kind=competition&cohort={cohort.pk}"
    for name in ("Cup", "League"):
        address = client.post(NEW, {"name": name, "cohorts": cohort.pk}, query_params={"next": address}).url
    ticked = client.get(address).context["form"]["competitions"].value()
    assert sorted(ticked) == sorted(Activity.objects.values_list("pk", flat=True))


def test_building_and_sign_up_are_offered_until_there_are_teams(competition, teacher, client_of):
    def offered():
        listed, page = (client_of(teacher).get(url).text for url in ("/competitions/", competition.get_absolute_url()))
        return "Build teams" in listed, "Students can sign up" in page

    assert offered() == (True, True)
    competition.teams.create(name="Owls")
    assert offered() == (False, False)
    Activity.objects.update(sign_up_open=True)
    assert offered() == (False, True)
