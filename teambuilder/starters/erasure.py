"""A student's part in started teams, for their export and their erasure."""

from typing import Any

from django.db.models import F, Q

from teambuilder.accounts.models import Student
from teambuilder.starters.locking import remove_group
from teambuilder.starters.models import Group, Offer


def held_on(student: Student) -> dict[str, Any]:
    """The student's groups, invitations and requests, for their data export.

    Whom they invited, and who invited them, are other students' records too, so only teams are named.
    """
    groups = Group.objects.filter(members__student=student)
    offers = Offer.objects.filter(Q(student=student) | Q(sender=student))
    return {
        "teams": list(
            groups.values("name", "status", "has_room", "reason", project=F("activity__name"), asked=F("coach__name"))
        ),
        "invitations_and_requests": [
            {
                "project": offer.activity.name,
                "team": offer.group.name if offer.group else None,
                "kind": offer.kind,
                "sent_by_them": offer.sender_id == student.pk,
                "status": offer.status,
                "sent_at": offer.sent_at,
            }
            for offer in offers.select_related("activity", "group")
        ],
    }


def forget_student(student: Student) -> None:
    """Removes the groups that were the student's alone. The others keep their group and its approval."""
    for group in Group.objects.filter(members__student=student):
        if not group.members.exclude(student=student).exists():
            remove_group(group)
