"""The admin's page on single sign-on."""

from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from teambuilder.accounts.access import UserRequest, admin_required
from teambuilder.accounts.models import Cohort
from teambuilder.sso import people
from teambuilder.sso.configuration import SLUG
from teambuilder.web.forms import MultiPicker
from teambuilder.web.listing import listing


class CohortsField(forms.ModelMultipleChoiceField):
    def label_from_instance(self, cohort: Cohort) -> str:
        """Names a cohort with its owner, since two teachers' classes may share a name."""
        return f"{cohort} ({cohort.owner})" if cohort.owner else str(cohort)


class NumbersForm(forms.Form):
    cohorts = CohortsField(
        Cohort.objects.select_related("owner"),
        label=_("Cohorts whose rosters hold the school’s own student numbers"),
        help_text=_("Leave out a roster that counts from 1, or has other numbers: they would match the wrong people."),
        widget=MultiPicker,
        required=False,
    )


@admin_required
def set_up(request: UserRequest) -> HttpResponse:
    initial = {"cohorts": Cohort.objects.filter(school_numbers__isnull=False)}
    form = NumbersForm(request.POST if request.method == "POST" else None, initial=initial)
    if form.is_valid():
        people.set_numbered_cohorts(form.cleaned_data["cohorts"], by=request.user)
        messages.success(request, _("Saved."))
        return redirect("sso:set_up")
    paths = {
        "oidc": reverse("openid_connect_callback", args=[SLUG]),
        "saml": reverse("saml_metadata", args=[SLUG]),
    }
    context = {
        "provider": settings.SSO,
        "our_address": settings.SSO
        and settings.SITE_URL + paths.get(settings.SSO.protocol, reverse("sso:cas_callback")),
        "form": form,
        "rows": listing(request, people.staff_identities(), search=["user__name", "subject"]),
    }
    return render(request, "sso/set_up.html", context)


@require_POST
@admin_required
def untie(request: UserRequest, pk: int) -> HttpResponse:
    people.untie(get_object_or_404(people.staff_identities(), pk=pk), by=request.user)
    messages.success(request, _("Untied. The next person to sign in with that verified address gets the account."))
    return redirect("sso:set_up")
