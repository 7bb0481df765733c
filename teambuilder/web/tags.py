"""Template tags and filters that every template has without loading them."""

from decimal import Decimal
from typing import Any
from uuid import uuid4

from django import template
from django.template.defaultfilters import floatformat
from django.utils.formats import number_format

from teambuilder.web.listing import Listing

register = template.Library()


@register.filter
def score(value: float | None, digits: int = 2) -> str:
    """An attribute or another figure, to a fixed number of decimals; from 10,000, to none."""
    if not isinstance(value, int | float):
        return "–"
    return floatformat(value, f"{digits if abs(value) < 10_000 else 0}g").replace("-", "−")


@register.filter
def trimmed(value: Decimal | None) -> str:
    """A mark or a setting, with just the decimals that it needs."""
    return "" if value is None else number_format(f"{value.normalize():f}")


@register.filter
def signed(value: float, digits: int = 2) -> str:
    """A figure with its sign, plus or minus."""
    return ("+" if round(value, digits) > 0 else "") + score(value, digits)


@register.filter
def percent(value: float | None, digits: int = 0) -> str:
    return "–" if value is None else f"{score(value * 100, digits)}%"


@register.filter
def lookup(mapping: Any, key: Any) -> Any:
    return mapping[key]


@register.inclusion_tag("components/chart.html")
def radar(name: str, axes: list[str], values: list[float]) -> dict[str, Any]:
    return chart("radar", {"axes": axes, "series": [{"name": name, "values": values}]}, name, "small")


@register.inclusion_tag("components/chart.html")
def chart(kind: str, data: dict[str, Any], label: str, size: str = "") -> dict[str, Any]:
    """Draws a chart with static/js/charts/<kind>.js. `label` is read aloud; put the same figures in a table nearby."""
    return {"kind": kind, "data": data, "label": label, "size": size, "data_id": f"chart-{uuid4().hex}"}


@register.inclusion_tag("components/sort_heading.html", takes_context=True)
def sort_heading(context: template.Context, rows: Listing, key: str, label: str, css: str = "") -> dict[str, Any]:
    direction = {key: "ascending", f"-{key}": "descending"}.get(rows.sort)
    # Figures are usually wanted highest first, and names from A.
    first, second = (f"-{key}", key) if "number" in css else (key, f"-{key}")
    next_sort = second if rows.sort == first else first
    return {"request": context["request"], "label": label, "css": css, "direction": direction, "sort": next_sort}
