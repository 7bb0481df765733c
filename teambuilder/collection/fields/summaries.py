"""What a field's values come to, for its line in a list and for filtering a roster."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from django.utils.translation import gettext as _

from teambuilder.collection.fields.times import SLOTS, spans
from teambuilder.collection.fields.values import in_words
from teambuilder.collection.models import Field, FieldType

COMMONEST = 5


def answers_of(value: Any) -> list[Any]:
    """A value as a list of answers, whether it holds one or several."""
    return value if isinstance(value, list) else [value]


def count_answers(values: Iterable[Any]) -> Counter[Any]:
    """How many students gave each answer, alone or in a list."""
    return Counter(answer for value in values for answer in answers_of(value))


def summarise(field: Field, values: list[Any]) -> str:
    """A line on a field's values, such as their range or the commonest answers."""
    if not values or field.type == FieldType.CLASSMATES:
        return ""
    if field.type == FieldType.NUMBER:
        ends = {"lowest": in_words(field, min(values), {}), "highest": in_words(field, max(values), {})}
        return _("From %(lowest)s to %(highest)s") % ends
    counts = count_answers([value[0] for value in values] if field.type == FieldType.RANKING else values)
    if field.type == FieldType.TIMES:
        best = min(counts, key=lambda slot: (-counts[slot], SLOTS[slot]))
        return _("Commonest: %(hour)s (%(count)d)") % {"hour": spans([best], translated=True)[0], "count": counts[best]}
    listed = _(", ").join(f"{answer} ({count})" for answer, count in counts.most_common(COMMONEST))
    if len(counts) > COMMONEST:
        listed += ", …"
    return _("First choices: %s") % listed if field.type == FieldType.RANKING else listed
