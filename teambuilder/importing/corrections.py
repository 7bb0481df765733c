"""The form on a preview, which takes a person's answers and corrections."""

from collections import Counter
from collections.abc import Iterator
from copy import deepcopy
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from teambuilder.collection.models import Course
from teambuilder.importing.layouts.choices import MAX_CREDITS, MAX_OUT_OF, Kind, Layout, Role

# Django refuses a form of over 1,000 fields.
EDITABLE_COLUMNS = 300
EDITABLE_SCALES = 300
MOST_QUESTIONS = 30
NO_GRADE = "no_grade"
# The labels of the fields that a table shows without one.
LABELS = {
    "columns": _("What %s holds"),
    "scales": _("%s is out of"),
    "kinds": _("Kind of %s"),
    "credits": _("Credits of %s"),
    "words": _("Worth of %s"),
    NO_GRADE: _("%s means no grade"),
}


class CorrectionForm(forms.Form):
    """The fields for one preview. Only what the person changes becomes a correction, so the rest is still detected."""

    def __init__(self, data: Any, preview: dict[str, Any], kind: str) -> None:
        super().__init__(data)
        self.preview, self.chosen = preview, preview["choices"]
        # What each field sets in `Choices`: a name there, and the key within it.
        self._targets: dict[str, tuple[str, str | None]] = {}
        self._counts = Counter[str]()
        self._add_columns(Kind(kind))
        self._add_scales()
        self.unknown_words = [word | self._word_fields(word["word"]) for word in preview.get("unknown_words", [])]
        self.courses = [course | self._course_fields(course) for course in preview["courses"]]
        self.general = [self._add("kind", None, forms.ChoiceField(label=_("The file holds"), choices=Kind), kind)]
        self.general += [self._add(name, None, field, self.chosen.get(name)) for name, field in self._settings(kind)]
        if teams := preview.get("teams"):
            make = forms.BooleanField(label=_("Make a project with these teams"))
            self.make_project = self._add("make_project", None, make, self.chosen.get("make_project", False))
            name = forms.CharField(label=_("The project’s name"), max_length=200)
            self.project_name = self._add("project_name", None, name, teams["project_name"])
        # These come last, so that an answer wins over the same setting further down the page.
        self.questions = [self._question(*each) for each in enumerate(preview.get("questions", [])[:MOST_QUESTIONS])]

    def _add_columns(self, kind: Kind) -> None:
        by_title: dict[str, dict[str, Any]] = {}
        for sheet in self.preview["sheets"]:
            by_title |= {column["title"]: column for column in sheet["columns"] if column["title"] not in by_title}
        roles = [(role.value, role.label) for role in kind.roles]
        self.columns = [
            column | {"field": self._add("columns", column["title"], forms.ChoiceField(choices=roles), column["role"])}
            for column in list(by_title.values())[:EDITABLE_COLUMNS]
        ]

    def _add_scales(self) -> None:
        scales = sorted(self.preview["scales"], key=lambda scale: scale["out_of"] is not None)[:EDITABLE_SCALES]
        scales = [s | {"field": self._add("scales", s["label"], _out_of(), _figure(s["out_of"]))} for s in scales]
        self.open_scales = [scale for scale in scales if scale["out_of"] is None]
        self.scales = [scale for scale in scales if scale["out_of"] is not None]
        if len(self.open_scales) > 1 and not self.scales:
            self.all_out_of = self._add("out_of", None, _out_of(label=_("All of them are out of")), None)
        if self.chosen.get("lowest_is_best") or any(scale.get("may_be_reversed") for scale in scales):
            help_text = _("As in Germany. For “out of”, give the worst mark, such as 5 or 6.")
            lowest = forms.BooleanField(label=_("1 is the best mark"), help_text=help_text)
            self.lowest_is_best = self._add("lowest_is_best", None, lowest, self.chosen.get("lowest_is_best", False))

    def _settings(self, kind: str) -> Iterator[tuple[str, forms.Field]]:
        """Those settings for the whole file that could change how this one is read."""
        sheets, boxes = self.preview["sheets"], forms.CheckboxSelectMultiple
        if kind in (Kind.GRADES, Kind.LABORATORY) and sheets:
            yield "layout", forms.ChoiceField(label=_("Layout"), choices=[("", _("As detected")), *Layout.choices])
        if any(sheet["layout"] == Layout.GRADEBOOK for sheet in sheets):
            help_text = _("If empty, the file’s name.")
            yield "course", forms.CharField(label=_("Course code"), max_length=200, help_text=help_text)
        if len(named := [(sheet["name"], sheet["name"]) for sheet in sheets if sheet["name"]]) > 1:
            label = _("Leave out these sheets")
            yield "skipped_sheets", forms.MultipleChoiceField(label=label, choices=named, widget=boxes)
        if self.chosen.get("keep_better") or self.preview["counts"].get("grades", [0, 0])[1]:
            label = _("These are resits: keep a student’s earlier grade where it is higher")
            yield "keep_better", forms.BooleanField(label=label)
        if kind == Kind.COMPETITIONS and sheets and all(column["role"] != Role.COMPETITION for column in self.columns):
            help_text = _("If empty, the sheet’s title.")
            yield "competition", forms.CharField(label=_("Competition"), max_length=200, help_text=help_text)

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
        """Adds a field that sets `choice`, or its entry `key`."""
        name = choice if key is None else f"{choice}-{self._counts[choice]}"
        self._counts[choice] += 1
        field.required, field.initial = False, initial
        if key is not None:
            field.label = LABELS[choice] % key
            field.widget.attrs["aria-label"] = field.label
        self.fields[name], self._targets[name] = field, (choice, key)
        return self[name]

    @property
    def corrected(self) -> list[str]:
        """The fields that were changed. A browser leaves out only unticked boxes, so other missing fields were not."""
        boxes = ("keep_better", "skipped_sheets", "make_project", "lowest_is_best")
        return [name for name in self.changed_data if name in self.data or name in boxes]

    def choices(self) -> dict[str, Any]:
        """The earlier corrections with the new ones applied. Another kind of file starts with none."""
        if "kind" in self.corrected:
            return {}
        choices = deepcopy(self.chosen)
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
                # Only one column can have this role, so an earlier choice gives way.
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
