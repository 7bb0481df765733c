"""The form for teams that a teacher already has, and a student's answer to a sign-up."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from teambuilder.accounts.models import Cohort, Student, User
from teambuilder.accounts.ownership import can_make_cohorts, manages
from teambuilder.importing.services import LONGEST_COHORT_NAME
from teambuilder.portal.existing_teams import is_list_of_teams


class ExistingTeamsForm(forms.Form):
    name = forms.CharField(label=_("Name of the project"), max_length=200)
    cohort = forms.ModelChoiceField(
        Cohort.objects.none(), label=_("Class"), required=False, empty_label=_("A new class")
    )
    cohort_name = forms.CharField(label=_("Name of the new class"), max_length=LONGEST_COHORT_NAME, required=False)
    teams = forms.CharField(
        label=_("Paste the teams"),
        required=False,
        max_length=500_000,
        widget=forms.Textarea({"rows": 7, "placeholder": _("Owls: Ann Lee, Bo Chen, Cy Diaz")}),
        help_text=_("One team on each line: its name, a colon, then its members with commas between them."),
    )
    file = forms.FileField(
        label=_("Or upload a file"),
        required=False,
        allow_empty_file=True,
        help_text=_("A class list with a column called Team or Group, as CSV, Excel or OpenDocument."),
    )

    def __init__(self, *args: Any, user: User) -> None:
        super().__init__(*args)
        self.user, cohorts = user, Cohort.objects.visible_to(user)
        choice: Any = self.fields["cohort"]
        choice.queryset, choice.initial = cohorts, cohorts.order_by("created_at").last()
        if not can_make_cohorts(user):
            choice.required, choice.empty_label = True, None
            del self.fields["cohort_name"], self.fields["file"]
        elif not cohorts.exists():
            del self.fields["cohort"]

    def clean(self) -> None:
        if self.errors:
            return
        cohort, text, file = (self.cleaned_data.get(name) for name in ("cohort", "teams", "file"))
        if not cohort and not self.cleaned_data["cohort_name"]:
            self.add_error("cohort_name", _("Give the new class a name."))
        if bool(text) == bool(file):
            self.add_error("teams", _("Paste the teams or upload a file, but not both."))
        elif cohort and not manages(self.user, cohort) and not is_list_of_teams(text or ""):
            self.add_error("teams", _("Only an admin can import a table into this class. Paste a team on each line."))


class SignUpForm(forms.Form):
    wants_in = forms.TypedChoiceField(
        label=_("Do you want to take part?"),
        choices=[("True", _("Yes, sign me up")), ("False", _("No, leave me out"))],
        coerce=lambda answer: answer == "True",
        widget=forms.RadioSelect,
    )
    would_avoid = forms.ModelChoiceField(
        Student.objects.none(),
        label=_("Is there anyone you would rather not work with? (optional)"),
        required=False,
        empty_label=_("Nobody"),
        widget=forms.Select,
        help_text=_("Only teachers see this. They may keep you apart, but cannot promise to."),
    )
