"""Pickers for thousands of choices. Django draws each option with a template, which takes a second for 5,000."""

from typing import Any

from django.forms.utils import flatatt
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from teambuilder.web.forms import MultiPicker, Picker


class LongPicker(Picker):
    """A picker whose choices are not in groups."""

    def render(self, name: str, value: Any, attrs: dict[str, Any] | None = None, renderer: Any = None) -> SafeString:
        chosen = set(self.format_value(value))
        rows = ((key, " selected" if str(key) in chosen else "", label) for key, label in self.choices)
        attrs = self.build_attrs(self.attrs, attrs) | {"name": name, "multiple": self.allow_multiple_selected}
        options = format_html_join("", '<option value="{}"{}>{}</option>', rows)
        return format_html("<select{}>{}</select>", flatatt(attrs), options)


class LongMultiPicker(LongPicker, MultiPicker):
    pass
