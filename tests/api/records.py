"""One record of every resource, all in the teacher's cohort."""

from teambuilder.collection.models import FieldValue
from teambuilder.importing.services import start_import
from teambuilder.surveys.answering import send_answers
from teambuilder.teams.editing import adjustable
from teambuilder.teams.publishing import publish_plan
from tests.evaluations.scenes import opened, rate
from tests.starters.scenes import approved
from tests.surveys.scenes import open_with
from tests.teams.making import give_attributes, make_build, run_quickly

GRADES = b"Student ID,Maths,Physics\n0001,80,70\n0002,55,91\n"


def make_records(admin, teacher, cohort, students, competition, work):
    """Their ids, by the name of their routes."""
    give_attributes(students)
    build = make_build(teacher, cohort, [competition])
    rule = build.rules.create(kind="apart")
    rule.students.set(students[:2])
    run = run_quickly(build, teacher, work)
    plan = adjustable(run.plans.get(is_suggested=True), teacher)
    publication = publish_plan(plan, teacher, version=0)
    team, round_ = competition.teams.first(), opened(competition)
    rate(round_, team.memberships.first().student, 4, note="A private note", comment="A comment")
    field = cohort.fields.create(name="Campus")
    started = approved(competition, "Owls", students[:2], status="forming")
    survey = open_with(competition, teacher, "role")
    question = survey.questions.get()
    records = {
        "survey": survey,
        "question": question,
        "response": send_answers(survey, students[0], {question.pk: "Leading"}),
        "colleague": teacher,
        "cohort": cohort,
        "student": students[0],
        "field": field,
        "value": FieldValue.objects.create(field=field, student=students[0], value="North"),
        "profile": students[0],
        "import": start_import(GRADES, "grades.csv", cohort=cohort, by=admin),
        "competition": competition,
        "team": team,
        "starting_terms": started.terms,
        "started_team": started,
        "build": build,
        "rule": rule,
        "run": run,
        "plan": plan,
        "publication": publication,
        "evaluation": round_,
    }
    return {name: record.pk for name, record in records.items()}
