"""Validators for the ranges that records' numbers must lie in."""

import math
from collections.abc import Callable

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.utils.translation import gettext as _


def validate_number(value: float) -> None:
    """Refuses NaN, which is neither below a minimum nor above a maximum."""
    if math.isnan(value):
        raise ValidationError(_("Enter a number."))


ZERO_TO_ONE: list[Callable[[float], None]] = [validate_number, MinValueValidator(0), MaxValueValidator(1)]
CREDITS: list[Callable[[float], None]] = [validate_number, MinValueValidator(0), MaxValueValidator(1000)]
ONE_TO_FIVE = [MinValueValidator(1), MaxValueValidator(5)]
