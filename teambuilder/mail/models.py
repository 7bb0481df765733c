from django.db import models
from django.utils import timezone


class OutgoingMail(models.Model):
    """A message that is not yet delivered. One that was given up has no `next_try_at` and no content."""

    sender = models.TextField()
    recipients = models.JSONField()
    content = models.BinaryField()
    is_urgent = models.BooleanField(default=False)
    created_at = models.DateTimeField(auto_now_add=True)
    next_try_at = models.DateTimeField(null=True, default=timezone.now, db_index=True)
    offered_at = models.DateTimeField(null=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    error = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"mail {self.pk}"
