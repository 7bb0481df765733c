from django.db import models

from teambuilder.accounts.models.students import Student
from teambuilder.accounts.models.users import User


class AuditEntry(models.Model):
    """Who did what. `summary` never names a student; `student` does, so that erasing them leaves no trace here."""

    at = models.DateTimeField(auto_now_add=True, db_index=True)
    actor = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    action = models.CharField(max_length=40)
    summary = models.TextField()
    student = models.ForeignKey(Student, models.SET_NULL, null=True, related_name="+")

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.summary

    @classmethod
    def log(cls, actor: User | None, action: str, summary: str, student: Student | None = None) -> None:
        """Adds an entry. `actor` is None for a shell command or a scheduled task."""
        cls.objects.create(actor=actor, action=action, summary=summary, student=student)
