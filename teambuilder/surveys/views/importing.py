"""Uploading another tool's survey, and its preview."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.accounts.models import User
from teambuilder.accounts.ownership import can_make_cohorts
from teambuilder.collection.fields.clocks import zone_names
from teambuilder.collection.models import Activity
from teambuilder.collection.permissions import require_access
from teambuilder.collection.views.editing import saved
from teambuilder.surveys.imports import saving
from teambuilder.surveys.imports.exports import MEGABYTES, MOST_RESPONSES
from teambuilder.surveys.imports.preview import LEAVE_OUT
from teambuilder.surveys.models import Upload

REPEATS_SHOWN = 5


class UploadForm(forms.Form):
    file = forms.FileField(label=_("File of responses"))
    activity = forms.ModelChoiceField(Activity.objects.none(), label=_("It is for"), empty_label=_("A new class"))
    name = forms.CharField(
        label=_("Name of the new class"),
        max_length=120,
        required=False,
        help_text=_("Only for a new class. Those who answered become its students."),
    )

    def __init__(self, *args: Any, user: User, **options: Any) -> None:
        super().__init__(*args, **options)
        self.user, activity = user, self.fields["activity"]
        assert isinstance(activity, forms.ModelChoiceField)
        activity.queryset = Activity.objects.visible_to(user).unfinished()
        activity.required = not can_make_cohorts(user)
        if activity.required:
            activity.empty_label = None
        if activity.required or (self.initial.get("activity") and self["activity"].value()):
            del self.fields["name"]
            activity.empty_label, activity.required = None, True
        limits = {"megabytes": MEGABYTES, "responses": f"{MOST_RESPONSES:,}"}
        self.fields["file"].help_text = _("CSV or Excel, up to %(megabytes)d MB and %(responses)s responses.") % limits

    def save(self) -> None:
        file, activity, name = (self.cleaned_data.get(key) for key in ("file", "activity", "name"))
        assert file
        if not activity and not name:
            raise ValidationError({"name": _("Name the new class, or choose what the survey is for.")})
        content = file.read(MEGABYTES * 1024 * 1024 + 1)
        self.upload = saving.start_upload(content, file.name, by=self.user, activity=activity, class_name=name or "")


@staff_required
def upload(request: UserRequest) -> HttpResponse:
    posted = (request.POST, request.FILES) if request.method == "POST" else ()
    form = UploadForm(*posted, user=request.user, initial={"activity": request.GET.get("for")})
    if saved(form, form.save):
        return redirect(form.upload)
    lead = _(
        "From Google Forms, Microsoft Forms, Qualtrics, a Canvas quiz or When2meet. You see it before it is stored."
    )
    context = {"form": form, "title": _("Import a survey"), "lead": lead, "submit": _("Continue")}
    return render(request, "form_page.html", context)


@staff_required
def preview(request: UserRequest, pk: int) -> HttpResponse:
    upload, errors = get_object_or_404(Upload, pk=pk, owner=request.user), []
    if upload.activity:
        require_access(request.user, upload.activity)
    if "discard" in request.POST:
        upload.delete()
        messages.success(request, _("The file is discarded. Nothing was stored."))
        return redirect(upload.activity or "portal:home")
    if "confirm" in request.POST:
        try:
            survey, done = saving.confirm_upload(upload, request.POST)
        except ValidationError as error:
            errors = error.messages
        else:
            count = len(done.counted)
            messages.success(request, ngettext("Imported %d response.", "Imported %d responses.", count) % count)
            for sentence in done.repeats[:REPEATS_SHOWN]:
                messages.info(request, sentence)
            if count := len(done.unmatched) + sum(doubt.answer in ("", LEAVE_OUT) for doubt in done.named_doubts):
                messages.info(request, gettext("Named classmates who were left out: %d.") % count)
            return redirect(survey)
    context = {"upload": upload, "preview": saving.preview_of(upload, request.POST), "errors": errors}
    return render(request, "surveys/import.html", context | {"zones": zone_names()})
