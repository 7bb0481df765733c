"""The pages that publish a plan and withdraw its teams."""

from dataclasses import replace
from typing import Any
from uuid import UUID

from django import forms
from django.conf import settings
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.accounts.models import Role, User
from teambuilder.teams.kinds import kind_of
from teambuilder.teams.models import Plan, Publication
from teambuilder.teams.publishing import NeedsConfirming, publish_plan, review_plan, sheets_to_publish, withdraw
from teambuilder.teams.real_teams import TeamSheet
from teambuilder.teams.views.lookups import get_plan, show_refusal

# Nobody names more teams than this by hand, and their fields would take seconds to draw.
TEAMS_LISTED = 150


class NotifyForm(forms.Form):
    notify = forms.BooleanField(
        label=gettext_lazy("E-mail the students whose team changes"), required=False, initial=True
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not settings.MAIL_ENABLED:
            del self.fields["notify"]


class PublishForm(NotifyForm):
    """The name, captain and coach of each team, unless there are too many teams to list."""

    version = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, *args: Any, plan: Plan, sheets: list[TeamSheet], **kwargs: Any) -> None:
        super().__init__(*args, initial={"version": plan.version}, **kwargs)
        self.sheets = {index: sheet for index, sheet in enumerate(sheets) if sheet.members}
        self.listed = self.sheets if len(self.sheets) <= TEAMS_LISTED else {}
        self.groups = [group for group, _name in kind_of(plan.build).model.team_names(plan.inputs, plan.lineup)]
        staff = User.objects.filter(role__in=[Role.ADMIN, Role.TEACHER], is_active=True)
        coaches = [("", _("No coach")), *((user.pk, str(user)) for user in staff)]
        for index, sheet in self.listed.items():
            members = sorted(((pk, plan.inputs.names.of_member(pk)) for pk in sheet.members), key=lambda m: m[1])
            optional: dict[str, Any] = {"coerce": int, "empty_value": None, "required": False}
            self.fields |= {
                f"name-{index}": forms.CharField(label=_("Team name"), max_length=200, initial=sheet.name),
                f"coach-{index}": forms.TypedChoiceField(
                    label=_("Coach"), choices=coaches, initial=sheet.coach, **optional
                ),
                f"captain-{index}": forms.TypedChoiceField(
                    label=_("Captain"), choices=[*members, ("", _("No captain"))], initial=sheet.captain, **optional
                ),
            }

    def teams(self) -> list[dict[str, Any]]:
        return [
            {
                "group": self.groups[index] if index < len(self.groups) else _("Teams added by hand"),
                "fields": [self[f"{name}-{index}"] for name in ("name", "captain", "coach")],
                "members": [name for pk, name in self.fields[f"captain-{index}"].choices if pk],  # type: ignore[attr-defined]
            }
            for index in self.listed
        ]

    def chosen_sheets(self) -> list[TeamSheet]:
        return [
            replace(sheet, **{name: self.cleaned_data[f"{name}-{index}"] for name in ("name", "coach", "captain")})
            if index in self.listed
            else sheet
            for index, sheet in self.sheets.items()
        ]


@staff_required
def publish(request: UserRequest, plan_id: UUID) -> HttpResponse:
    plan = get_plan(request, plan_id)
    try:
        return _publish(request, plan) if request.method == "POST" else _review_page(request, plan)
    except ValidationError as refusal:
        show_refusal(request, refusal)
        return redirect(plan)


def _publish(request: UserRequest, plan: Plan) -> HttpResponse:
    form = PublishForm(request.POST, plan=plan, sheets=sheets_to_publish(plan, request.user))
    if request.POST.get("version") != str(plan.version):
        messages.error(request, _("The plan was changed while you were looking. Check it again before publishing."))
        return redirect("teams:publish", plan.pk)
    if form.is_valid():
        try:
            publish_plan(
                plan,
                request.user,
                version=form.cleaned_data["version"],
                sheets=form.chosen_sheets(),
                confirmed=request.POST.get("confirmed", ""),
                notify=form.cleaned_data.get("notify", False),
            )
        except NeedsConfirming:
            form.add_error(None, _("Nothing is published yet. Read the warnings, and tick the box to go ahead."))
        except ValidationError as refusal:
            form.add_error(None, refusal)
        else:
            messages.success(request, _("Published. Students can now see their teams."))
            return redirect(plan.build)
    return _review_page(request, plan, form)


def _review_page(request: UserRequest, plan: Plan, form: PublishForm | None = None) -> HttpResponse:
    review = review_plan(plan, request.user)
    context = {
        "plan": plan,
        "build": plan.build,
        "form": form or PublishForm(plan=plan, sheets=review.sheets),
        "review": review,
        "suggests_roles": kind_of(plan.build).publisher.suggests_roles,
        "is_published": plan.publications.standing().filter(plan_version=plan.version).exists(),
        "takes_energy": plan.build.activities.competitions().exists(),
    }
    return render(request, "teams/publish.html", context)


@staff_required
def publication_withdraw(request: UserRequest, publication_id: UUID) -> HttpResponse:
    publication = get_object_or_404(Publication.objects.visible_to(request.user), pk=publication_id)
    build, form = publication.plan.build, NotifyForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            withdraw(publication, request.user, notify=form.cleaned_data.get("notify", False))
        except ValidationError as refusal:
            form.add_error(None, refusal)
        else:
            messages.success(request, _("The teams are withdrawn."))
            return redirect(build)
    context = {
        "title": _("Withdraw these teams?"),
        "lead": _("Students will no longer see them. The plan stays, and can be published again."),
        "form": form,
        "submit": _("Withdraw teams"),
        "dangerous": True,
        "back_url": build.get_absolute_url(),
        "back_label": build,
    }
    return render(request, "form_page.html", context)
