"""88 generated students with courses, past competitions and ratings, and five competitions to build teams for."""

from datetime import date, timedelta
from itertools import product
from random import Random
from typing import NamedTuple

from django.utils import timezone

from teambuilder.accounts.models import Cohort, Student, User
from teambuilder.collection.models import Activity, Course, Grade, Membership, Rating, Team
from teambuilder.evaluations import rounds
from teambuilder.evaluations.answers import Assessment, people_to_rate, submit_answers
from teambuilder.operations.demo.generated_results import give_results

STUDENTS = 88
FIRST_NAMES = "Amara Bo Carmen Dev Elif Farid Greta Hana Ivo Jun Kofi Lena Mateo Nia Omar Priya Rui Sana Tomas Yara"
LAST_NAMES = "Adeyemi Berg Chen Duarte Eze Fischer García Haddad Ito Khan Lindqvist Moreau Novak Okafor Rossi Wang"
CHINESE_NAMES = ["王芳", "李伟", "欧阳晓明", "陈静"]
MAJORS = ["Computer science", "Software engineering", "Data science"]
THEORY_COURSES = {"Calculus": 5, "Linear algebra": 3, "Discrete mathematics": 4, "Algorithms": 4, "Databases": 3}
LABORATORY_COURSES = {"Programming lab": 2, "Electronics lab": 1, "Software project": 3}


class Contest(NamedTuple):
    name: str
    field: str
    organiser: str
    theory: float
    practice: float
    experience: float
    energy: float


CONTESTS = [
    Contest("Programming Contest", "computer-science", "international", 0.45, 0.55, 0.38, 0.30),
    Contest("Modelling Challenge", "mathematics", "national", 0.55, 0.35, 0.30, 0.25),
    Contest("Software Design Cup", "software", "national", 0.35, 0.55, 0.30, 0.22),
    Contest("Robot League", "robotics", "state", 0.35, 0.60, 0.35, 0.28),
    Contest("Data Hackathon", "data-science", "university", 0.40, 0.45, 0.25, 0.15),
]


class Talent(NamedTuple):
    theory: float
    practice: float
    leadership: float
    cooperation: float


def create_generated_cohort(teacher: User, random: Random) -> tuple[Cohort, list[Activity]]:
    cohort = Cohort.objects.create(name="Computing, year 2", is_generated=True)
    cohort.teachers.add(teacher)
    talents = {student: _talent(random) for student in _students(cohort, random)}
    _grades(cohort, talents, random)
    today = timezone.localdate()
    upcoming = []
    for index, contest in enumerate(CONTESTS):
        start = today + timedelta(days=14 + 14 * index)
        past = _competition(contest, cohort, teacher, start - timedelta(days=450), [])
        _past_teams(past, teacher, talents, random)
        give_results(past, {student.pk: (talent.theory + talent.practice) / 2 for student, talent in talents.items()})
        if contest in CONTESTS[:-2]:
            _old_ratings(past, talents, random)
        else:
            _evaluation(past, talents, random, released=contest != CONTESTS[-1])
        upcoming.append(_competition(contest, cohort, teacher, start, [5, 5, 5]))
    return cohort, upcoming


def generated_names(random: Random, count: int) -> list[str]:
    return [" ".join(pair) for pair in random.sample(list(product(FIRST_NAMES.split(), LAST_NAMES.split())), count)]


def _students(cohort: Cohort, random: Random) -> list[Student]:
    names = generated_names(random, STUDENTS - len(CHINESE_NAMES)) + CHINESE_NAMES
    return Student.objects.bulk_create(
        Student(
            cohort=cohort,
            number=f"D{number:04d}",
            name=name,
            email=f"d{number:04d}@example.org",
            major=random.choice(MAJORS),
            year="2",
            tags=[tag for tag, share in (("presenter", 0.35), ("exchange", 0.12)) if random.random() < share],
        )
        for number, name in enumerate(names, start=1)
    )


def _near(centre: float, spread: float, random: Random) -> float:
    return round(min(1.0, max(0.05, random.gauss(centre, spread))), 2)


def _talent(random: Random) -> Talent:
    theory = _near(0.74, 0.11, random)
    return Talent(theory, _near((theory + 0.76) / 2, 0.09, random), _near(0.55, 0.2, random), _near(0.62, 0.18, random))


def _grades(cohort: Cohort, talents: dict[Student, Talent], random: Random) -> None:
    for kind, prefix, courses in (("theory", "T", THEORY_COURSES), ("laboratory", "L", LABORATORY_COURSES)):
        for number, (name, credits) in enumerate(courses.items(), start=101):
            course = Course.objects.create(
                cohort=cohort, code=f"{prefix}{number}", name=name, kind=kind, credits=credits
            )
            Grade.objects.bulk_create(
                Grade(
                    student=student,
                    course=course,
                    value=_near(talent.theory if kind == "theory" else talent.practice, 0.07, random),
                    evaluation=_near(talent.theory + 0.05, 0.08, random) if kind == "theory" else None,
                )
                for student, talent in talents.items()
            )


def _competition(contest: Contest, cohort: Cohort, teacher: User, start: date, sizes: list[int]) -> Activity:
    fields = contest._asdict() | {"name": f"{contest.name} {start.year}"}
    dates = {"starts_on": start, "ends_on": start + timedelta(days=2)}
    competition = Activity.objects.create(**fields, **dates, owner=teacher, team_sizes=sizes, sign_up_open=bool(sizes))
    competition.cohorts.add(cohort)
    return competition


def _past_teams(competition: Activity, coach: User, talents: dict[Student, Talent], random: Random) -> None:
    """Makes a past competition's teams. The first student is in one, so the demo's student has something to see."""
    first, *others = talents
    entrants = [first, *random.sample(others, 29)]
    for index in range(6):
        team = Team.objects.create(activity=competition, name=f"Team {index + 1}", coach=coach)
        members = entrants[index::6]
        Membership.objects.bulk_create(Membership(team=team, student=m, is_captain=m == members[0]) for m in members)


def _levels(talent: Talent, random: Random) -> tuple[int, int]:
    return round(1 + 4 * _near(talent.leadership, 0.12, random)), round(1 + 4 * _near(talent.cooperation, 0.12, random))


def _old_ratings(competition: Activity, talents: dict[Student, Talent], random: Random) -> None:
    ratings = []
    for seat in Membership.objects.filter(team__activity=competition).select_related("student"):
        for _rater in range(5):
            leadership, cooperation = _levels(talents[seat.student], random)
            levels = {"leadership": leadership, "cooperation": cooperation}
            ratings.append(Rating(team_id=seat.team_id, student=seat.student, shown_to_student=True, **levels))
    Rating.objects.bulk_create(ratings)


def _evaluation(competition: Activity, talents: dict[Student, Talent], random: Random, *, released: bool) -> None:
    """Makes a round of ratings. An open one still waits for the coach, the demo's student and a few others."""
    round_ = rounds.create_round(competition, timezone.now() + timedelta(days=30))
    rounds.open_round(competition.owner, round_)
    first = next(iter(talents))
    for rater in round_.participants.order_by("pk"):
        if released or (rater.student not in (None, first) and random.random() < 0.7):
            assessments = {
                m.pk: Assessment(*_levels(talents[m.student], random)) for m in people_to_rate(rater) if m.student
            }
            submit_answers(rater, assessments)
    if released:
        rounds.close_round(competition.owner, round_)
        rounds.release_round(competition.owner, round_)
