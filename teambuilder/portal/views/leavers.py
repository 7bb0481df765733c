"""The page on which a teacher confirms that a student has left the class."""

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.accounts.ownership import require_manager
from teambuilder.collection.views.editing import attempt
from teambuilder.collection.views.rosters import own_student
from teambuilder.portal.leavers import has_been_rated, remove_student


@staff_required
def student_remove(request: UserRequest, pk: int) -> HttpResponse:
    student = own_student(request, pk)
    require_manager(request.user, student.cohort)
    done = _("Removed %s from the class.") % student
    if request.method == "POST" and attempt(request, lambda: remove_student(student, by=request.user), done):
        return redirect("attributes:roster", student.cohort_id)
    context = {
        "student": student,
        "has_been_rated": has_been_rated(student),
        "memberships": student.memberships.select_related("team__activity"),
    }
    return render(request, "portal/student_remove.html", context)
