"""The large class's generated records, and the teacher's requests in order. Each is checked to have taken effect."""

import time
from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal
from random import Random
from typing import Any
from urllib.parse import urlencode

from django.core.management import call_command
from django.test import Client, override_settings
from django.urls import reverse
from django.utils import timezone

from benchmarks.visitor import form_fields
from teambuilder.accounts.models import Cohort, Role, Student, User
from teambuilder.attributes.profiles import refresh_stale_profiles
from teambuilder.collection.fields.times import SLOTS
from teambuilder.collection.models import Activity, FieldValue
from teambuilder.evaluations.marks import fingerprint, set_marking, work_out
from teambuilder.evaluations.models import Answer
from teambuilder.evaluations.rounds import create_round
from teambuilder.jobs.execution import execute
from teambuilder.surveys.answering import send_answers
from teambuilder.surveys.models import Response
from teambuilder.surveys.ready import ready_questions
from teambuilder.surveys.services import create_survey
from teambuilder.teams.editing import adjustable
from teambuilder.teams.kinds.groups.catalogue import Catalogue
from teambuilder.teams.kinds.groups.starting_points import default_settings
from teambuilder.teams.models import Build, Plan
from teambuilder.teams.running import Attempt, cancel_run, checked_inputs, settle, start_searches

Timing = tuple[str, float, float]


class Teacher:
    def __init__(self) -> None:
        self.user = User.objects.create_user("teacher", role=Role.ADMIN)
        self.client = Client(headers={"Host": "localhost"})
        self.client.force_login(self.user)
        # The first request of a process loads the views.
        self.client.get("/")

    def get(self, name: str, path: str) -> Timing:
        return self._timed(name, "get", path, None, 200)

    def post(self, name: str, path: str, expected: int = 302, **fields: Any) -> Timing:
        return self._timed(name, "post", path, fields, expected)

    def submit(self, name: str, path: str, **changes: Any) -> Timing:
        return self._timed(name, "post", path, form_fields(self.client.get(path).text) | changes, 302)

    def _timed(self, name: str, method: str, path: str, fields: dict[str, Any] | None, expected: int) -> Timing:
        clock, processor = time.perf_counter(), time.process_time()
        options = {"content_type": "application/x-www-form-urlencoded"} if fields else {}
        answer = getattr(self.client, method)(path, urlencode(fields) if fields else None, **options)
        timing = name, time.perf_counter() - clock, time.process_time() - processor
        _require(answer.status_code == expected, f"{name} answered {answer.status_code}")
        return timing


def timed_requests(students: int) -> Iterator[Timing]:
    call_command("migrate", verbosity=0)
    teacher, cohort = Teacher(), Cohort.objects.create(name="Large class", is_generated=True)
    Student.objects.bulk_create(
        Student(cohort=cohort, number=f"{n:05d}", name=f"Generated {n:05d}", email=f"{n}@example.org")
        for n in range(students)
    )
    project = Activity.objects.create(kind=Activity.Kind.PROJECT, name="Studio", owner=teacher.user)
    project.cohorts.add(cohort)
    refresh_stale_profiles()
    with override_settings(MAIL_ENABLED=True):
        yield from _survey(teacher, project)
        yield from _build(teacher, cohort, project)
        yield from _round(teacher, project)


def _survey(teacher: Teacher, project: Activity) -> Iterator[Timing]:
    survey = create_survey(project, by=teacher.user, questions=[ready_questions()["times"]])
    yield teacher.submit("Survey: open", reverse("surveys:deadline", args=[survey.pk]))
    yield teacher.post("Survey: remind", reverse("surveys:step", args=[survey.pk, "remind"]))
    survey.refresh_from_db()
    question, random = survey.questions.get(), Random(1)
    first, *others = project.students
    send_answers(survey, first, {question.pk: list(SLOTS)[:20]})
    field = FieldValue.objects.get().field
    Response.objects.bulk_create(Response(survey=survey, student=each, sent_at=timezone.now()) for each in others)
    FieldValue.objects.bulk_create(
        FieldValue(field=field, student=each, value=sorted(random.sample(list(SLOTS), 20), key=list(SLOTS).index))
        for each in others
    )
    yield teacher.get("Survey: its page, all answered", survey.get_absolute_url())
    yield teacher.post("Survey: close", reverse("surveys:step", args=[survey.pk, "close"]))
    survey.refresh_from_db()
    _require(not survey.is_open, "The survey did not close")
    yield teacher.get("The project's page", project.get_absolute_url())


def _build(teacher: Teacher, cohort: Cohort, project: Activity) -> Iterator[Timing]:
    yield teacher.get("Build: new", project.new_build_url)
    options = default_settings(Catalogue([cohort], project)).model_dump(mode="json")
    build = Build.objects.create(kind="groups", name=project.name, owner=teacher.user, options=options)
    build.cohorts.add(cohort)
    build.activities.add(project)
    yield teacher.get("Build: its page", build.get_absolute_url())
    yield teacher.post("Build: start", reverse("teams:build_start", args=[build.pk]))
    cancel_run(build.runs.get())
    # The search is the worker's time, not a request's, so random teams will do.
    run = start_searches(checked_inputs(build, None), [Attempt("random", 1, 5)], teacher.user)
    execute(run.searches.get().job_id)
    settle(run)
    plan = Plan.objects.get(run=run, is_suggested=True)
    yield teacher.get("Build: the plan", plan.get_absolute_url())
    yield teacher.get("Build: the editor", reverse("teams:editor", args=[adjustable(plan, teacher.user).pk]))
    yield teacher.get("Build: review", reverse("teams:publish", args=[plan.pk]))
    yield teacher.submit("Build: publish", reverse("teams:publish", args=[plan.pk]))
    _require(project.teams.exists(), "No teams were published")


def _round(teacher: Teacher, project: Activity) -> Iterator[Timing]:
    round_, random = create_round(project, timezone.now() + timedelta(days=7)), Random(1)

    def url(name: str, *more: str) -> str:
        return reverse(f"evaluations:{name}", args=[round_.pk, *more])

    yield teacher.post("Round: open", url("step", "open"))
    yield teacher.post("Round: remind", url("step", "remind"))
    teams = defaultdict(list)
    for place, team in round_.participants.values_list("pk", "team"):
        teams[team].append(place)
    Answer.objects.bulk_create(
        Answer(rater_id=rater, rated_id=rated, leadership=random.randint(1, 5), cooperation=random.randint(1, 5))
        for places in teams.values()
        for rater in places
        for rated in places
    )
    round_.participants.update(answered_at=timezone.now())
    yield teacher.post("Round: close", url("step", "close"))
    yield teacher.get("Round: results", url("round"))
    yield teacher.get("Round: trend", url("trend"))
    yield teacher.get("Round: Excel export", url("export"))
    yield teacher.post("Round: whole record", url("record"), expected=200)
    set_marking(teacher.user, round_, dict.fromkeys(teams, Decimal(70)))
    yield teacher.get("Marks: their page", url("marks"))
    yield teacher.post("Marks: confirm", url("confirm_marks"), seen=fingerprint(work_out(round_)))
    yield teacher.get("Marks: Excel export", url("downloads") + "?format=xlsx")
    yield teacher.submit("Round: release", url("release"), marks="on")
    round_.refresh_from_db()
    _require(round_.shows_marks, "The marks were not released")


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise RuntimeError(fault)
