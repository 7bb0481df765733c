"""Erasing a student's account and sessions."""

from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.models import Session
from django.db.models import Q
from django.utils import timezone

from teambuilder.accounts.models import Role, Student, User
from teambuilder.accounts.student_accounts import delete_empty_accounts, roster_rows


def forget_student(student: Student) -> None:
    """Deletes their account unless it holds another roster's row. Sessions go too, since they note the address."""
    address = student.email.lower()
    theirs = Q(students=student) | Q(email=address) if address else Q(students=student)
    accounts = list(User.objects.filter(theirs, role=Role.STUDENT).distinct())
    roster_rows().filter(pk=student.pk).update(user=None)
    ids = {str(account.pk) for account in accounts}
    addresses = {address, *(account.email for account in accounts)} - {""}
    for account in accounts:
        if other := account.students.first():
            User.objects.filter(pk=account.pk).update(name=str(other)[:200])
        else:
            account.delete()
    # The account of an address since corrected holds no row, but still has their name.
    delete_empty_accounts(made_before=timezone.now())
    living = {str(pk) for pk in User.objects.values_list("pk", flat=True)}
    for session in Session.objects.all():
        data = session.get_decoded()
        owner, text = data.get(SESSION_KEY), str(data).lower()
        is_theirs_or_orphaned = owner and (owner in ids or owner not in living)
        awaits_their_code = not owner and any(f"'{each}'" in text for each in addresses)
        if is_theirs_or_orphaned or awaits_their_code:
            session.delete()
