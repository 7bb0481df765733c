from teambuilder.surveys.imports.saving import start_upload
from teambuilder.surveys.invitations import _digest
from tests.routes.expectations import OWNER, PUBLIC, STAFF, STUDENT, Route
from tests.surveys.scenes import open_with


def routes(world):
    me, survey = world.students[0], open_with(world.competition, world.teacher, "times", "wanted")
    question = survey.questions.first()
    survey.invitations.create(student=me, digest=_digest("secret", me))
    upload = start_upload(b"Name,Role\nPupil A,Lead\n", "roles.csv", by=world.teacher, activity=world.competition)
    found = {
        "import": Route(STAFF),
        "import_preview": Route({"owner"}, [upload.pk]),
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
