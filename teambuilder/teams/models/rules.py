from django.db import models

from teambuilder.accounts.models import Student
from teambuilder.collection.models import Activity
from teambuilder.teams.models.builds import Build


class Rule(models.Model):
    """A hard rule that a teacher gave a build. `kind` names one of the rule classes that the build's kind takes.

    `values` holds the rule's keys as a problem file has them. Students and competitions are relations instead, so that
    deleting or erasing one reaches the rule.
    """

    RELATIONS = ("students", "competition", "competitions")

    build = models.ForeignKey(Build, models.CASCADE, related_name="rules")
    kind = models.CharField(max_length=100)
    students = models.ManyToManyField(Student, related_name="rules", blank=True)
    # Kept apart from `students`, so that erasing the last one named does not widen the rule to everyone.
    is_for_everyone = models.BooleanField(default=False)
    competition = models.ForeignKey(Activity, models.CASCADE, null=True, blank=True, related_name="+")
    competitions = models.ManyToManyField(Activity, related_name="+", blank=True)
    values = models.JSONField(default=dict, blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.kind
