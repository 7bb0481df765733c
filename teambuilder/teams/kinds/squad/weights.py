"""The form that asks for the best squad under other weights."""

from typing import Any

from django import forms

from teambuilder.teams.kinds.squad.model import problem_of
from teambuilder.teams.models import Inputs
from teambuilder.web.forms import Slider

TOP_WEIGHT = 10


class WeightsForm(forms.Form):
    def __init__(self, *args: Any, inputs: Inputs) -> None:
        super().__init__(*args)
        weights = [goal.weight for goal in problem_of(inputs).objectives]
        for index, goal in enumerate(problem_of(inputs).objectives):
            self.fields[f"weight{index}"] = forms.IntegerField(
                label=inputs.names(goal.id),
                min_value=0,
                max_value=TOP_WEIGHT,
                initial=round(goal.weight) if len(set(weights)) > 1 else TOP_WEIGHT // 2,
                widget=Slider,
            )
