"""Changing the school's settings, on which every profile depends."""

import math
from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, School, User
from teambuilder.analysis.ahp import LARGEST_RATIO, Matrix
from teambuilder.analysis.level import DEFAULT_MATRICES
from teambuilder.collection.permissions import require_admin


def change_settings(values: Mapping[str, Any], *, by: User) -> None:
    _store(values, _("Changed school settings: %s") % ", ".join(f"{key} = {values[key]}" for key in values), by)


def set_level_matrices(matrices: Mapping[str, Matrix], *, by: User) -> None:
    """Stores the comparisons behind competitions' levels.

    A matrix that is left out returns to its default. An inconsistent one is kept, and flagged where it is shown.
    """
    for name, matrix in matrices.items():
        if name not in DEFAULT_MATRICES or not _is_pairwise(matrix, len(DEFAULT_MATRICES[name])):
            raise ValidationError(_("“%s” is not a matrix of pairwise comparisons from 1/9 to 9.") % name)
    changed = {name: matrix for name, matrix in matrices.items() if matrix != DEFAULT_MATRICES[name]}
    _store({"level_matrices": changed}, _("Changed how competition levels are weighed"), by)


def _is_pairwise(matrix: Matrix, size: int) -> bool:
    if len(matrix) != size or any(len(row) != size for row in matrix):
        return False
    return all(
        0 < matrix[i][j] <= LARGEST_RATIO and math.isclose(matrix[i][j] * matrix[j][i], 1)
        for i in range(size)
        for j in range(size)
    )


@transaction.atomic
def _store(values: Mapping[str, Any], summary: str, by: User) -> None:
    require_admin(by)
    school, _created = School.objects.select_for_update().get_or_create(pk=1)
    for name, value in values.items():
        setattr(school, name, value)
    school.full_clean()
    school.save()
    AuditEntry.log(by, "settings", summary)
