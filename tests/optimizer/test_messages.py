import json
import subprocess
import sys

import numpy as np
import pytest

from optimizer import ProblemError, Result, parse_problem, solve
from optimizer.messages import Message, Ref, Wording, listing, ngettext_lazy, sentences
from optimizer.results import Outcome
from tests.optimizer.competition.small_competitions import competition, problem_data

SEATS = Wording("test.seats", ngettext_lazy("%(count)d seat", "%(count)d seats", "count"))
CROWDED = Wording("test.crowded", "%(who)s want %(seats)s in %(where)s, tagged “%(tag)s”.")
COST = Wording("test.cost", "%(exact)s, or %(exact).2f")


def crowded(students, seats=1):
    who = listing(map(Ref.student, students))
    return CROWDED(who=who, seats=SEATS(count=seats), where=Ref.competition("a"), tag="a")


class Shouting:
    def gettext(self, message):
        return message.replace("want", "WANT").replace(" and ", " AND ")

    def ngettext(self, singular, plural, number):
        return "%(count)d SEATS"


def test_a_message_is_worded_with_plurals_and_lists():
    assert crowded("ab").text() == "a and b want 1 seat in a, tagged “a”."
    assert crowded("abcdefgh", 2).text() == "a, b, c, d, e and 3 more want 2 seats in a, tagged “a”."
    assert sentences(SEATS(count=1), SEATS(count=0)).text() == "1 seat 0 seats"
    assert COST(exact=np.float64(1000.1) + 0.2).text() == "1,000.3, or 1000.30"


def test_the_reader_brings_the_names_and_the_language():
    text = crowded("ab").text(names=lambda ref: f"{ref.kind} {ref.id}%s", translate=Shouting())
    assert text == "student a%s AND student b%s WANT 1 SEATS in competition a%s, tagged “a”."


def test_a_message_survives_json():
    message = sentences(crowded("abcdefgh", np.int64(2)), COST(exact=3.0))
    assert Message.load(json.loads(json.dumps(message.model_dump()))) == message


def test_renaming_touches_one_id_of_one_kind_and_no_text():
    renamed = sentences(crowded(["a", "ab"])).renamed(Ref.student("a"), "gone")
    assert renamed.text() == "gone and ab want 1 seat in a, tagged “a”."
    assert renamed.refs() == [Ref.student("gone"), Ref.student("ab"), Ref.competition("a")]


@pytest.mark.parametrize(
    ("stored", "text"),
    [
        ("100% of student:1.", "100% of student:1."),
        ({"code": "squad.too_tall", "values": {"who": {"kind": "student", "id": "a"}}}, "too tall (who: a)"),
        ({"code": "test.seats", "values": {"number": 2}}, "seats (number: 2)"),
        ({"code": "gone"}, "gone"),
    ],
)
def test_what_another_release_stored_still_shows(stored, text):
    assert Message.load(stored).text() == text


def test_a_code_has_one_wording():
    with pytest.raises(ValueError, match="another wording"):
        Wording("test.cost", "Something else")


def test_an_outcome_has_its_messages_in_english_too():
    outcome = Outcome(status="unknown", reason_message=SEATS(count=1), note_messages=[SEATS(count=2)])
    assert (outcome.reason, outcome.notes) == ("1 seat", ["2 seats"])
    assert Outcome.model_validate_json(outcome.model_dump_json()) == outcome


def test_a_result_file_without_messages_opens():
    old = {"status": "infeasible", "reason": "No.", "notes": ["So."], "model": "squad", "solver": "auto"}
    result = Result.model_validate(old | {"seed": 0, "seconds": 1})
    assert [str(message) for message in (result.reason_message, *result.note_messages)] == ["No.", "So."]


def test_a_process_that_solved_nothing_can_word_a_reason():
    rules = [{"rule": "together", "students": ["a", "b"]}, {"rule": "apart", "students": ["a", "b"]}]
    result = solve(problem_data([competition("cup", [2])], "ab", rules=rules))
    assert {ref.id for ref in result.reason_message.refs()} == {"a", "b"}
    script = "import sys; from optimizer.messages import Message; print(Message.model_validate_json(sys.argv[1]))"
    command = [sys.executable, "-c", script, result.reason_message.model_dump_json()]
    assert subprocess.check_output(command, text=True).strip() == result.reason


def test_an_error_in_a_problem_can_be_shown_with_names():
    with pytest.raises(ProblemError) as raised:
        parse_problem(problem_data([competition("cup", [2])], "ab", rules=[{"rule": "apart", "students": ["z"]}]))
    assert raised.value.message.text(lambda ref: f"{ref.kind} Zoe") == "rules[0].students: “student Zoe” is unknown"
