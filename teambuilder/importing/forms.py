from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from teambuilder.accounts.models import Cohort, School, User
from teambuilder.accounts.ownership import managed_cohorts
from teambuilder.collection.models import Course
from teambuilder.importing.layouts.choices import MAX_CREDITS, MAX_OUT_OF, ROLES, Kind, Layout, Role
from teambuilder.importing.layouts.words import Words, word_key
from teambuilder.importing.reading import parse_number
from teambuilder.importing.services import LARGE_BYTES, LONGEST_COHORT_NAME

# Django refuses a form of over 1,000 fields.
EDITABLE_COLUMNS = 300
EDITABLE_SCALES = 300
MOST_QUESTIONS = 30


DETECT = "detect"
NO_GRADE = "no_grade"


class CohortChoice(forms.ModelChoiceField):
    def label_from_instance(self, cohort: Any) -> str:
        """Teachers' classes may have the same name as each other, or as one of the school's."""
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
        choices=[(DETECT, _("Grades or a roster: find out which")), *Kind.choices],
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


class CorrectionForm(forms.Form):
    """Built from a preview. Only what the person changes becomes a correction, so the rest is still detected."""

    def __init__(self, data: Any, preview: dict[str, Any], kind: str) -> None:
        super().__init__(data)
        self.preview = preview
        self._targets: dict[str, tuple[str, str | None]] = {}
        choices, sheets = preview["choices"], preview["sheets"]
        roles = [(role.value, role.label) for role in ROLES[kind]]
        columns = {column["title"]: column for sheet in sheets[::-1] for column in sheet["columns"]}
        titles = list(dict.fromkeys(column["title"] for sheet in sheets for column in sheet["columns"]))
        self.columns = [
            columns[title]
            | {"field": self._add("columns", title, forms.ChoiceField(choices=roles), columns[title]["role"])}
            for title in titles[:EDITABLE_COLUMNS]
        ]
        scales = sorted(preview["scales"], key=lambda scale: scale["out_of"] is not None)[:EDITABLE_SCALES]
        scales = [s | {"field": self._add("scales", s["label"], _out_of(), _figure(s["out_of"]))} for s in scales]
        self.open_scales = [scale for scale in scales if scale["out_of"] is None]
        self.scales = [scale for scale in scales if scale["out_of"] is not None]
        if len(self.open_scales) > 1 and len(self.open_scales) == len(scales):
            self.all_out_of = self._add("out_of", None, _out_of(label=_("All of them are out of")), None)
        if choices.get("lowest_is_best") or any(scale.get("may_be_reversed") for scale in scales):
            help_text = _("As in Germany. For “out of”, give the worst mark, such as 5 or 6.")
            lowest = forms.BooleanField(label=_("1 is the best mark"), help_text=help_text)
            self.lowest_is_best = self._add("lowest_is_best", None, lowest, choices.get("lowest_is_best", False))
        self.unknown_words = [word | self._word_fields(word["word"]) for word in preview.get("unknown_words", [])]
        self.courses = [course | self._course_fields(course) for course in preview["courses"]]
        self.general = [
            self._add("kind", None, forms.ChoiceField(label=_("The file holds"), choices=Kind.choices), kind)
        ]
        if kind in (Kind.GRADES, Kind.LABORATORY) and sheets:
            layouts = [("", _("As detected")), *Layout.choices]
            self.general.append(
                self._add(
                    "layout", None, forms.ChoiceField(label=_("Layout"), choices=layouts), choices.get("layout", "")
                )
            )
        if any(sheet["layout"] == Layout.GRADEBOOK for sheet in sheets):
            course = forms.CharField(label=_("Course code"), max_length=200, help_text=_("If empty, the file’s name."))
            self.general.append(self._add("course", None, course, choices.get("course", "")))
        if len(named := [(sheet["name"], sheet["name"]) for sheet in sheets if sheet["name"]]) > 1:
            skipped = forms.MultipleChoiceField(
                label=_("Leave out these sheets"), choices=named, widget=forms.CheckboxSelectMultiple
            )
            self.general.append(self._add("skipped_sheets", None, skipped, choices.get("skipped_sheets", [])))
        if choices.get("keep_better") or preview["counts"].get("grades", [0, 0])[1]:
            keep = forms.BooleanField(label=_("These are resits: keep a student’s earlier grade where it is higher"))
            self.general.append(self._add("keep_better", None, keep, choices.get("keep_better", False)))
        if teams := preview.get("teams"):
            make = forms.BooleanField(label=_("Make a project with these teams"))
            self.make_project = self._add("make_project", None, make, choices.get("make_project", False))
            name = forms.CharField(label=_("The project’s name"), max_length=200)
            self.project_name = self._add("project_name", None, name, teams["project_name"])
        if kind == Kind.COMPETITIONS and sheets and all(column["role"] != Role.COMPETITION for column in self.columns):
            title = forms.CharField(label=_("Competition"), max_length=200, help_text=_("If empty, the sheet’s title."))
            self.general.append(self._add("competition", None, title, choices.get("competition", "")))
        # These come last, so that an answer wins over the same setting further down the page.
        self.questions = [self._question(*each) for each in enumerate(preview.get("questions", [])[:MOST_QUESTIONS])]

    def _question(self, number: int, question: dict[str, Any]) -> dict[str, Any]:
        name, options = f"answer-{number}", list(question["options"].items())
        self.fields[name] = forms.ChoiceField(choices=options, required=False, widget=forms.RadioSelect)
        self._targets[name] = (question["choice"], question["key"] or None)
        return question | {"field": self[name]}

    def _word_fields(self, word: str) -> dict[str, Any]:
        return {
            "field": self._add("words", word, forms.FloatField(min_value=0, max_value=100), None),
            "none_field": self._add(NO_GRADE, word, forms.BooleanField(), False),
        }

    def _course_fields(self, course: dict[str, Any]) -> dict[str, Any]:
        credits = forms.FloatField(min_value=0, max_value=MAX_CREDITS, widget=forms.NumberInput({"placeholder": "1"}))
        return {
            "kind_field": self._add(
                "kinds", course["label"], forms.ChoiceField(choices=Course.Kind.choices), course["kind"]
            ),
            "credits_field": self._add("credits", course["label"], credits, _figure(course["credits"])),
        }

    def _add(self, choice: str, key: str | None, field: forms.Field, initial: object) -> forms.BoundField:
        name = choice if key is None else f"{choice}-{sum(target == choice for target, _key in self._targets.values())}"
        field.required, field.initial = False, initial
        if key is not None:
            purpose = {"columns": _("What %s holds"), "scales": _("%s is out of"), "kinds": _("Kind of %s")}
            purpose |= {"words": _("Worth of %s"), NO_GRADE: _("%s means no grade")}
            field.label = purpose.get(choice, _("Credits of %s")) % key
            field.widget.attrs["aria-label"] = field.label
        self.fields[name], self._targets[name] = field, (choice, key)
        return self[name]

    @property
    def corrected(self) -> list[str]:
        """A browser leaves only unticked boxes out of a form, so any other missing field is unchanged."""
        boxes = ("keep_better", "skipped_sheets", "make_project", "lowest_is_best")
        return [name for name in self.changed_data if name in self.data or name in boxes]

    def choices(self) -> dict[str, Any]:
        choices = {
            name: dict(value) if isinstance(value, dict) else value for name, value in self.preview["choices"].items()
        }
        if "kind" in self.corrected:
            return {}
        shown = {column["title"]: column["role"] for column in self.columns}
        for name in self.corrected:
            (choice, key), value = self._targets[name], self.cleaned_data[name]
            if choice == NO_GRADE:
                choices.setdefault("words", {}).setdefault(key, None)
                continue
            target, slot = (choices, choice) if key is None else (choices.setdefault(choice, {}), key)
            if value in (None, ""):
                target.pop(slot, None)
                continue
            if choice == "columns" and value in (Role.STUDENT, Role.COURSE, Role.GRADE):
                for title in [title for title, role in target.items() if role == value == shown.get(title)]:
                    del target[title]
            target[slot] = value
        if Role.TEAM not in (shown | choices.get("columns", {})).values():
            choices.pop("make_project", None)
        return choices


def _out_of(**options: Any) -> forms.FloatField:
    return forms.FloatField(min_value=0.01, max_value=MAX_OUT_OF, **options)


def _figure(value: float | None) -> float | None:
    return int(value) if value is not None and value == int(value) else value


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
        """A word that is given a worth no longer means no grade."""
        graded: Words = self.cleaned_data["grades"]
        blanks = (
            word.strip() for word in self.cleaned_data["no_grade"].replace("\n", ",").replace("，", ",").split(",")
        )
        return graded | dict.fromkeys(word for word in blanks if word and word_key(word) not in map(word_key, graded))
