"""The forms for a course and for its grades."""

from collections.abc import Iterable, Iterator
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from teambuilder.accounts.models import Student
from teambuilder.collection.models import Course


class CourseForm(forms.ModelForm):
    class Meta:
        model = Course
        fields = ["code", "name", "kind", "credits"]
        help_texts = {
            "code": _("As it appears in your grade files."),
            "kind": _("Laboratory courses are listed apart. For competitions, they count as practice."),
            "credits": _("A course with more credits counts for more. Empty counts as 1; 0 leaves the course out."),
        }


class GradesForm(forms.Form):
    """One page of a course's grades, in per cent. Only cells that were changed are saved."""

    def __init__(self, data: Any, course: Course, students: Iterable[Student]) -> None:
        super().__init__(data)
        self.students = list(students)
        self.columns = {"value": _("Grade of %s")}
        if course.kind == Course.Kind.THEORY:
            self.columns["evaluation"] = _("Classroom evaluation of %s")
        grades = {grade.student_id: grade for grade in course.grades.filter(student__in=self.students)}
        for student in self.students:
            for column, label in self.columns.items():
                stored = getattr(grades.get(student.pk), column, None)
                self.fields[f"{column}-{student.pk}"] = forms.FloatField(
                    required=False,
                    min_value=0,
                    max_value=100,
                    initial=None if stored is None else f"{round(stored * 100, 2):g}",
                    show_hidden_initial=True,
                    widget=forms.NumberInput({"aria-label": label % student}),
                )

    def rows(self) -> Iterator[tuple[Student, list[forms.BoundField]]]:
        for student in self.students:
            yield student, [self[f"{column}-{student.pk}"] for column in self.columns]

    def changes(self) -> dict[Student, dict[str, float | None]]:
        changes: dict[Student, dict[str, float | None]] = {}
        for student in self.students:
            for column in self.columns:
                if (name := f"{column}-{student.pk}") in self.changed_data:
                    mark = self.cleaned_data[name]
                    changes.setdefault(student, {})[column] = None if mark is None else mark / 100
        return changes
