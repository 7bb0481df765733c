"""The forms for a cohort and for a student."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from teambuilder.accounts.models import Cohort, Student, User
from teambuilder.collection.rosters import is_address, possible_teachers
from teambuilder.web.forms import MultiPicker


class CohortForm(forms.ModelForm):
    class Meta:
        model = Cohort
        fields = ["name", "teachers"]
        widgets = {"teachers": MultiPicker}
        help_texts = {
            "name": _("A class or year group, such as “Computing 2026”."),
            "teachers": _("They see and edit this cohort’s records. Admins see every cohort."),
        }

    def __init__(self, *args: Any, user: User, **options: Any) -> None:
        super().__init__(*args, **options)
        if user.is_admin:
            self.fields["teachers"].queryset = possible_teachers(self.instance)  # type: ignore[attr-defined]
        else:
            del self.fields["teachers"]


class TagsField(forms.CharField):
    """A list of tags that is typed with commas between them."""

    def prepare_value(self, value: Any) -> Any:
        return ", ".join(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        return super().clean(value).replace("，", ",").split(",")


class StudentForm(forms.ModelForm):
    tags = TagsField(
        label=_("Tags"),
        required=False,
        help_text=_("Separated by commas, such as “designer, exchange”. A build’s rules can spread or group a tag."),
    )

    class Meta:
        model = Student
        fields = ["number", "name", "nickname", "email", "login", "major", "year", "tags"]
        help_texts = {
            "number": _("The only thing needed. Imported files are matched by it."),
            "nickname": _("Only if someone else has their name: everyone then sees this after it, in place of 1 or 2."),
            "email": _("Where their sign-in link and evaluation reminders go."),
            "login": _("Used when teams are exported to your learning platform."),
        }

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if self.instance.email and not is_address(self.instance.email):
            # The first release imported such addresses, and a browser would not send the form with one.
            email = self.fields["email"]
            self.fields["email"] = forms.CharField(
                label=email.label, required=False, help_text=_("Mail cannot be sent to this address. Correct it.")
            )

    def _get_validation_exclusions(self) -> set[str]:
        """The address is checked by `save_student`, which knows the stored one."""
        return super()._get_validation_exclusions() | {"email"}  # type: ignore[misc]
