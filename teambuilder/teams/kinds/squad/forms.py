"""A squad build's settings: the table, then the budget, the roles and what to be good at."""

import re
from collections import Counter
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from optimizer.squad.problem import MAX_OBJECTIVES, MAX_ROLES
from teambuilder.teams.candidate_tables import parse_amount, score_columns, texts
from teambuilder.teams.kinds.squad import football
from teambuilder.teams.kinds.squad.freezing import split_roles
from teambuilder.teams.table_forms import TableBuildForm, as_choices

MOST_OTHER_BUDGETS = 4
LARGEST_AMOUNT = 1e15
COST_HEADING = re.compile(r"cost|price|value|salary|wage|fee|价|费", re.IGNORECASE)
ROLE_HEADING = re.compile(r"role|position|角色|位置", re.IGNORECASE)
ROLES_SUGGESTED = 6


class AmountField(forms.CharField):
    """Money as people write it: 100000000, 100,000,000 or 100M."""

    def to_python(self, value: Any) -> Any:
        text = super().to_python(value)
        if not text:
            return None
        amount = parse_amount(text, thousands=",")
        if amount is None or not 0 <= amount <= LARGEST_AMOUNT:
            raise forms.ValidationError(_("“%s” is not an amount. Write it like 2500, or 100M.") % text[:40])
        return round(amount, 6)

    def prepare_value(self, value: Any) -> Any:
        return f"{value:.15g}" if isinstance(value, float) else value


class AmountsField(AmountField):
    def to_python(self, value: Any) -> Any:
        parts = [part for part in re.split(r";|,\s", value or "") if part.strip()]
        if len(parts) > MOST_OTHER_BUDGETS:
            raise forms.ValidationError(_("Give at most %d amounts.") % MOST_OTHER_BUDGETS)
        return sorted({AmountField.to_python(self, part) or 0.0 for part in parts})

    def prepare_value(self, value: Any) -> Any:
        return "; ".join(f"{amount:.15g}" for amount in value) if isinstance(value, list) else value


class RoleForm(forms.Form):
    name = forms.CharField(label=_("Role"), max_length=100)
    count = forms.IntegerField(label=_("How many"), min_value=1, max_value=1_000, initial=1)


class RoleNamesField(forms.CharField):
    def clean(self, value: Any) -> list[str]:
        return list(dict.fromkeys(split_roles(super().clean(value))))

    def prepare_value(self, value: Any) -> Any:
        return ", ".join(value) if isinstance(value, list) else value


class ObjectiveForm(forms.Form):
    column = forms.ChoiceField(label=_("Column"))
    roles = RoleNamesField(label=_("Only in these roles"), required=False, max_length=1_000)
    minimum = forms.FloatField(label=_("Mean at least"), required=False, min_value=-1e12, max_value=1e12)

    def __init__(self, *args: Any, columns: list[str], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["column"].choices = as_choices(columns)  # type: ignore[attr-defined]


class SquadBuildForm(TableBuildForm):
    page_template = "teams/squad/form.html"
    file_help = _("A row for each candidate, with a cost and some scores, up to 25 MB. A sofifa export works as it is.")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not (table := self.build.table):
            return
        self.fields["budget"] = AmountField(
            label=_("Budget"), help_text=_("In the table’s own unit, such as 2500 or 100M.")
        )
        self.fields["other_budgets"] = AmountsField(
            label=_("Also show what these budgets would buy"),
            required=False,
            help_text=_("Optional. For example: 50M; 150M"),
        )
        self._ask_about_columns()
        if football.is_football(table):
            self._ask_about_football()

    def _ask_about_columns(self) -> None:
        table = self.build.table
        assert table
        scores = score_columns(table)
        cost = next(filter(COST_HEADING.search, scores), scores[0])
        role = next(filter(ROLE_HEADING.search, table.columns), "")
        self.fields["cost_column"] = forms.ChoiceField(
            label=_("Column of costs"), choices=as_choices(table.numeric), initial=cost
        )
        self.fields["role_column"] = forms.ChoiceField(
            label=_("Column of roles"),
            choices=[("", _("None: anyone can fill any role")), *as_choices(table.columns)],
            required=False,
        )
        self.initial.setdefault("role_column", role)
        common = Counter(name[:100] for cell in (texts(table, role) if role else []) for name in split_roles(cell))
        roles = [{"name": name} for name, _count in common.most_common(ROLES_SUGGESTED)]
        self.add_list("roles", RoleForm, MAX_ROLES, roles or [{"name": _("Member"), "count": 5}])
        goals = [{"column": name} for name in scores if name != cost][:2]
        self.add_list("objectives", ObjectiveForm, MAX_OBJECTIVES, goals, columns=table.numeric)

    def _ask_about_football(self) -> None:
        self.fields["preset"] = forms.ChoiceField(
            label=_("This table has football players"),
            choices=[("football", _("Pick a football team")), ("custom", _("Let me choose the columns"))],
            initial="football",
            widget=forms.RadioSelect,
        )
        anyhow = ("", _("A keeper and any ten outfield players"))
        self.fields["formation"] = forms.ChoiceField(
            label=_("Formation"), choices=[anyhow, *as_choices(football.FORMATIONS)], required=False
        )
        for name in football.COLUMNS:
            self.fields[f"least_{name}"] = forms.FloatField(
                label=football.LABELS[name], required=False, min_value=0, max_value=100
            )

    @property
    def minimum_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.fields if name.startswith("least_")]

    def lists_in_use(self) -> dict[str, Any]:
        return {} if "preset" in self.fields and self.data.get("preset") == "football" else self.lists

    def clean(self) -> dict[str, Any]:
        lists = self.lists_in_use()
        if lists and all(rows.is_valid() for rows in lists.values()):
            roles = {role["name"] for role in lists["roles"].values()}
            for goal in lists["objectives"].values():
                if unknown := [name for name in goal["roles"] if name not in roles]:
                    facts = {"column": goal["column"], "role": unknown[0]}
                    raise forms.ValidationError(
                        _("“%(column)s” is limited to “%(role)s”, which is not one of the roles.") % facts
                    )
        return self.cleaned_data
