"""What the settings of skill teams and squads share: first the candidates, then rows that describe the goal."""

from typing import Any, ClassVar

from django import forms
from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from teambuilder.teams.candidate_tables import likely_name_column, read_upload
from teambuilder.teams.forms import BuildForm
from teambuilder.teams.models import Build, CandidateTable
from teambuilder.teams.row_links import save_table


def as_choices(names: list[str]) -> list[tuple[str, str]]:
    return [(name, name) for name in names]


class Rows(forms.BaseFormSet):
    """Rows that the teacher can add and remove, each known by its first field."""

    deletion_widget = forms.HiddenInput

    def values(self) -> list[dict[str, Any]]:
        kept = (dict(form.cleaned_data) for form in self.forms if form.cleaned_data)
        return [row for row in kept if not row.pop("DELETE")]

    def clean(self) -> None:
        if any(self.errors):
            return
        names = [next(iter(row.values())) for row in self.values()]
        if repeated := next((name for name in names if names.count(name) > 1), None):
            raise forms.ValidationError(_("“%s” is listed twice.") % repeated)

    def _construct_form(self, i: int, **kwargs: Any) -> Any:
        # A row that was added and left at its defaults is still wanted.
        return super()._construct_form(i, **kwargs | {"empty_permitted": False})  # type: ignore[misc]


class TableBuildForm(BuildForm):
    """The base of the settings form for skill teams and squads.

    A new build asks only where its candidates come from, since its other questions are about their columns.
    """

    relations = ("name", "file", "cohorts", "competition")
    file_help: ClassVar[Any]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.lists: dict[str, Any] = {}
        if self.is_new:
            self.fields["file"] = forms.FileField(label=_("Table of candidates"), help_text=self.file_help)
        elif table := self.build.table:
            self.fields["name_column"] = forms.ChoiceField(
                label=_("Column of names"), choices=as_choices(table.columns), initial=likely_name_column(table)
            )

    def add_list(
        self, name: str, row: type[forms.Form], most: int, default: list[dict[str, Any]], **row_options: Any
    ) -> None:
        """Adds a list of at most `most` rows, each a `row` form, which is stored in the options under `name`."""
        rows = forms.formset_factory(
            row, Rows, extra=0, can_delete=True, max_num=most, absolute_max=most, validate_max=True
        )
        initial = self.build.options.get(name, default)
        self.lists[name] = rows(
            self.data if self.is_bound else None, prefix=name, initial=initial, form_kwargs=row_options
        )

    def lists_in_use(self) -> dict[str, Any]:
        return self.lists

    def is_valid(self) -> bool:
        return all([super().is_valid(), *(rows.is_valid() for rows in self.lists_in_use().values())])

    def clean_file(self) -> CandidateTable | None:
        return read_upload(self.cleaned_data["file"]) if self.cleaned_data["file"] else None

    def options(self) -> dict[str, Any]:
        return (
            self.build.options | super().options() | {name: rows.values() for name, rows in self.lists_in_use().items()}
        )

    def next_url(self) -> str:
        return reverse("teams:build_settings", args=[self.build.pk]) if "file" in self.fields else super().next_url()

    def default_name(self) -> str:
        table = self.cleaned_data.get("file") or self.build.table
        return table.file_name.rpartition(".")[0] or table.file_name if table else str(_("Skill teams"))

    @transaction.atomic
    def save(self) -> Build:
        if table := self.cleaned_data.get("file"):
            save_table(table, self.user)
            self.build.table = table
        return super().save()
