"""Sets of questions to start a round from: those that ship, and those that a teacher saved."""

from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from teambuilder.accounts.models import User
from teambuilder.evaluations.models import QuestionSet, Round
from teambuilder.evaluations.questions import ProfileScales, Question, from_stored
from teambuilder.evaluations.ready import contribution_questions, points_question

MOST_SETS = 100


class OfferedSet(NamedTuple):
    name: str
    profile_scales: str
    questions: list[Question]


def offered_sets(user: User) -> dict[str, OfferedSet]:
    """The sets that a teacher can choose from. The key is a word for a set that ships, and the id of a saved one."""
    shipped = {
        "profile": OfferedSet(_("Leadership and cooperation"), ProfileScales.COUNTED, []),
        "contribution": OfferedSet(
            _("Contribution, with leadership and cooperation"), ProfileScales.ASKED, contribution_questions()
        ),
        "points": OfferedSet(_("Splitting 100 points"), ProfileScales.OFF, [points_question()]),
    }
    saved = QuestionSet.objects.filter(owner=user)
    return shipped | {
        str(each.pk): OfferedSet(each.name, each.profile_scales, from_stored(each.questions)) for each in saved
    }


def save_set(owner: User, name: str, round_: Round) -> QuestionSet:
    """Copies the round's questions. It replaces the owner's set of that name, and no round changes with it."""
    if not 0 < len(name := name.strip()) <= 120:
        raise ValidationError(_("Give the set a name, of at most 120 characters."))
    if QuestionSet.objects.filter(owner=owner).exclude(name=name).count() >= MOST_SETS:
        raise ValidationError(_("You can keep at most %d sets. Delete one first.") % MOST_SETS)
    copied = {"questions": round_.questions, "profile_scales": round_.profile_scales}
    return QuestionSet.objects.update_or_create(owner=owner, name=name, defaults=copied)[0]
