"""Takes one student off a roster, such as someone who dropped the course or was added by mistake."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from teambuilder.accounts import erasure as accounts
from teambuilder.accounts.models import AuditEntry, Student, User
from teambuilder.accounts.ownership import require_manager
from teambuilder.importing import erasure as importing
from teambuilder.lti import members as lti
from teambuilder.starters import erasure as starters
from teambuilder.surveys import erasure as surveys
from teambuilder.teams import erasure as teams


def has_been_rated(student: Student) -> bool:
    """Whether teammates' marks or comments may involve them. Only an admin's erasure deals with those."""
    return student.evaluations.exists() or student.ratings.exists()


@transaction.atomic
def remove_student(student: Student, *, by: User) -> None:
    """Deletes their records in this cohort. Unlike an erasure, it searches nobody's files or texts for their name."""
    require_manager(by, student.cohort)
    if not Student.objects.select_for_update().filter(pk=student.pk):
        return
    if has_been_rated(student):
        raise ValidationError(_("%s is part of an evaluation, so only an admin can erase them.") % student)
    for app in (starters, teams, surveys, lti, accounts, importing):
        app.forget_student(student)
    AuditEntry.log(by, "delete", _("Removed a student from %s") % student.cohort)
    student.delete()
