"""Sets of questions to start a round from: those that ship, and those that a teacher saved."""

from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from teambuilder.accounts.models import User
from teambuilder.evaluations.models import QuestionSet, Round
from teambuilder.evaluations.questions import About, Kind, ProfileScales, Question, from_stored

MOST_SETS = 100


class OfferedSet(NamedTuple):
    name: str
    profile_scales: str
    questions: list[Question]


def offered_sets(user: User) -> dict[str, OfferedSet]:
    """The sets that a teacher can choose from. The key is a word for a set that ships, and the id of a saved one."""
    split = Question(_("Split 100 points by how much each teammate contributed"), Kind.POINTS.value, counts=True)
    shipped = {
        "profile": OfferedSet(_("Leadership and cooperation"), ProfileScales.COUNTED, []),
        "contribution": OfferedSet(
            _("Contribution, with leadership and cooperation"), ProfileScales.ASKED, _contribution()
        ),
        "points": OfferedSet(_("Splitting 100 points"), ProfileScales.OFF, [split]),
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


def _contribution() -> list[Question]:
    share = [
        _("Did almost none of the work"),
        _("Did clearly less than a fair share"),
        _("Did a fair share"),
        _("Did their share, and some more when needed"),
        _("Carried much more than their share"),
    ]
    quality = [
        _("Their work could not be used"),
        _("Their work often had to be redone"),
        _("Their work was usable after small fixes"),
        _("Their work was ready to use"),
        _("Their work raised the standard of ours"),
    ]
    promises = [
        _("Missed most meetings and dates, without a word"),
        _("Had to be chased"),
        _("Was mostly on time, and told us when not"),
        _("Did what was agreed, on time"),
        _("Was always on time, and helped others to be"),
    ]
    return [
        Question(_("Share of the work"), levels=share, counts=True),
        Question(_("Quality of the work"), levels=quality, counts=True),
        Question(_("Keeping to what was agreed"), levels=promises, counts=True),
        Question(_("What was your own part of the work?"), Kind.TEXT.value, About.SELF.value),
    ]
