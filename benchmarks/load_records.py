"""The load benchmark's side inside an installation: generates its records, counts queries and reads ratings back."""

from datetime import timedelta
from random import Random
from typing import Any

from django.db import connection, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from teambuilder.accounts.models import Cohort, Role, Student, User
from teambuilder.attributes.profiles import refresh_stale_profiles
from teambuilder.collection.bulk_insert import insert_rows
from teambuilder.collection.models import Activity, Course, Grade, Membership, Team
from teambuilder.evaluations.models import Answer, Round
from teambuilder.evaluations.rounds import create_round, open_round
from teambuilder.teams.models import Build

COURSES = 30
RATERS = 300
TEAM_SIZE = 5


def fill(students: int, cohort_size: int) -> dict[str, Any]:
    """Generates the records, and returns the pages to time, all about the first cohort, and the sessions to use."""
    random = Random(1)
    admin = User.objects.create_user("admin", role=Role.ADMIN)
    cohort, *_others = [_cohort(number, cohort_size, random) for number in range(students // cohort_size)]
    round_ = _open_round(cohort, admin)
    competition = Activity.objects.create(name="Next year", owner=admin, team_sizes=[TEAM_SIZE] * 20)
    competition.cohorts.add(cohort)
    build = Build.objects.create(kind="competition", name="Next year", owner=admin, options={"effort": "thorough"})
    build.cohorts.add(cohort)
    build.activities.add(competition)
    # One competition alone is solved at once, and the ratings need a search that lasts.
    for theory in (0.2, 0.8):
        other = Activity.objects.create(
            name=f"Theory {theory}", owner=admin, team_sizes=[TEAM_SIZE] * 10, theory=theory, practice=1 - theory
        )
        other.cohorts.add(cohort)
        build.activities.add(other)
    refresh_stale_profiles()
    if connection.vendor == "postgresql":
        # Autovacuum would do this within minutes.
        connection.cursor().execute("VACUUM ANALYZE")
    places = list(round_.participants.select_related("student__user"))
    return {
        "admin": _session(admin),
        "raters": {place.pk: _session(place.student.user) for place in places if place.student and place.student.user},
        "start": reverse("teams:build_start", args=[build.pk]),
        "pages": {
            "Home": reverse("portal:home"),
            "Cohorts": reverse("attributes:cohorts"),
            "A cohort's profiles": cohort.get_absolute_url(),
            "Profiles, sorted": f"{cohort.get_absolute_url()}?sort=-theory&page=2",
            "Profiles, searched": f"{cohort.get_absolute_url()}?q=00042",
            "A cohort's overview": reverse("attributes:cohort_overview", args=[cohort.pk]),
            "A cohort's courses": reverse("attributes:teaching", args=[cohort.pk]),
            "A course": cohort.courses.all()[0].get_absolute_url(),
            "A student": cohort.students.all()[0].get_absolute_url(),
            "Competitions": reverse("attributes:competitions"),
            "A competition": competition.get_absolute_url(),
            "Builds": reverse("teams:builds"),
            "New build": reverse("teams:build_new"),
            "A build": build.get_absolute_url(),
            "Evaluations": reverse("evaluations:rounds"),
            "A round": round_.get_absolute_url(),
            "Student: home": reverse("portal:my"),
            "Student: profile": reverse("portal:profile"),
            "Student: rating form": reverse("evaluations:rate", args=[places[0].pk]),
        },
    }


@transaction.atomic
def _cohort(number: int, size: int, random: Random) -> Cohort:
    cohort = Cohort.objects.create(name=f"Cohort {number + 1}", is_generated=True)
    students = Student.objects.bulk_create(
        Student(cohort=cohort, number=f"{n:05d}", name=f"Generated {n:05d}", email=f"{number}-{n}@example.org")
        for n in range(size)
    )
    ids = [student.pk for student in students]
    talents = [random.uniform(0.4, 0.85) for _student in students]
    for index in range(COURSES):
        kind = Course.Kind.THEORY if index % 3 else Course.Kind.LABORATORY
        course = Course.objects.create(cohort=cohort, code=f"C{index:02d}", kind=kind, credits=1 + index % 5)
        grades = [round(talent + random.uniform(-0.15, 0.15), 2) for talent in talents]
        # Adding the course has marked the cohort's profiles as stale, so its grades can bypass their manager.
        insert_rows(Grade, ["student", "value"], zip(ids, grades, strict=True), course=course.pk)
    return cohort


@transaction.atomic
def _open_round(cohort: Cohort, admin: User) -> Round:
    competition = Activity.objects.create(name="Last year", owner=admin, energy=0.1)
    competition.cohorts.add(cohort)
    teams = Team.objects.bulk_create(Team(activity=competition, name=f"Team {n}") for n in range(RATERS // TEAM_SIZE))
    for index, student in enumerate(cohort.students.all()[:RATERS]):
        student.user = User.objects.create_user(student.email, email=student.email, name=student.name)
        student.save()
        Membership.objects.create(team=teams[index // TEAM_SIZE], student=student)
    round_ = create_round(competition, timezone.now() + timedelta(days=7))
    open_round(admin, round_)
    return round_


def _session(user: User) -> str:
    client = Client()
    client.force_login(user)
    return client.cookies["sessionid"].value


def count_queries(visits: dict[str, tuple[str, str]]) -> dict[str, int]:
    """The number of queries of each page. Each visit is a session and a path."""
    counts = {}
    for name, (session, path) in visits.items():
        client = Client(headers={"Host": "localhost"})
        client.cookies["sessionid"] = session
        with CaptureQueriesContext(connection) as queries:
            client.get(path)
        counts[name] = len(queries)
    return counts


def stored_ratings() -> list[tuple[int, int, int, int]]:
    return list(Answer.objects.values_list("rater", "rated", "leadership", "cooperation"))  # type: ignore[arg-type]
