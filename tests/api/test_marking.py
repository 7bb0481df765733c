from teambuilder.collection.models import Membership
from teambuilder.evaluations.answers import Assessment, people_to_rate, submit_answers
from teambuilder.evaluations.models import Round
from tests.api.calling import Caller
from tests.evaluations.scenes import in_days, make_team, place_of


def test_a_script_runs_a_round_from_its_questions_to_its_marks(teacher, competition, students):
    api, team = Caller(teacher), make_team(competition, "Owls", [*students[:3], students[4]])
    effort = {"text": "Effort", "levels": list("abcde"), "counts": True}
    made = api.post("evaluations/", {"competition": competition.pk, "deadline": in_days(2), "questions": [effort]})
    path, round_ = f"evaluations/{made['id']}/", Round.objects.get()
    assert "3 to 7 levels" in api.refusal("patch", path, {"questions": [{"text": "Bare"}]})[None]
    assert api.patch(path, {"profile_scales": "off"})["questions"][0]["key"] == "q1"
    api.post(f"{path}open/")
    assert "while the round is open" in api.refusal("patch", path, {"is_marked": False})[None]
    Membership.objects.create(team=team, student=students[3])
    api.post(f"{path}add/", {"student": students[3].pk})
    assert api.post(f"{path}excuse/", {"student": students[4].pk})["asked"] == 4
    for student in students[1:4]:
        rater = place_of(round_, student)
        levels = {member.pk: 2 if member.student == students[0] else 4 for member in people_to_rate(rater)}
        submit_answers(rater, {pk: Assessment(replies={"q1": level}) for pk, level in levels.items()})
    api.post(f"{path}close/")
    api.post(f"{path}extend/", {"student": students[0].pk, "deadline": in_days(1)})
    first = api.rows(f"{path}results/")[0]
    assert (first["means"], first["marking_factor"], first["leadership"]) == ({"q1": 2}, 0.6, None)
    assert "team_marks" in api.refusal("patch", f"{path}marking/", {"team_marks": [{"team": 999, "mark": 1}]})
    assert api.patch(f"{path}marking/", {"team_marks": [{"team": team.pk, "mark": 70}]})["weight"] == 0.5
    api.post(f"{path}override/", {"student": students[3].pk, "mark": 80, "reason": "Led the demo"})
    assert [row["confirmed"] for row in api.rows(f"{path}marks/")] == [None] * 4
    api.post(f"{path}confirm/")
    assert [row["confirmed"] for row in api.rows(f"{path}marks/")] == [56, 74.7, 74.7, 80]
    assert api.post(f"{path}release/", {"marks": True})["shows_marks"]
