from teambuilder.surveys.invitations import _digest
from tests.routes.expectations import OWNER, PUBLIC, STUDENT, Route
from tests.surveys.scenes import open_with


def routes(world):
    me, survey = world.students[0], open_with(world.competition, world.teacher, "times", "wanted")
    question = survey.questions.first()
    survey.invitations.create(student=me, digest=_digest("secret", me))
    found = {
        "surveys": Route(OWNER, [world.competition.pk]),
        **dict.fromkeys(["survey", "edit", "deadline", "delete", "preview"], Route(OWNER, [survey.pk])),
        "step": Route(OWNER, [survey.pk, "close"], "post"),
        "answer_for": Route(OWNER, [survey.pk, me.pk]),
        "question_new": Route(OWNER, [survey.pk, "ranking"]),
        "question": Route(OWNER, [question.pk]),
        "question_move": Route(OWNER, [question.pk], "post"),
        "question_delete": Route(OWNER, [question.pk]),
        "answer": Route(STUDENT, [survey.pk, me.pk]),
        "invited": Route(PUBLIC, [me.pk, "secret"]),
    }
    return {f"surveys:{name}": route for name, route in found.items()}
