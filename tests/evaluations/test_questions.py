import csv
import io
from uuid import uuid4

import pytest
from django.core.exceptions import ValidationError
from django.utils import translation

from teambuilder.accounts.models import AuditEntry
from teambuilder.collection.models import Rating
from teambuilder.evaluations import rounds
from teambuilder.evaluations.feedback import own_result
from teambuilder.evaluations.models import Answer, Participant, QuestionSet, Round
from teambuilder.evaluations.questions import Question
from teambuilder.evaluations.rating_form import RatingForm
from teambuilder.evaluations.ready import contribution_questions
from teambuilder.privacy.erasure import erase_student
from teambuilder.privacy.export import export_student
from tests.evaluations.scenes import in_days, opened, place_of, release, results

QUESTIONS = [
    Question("Effort", levels=["None", "Some", "Fair", "Much"]),
    Question("Split", "points", counts=True),
    Question("Best thing", "text"),
    Question("My part", "text", "self", is_required=True),
    Question("Mood", about="team", levels=["Bad", "Fine", "Good"]),
]


@pytest.fixture
def own(competition, owls):
    return opened(competition, questions=QUESTIONS, profile_scales="off")


def filled_in(place, points=(50, 30, 20)):
    members = list(place.team.participants.all())
    data = {f"q1-{member.pk}": 3 for member in members} | {"q4": f"Part {place.pk}", "q5": 2}
    for member, share in zip([each for each in members if each != place], points, strict=True):
        data |= {f"skip-{member.pk}": "on"} if share is None else {f"q2-{member.pk}": share, f"q3-{member.pk}": "Kind"}
    return data


def send(place, data):
    form = RatingForm(place, data)
    assert form.is_valid(), form.errors
    form.submit()


def test_own_questions_give_feedback_and_factors_and_feed_no_profile(own, students, student_user, teacher, client_of):
    places = list(own.participants.all())
    for place in places[:3]:
        send(place, filled_in(place))
    send(places[3], filled_in(places[3], (None, 100, 0)))
    release(own)
    assert [each.marking_factor for each in results(own).values()] == pytest.approx([4 / 3, 0.8 + 2 / 3, 0.6, 0.6])
    result = own_result(places[0])
    assert [(score.question.text, str(score.mean)) for score in result.scores] == [
        ("Effort", "3.00 or higher"),
        ("Split", "50.00"),
    ]
    assert (result.texts, Rating.objects.exists()) == ([("Best thing", ["Kind", "Kind"])], False)
    page = client_of(student_user).get(f"/my/feedback/{places[0].pk}/").text
    assert ("50 of 100" in page, f"Part {places[0].pk}" in page, f"Part {places[1].pk}" in page) == (True, True, False)
    assert f"Part {places[0].pk}" in str(export_student(None, students[0]))
    client = client_of(teacher)
    comments = client.get(f"/evaluations/{own.pk}/comments/").text
    assert (comments.count("“Kind”"), comments.count("“Part ")) == (11, 4)
    by_split = client.get(f"/evaluations/{own.pk}/?sort=-q2").context["rows"].page
    assert [each.participant for each in by_split] == [places[n] for n in (1, 0, 2, 3)]
    record = list(csv.reader(io.StringIO(client.post(f"/evaluations/{own.pk}/record/").text)))
    assert [row[6:10] for row in record if row[1] == "Pupil D" and row[4] in ("Pupil A", "Pupil B")] == [
        ["Did not work with them", "", "", ""],
        ["Counts", "3", "100", "Kind"],
    ]
    assert AuditEntry.objects.filter(actor=teacher, summary__contains="who gave what").count() == 1


def test_erasure_takes_their_texts_and_their_name_in_others(own, students):
    places = list(own.participants.all())
    send(places[0], filled_in(places[0]) | {f"q3-{places[1].pk}": "Secret"})
    for place in places[1:3]:
        send(place, filled_in(place) | {f"q3-{places[3].pk}": f"Ask {students[0].email}", "q4": students[0].email})
    release(own)
    before = [results(own)[each].marking_factor for each in students[1:4]]
    erase_student(None, students[0])
    stored = repr([list(Answer.objects.values()), list(Participant.objects.values())])
    assert [text in stored for text in ("Secret", "pupil1@", f"Part {places[0].pk}", "Ask [erased]")] == [False] * 3 + [
        True
    ]
    assert [results(own)[each].marking_factor for each in students[1:4]] == before


@pytest.mark.parametrize(
    ("change", "error"), [({"q4": " "}, "required"), ({"q5": 4}, "valid choice"), ({}, "add up to 99")]
)
def test_a_bad_reply_saves_nothing(own, students, student_user, client_of, change, error):
    place = place_of(own, students[0])
    page = client_of(student_user).post(f"/my/rate/{place.pk}/", filled_in(place, (50, 30, 19)) | change)
    assert (error in page.text, Answer.objects.exists()) == (True, False)


def test_neither_a_draft_on_its_way_nor_an_older_tab_undoes_what_was_sent(own, students, student_user, client_of):
    place, client = place_of(own, students[0]), client_of(student_user)
    url = f"/my/rate/{place.pk}/"
    newer, older = (filled_in(place) | {"page": uuid4(), "revision": 0, "q4": name} for name in ("Newer", "Older"))

    def state():
        place.refresh_from_db()
        return place.replies.get("q4"), place.draft.get("q4")

    saved = [client.post(f"{url}draft/", each).json()["saved"] for each in (newer, newer, older)]
    assert (saved, state()) == ([True, True, False], (None, "Newer"))
    assert [client.post(url, newer).status_code for _press in range(2)] == [302, 302]
    assert not client.post(f"{url}draft/", newer | {"q4": "Half"}).json()["saved"]
    refusal = client.post(url, older)
    assert ("newer answers" in refusal.text, state()) == (True, ("Newer", None))
    client.post(url, refusal.context["form"].data.dict())
    assert state() == ("Older", None), "sent again after the warning, it replaces them"


@pytest.mark.parametrize(
    "bad",
    [
        [Question("Two", levels=["a", "b"])],
        [Question("Me", "points", "self")],
        [Question(" ", "text")],
        [Question("A", "text")] * 13,
    ],
)
def test_bad_questions_are_refused(competition, owls, bad):
    with pytest.raises(ValidationError):
        rounds.create_round(competition, in_days(1), questions=bad)
    assert not Round.objects.exists()


def test_questions_are_edited_saved_as_a_set_and_reused(competition, owls, teacher, colleague, client_of):
    client, new = client_of(teacher), {"activity": competition.pk, "deadline": f"{in_days(3):%Y-%m-%dT%H:%M}"}
    url = client.post("/evaluations/new/", new | {"question_set": "contribution"}).url
    client.post(f"{url}questions/new/", {"text": "<b>Why</b>", "kind": "text", "about": "team"})
    client.post(f"{url}questions/5/", {"move": "up"})
    client.post(f"{url}questions/1/", {"move": "away"})
    client.post(f"{url}sets/", {"name": "Mine"})
    assert "&lt;b&gt;Why" in client.get(f"{url}preview/").text
    saved = QuestionSet.objects.get()
    for key in (saved.pk, "before"):
        client.post("/evaluations/new/", new | {"question_set": key})
    assert [each.questions for each in Round.objects.all()] == [saved.questions] * 3
    assert [each["text"][:7] for each in saved.questions] == ["Quality", "Keeping", "<b>Why<", "What wa"]
    client.post(f"{url}open/")
    assert (
        "cannot be done while the round is open"
        in client.post(f"{url}questions/1/", {"move": "away"}, follow=True).text
    )
    assert "no such set" in client_of(colleague).post(f"{url}sets/", {"delete": saved.pk}, follow=True).text


def test_ready_questions_are_shown_in_the_readers_language(competition, owls):
    round_ = opened(
        competition, profile_scales="off", questions=[contribution_questions()[0], Question("Ours", "text")]
    )
    with translation.override("zh-hans"):
        chinese, (ready, own) = contribution_questions()[0], round_.asked_questions
    assert (ready.text, ready.levels, own.text) == (chinese.text, chinese.levels, "Ours")
    assert round_.asked_questions[0].text == "Share of the work" != chinese.text
