"""The requests of the large class's teacher and of one of its students, in the order of a term."""

from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal
from random import Random

from django.core.management import call_command
from django.db import transaction
from django.test import override_settings
from django.urls import reverse
from django.utils import timezone

from benchmarks import load_class_data as data
from benchmarks.timed_client import TimedClient, Timing, require
from teambuilder.accounts.models import Cohort, Role, User
from teambuilder.attributes.profiles import refresh_stale_profiles
from teambuilder.collection.models import Activity
from teambuilder.evaluations import counting, marks
from teambuilder.evaluations.models import Answer, Round
from teambuilder.importing.models import Import
from teambuilder.jobs.execution import execute
from teambuilder.jobs.models import Job
from teambuilder.starters.approving import set_terms
from teambuilder.starters.models import Group, Member
from teambuilder.surveys.models import Survey
from teambuilder.surveys.ready import USUAL
from teambuilder.teams import running
from teambuilder.teams.models import Build, Plan

TEAM_SIZE = 5


def timed_requests(students: int, repeats: int) -> Iterator[Timing]:
    call_command("migrate", verbosity=0)
    term = Term(students, repeats)
    with override_settings(MAIL_ENABLED=True):
        for part in (term.roster, term.survey, term.survey_files, term.started_teams, term.build, term.plan):
            yield from part()
        for part in (term.ratings, term.results, term.marks, term.feedback):
            yield from part()


def url(name: str, *arguments: object) -> str:
    return reverse(name, args=arguments)


def run_waiting_jobs() -> None:
    while job := Job.objects.filter(status=Job.Status.QUEUED).first():
        execute(job.pk)


class Term:
    """Each method is one part of the term, and needs those above it to have run."""

    def __init__(self, students: int, repeats: int) -> None:
        self.random, self.repeats = Random(1), repeats
        self.people = data.people(students, self.random)
        self.teacher = TimedClient(User.objects.create_user("teacher", role=Role.ADMIN), repeats)

    def roster(self) -> Iterator[Timing]:
        teacher, file = self.teacher, data.roster_file(self.people, self.random)
        yield teacher.upload("Roster: upload", url("importing:new_class"), "roster.csv", file, {"name": "Large class"})
        run_waiting_jobs()
        preview = Import.objects.get().get_absolute_url()
        yield teacher.get("Roster: preview", preview)
        yield teacher.submit("Roster: import", preview, confirm="")
        run_waiting_jobs()
        self.cohort = Cohort.objects.get()
        require(self.cohort.students.count() == len(self.people), "The roster was not imported")
        refresh_stale_profiles()
        yield teacher.get("Roster: its page", url("attributes:roster", self.cohort.pk))
        yield teacher.get("Roster: Excel file", url("attributes:roster_excel", self.cohort.pk))
        self.project = self._new_project("Studio")
        self.row, *self.others = self.cohort.students.all()
        self.row.user = User.objects.create_user(self.row.email, email=self.row.email, name=self.row.name)
        self.row.save()
        self.student = TimedClient(self.row.user, self.repeats)

    def survey(self) -> Iterator[Timing]:
        teacher, student = self.teacher, self.student
        yield teacher.post("Survey: create", url("surveys:surveys", self.project.pk), {"ready": USUAL})
        survey = self.project.surveys.get()
        yield teacher.get("Survey: preview", url("surveys:preview", survey.pk))
        yield teacher.post("Survey: open", url("surveys:deadline", survey.pk), {"deadline": _next_week()})
        yield teacher.post("Survey: remind", url("surveys:step", survey.pk, "remind"))
        data.answer_survey(survey, self.others, self.random)
        form, classmates = url("surveys:answer", survey.pk, self.row.pk), [each.pk for each in self.others]
        yield student.get("Student: home, with a survey", url("portal:my"))
        yield student.get("Student: survey form", form)
        typed = {f"q{each.pk}": data.survey_answer(each, classmates, self.random) for each in survey.questions.all()}
        typed |= {"asked": list(typed), "minutes": 0, "tab": f"{'0' * 16}-0"}
        yield student.post("Student: survey draft", form, typed | {"draft": 1}, status=204, repeat=True)
        yield student.post("Student: send the survey", form, typed, repeat=True)
        yield teacher.get("Survey: its page, all answered", survey.get_absolute_url())
        yield teacher.post("Survey: close", url("surveys:step", survey.pk, "close"))
        require(Survey.objects.get().is_closed, "The survey did not close")
        yield teacher.get("Roster: Excel file, with answers", url("attributes:roster_excel", self.cohort.pk))

    def survey_files(self) -> Iterator[Timing]:
        teacher, project, path = self.teacher, self._new_project("Surveyed elsewhere"), url("surveys:import")
        for ending, title in [("xlsx", "Excel"), ("csv", "CSV")]:
            file = data.survey_file(self.people, self.random, as_excel=ending == "xlsx")
            yield teacher.upload(f"Survey file: upload, {title}", path, f"a.{ending}", file, {"activity": project.pk})
        preview = teacher.redirected_to
        yield teacher.get("Survey file: preview", preview)
        yield teacher.submit("Survey file: import", preview, confirm="")
        survey = project.surveys.get()
        require(survey.responses.count() == len(self.people), "Some responses were not imported")
        yield teacher.post("Survey file: delete its survey", url("surveys:delete", survey.pk))
        yield teacher.upload("Survey file as a new class: upload", path, "a.csv", file, {"name": "New class"})
        preview = teacher.redirected_to
        yield teacher.get("Survey file as a new class: preview", preview)
        yield teacher.submit("Survey file as a new class: import", preview, confirm="")
        require(Cohort.objects.get(name="New class").students.count() == len(self.people), "The class was not made")

    def started_teams(self) -> Iterator[Timing]:
        """In another project, nearly everyone is in an approved team that has room for one more."""
        teacher, student, project = self.teacher, self.student, self._new_project("Own teams")
        set_terms(project, by=teacher.user, largest=TEAM_SIZE)
        guest, *others = self.others
        size = TEAM_SIZE - 1
        groups = Group.objects.bulk_create(
            Group(activity=project, name=f"Group {n}", status=Group.Status.APPROVED) for n in range(len(others) // size)
        )
        Member.objects.bulk_create(
            Member(group=groups[n // size], activity=project, student=member, seat=1 + n % size)
            for n, member in enumerate(others[: len(groups) * size])
        )
        page, act = url("starters:mine", project.pk), url("starters:act", project.pk)
        yield student.get("Student: home, with teams to join", url("portal:my"))
        yield student.get("Student: teams with room", page)
        yield student.post("Student: start a team", page, {"name": "Owls", "has_room": "on"})
        yield student.get("Student: own team", page)
        yield student.post("Student: invite a classmate", act, {"student": guest.pk})
        require(project.started_teams.get(name="Owls").offers.exists(), "Nobody was invited")
        overview, publish = url("starters:overview", project.pk), url("starters:publish", project.pk)
        project.started_teams.filter(pk__in=[group.pk for group in groups[:50]]).update(status=Group.Status.WAITING)
        yield teacher.get("Started teams: their page", overview)
        yield teacher.submit("Started teams: approve a page of them", url("starters:approve_many", project.pk))
        require(not project.started_teams.filter(status=Group.Status.WAITING), "Some teams were not approved")
        yield teacher.get("Started teams: review", publish)
        yield teacher.submit("Started teams: publish", publish)
        require(project.teams.count() == len(groups), "The started teams were not published")

    def build(self) -> Iterator[Timing]:
        teacher, form = self.teacher, self.project.new_build_url
        yield teacher.get("Project: its page, before teams", self.project.get_absolute_url())
        yield teacher.get("Build: the form", form)
        yield teacher.submit("Build: send the form and start", form, start="", team_size=TEAM_SIZE)
        build = Build.objects.get()
        run = build.runs.get()
        yield teacher.get("Build: waiting for the run", run.get_absolute_url())
        running.cancel_run(run)
        yield teacher.get("Build: its page", build.get_absolute_url())
        yield teacher.get("Build: its check", f"{build.get_absolute_url()}?check")
        # The search is the worker's time, not a request's, so random teams will do.
        attempts = [running.Attempt("random", 1, 5)]
        self.run = running.start_searches(running.checked_inputs(build, None), attempts, teacher.user)
        run_waiting_jobs()
        running.settle(self.run)

    def plan(self) -> Iterator[Timing]:
        teacher, plan = self.teacher, Plan.objects.get(run=self.run, is_suggested=True)
        yield teacher.get("Plan: its page", plan.get_absolute_url())
        yield teacher.post("Plan: adjust by hand", url("teams:adjust", plan.pk))
        editor, plan = teacher.redirected_to, Plan.objects.get(origin=plan)
        yield teacher.get("Plan: the editor", editor)
        one, other = (team["members"][0] for team in plan.teams[:2])
        yield teacher.get("Plan: a student's options", f"{url('teams:person', plan.pk)}?person={one}&team=0&edit")
        move = {"action": "place", "version": plan.version, "source": f"0/{one}", "destination": f"1/{other}"}
        yield teacher.post("Plan: swap two students", editor, move, status=200)
        require(other in Plan.objects.get(pk=plan.pk).teams[0]["members"], "The students were not swapped")
        yield teacher.get("Plan: review", url("teams:publish", plan.pk))
        yield teacher.submit("Plan: publish", url("teams:publish", plan.pk))
        require(self.project.teams.exists(), "No teams were published")
        for name, title in [("xlsx", "Excel"), ("csv", "CSV")]:
            yield teacher.get(f"Plan: {title} file", f"{url('teams:export', plan.pk)}?format={name}")
        yield teacher.get("Plan: files for platforms", url("teams:export", plan.pk))
        yield teacher.get("Plan: to print", url("teams:printable", plan.pk))
        yield teacher.get("Project: its page, with teams", self.project.get_absolute_url())
        yield self.student.get("Student: home, with a team", url("portal:my"))

    def ratings(self) -> Iterator[Timing]:
        teacher, student = self.teacher, self.student
        new = {"activity": self.project.pk, "question_set": "contribution", "deadline": _next_week()}
        yield teacher.post("Round: create", url("evaluations:round_new"), new)
        self.round = Round.objects.get()
        yield teacher.get("Round: the draft", self._round_url("round"))
        yield teacher.post("Round: open", self._round_url("step", "open"))
        yield teacher.post("Round: remind", self._round_url("step", "remind"))
        self.place = self.round.participants.get(student=self.row)
        form, typed = url("evaluations:rate", self.place.pk), data.rating_fields(self.round, self.place, self.random)
        yield student.get("Student: rating form", form)
        draft = url("evaluations:draft", self.place.pk)
        yield student.post("Student: rating draft", draft, typed, status=200, repeat=True)
        yield student.post("Student: send ratings", form, typed, repeat=True)
        data.answer_round(self.round, self.random)
        yield teacher.get("Round: results, while open", self._round_url("round"))
        yield teacher.post("Round: close", self._round_url("step", "close"))
        self._finish_counting()
        require(self.round.ratings.exists(), "The round did not close")

    def results(self) -> Iterator[Timing]:
        teacher = self.teacher
        yield teacher.get("Round: results, sorted", self._round_url("round") + "?sort=factor")
        yield teacher.get("Round: teams and trends", self._round_url("trend"))
        yield teacher.get("Round: comments", self._round_url("comments"))
        yield teacher.get("Round: one team", self.place.team.get_absolute_url())
        answer = self.place.received.exclude(rater=self.place)[0]
        yield teacher.post("Round: set a rating aside", url("evaluations:set_aside", answer.pk), {"reason": "Unfair"})
        require(Answer.objects.get(pk=answer.pk).set_aside_because, "The rating was not set aside")
        yield teacher.get("Round: Excel file", self._round_url("export"))
        yield teacher.post("Round: record of who gave what", self._round_url("record"), status=200, repeat=True)

    def marks(self) -> Iterator[Timing]:
        teacher = self.teacher
        yield teacher.get("Marks: form for team marks", self._round_url("team_marks"))
        pasted = "\n".join(f"{team.name}\t{self.random.randint(40, 95)}" for team in self.round.teams.all())
        yield teacher.submit("Marks: paste every team's", self._round_url("team_marks"), pasted=pasted)
        yield teacher.get("Marks: their page", self._round_url("marks"))
        seen = marks.fingerprint(marks.work_out(self.round))
        yield teacher.post("Marks: confirm", self._round_url("confirm_marks"), {"seen": seen}, repeat=True)
        require(marks.confirmed_rows(self.round).count() == len(self.people), "Some marks were not confirmed")
        yield teacher.get("Marks: their page, confirmed", self._round_url("marks"))
        yield teacher.get("Marks: list of files", self._round_url("downloads"))
        for name, title in [("xlsx", "Excel"), ("canvas", "Canvas")]:
            yield teacher.get(f"Marks: {title} file", f"{self._round_url('downloads')}?format={name}")

    def feedback(self) -> Iterator[Timing]:
        teacher = self.teacher
        yield teacher.get("Release: the form", self._round_url("release"))
        yield teacher.submit("Release: scores, comments and marks", self._round_url("release"), marks="on")
        require(Round.objects.get().shows_marks, "The marks were not released")
        marks.set_marking(teacher.user, self.round, weight=Decimal("0.3"))
        seen = marks.fingerprint(marks.work_out(self.round))
        yield teacher.post("Marks: confirm changes, once released", self._round_url("confirm_marks"), {"seen": seen})
        require(all(each.is_as_confirmed for each in marks.work_out(self.round)), "The changes were not confirmed")
        yield self.student.get("Student: feedback and mark", url("evaluations:result", self.place.pk))
        yield teacher.get("Project: its page, with marks", self.project.get_absolute_url())
        yield teacher.get("Teacher: home", url("portal:home"))

    def _new_project(self, name: str) -> Activity:
        project = Activity.objects.create(kind=Activity.Kind.PROJECT, name=name, owner=self.teacher.user)
        project.cohorts.add(self.cohort)
        return project

    def _round_url(self, name: str, *more: str) -> str:
        return url(f"evaluations:{name}", self.round.pk, *more)

    @transaction.atomic
    def _finish_counting(self) -> None:
        """Does what closing a large round leaves to the worker."""
        self.round.refresh_from_db()
        while self.round.teams.filter(counting.IS_WAITING).exists():
            counting.update_waiting_teams(self.round)


def _next_week() -> str:
    return f"{timezone.localtime() + timedelta(days=7):%Y-%m-%dT%H:%M}"
