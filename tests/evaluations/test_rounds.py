from datetime import timedelta

import pytest
from django.core import mail
from django.core.exceptions import ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from teambuilder.accounts.models import AuditEntry
from teambuilder.evaluations import rounds, waiting
from teambuilder.evaluations.answers import Assessment, submit_answers
from teambuilder.evaluations.models import Answer, Round
from teambuilder.evaluations.scheduled import advance_rounds
from tests.evaluations.scenes import in_days, make_team, opened, place_of, rate


@pytest.fixture
def wait(monkeypatch):
    def let_days_pass(days):
        later = in_days(days)
        monkeypatch.setattr(timezone, "now", lambda: later)
        advance_rounds()

    return let_days_pass


def status_of(round_):
    return Round.objects.get(pk=round_.pk).status


def filled_in(place, level):
    members = place.team.participants.exclude(student=None)
    return {f"{name}-{member.pk}": level for member in members for name in ("leadership", "cooperation")}


def test_a_teacher_runs_a_round_from_its_pages(competition, owls, teacher, client_of):
    client = client_of(teacher)
    choice = {"activity": competition.pk, "deadline": "2020-01-01T10:00"}
    assert "must be in the future" in client.post("/evaluations/new/", choice).text
    url = client.post("/evaluations/new/", choice | {"deadline": f"{in_days(3):%Y-%m-%dT%H:%M}"}).url
    assert "cannot be done while the round is draft" in client.post(f"{url}release/", follow=True).text
    for step, status in [("open", "open"), ("open", "open"), ("close", "closed"), ("release", "released")]:
        assert client.post(f"{url}{step}/", follow=True).context["round"].status == status
    assert Round.objects.get().participants.count() == 4
    assert client.get(f"{url}export/").content.startswith(b"PK")
    assert [entry.action for entry in AuditEntry.objects.all()] == ["export"] + ["evaluation"] * 3


def test_a_competition_needs_teams(competition):
    with pytest.raises(ValidationError, match="has no teams yet"):
        rounds.create_round(competition, in_days(1))


def test_only_a_round_with_no_answers_can_be_deleted(round_, students, teacher):
    rounds.delete_round(teacher, opened(round_.activity))
    rate(round_, students[0], 3)
    with pytest.raises(ValidationError, match="cannot be deleted"):
        rounds.delete_round(teacher, round_)
    assert Round.objects.get() == round_


def test_a_draft_is_kept_but_does_not_count_until_it_is_sent(round_, students, student_user, client_of):
    client, place = client_of(student_user), place_of(round_, students[0])
    url, field = f"/my/rate/{place.pk}/", f"leadership-{place.pk}"
    client.post(f"{url}draft/", {field: 4, "private_note": "Half\r\ndone", "other": "x"})
    assert client.get(url).context["form"].initial == {field: "4", "private_note": "Half\ndone"}
    assert "Choose a level" in client.post(url, {field: 4}).text
    assert not Answer.objects.exists()
    client.post(url, filled_in(place, 3))
    client.post(f"{url}draft/", filled_in(place, 3))
    assert place_of(round_, students[0]).draft == {}, "a draft that arrives after sending is no change"
    client.post(url, filled_in(place, 5) | {"later": ""})
    assert "changes that are not sent" in client.get(url).text
    assert [answer.leadership for answer in Answer.objects.all()] == [3] * 4
    client.post(url, filled_in(place, 5))
    assert [answer.leadership for answer in Answer.objects.all()] == [5] * 4


@pytest.mark.parametrize(
    "bad", [Assessment(0, 3), Assessment(3, 6), Assessment(3.5, 3), Assessment(3, 3, "x" * 2001), None]
)
def test_a_bad_answer_saves_nothing(round_, students, bad):
    places = [place_of(round_, student) for student in students[:5]]
    assessments = {place.pk: Assessment(3, 3) for place in places[:4]}
    assessments |= {places[3].pk: bad} if bad else {places[4].pk: Assessment(3, 3)}
    with pytest.raises(ValidationError):
        submit_answers(places[0], assessments)
    assert not Answer.objects.exists()


def test_the_deadline_closes_a_round_once_extensions_have_run_out(round_, students, teacher, wait):
    rounds.extend_deadline(teacher, place_of(round_, students[0]), in_days(9))
    wait(8)
    rate(round_, students[0], 4)
    with pytest.raises(ValidationError, match="deadline has passed"):
        rate(round_, students[1], 4)
    assert status_of(round_) == "open"
    wait(2)
    assert (status_of(round_), round_.ratings.count()) == ("closed", 3)


def test_an_answer_just_too_late_is_refused_and_its_words_stay_on_the_page(round_, students, student_user, client_of):
    Round.objects.update(deadline=timezone.now() - timedelta(seconds=1))
    place = place_of(round_, students[0])
    page = client_of(student_user).post(f"/my/rate/{place.pk}/", filled_in(place, 3) | {"private_note": "My words"})
    assert ("deadline has passed" in page.text, "My words" in page.text, Answer.objects.count()) == (True, True, 0)


def test_those_who_have_not_answered_are_reminded_before_the_deadline_and_on_request(
    competition, students, outsider, settings, wait
):
    def reminded():
        return sorted(message.to[0] for message in mail.outbox if message.subject.startswith("Reminder"))

    settings.MAIL_ENABLED = True
    make_team(competition, "Owls", students[:3], coach=outsider)
    round_ = opened(competition)
    assert len(mail.outbox) == 4
    rate(round_, students[0], 3)
    wait(5.9)
    assert reminded() == []
    # The scheduler was down when they fell due, and keeps nothing in memory.
    wait(0.6)
    silent = ["outsider@example.org", "pupil2@example.org", "pupil3@example.org"]
    assert rounds.send_reminders(round_) == 0, "not twice within the hour"
    wait(0.1)
    assert reminded() == silent
    assert rounds.send_reminders(round_) == 3
    rounds.set_deadline(None, round_, in_days(4))
    assert sum(message.subject == "New deadline for Coding Cup" for message in mail.outbox) == 4
    wait(3.1)
    assert reminded() == sorted(silent * 3)


def test_a_coach_from_another_cohort_rates_but_sees_no_results(competition, students, outsider, client_of):
    make_team(competition, "Owls", students[:3], coach=outsider)
    round_ = opened(competition)
    (item,) = waiting.for_staff(outsider)
    client = client_of(outsider)
    client.post(item.url, filled_in(round_.participants.get(is_coach=True), 4))
    assert (Answer.objects.count(), waiting.for_staff(outsider)) == (3, [])
    assert client.get(round_.get_absolute_url()).status_code == 404


def test_a_round_stays_with_its_students_teachers_when_the_competition_changes_hands(round_, outsider):
    round_.activity.cohorts.set(outsider.cohorts.all())
    assert not Round.objects.visible_to(outsider).exists()


def test_the_home_page_is_told_each_next_step(competition, owls, teacher):
    def actions():
        return [item.action for item in waiting.for_staff(teacher)]

    assert actions() == []
    competition.ends_on = timezone.localdate() - timedelta(days=1)
    competition.save()
    assert actions() == ["Evaluate"]
    round_ = rounds.create_round(competition, in_days(1))
    assert actions() == ["Open"]
    for step, expected in [(rounds.open_round, []), (rounds.close_round, ["Review"]), (rounds.release_round, [])]:
        step(teacher, round_)
        assert actions() == expected


def test_more_teams_take_no_more_queries(competition, owls, students, teacher, client_of):
    def queries(round_):
        rate(round_, students[0], 3)
        with CaptureQueriesContext(connection) as captured:
            for url in ("/evaluations/", round_.get_absolute_url(), f"/evaluations/{round_.pk}/export/"):
                client.get(url)
        return len(captured)

    client = client_of(teacher)
    few = queries(opened(competition))
    for start in range(4, 12, 2):
        make_team(competition, f"Pair {start}", students[start : start + 2])
    assert queries(opened(competition)) == few
