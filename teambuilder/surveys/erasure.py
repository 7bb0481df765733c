"""What surveys hold on a student beyond their fields, for their export and their erasure."""

from typing import Any

from teambuilder.accounts.models import Student
from teambuilder.collection.models import FieldType
from teambuilder.surveys.answering import stored_answers
from teambuilder.surveys.models import Kind, Question, Response


def held_on(student: Student) -> dict[str, list[dict[str, Any]]]:
    """The student's own answers and drafts, with the classmates whom they named. It never says who named them."""
    responses = []
    for response in student.survey_responses.select_related("survey__activity"):
        survey, sent = response.survey, stored_answers(response.survey, student)
        questions = list(survey.questions.all())
        drafted = {each.pk: response.draft[f"q{each.pk}"] for each in questions if response.draft.get(f"q{each.pk}")}
        responses.append(
            {
                "survey": survey.name,
                "for": survey.activity.name,
                "sent_at": response.sent_at,
                "entered_by_a_teacher": response.entered_by_id is not None,
                "time_zone": response.time_zone or response.draft.get("time_zone", [""])[0],
                "answers": _worded(questions, sent, student),
                "draft": _worded(questions, drafted, student),
            }
        )
    mailed = student.survey_invitations.exclude(digest="").values_list("survey__name", "made_at")
    return {"responses": responses, "invitations": [{"survey": name, "sent_at": at} for name, at in mailed]}


def _worded(questions: list[Question], values: dict[int, Any], student: Student) -> list[dict[str, Any]]:
    worded = []
    for question in questions:
        if (value := values.get(question.pk)) is not None:
            if question.field_type == FieldType.CLASSMATES:
                names = {str(pk): name for pk, name in student.cohort.students.values_list("pk", "name")}
                value = [names[str(pk)] for pk in value if str(pk) in names]
            worded.append({"question": question.text, "answer": value})
    return worded


def forget_student(student: Student) -> None:
    """Takes them out of classmates' drafts. Their own rows go with them."""
    naming = Question.objects.filter(kind__in=[Kind.WANTED, Kind.UNWANTED], survey__activity__cohorts=student.cohort_id)
    for question in naming:
        key = f"q{question.pk}"
        for response in Response.objects.select_for_update().filter(survey=question.survey_id, draft__has_key=key):
            if str(student.pk) in response.draft[key]:
                response.draft[key] = [pk for pk in response.draft[key] if pk != str(student.pk)]
                response.save(update_fields=["draft"])
