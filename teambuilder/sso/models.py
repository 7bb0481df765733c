from django.db import models

from teambuilder.accounts.models import Cohort, User


class Identity(models.Model):
    """A person as the sign-in service at `provider` knows them, and their account here.

    A student's `address` and `number` are those of their latest sign-in. Staff keep the address at which they were
    first recognised. `is_mapped` marks a teacher whom a claim made, not an admin.
    """

    provider = models.TextField()
    subject = models.CharField(max_length=255)
    user = models.OneToOneField(User, models.CASCADE, related_name="+")
    address = models.CharField(max_length=254, blank=True)
    number = models.CharField(max_length=254, blank=True)
    is_mapped = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["provider", "subject"], name="one_account_per_subject")]

    def __str__(self) -> str:
        return self.subject


class NumberedCohort(models.Model):
    """An admin's word that this roster's numbers are the school's own. Other rosters may simply count from 1."""

    cohort = models.OneToOneField(Cohort, models.CASCADE, related_name="school_numbers")

    def __str__(self) -> str:
        return str(self.cohort)
