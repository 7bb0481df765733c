from django.db import models
from django.utils import timezone


class OutgoingMail(models.Model):
    """A message that is not yet delivered. It is either finished `content`, or a `letter` and its `values`.

    Without `next_try_at` it waits for an admin, or, if it has neither content nor letter, was given up.
    """

    sender = models.TextField()
    recipients = models.JSONField()
    content = models.BinaryField()
    letter = models.CharField(max_length=50, blank=True)
    values = models.JSONField(default=dict)
    is_urgent = models.BooleanField(default=False)
    created_at = models.DateTimeField(auto_now_add=True)
    next_try_at = models.DateTimeField(null=True, default=timezone.now, db_index=True)
    offered_at = models.DateTimeField(null=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    error = models.TextField(blank=True)

    class Meta:
        indexes = [models.Index(fields=["-is_urgent", "id"], name="mail_in_turn")]

    def __str__(self) -> str:
        return f"mail {self.pk}"

    @property
    def is_given_up(self) -> bool:
        return not self.letter and not self.content
