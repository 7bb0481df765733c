"""What rounds hold on one student: handing it over, and erasing it."""

import re
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from teambuilder.accounts.models import Student
from teambuilder.evaluations.models import Answer, Participant
from teambuilder.evaluations.results import own_result

# A shorter number would match a rating or a date.
SHORTEST_NUMBER = 4


def held_on(student: Student) -> list[dict[str, Any]]:
    """It goes to the student, so what they received is only what their own page shows."""
    return [
        {
            "round": place.team.round.name,
            "team": place.team.name,
            "answered_at": place.answered_at,
            "deadline": place.deadline,
            "private_note": place.private_note,
            "unsent_draft": place.draft,
            "given": [
                {"to": str(a.rated), "leadership": a.leadership, "cooperation": a.cooperation, "comment": a.comment}
                for a in place.given.select_related("rated__student")
            ],
            "received": vars(own_result(place)),
        }
        for place in student.evaluations.select_related("team__round")
    ]


@transaction.atomic
def forget_student(student: Student) -> None:
    """Their words and what they received go. The levels that they gave stay, tied to nobody."""
    places = list(student.evaluations.all())
    student.evaluations.update(student=None)
    clear_vacated_places()
    teams = [place.team_id for place in places]
    about_them = tuple(f"-{place.pk}" for place in places)
    names = _mentions_of(student)
    for answer in Answer.objects.filter(rater__team__in=teams):
        answer.comment = _without(names, answer.comment)
        answer.set_aside_because = _without(names, answer.set_aside_because)[:500]
        answer.save()
    for other in Participant.objects.filter(team__in=teams):
        other.private_note = _without(names, other.private_note)
        other.draft = {key: _without(names, text) for key, text in other.draft.items() if not key.endswith(about_them)}
        other.save(update_fields=["private_note", "draft"])


def clear_vacated_places() -> None:
    """Also a chore, for students who were deleted with their cohort or by undoing an import."""
    vacated = Participant.objects.filter(student=None, is_coach=False, is_vacated=False)
    if not vacated.exists():
        return
    with transaction.atomic():
        Answer.objects.filter(rated__in=vacated).delete()
        Answer.objects.filter(rater__in=vacated).update(comment="")
        vacated.update(is_vacated=True, private_note="", draft={}, first_ratings="", first_comments="")


def _mentions_of(student: Student) -> re.Pattern[str]:
    """Matches the ways in which a teammate may have written of them."""
    words = {student.name, student.first_name, student.last_name, student.email, *student.name.split()}
    words |= {text for text in (student.number, student.login) if len(text) >= SHORTEST_NUMBER}
    options = sorted((re.escape(word) for word in words if len(word) > 1), key=len, reverse=True)
    # Not \b, which finds no boundary in scripts that are written without spaces.
    return re.compile(rf"(?<![a-z0-9])(?:{'|'.join(options) or '(?!)'})(?![a-z0-9])", re.IGNORECASE)


def _without(names: re.Pattern[str], text: str) -> str:
    return names.sub(lambda _match: _("[erased]"), text)
