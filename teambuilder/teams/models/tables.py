"""Uploaded tables of candidates, and which students their rows are about."""

from django.db import models

from teambuilder.accounts.matching import Basis
from teambuilder.accounts.models import Student, User


class CandidateTable(models.Model):
    """An uploaded table of people, as text, which copies of a build share. `numeric` names the columns of numbers."""

    file_name = models.CharField(max_length=255)
    columns = models.JSONField()
    numeric = models.JSONField()
    rows = models.JSONField()
    row_numbers = models.JSONField()
    uploaded_by = models.ForeignKey(User, models.SET_NULL, null=True, blank=True, related_name="+")
    # False until its rows have been compared with the rosters.
    is_linked = models.BooleanField(default=False, db_index=True)

    def __str__(self) -> str:
        return self.file_name

    @property
    def link_counts(self) -> dict[str, int]:
        """How many rows are surely a student's, and how many more may be."""
        links = list(self.links.all())
        sure = {link.row for link in links if link.is_sure}
        return {"sure": len(sure), "doubtful": len({link.row for link in links} - sure)}


class RowLink(models.Model):
    """A table's row that is, or may be, about a student. It still finds them after their details are corrected."""

    table = models.ForeignKey(CandidateTable, models.CASCADE, related_name="links")
    # An index into the table's rows.
    row = models.PositiveIntegerField()
    student = models.ForeignKey(Student, models.CASCADE, related_name="+")
    basis = models.CharField(max_length=20, choices=Basis)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["table", "row", "student"], name="one_link_per_row_and_student")]

    def __str__(self) -> str:
        return f"row {self.row} of table {self.table_id}"

    @property
    def is_sure(self) -> bool:
        return Basis(self.basis).is_sure
