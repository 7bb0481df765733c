"""Loads the demo once, and gives its three accounts new passwords at each start."""

import secrets
from copy import copy
from random import Random

from django.contrib.auth.hashers import get_hasher, make_password
from django.db import transaction

from teambuilder.accounts.models import Cohort, Role, User
from teambuilder.collection.models import Activity
from teambuilder.operations.demo.generated_class import create_generated_class
from teambuilder.operations.demo.generated_cohort import create_generated_cohort
from teambuilder.operations.demo.paper_example import create_paper_example
from teambuilder.operations.demo.sample_tables import create_sample_tables
from teambuilder.teams.models import Build

SEED = 2024


@transaction.atomic
def load_demo() -> dict[str, str]:
    """Loads the demo's records if they are not there yet, and returns each account's new password by user name."""
    is_new = not User.objects.exists()
    users, passwords = {}, {}
    for role in Role:
        users[role], _created = User.objects.get_or_create(
            username=role.value, defaults={"role": role, "name": f"Demo {role.value}"}
        )
        passwords[role.value] = secrets.token_hex(6)
        users[role].password = _quick_hash(passwords[role.value])
        users[role].save()
    if is_new:
        _load_records(users[Role.TEACHER], users[Role.STUDENT])
    return passwords


def _quick_hash(password: str) -> str:
    """Hashes a random password without the usual stretching, which would hold up each start by a second."""
    hasher = copy(get_hasher())
    hasher.iterations = 1  # type: ignore[attr-defined]
    return make_password(password, hasher=hasher)


def _load_records(teacher: User, student_account: User) -> None:
    random = Random(SEED)
    create_sample_tables(teacher, random)
    _competition_build("The paper’s example", teacher, *create_paper_example(teacher))
    cohort, competitions = create_generated_cohort(teacher, random)
    student = cohort.students.all()[0]
    student.user, student_account.name, student_account.email = student_account, student.name, student.email
    student_account.save()
    student.save()
    _competition_build("This year’s five competitions", teacher, cohort, competitions)
    create_generated_class(teacher, random)


def _competition_build(name: str, teacher: User, cohort: Cohort, competitions: list[Activity]) -> None:
    build = Build.objects.create(kind="competition", name=name, owner=teacher)
    build.cohorts.add(cohort)
    build.activities.set(competitions)
