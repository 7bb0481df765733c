"""Where staff make and revoke their own tokens. A token cannot open these pages, so it cannot make another."""

from allauth.account.decorators import reauthentication_required
from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.api.tokens import make_token, revoke_token
from teambuilder.collection.views.editing import form_page, posted, saved


class TokenForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=80, help_text=_("What will use it, such as “Nightly import”."))
    days = forms.TypedChoiceField(
        label=_("It expires after"),
        coerce=int,
        choices=[(7, _("A week")), (30, _("30 days")), (90, _("90 days")), (365, _("A year"))],
        initial=90,
    )
    is_read_only = forms.BooleanField(
        label=_("Read only"), required=False, help_text=_("It can read and download, but change nothing.")
    )


@staff_required
def tokens(request: UserRequest) -> HttpResponse:
    return render(request, "api/tokens.html", {"tokens": request.user.tokens.all()})


@never_cache
@staff_required
@reauthentication_required
def token_new(request: UserRequest) -> HttpResponse:
    form = TokenForm(posted(request))
    made: dict[str, str] = {}
    if saved(form, lambda: made.update(secret=make_token(request.user, **form.cleaned_data))):
        return render(request, "api/token_made.html", {**made, **form.cleaned_data, "site_url": settings.SITE_URL})
    lead = _("Whoever holds it can see the students that you can, without your password or second factor.")
    back = (reverse("api:tokens"), str(_("API tokens")))
    return form_page(request, form, str(_("New API token")), back, lead=lead, submit=_("Make token"))


@require_POST
@staff_required
def token_revoke(request: UserRequest, pk: int) -> HttpResponse:
    token = get_object_or_404(request.user.tokens, pk=pk)
    revoke_token(token)
    messages.success(request, _("Revoked “%s”. It no longer works.") % token)
    return redirect("api:tokens")
