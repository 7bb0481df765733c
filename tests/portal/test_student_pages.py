import pytest

from teambuilder.accounts.models import Student
from teambuilder.collection.models import Course, Grade, SignUp
from tests.evaluations.scenes import make_team


@pytest.fixture
def sign_up_url(competition, students):
    competition.sign_up_open = True
    competition.save()
    return f"/my/sign-up/{competition.pk}/{students[0].pk}/"


def test_a_student_sees_their_own_team_and_coach_and_no_other(competition, students, student_user, teacher, client_of):
    make_team(competition, "<b>Owls</b>", students[:2], coach=teacher)
    make_team(competition, "Foxes", students[2:4])
    page = client_of(student_user).get("/", follow=True).text
    assert all(text in page for text in ("&lt;b&gt;Owls", "Pupil B", "Teacher"))
    assert not any(text in page for text in ("Foxes", "Pupil C", "pupil2@"))


def test_the_profile_holds_only_ones_own_records(cohort, students, student_user, client_of):
    course = Course.objects.create(cohort=cohort, code="Algebra")
    Grade.objects.bulk_create(Grade(student=s, course=course, value=0.37) for s in students[1:])
    client = client_of(student_user)
    assert "0.37" not in client.get(f"/my/profile/?of={students[1].pk}").text
    Grade.objects.create(student=students[0], course=course, value=0.81)
    page = client.get("/my/profile/").text
    assert ("Algebra" in page, "0.81" in page, "0.37" in page) == (True, True, False)


def test_signing_up_and_opting_out(sign_up_url, students, student_user, client_of):
    client = client_of(student_user)
    assert "Signed up" in client.post(sign_up_url, {"wants_in": True, "would_avoid": students[1].pk}, follow=True).text
    assert list(SignUp.objects.values_list("wants_in", "would_avoid")) == [(True, students[1].pk)]
    assert 'value="True" required id="id_wants_in_0" checked' in client.get(sign_up_url).text
    client.post(sign_up_url, {"wants_in": False, "would_avoid": students[1].pk})
    assert list(SignUp.objects.values_list("wants_in", "would_avoid")) == [(False, None)]


def test_a_sign_up_is_refused_for_others_and_after_closing(
    sign_up_url, competition, students, student_user, outsider, client_of
):
    client = client_of(student_user)
    stranger = Student.objects.create(cohort=outsider.cohorts.get(), number="1", name="A Stranger")
    for named in (stranger, students[0]):
        page = client.post(sign_up_url, {"wants_in": True, "would_avoid": named.pk})
        assert (page.status_code, "Stranger" in page.text) == (200, False)
    assert client.post(f"/my/sign-up/{competition.pk}/{students[1].pk}/", {"wants_in": True}).status_code == 404
    competition.marked_finished = True
    competition.save()
    assert "not taking sign-ups" in client.post(sign_up_url, {"wants_in": True}, follow=True).text
    assert not SignUp.objects.exists()
