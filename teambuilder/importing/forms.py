"""The forms that start an import, and that of the grade scales."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from teambuilder.accounts.models import Cohort, School, User
from teambuilder.accounts.ownership import managed_cohorts
from teambuilder.importing.layouts.choices import Kind
from teambuilder.importing.layouts.words import Words, word_key
from teambuilder.importing.reading import parse_number
from teambuilder.importing.services import LARGE_BYTES, LONGEST_COHORT_NAME

DETECT = "detect"
CLASS_KINDS = [Kind.ROSTER, Kind.GRADES]
COMPETITION_KINDS = [Kind.LABORATORY, Kind.COMPETITIONS, Kind.ATTRIBUTES]
LABELS = {Kind.COMPETITIONS: _("Past competitions or awards")}


class CohortChoice(forms.ModelChoiceField):
    """A choice of cohort that names each class's teacher, since two classes may have the same name."""

    def label_from_instance(self, cohort: Any) -> str:
        return f"{cohort} ({cohort.owner})" if cohort.owner else cohort.name


class UploadForm(forms.Form):
    file = forms.FileField(
        label=_("File"),
        allow_empty_file=True,
        help_text=_("CSV, Excel or OpenDocument, just as it was exported. Up to 25 MB and 500,000 rows."),
    )
    cohort = CohortChoice(Cohort.objects.none(), label=_("Cohort"), required=False, empty_label=_("A new cohort"))
    name = forms.CharField(
        label=_("New cohort’s name"),
        max_length=LONGEST_COHORT_NAME,
        required=False,
        help_text=_("A class or year group, such as “Computing 2025”."),
    )
    kind = forms.ChoiceField(
        label=_("The file holds"),
        choices=[
            (DETECT, _("Grades or a roster: find out which")),
            *((kind.value, kind.label) for kind in CLASS_KINDS),
            (_("For competitions"), [(kind.value, LABELS.get(kind, kind.label)) for kind in COMPETITION_KINDS]),
        ],
        initial=DETECT,
        required=False,
    )

    def __init__(self, *args: Any, user: User, **options: Any) -> None:
        super().__init__(*args, **options)
        cohorts = managed_cohorts(user).select_related("owner")
        self.fields["cohort"].queryset = cohorts  # type: ignore[attr-defined]
        if not cohorts.exists() and not self.data.get("cohort"):
            del self.fields["cohort"]
            self.fields["name"].required = True

    def clean(self) -> None:
        if not self.cleaned_data.get("cohort") and not self.cleaned_data.get("name") and "name" not in self.errors:
            self.add_error("name", _("Choose a cohort, or name a new one."))


class NewClassForm(forms.Form):
    name = forms.CharField(
        label=_("Name of the class"), max_length=LONGEST_COHORT_NAME, help_text=_("Such as “Robotics, spring”.")
    )
    file = forms.FileField(
        label=_("Upload a roster or gradebook"),
        required=False,
        allow_empty_file=True,
        help_text=_("CSV, Excel or OpenDocument, just as it was exported."),
    )
    names = forms.CharField(
        label=_("Or paste the students’ names"),
        required=False,
        strip=False,
        max_length=LARGE_BYTES,
        widget=forms.Textarea({"rows": 8, "placeholder": _("Example One\nExample Two, two@example.org")}),
        help_text=_("One to a line, with an e-mail address if you have it. Columns from a spreadsheet work too."),
    )

    def clean(self) -> None:
        has_names = bool(self.cleaned_data.get("names", "").strip())
        if not self.errors.keys() & {"file", "names"} and has_names == bool(self.cleaned_data["file"]):
            both, neither = _("Give a file or a list, not both."), _("Choose a file, or paste the students’ names.")
            self.add_error("names", both if has_names else neither)


class ScalesForm(forms.Form):
    grades = forms.CharField(
        label=_("Letters and words, and their worth out of 100"),
        max_length=10_000,
        widget=forms.Textarea({"rows": 14}),
        help_text=_("One to a line, such as “B+ = 88” or “Distinction = 85”. Letter case does not matter."),
    )
    no_grade = forms.CharField(
        label=_("These mean no grade"),
        max_length=10_000,
        required=False,
        widget=forms.Textarea({"rows": 5}),
        help_text=_("Separated by commas. They are left out, like an empty cell; they never count as 0."),
    )
    repeats = forms.ChoiceField(
        label=_("Where a file has several attempts at a course, count"),
        choices=School.Repeats.choices,
        widget=forms.RadioSelect,
    )

    def __init__(self, data: Any, words: Words, repeats: str) -> None:
        grades = "\n".join(f"{word} = {worth:g}" for word, worth in words.items() if worth is not None)
        no_grade = ", ".join(word for word, worth in words.items() if worth is None)
        super().__init__(data, initial={"grades": grades, "no_grade": no_grade, "repeats": repeats})

    def clean_grades(self) -> Words:
        words: Words = {}
        for number, line in enumerate(self.cleaned_data["grades"].splitlines(), 1):
            word, _equals, figure = (part.strip() for part in line.rpartition("="))
            worth, place = parse_number(figure.rstrip("%")), {"number": number, "line": line}
            if not line.strip():
                continue
            if not word or worth is None or not 0 <= worth <= 100:
                raise forms.ValidationError(
                    _("Line %(number)d, “%(line)s”, needs a word, = and a number from 0 to 100.") % place
                )
            if word_key(word) in map(word_key, words):
                raise forms.ValidationError(_("Line %(number)d, “%(line)s”, repeats an earlier word.") % place)
            words[word] = worth
        return words

    def words(self) -> Words:
        """Every word with its worth, or with None for no grade. A word in both lists keeps its worth."""
        graded: Words = self.cleaned_data["grades"]
        blanks = (
            word.strip() for word in self.cleaned_data["no_grade"].replace("\n", ",").replace("，", ",").split(",")
        )
        return graded | dict.fromkeys(word for word in blanks if word and word_key(word) not in map(word_key, graded))
