"""The form for any kind of rule."""

from typing import Any

from django import forms

from optimizer.rules import Rule
from teambuilder.teams.models import Build
from teambuilder.teams.rule_inputs import fields_of


class RuleForm(forms.Form):
    """A form with the fields of a rule's class. `rules.add_rule` checks that they fit together."""

    def __init__(self, *args: Any, build: Build, rule_class: type[Rule], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields.update(fields_of(build, rule_class))
