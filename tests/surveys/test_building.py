from datetime import timedelta

from django.urls import reverse
from django.utils import timezone

from teambuilder.collection.activities import delete_activity
from teambuilder.collection.models import Field
from teambuilder.surveys.answering import send_answers
from teambuilder.surveys.models import Question, Survey
from teambuilder.surveys.progress import Turnout, summarise
from teambuilder.teams.kinds.groups.catalogue import Catalogue
from teambuilder.teams.kinds.groups.starting_points import default_settings
from tests.api.calling import Caller
from tests.surveys.scenes import make_project, open_with, ranking, started


def answer(survey, student, *values, **options):
    send_answers(
        survey, student, dict(zip(survey.questions.values_list("pk", flat=True), values, strict=False)), **options
    )


def test_a_build_starts_with_a_criterion_for_each_question(project, teacher, students, client_of):
    projects = ranking(sizes=[[2, 3, 1], [4, 6, 2], [3, 4, None]])
    keys = ["times", "ambition", "experience", "skills", "wanted", "unwanted", "gender"]
    survey = open_with(project, teacher, *keys, projects)
    for index, student in enumerate(students[:5]):
        named = [[students[10].pk], [students[11].pk]]
        answer(
            survey, student, ["mon-9"], index + 1, 2, ["Design"], *named, ["Man", "Woman"][index % 2], ["Rover", "App"]
        )
    criteria, initial = started(client_of(teacher), survey.new_build_url)
    assert [name for name, _label in criteria] == [
        "meet",
        "alike",
        "balance",
        "count",
        "wishes",
        "avoid",
        "not_alone",
        "choices",
        "mix",
    ]
    assert criteria[-1] == ("mix", "Has answered")
    assert initial["criteria"][6]["values"] == ["Woman"]
    sizes = [(each["name"], each["min"], each["max"], each["teams"]) for each in initial["topics"]]
    assert sizes == [("Rover", 2, 3, 1), ("App", 4, 6, 2), ("Kiln", 3, 4, 2)]
    project.sign_ups.create(student=students[4], wants_in=False)
    demand = summarise(survey.questions.last(), Turnout.of(survey)).demand
    assert [(d.name, d.first, d.listed, d.seats) for d in demand] == [
        ("Rover", 4, 4, 3),
        ("App", 0, 4, 12),
        ("Kiln", 0, 0, None),
    ]
    assert "Too few places" in client_of(teacher).get(survey.get_absolute_url()).text


def test_skipping_every_question_still_counts_as_answering(project, teacher, cohort, students):
    answer(open_with(project, teacher, "wanted"), students[0], [])
    assert Catalogue([cohort], project).counts("answered") == {"yes": 1, "no": 11}


def test_a_second_survey_has_fields_of_its_own(project, teacher, cohort, students, client_of):
    first = open_with(project, teacher, "times", "role")
    second = open_with(project, teacher, "times")
    later = make_project(teacher, cohort, name="Spring")
    answer(first, students[0], ["mon-9"], "Leading")
    answer(second, students[0], ["tue-9"])
    assert [row.value for row in students[0].field_values.order_by("field")] == [["mon-9"], "Leading", ["tue-9"]]
    staff, role = client_of(teacher), ("mix", "Role")
    assert started(staff, first.new_build_url)[0][:-1] == [("meet", "Free times"), role]
    assert started(staff, second.new_build_url)[0][:-1] == [("meet", "Free times (Studio)")]
    assert started(staff, project.new_build_url)[0][:-1] == [("meet", "Free times (Studio)"), role]
    assert [
        each.criterion for each in default_settings(Catalogue([cohort], later)).criteria if each.field != "answered"
    ] == []


def test_making_teams_from_the_roster_finds_the_project_that_was_surveyed(
    project, teacher, cohort, students, client_of
):
    clashes = Question(kind="unwanted", name="Clashes", text="Who?")
    answer(open_with(project, teacher, clashes), students[0], [students[1].pk])
    url = f"{reverse('teams:build_new')}?cohort={cohort.pk}"
    criteria, initial = started(client_of(teacher), url)
    assert (criteria[0], initial["activity"]) == (("avoid", "Clashes"), project)
    delete_activity(project, by=teacher)
    assert "wishes" not in dict(started(client_of(teacher), url)[0])


def test_a_teacher_writes_opens_and_deletes_a_survey(project, teacher, client_of):
    staff = client_of(teacher)
    staff.post(reverse("surveys:surveys", args=[project.pk]), {"ready": ["times", "wanted"]})
    survey = Survey.objects.get()
    new = reverse("surveys:question_new", args=[survey.pk, "ranking"])
    typed = {"text": "Which?", "name": "Projects", "smallest": 3, "largest": 4, "most": 2, "aim": "choices"}
    assert "is not like" in staff.post(new, typed | {"options": "Rover; many"}).text
    assert "smaller size first" in staff.post(new, typed | {"options": "Rover; 5-2\nApp"}).text
    staff.post(new, typed | {"options": "Rover\t4-6\t2\r\nApp, mobile\nKiln"})
    question = survey.questions.last()
    assert (question.options[1], question.sizes) == ("App, mobile", [[4, 6, 2], [3, 4, None], [3, 4, None]])
    assert "Rover; 4-6; 2\nApp, mobile" in staff.get(reverse("surveys:question", args=[question.pk])).text
    staff.post(reverse("surveys:question_move", args=[question.pk]), {"up": ""})
    staff.post(reverse("surveys:question_delete", args=[survey.questions.last().pk]))
    assert [each.kind for each in survey.questions.all()] == ["times", "ranking"]
    assert "Pupil" not in staff.get(reverse("surveys:preview", args=[survey.pk])).text
    assert not Field.objects.exists()
    opening = reverse("surveys:deadline", args=[survey.pk])
    assert "in the future" in staff.post(opening, {"deadline": "2020-01-01T10:00"}).text
    staff.post(opening, {"deadline": (timezone.now() + timedelta(days=3)).strftime("%Y-%m-%dT%H:%M")})
    assert staff.get(project.get_absolute_url()).context["next_step"].summary == "0 of 12 have answered."
    assert Field.objects.count() == 2
    staff.post(reverse("surveys:delete", args=[survey.pk]))
    assert not Field.objects.exists()


def test_deleting_a_project_takes_its_survey(project, teacher, students):
    answer(open_with(project, teacher, "role"), students[0], "Leading")
    delete_activity(project, by=teacher)
    assert not Survey.objects.exists()


def test_a_survey_through_the_api(project, teacher, students):
    api = Caller(teacher)
    survey = api.post("surveys/", {"competition": project.pk})["id"]
    sizes = [{"min": 2, "max": 3, "teams": 1}, {"min": 2, "max": 4, "teams": None}]
    body = {"survey": survey, "type": "ranking", "text": "Which?", "name": "Projects", "options": ["A", "B"]}
    question = api.post("questions/", body | {"sizes": sizes})
    assert (question["sizes"], question["aim"]) == (sizes, "choices")
    deadline = (timezone.now() + timedelta(days=2)).isoformat()
    assert api.send("post", f"surveys/{survey}/open/", {"deadline": deadline}).json()["status"] == "open"
    given = {"survey": survey, "student": students[0].pk, "answers": [{"question": question["id"], "value": ["B"]}]}
    assert api.post("responses/", given)["answers"] == given["answers"]
    assert [row["value"] for row in api.rows("values/")] == [["B"]]
    assert [row["student"] for row in api.rows(f"responses/?survey={survey}")] == [students[0].pk]
    given["answers"][0]["value"] = ["C"]
    assert "not one of the choices" in api.send("post", "responses/", given).text
