"""The page for a competition's awards, and the one for the school's lists."""

from django.contrib import messages
from django.db.models import Prefetch
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from teambuilder.accounts.access import UserRequest, admin_required, staff_required
from teambuilder.accounts.ownership import managed_cohorts
from teambuilder.collection.awards.lists import award_lists
from teambuilder.collection.awards.services import change_award_lists, set_awards
from teambuilder.collection.forms.awards import CompletenessForm, TeamAwardForm, edits_in, entry_forms
from teambuilder.collection.models import Membership
from teambuilder.collection.views.competitions import own_competition
from teambuilder.collection.views.editing import attempt, posted, saved


@staff_required
def awards(request: UserRequest, pk: int) -> HttpResponse:
    competition, lists, data = own_competition(request, pk), award_lists(), posted(request)
    seats = Prefetch("memberships", Membership.objects.select_related("student"))
    rows = [TeamAwardForm(data, team, lists) for team in competition.teams.prefetch_related(seats)]
    form = CompletenessForm(data, initial={"complete": competition.awards_complete is not False})

    def save() -> None:
        edited = {row.team.pk: row.cleaned_data for row in rows if row.was_edited}
        set_awards(competition, edited, complete=form.cleaned_data["complete"], by=request.user)

    has_mistakes = any(row.errors for row in rows)
    if not has_mistakes and saved(form, save):
        messages.success(request, _("Saved the awards of “%s”.") % competition)
        return redirect(competition)
    context = {"competition": competition, "rows": rows, "form": form, "has_mistakes": has_mistakes}
    context["cohort_to_import_into"] = managed_cohorts(request.user).filter(activities=competition).first()
    return render(request, "collection/awards.html", context)


@admin_required
def lists(request: UserRequest) -> HttpResponse:
    present, data = award_lists(), posted(request)
    levels, grades = entry_forms(data, present.levels, "levels"), entry_forms(data, present.grades, "grades")

    def save() -> None:
        change_award_lists(edits_in(levels), edits_in(grades), by=request.user)

    if levels.is_valid() and grades.is_valid() and attempt(request, save, _("Saved the award lists.")):
        return redirect("collection:award_lists")
    return render(
        request, "collection/award_lists.html", {"lists": [(_("Levels"), levels), (_("Grades of award"), grades)]}
    )
