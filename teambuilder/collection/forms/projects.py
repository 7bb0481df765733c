from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from teambuilder.accounts.models import Cohort, User
from teambuilder.collection.models import Activity
from teambuilder.web.forms import DateInput, MultiPicker


class ProjectForm(forms.ModelForm):
    class Meta:
        model = Activity
        fields = ["name", "cohorts", "starts_on", "ends_on", "marked_finished"]
        widgets = {"cohorts": MultiPicker, "starts_on": DateInput, "ends_on": DateInput}
        labels = {"starts_on": _("Starts on (optional)"), "ends_on": _("Ends on (optional)")}
        help_texts = {
            "cohorts": _("The classes whose students work on it."),
            "marked_finished": _("It also counts as finished once its last day has passed."),
        }

    def __init__(self, *args: Any, user: User, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["cohorts"].queryset = Cohort.objects.visible_to(user)  # type: ignore[attr-defined]
        if self.instance.pk is None:
            del self.fields["marked_finished"]
