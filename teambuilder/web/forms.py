"""How every form is drawn, and the widgets that pages share."""

from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting


class Renderer(TemplatesSetting):
    form_template_name = "components/form.html"
    field_template_name = "components/field.html"


class DateInput(forms.DateInput):
    input_type = "date"

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__(attrs, format="%Y-%m-%d")


class Picker(forms.Select):
    """A select that can be searched by typing."""

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__({"data-picker": True, **(attrs or {})})


class MultiPicker(Picker, forms.SelectMultiple):
    pass


class Slider(forms.NumberInput):
    input_type = "range"
