"""The admin's pages for registering platforms."""

from django import forms
from django.conf import settings
from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from teambuilder.accounts.access import UserRequest, admin_required
from teambuilder.accounts.models import AuditEntry
from teambuilder.lti.models import Course, Platform
from teambuilder.web.listing import listing


class PlatformForm(forms.ModelForm):
    class Meta:
        model = Platform
        fields = [
            "name",
            "issuer",
            "client_id",
            "deployment_ids",
            "login_url",
            "token_url",
            "keys_url",
            "other_hosts",
            "makes_teachers",
            "is_active",
        ]


@admin_required
def overview(request: UserRequest) -> HttpResponse:
    titles = {"login": _("Login address"), "launch": _("Launch and redirect address"), "keys": _("Public key set")}
    context = {
        "addresses": [(title, settings.SITE_URL + reverse(f"lti:{name}")) for name, title in titles.items()],
        "platforms": Platform.objects.all(),
        "rows": listing(request, Course.objects.select_related("platform", "cohort"), search=["title"]),
    }
    return render(request, "lti/platforms.html", context)


@admin_required
def edit(request: UserRequest, pk: int | None = None) -> HttpResponse:
    platform = get_object_or_404(Platform, pk=pk) if pk else None
    form = PlatformForm(request.POST or None, instance=platform)
    if platform and platform.courses.exists():
        form.fields["issuer"].disabled = True
        form.fields["issuer"].help_text = _("Another platform’s users are other people, so register it on its own.")
    if form.is_valid():
        with transaction.atomic():
            summary = _("Changed the platform %s") if platform else _("Registered the platform %s")
            AuditEntry.log(request.user, "settings", summary % form.save())
        messages.success(request, _("Saved. A teacher can now add Teambuilder to a course, and open it from there."))
        return redirect("lti:platforms")
    context = {
        "title": str(platform) if platform else _("Register a platform"),
        "lead": _("The platform shows these values once Teambuilder has been added to it as an LTI 1.3 tool."),
        "form": form,
        "submit": _("Save"),
        "back_url": reverse("lti:platforms"),
        "back_label": _("Learning platforms"),
    }
    return render(request, "form_page.html", context)
