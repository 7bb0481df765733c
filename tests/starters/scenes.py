"""Started teams for tests."""

from teambuilder.accounts.models import User
from teambuilder.starters import forming
from teambuilder.starters.models import Group, Member, Terms


def allow(activity, **terms):
    return Terms.objects.update_or_create(activity=activity, defaults=terms)[0]


def account(student):
    if student.user is None:
        student.user = User.objects.create_user(f"account{student.pk}", name=student.name, email=student.email)
        student.save()
    return student.user


def formed(activity, name, students, **options):
    """Made as students make it: the first starts it, and invites the others, who accept."""
    group = forming.start_group(activity, name, by=account(students[0]), **options)
    for student in students[1:]:
        forming.accept(activity, forming.invite(activity, student.pk, by=students[0].user).pk, by=account(student))
    return fresh(group)


def approved(activity, name, students, **fields):
    Terms.objects.get_or_create(activity=activity)
    group = Group.objects.create(activity=activity, name=name, **{"status": "approved"} | fields)
    Member.objects.bulk_create(
        Member(group=group, activity=activity, student=student, seat=seat) for seat, student in enumerate(students, 1)
    )
    return group


def fresh(group):
    return Group.objects.with_members().get(pk=group.pk)
