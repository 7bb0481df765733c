import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse

from teambuilder.accounts.models import AuditEntry
from teambuilder.analysis import panels
from teambuilder.analysis.delphi import summarise
from teambuilder.analysis.models import PanelAnswer
from teambuilder.collection.models import Membership, Team


def values(theory):
    return {"theory": theory, "practice": 0.6, "experience": 0.2, "energy": 0.3}


@pytest.fixture
def people(teacher, colleague, outsider):
    return [teacher, colleague, outsider]


@pytest.fixture
def panel(competition, teacher, people):
    return panels.start_panel(competition, people, by=teacher)


def answer(panel, people, *theories):
    for person, theory in zip(people, theories, strict=False):
        panels.answer_round(panel, panel.round, values(theory), f"I say {theory}", by=person)


@pytest.mark.parametrize(
    ("theories", "quartiles", "agreed"),
    [
        ([0.9, 0.1, 0.4, 0.2], (0.175, 0.3, 0.525), False),
        ([0.7, 0.8, 0.9], (0.75, 0.8, 0.85), True),
        ([0.0, 0.7, 0.75, 0.8, 1.0], (0.7, 0.75, 0.8), True),
        ([0.3, 0.52], (0.355, 0.41, 0.465), False),
    ],
)
def test_quartiles_and_convergence(theories, quartiles, agreed):
    summary = summarise(1, [PanelAnswer(**values(theory)) for theory in theories])
    assert (summary.opinions[0][1:], summary.has_converged) == (quartiles, agreed)


def test_two_rounds_lead_to_adoption(panel, people, teacher, competition):
    answer(panel, people, 0.9, 0.1)
    assert [list(panels.waiting_for(person)) for person in people] == [[], [], [panel]]
    assert panels.closed_rounds(panel) == []
    answer(panel, people, 0.9, 0.2, 0.5)
    assert panels.closed_rounds(panel)[0].reasons == ["I say 0.2", "I say 0.5", "I say 0.9"]
    with pytest.raises(ValidationError, match="does not agree"):
        panels.adopt_result(panel, by=teacher)
    panels.start_next_round(panel, by=teacher)
    assert [len(panels.waiting_for(person)) for person in people] == [1, 1, 1]
    answer(panel, people, 0.6, 0.5, 0.55)
    panels.adopt_result(panel, by=teacher)
    competition.refresh_from_db()
    assert (competition.theory, competition.practice, competition.energy) == (0.55, 0.6, 0.3)
    assert [summary.number for summary in panels.closed_rounds(panel)] == [2, 1]
    assert AuditEntry.objects.first().summary == "Adopted the result of the panel on Coding Cup"


def test_a_round_closes_early_only_with_two_answers_and_late_answers_are_refused(panel, people, teacher, client_of):
    answer(panel, people, 0.5)
    with pytest.raises(ValidationError, match="at least 2"):
        panels.close_round(panel, by=teacher)
    answer(panel, people, 0.5, 0.9)
    panels.close_round(panel, by=teacher)
    assert not panels.waiting_for(people[2])
    panels.start_next_round(panel, by=teacher)
    with pytest.raises(ValidationError, match="moved on"):
        panels.start_next_round(panel, by=teacher)
    assert "Round 1 has closed" in client_of(people[2]).post(panel.get_absolute_url(), values(0.1) | {"round": 1}).text
    assert panel.answers.count() == 2


@pytest.mark.parametrize("last_round", [[0.123], [0.1, 0.2, 0.3]])
def test_ending_shows_only_rounds_that_closed(last_round, panel, people, teacher, competition):
    answer(panel, people, *last_round)
    panels.end_panel(panel, by=teacher)
    assert len(panels.closed_rounds(panel)) == (len(last_round) == 3)
    assert not panels.waiting_for(people[2])
    assert panels.start_panel(competition, people, by=teacher).round == 1


def test_an_invited_outsider_sees_the_description_and_no_students(panel, outsider, competition, students, client_of):
    Membership.objects.create(team=Team.objects.create(activity=competition, name="Owls"), student=students[0])
    client = client_of(outsider)
    page = client.get(panel.get_absolute_url()).text
    assert "Computer science" in page
    for hidden in ("Pupil", "Class A", "Owls", competition.get_absolute_url(), "Waiting for:"):
        assert hidden not in page
    assert "Waiting for you" in client.get(reverse("analysis:panels")).text
    assert client.get(competition.get_absolute_url()).status_code == 404
    assert client.post(reverse("analysis:panel_step", args=[panel.pk]), {"step": "end"}).status_code == 404
    with pytest.raises(PermissionDenied):
        panels.end_panel(panel, by=outsider)


def test_nobody_sees_anothers_answer_while_the_round_is_open(panel, people, admin, client_of):
    answer(panel, people[2:], 0.137)
    for viewer in (admin, people[0]):
        assert "0.137" not in client_of(viewer).get(panel.get_absolute_url()).text
    assert "I say 0.137" in client_of(people[2]).get(panel.get_absolute_url()).text
    assert client_of(admin).post(panel.get_absolute_url(), values(0.1) | {"round": 1}).status_code == 403


def test_panellists_are_asked_by_mail_in_each_round(competition, teacher, people, settings, mailoutbox):
    settings.MAIL_ENABLED = True
    panel = panels.start_panel(competition, people, by=teacher)
    answer(panel, people, 0.1, 0.5, 0.9)
    panels.start_next_round(panel, by=teacher)
    assert [message.to for message in mailoutbox] == [["colleague@example.org"], ["outsider@example.org"]] * 2
    assert mailoutbox[-1].subject == "Round 2 of the panel on Coding Cup"
    assert panel.get_absolute_url() in mailoutbox[-1].body


def test_who_can_be_invited(competition, teacher, people, student_user):
    for invited, fault in ([teacher, teacher], "from 2 to 50"), ([teacher, student_user], "Only staff"):
        with pytest.raises(ValidationError, match=fault):
            panels.start_panel(competition, invited, by=teacher)
    panels.start_panel(competition, people, by=teacher)
    with pytest.raises(ValidationError, match="already has an open panel"):
        panels.start_panel(competition, people, by=teacher)


def test_a_panel_of_two_is_told_that_it_is_not_anonymous(panel, people, teacher, client_of):
    warning = "each can work out the other’s answer"
    assert warning not in client_of(teacher).get(panel.get_absolute_url()).text
    panel.panellists.set(people[:2])
    assert warning in client_of(people[1]).get(panel.get_absolute_url()).text
