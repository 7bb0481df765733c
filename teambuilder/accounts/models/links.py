from django.db import models

from teambuilder.accounts.models.students import Student


class PersonalLink(models.Model):
    """Lets its holder in to one roster row until it expires. Only a digest of the secret is kept."""

    student = models.OneToOneField(Student, models.CASCADE, related_name="personal_link")
    digest = models.CharField(max_length=64, unique=True)
    expires_at = models.DateTimeField()
    used_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"link of {self.student}"
