"""The reasons for which a row or a text is taken to be about a student."""

from django.db import models
from django.utils.translation import gettext_lazy as _


class Basis(models.TextChoices):
    """Why something is taken to be about a student. Those from NAMESAKE on are doubtful: a person must decide."""

    EMAIL = "email", _("Their e-mail address")
    LOGIN = "login", _("Their user name")
    NUMBER = "number", _("Their number, with their name or in their own cohort")
    NAME = "name", _("Their full name")

    NAMESAKE = "namesake", _("Someone else has this name or address too")
    PART_OF_NAME = "part_of_name", _("Only part of their name")
    ORDINARY_WORDS = "ordinary_words", _("Their name, or ordinary words")
    NUMBER_ONLY = "number_only", _("Only their number or user name")
    OTHER_DETAILS = "other_details", _("Their name, with another number or address")
    OTHER_COHORT = "other_cohort", _("Their name, but not in their cohort")

    @property
    def is_sure(self) -> bool:
        return self in (Basis.EMAIL, Basis.LOGIN, Basis.NUMBER, Basis.NAME)
