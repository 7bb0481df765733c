"""Comparing student numbers, and telling a real one from what stands in for it."""

import re

from teambuilder.accounts.models import Student

# A pasted list gives these to students who have no number. They start again at auto-001 in each class.
MADE_UP_NUMBER = re.compile(r"auto-\d{3,}")
# A learning platform's student who has no number gets one that starts like this. It is theirs alone, so matching may
# rely on it, but it means nothing to any other system.
PLATFORM_NUMBER_PREFIX = "lti-"
# A shorter number is as likely to be a row's position, or a mark.
SHORTEST_NUMBER = 4


def number_key(number: str) -> str:
    """The number without the leading zeros that spreadsheets drop, or the mark that some exports put in front."""
    return number.strip().casefold().lstrip("#'0") or number.strip()


def has_real_number(student: Student) -> bool:
    """False where a made-up number, or the student's user name, e-mail or name, stands in for their number."""
    is_stand_in = student.number in (student.login, student.email, student.name)
    return not is_stand_in and not MADE_UP_NUMBER.fullmatch(student.number)


def school_number(student: Student) -> str:
    """The number by which the school's other systems know the student. Empty where we have only a stand-in."""
    return student.number if has_real_number(student) and not student.number.startswith(PLATFORM_NUMBER_PREFIX) else ""
