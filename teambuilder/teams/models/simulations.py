from django.db import models

from teambuilder.jobs.models import Job
from teambuilder.ordered_json import OrderedJSONField
from teambuilder.teams.models.builds import Build


class Simulation(models.Model):
    """A build's latest simulated year. `measures` has a list for each method, in the order of `competitions`.

    It holds figures about the whole cohort, and nothing about any one student.
    """

    build = models.OneToOneField(Build, models.CASCADE, related_name="simulation")
    job = models.OneToOneField(Job, models.CASCADE, related_name="simulation")
    competitions = models.JSONField(default=list)
    measures = OrderedJSONField(default=dict)

    def __str__(self) -> str:
        return f"simulation of {self.build}"
