"""The forms of students and staff for teams that students start."""

from django import forms
from django.utils.translation import gettext_lazy as _

from teambuilder.starters.approving import LONGEST_REASON
from teambuilder.starters.forming import possible_coaches
from teambuilder.starters.models import Group, Terms
from teambuilder.web.forms import DateInput, Picker


class TermsForm(forms.ModelForm):
    class Meta:
        model = Terms
        fields = ["is_allowed", "largest", "smallest", "closes_on"]
        widgets = {"closes_on": DateInput}
        help_texts = {
            "largest": _("A team of this size is complete, and nobody is added to it."),
            "smallest": _(
                "From this size, a team may say that it has no room. A smaller one is filled up when you make teams."
            ),
            "closes_on": _("Optional. After this day, only you can change their teams."),
        }


class GroupForm(forms.ModelForm):
    class Meta:
        model = Group
        fields = ["name", "has_room"]
        help_texts = {
            "has_room": _("Classmates then see who is in your team and can ask to join, and your teacher may add some.")
        }


class InvitationForm(forms.Form):
    student = forms.TypedChoiceField(label=_("Classmate"), coerce=int, widget=Picker)

    def __init__(self, classmates: list[tuple[int, str]]) -> None:
        super().__init__()
        self.fields["student"].choices = [("", ""), *classmates]  # type: ignore[attr-defined]


class ApprovalForm(forms.Form):
    coach = forms.ModelChoiceField(
        possible_coaches(),
        label=_("Coach (optional)"),
        required=False,
        empty_label=_("No coach"),
        widget=forms.Select,
        help_text=_(
            "A coach sees your names, can approve the team as your teacher can, and may later rate your teamwork."
        ),
    )


class SendBackForm(forms.Form):
    reason = forms.CharField(
        label=_("What should change?"),
        max_length=LONGEST_REASON,
        widget=forms.Textarea({"rows": 2}),
        help_text=_("Every member reads this."),
    )
