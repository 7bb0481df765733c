from django.db import models

from teambuilder.collection.models import Team


class TeamStrength(models.Model):
    """What the competition model made of a real team when it was last published. It outlives the build.

    `per_seat` is the mean strength of its seats. `relative` divides that by the mean over all who could have entered,
    so that teams of any size, in any competition, compare.
    """

    team = models.OneToOneField(Team, models.CASCADE, primary_key=True, related_name="strength")
    per_seat = models.FloatField()
    relative = models.FloatField()

    def __str__(self) -> str:
        return f"strength of {self.team}"
