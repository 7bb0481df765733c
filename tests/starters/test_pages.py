"""What each person sees, and the API."""

import re

from django.urls import reverse

from teambuilder.accounts.models import Student
from teambuilder.collection.models import SignUp, Team
from teambuilder.starters import forming
from tests.api.calling import Caller
from tests.starters.scenes import account, allow, approved, formed, fresh


def test_a_students_page_has_only_names_and_is_the_same_whoever_opts_out(competition, students, client_of):
    allow(competition)
    Student.objects.create(cohort=students[0].cohort, number="nameless-77")
    formed(competition, "<b>Owls</b>", students[:2])
    forming.invite(competition, students[2].pk, by=students[0].user)

    def pages():
        address = reverse("starters:mine", args=[competition.pk])
        texts = [client_of(account(students[n])).get(address).text for n in (0, 5)]
        return re.sub(r"\w{64}", "", "".join(texts))

    before = pages()
    for student in students[1:4]:
        SignUp.objects.create(activity=competition, student=student, wants_in=False)
    assert pages() == before
    assert "Pupil L" in before
    assert not [word for word in ("<b>Owls", "0012", "nameless-77", "pupil12@") if word in before]


def test_a_student_of_another_class_finds_nothing(competition, students, outsider, client_of):
    allow(competition)
    stranger = client_of(account(Student.objects.create(cohort=outsider.cohorts.get(), number="1", name="Far")))
    for name in ("mine", "change", "leave", "act"):
        assert stranger.post(reverse(f"starters:{name}", args=[competition.pk]), {"name": "In"}).status_code == 404


def test_a_coach_from_elsewhere_sees_names_and_gains_nothing_else(competition, students, outsider, client_of):
    owls = approved(competition, "Owls", students[:2], status="waiting", coach=outsider)
    larks = approved(competition, "Larks", students[2:4], status="waiting")
    SignUp.objects.create(activity=competition, student=students[1], wants_in=False)
    coach = client_of(outsider)
    assert "“Owls” asks you to coach it" in coach.get("/").text
    page = coach.get(owls.get_absolute_url()).text
    assert "Pupil B" in page
    assert not [word for word in ("Opted out", "0002", "pupil2@", students[1].get_absolute_url()) if word in page]
    assert coach.post(owls.get_absolute_url(), {"remove": students[0].pk}).status_code == 403
    coach.post(owls.get_absolute_url(), {"approve": "", "version": 0})
    assert fresh(owls).is_approved
    for address in (larks, competition, students[0], students[0].cohort):
        assert coach.get(address.get_absolute_url()).status_code == 404
    assert Caller(outsider).rows("started-teams/") == []


def test_bad_input_is_answered_in_words(competition, students, teacher, client_of):
    allow(competition)
    owls, act = formed(competition, "Owls", students[:1]), reverse("starters:act", args=[competition.pk])
    me, staff = client_of(students[0].user), client_of(teacher)
    for data, words in [
        ({"student": "x"}, "Choose a classmate"),
        ({"student": students[0].pk}, "Choose a classmate"),
        ({"accept": "9" * 30}, "no longer waiting"),
        ({"coach": students[0].user_id}, "Choose a coach"),
    ]:
        assert words in me.post(act, data, follow=True).text
    assert "already in" in me.post(reverse("starters:mine", args=[competition.pk]), {"name": "Two"}, follow=True).text
    assert "required" in staff.post(owls.get_absolute_url(), {"reason": " "}).text
    settings = reverse("starters:terms", args=[competition.pk])
    assert "cannot be above" in staff.post(settings, {"smallest": 5, "largest": 3}).text
    assert "Deleted “Owls”" in staff.post(reverse("starters:dissolve", args=[owls.pk]), follow=True).text


def test_approving_all_skips_a_team_that_changed_meanwhile(competition, students, teacher, client_of):
    owls = approved(competition, "Owls", students[:2], status="waiting")
    larks = approved(competition, "Larks", students[2:4], status="waiting", version=1)
    address, shown = reverse("starters:approve_many", args=[competition.pk]), [f"{owls.pk}:0", f"{larks.pk}:0"]
    assert "“Larks” has changed" in client_of(teacher).post(address, {"team": shown}, follow=True).text
    assert (fresh(owls).status, fresh(larks).status) == ("approved", "waiting")


def test_the_api_allows_approves_and_publishes(competition, students, teacher):
    api = Caller(teacher)
    terms = api.post("starting-terms/", {"competition": competition.pk, "largest": 3})
    assert terms["is_open"]
    formed(competition, "Owls", students[:3])
    (owls,) = api.rows(f"started-teams/?competition={competition.pk}&approval=forming")
    assert [member["name"] for member in owls["members"]] == ["Pupil A", "Pupil B", "Pupil C"]
    owls = api.post(f"started-teams/{owls['id']}/send-back/", {"version": owls["version"], "reason": "Rename it."})
    assert api.post(f"started-teams/{owls['id']}/approve/", {"version": owls["version"]})["approval"] == "approved"
    assert not api.post(f"starting-terms/{terms['id']}/publish/", {})["is_open"]
    assert Team.objects.get().name == "Owls"


def test_a_student_is_offered_and_can_search_just_the_teams_that_they_could_join(competition, students, client_of):
    allow(competition, largest=2)
    approved(competition, "Full", students[:2])
    approved(competition, "Closed", students[2:3], has_room=False)
    asked, *_others = (
        approved(competition, name, [students[n]]) for n, name in enumerate(["Asked", "Owls", "Larks"], 3)
    )
    forming.ask_to_join(competition, asked.pk, by=account(students[6]))

    def offered(query):
        page = client_of(students[6].user).get(reverse("starters:mine", args=[competition.pk]), {"q": query})
        return [(row.title, row.names) for row in page.context["with_room"]]

    assert offered("") == [("Owls", "Pupil E"), ("Larks", "Pupil F")]
    assert offered("lark") == offered("Pupil F") == [("Larks", "Pupil F")]
    assert offered(students[4].number) == []
