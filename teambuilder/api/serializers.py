"""The base serializer and shared fields. They check types; forms and services check the rest."""

from collections.abc import Mapping
from typing import Any

from django.db.models import Manager
from django.utils.translation import gettext as _
from rest_framework import serializers

from teambuilder.web.listing import MAX_QUERY_LENGTH, ROWS_PER_PAGE

# The largest whole number that every JSON reader keeps exactly.
LARGEST_ID = 2**53 - 1
MOST_IDS = 20_000
MOST_ROWS_PER_PAGE = 500


# The base of every serializer here. A docstring would be published as the description of each one that has none.
class StrictSerializer(serializers.Serializer):
    def to_internal_value(self, data: Any) -> dict[str, Any]:
        """Validates the data, and refuses unknown keys: a misspelt setting would otherwise be silently ignored."""
        known = [name for name, field in self.fields.items() if not field.read_only]
        given = data if isinstance(data, Mapping) else {}
        if unknown := [name for name in given if name not in known]:
            message = _("This cannot be given here.")
            if known:
                message += " " + _("These can: %s.") % ", ".join(known)
            raise serializers.ValidationError({name: [message] for name in unknown[:20]})
        return super().to_internal_value(data)


class Reference(serializers.Field):
    """Reads a foreign key without fetching the row that it leads to."""

    def get_attribute(self, instance: Any) -> Any:
        column = f"{self.source}_id"
        return getattr(instance, column) if hasattr(instance, column) else super().get_attribute(instance)


class Id(Reference, serializers.IntegerField):
    def __init__(self, **options: Any) -> None:
        super().__init__(min_value=1, max_value=LARGEST_ID, **options)


class Uuid(Reference, serializers.UUIDField):
    pass


class Ids(serializers.ListField):
    def __init__(self, **options: Any) -> None:
        super().__init__(child=Id(), max_length=MOST_IDS, **options)

    def to_representation(self, rows: Manager[Any]) -> list[int]:
        return sorted(row.pk for row in rows.all())


class Texts(serializers.ListField):
    child = serializers.CharField()


class OptionalText(serializers.CharField):
    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, allow_blank=True, **options)


class Fraction(serializers.FloatField):
    def __init__(self, **options: Any) -> None:
        super().__init__(min_value=0, max_value=1, **options)


class Filters(StrictSerializer):
    """A list's query string. The `source` of each further field is the lookup that it filters by."""

    page = Id(required=False, help_text="Counted from 1.")
    page_size = serializers.IntegerField(
        min_value=1, max_value=MOST_ROWS_PER_PAGE, default=ROWS_PER_PAGE, help_text="Rows on each page."
    )


class Search(OptionalText):
    """A filter: each word must be in one of the fields that `within` names."""

    def __init__(self, *within: str, help_text: str = "Words in the name.") -> None:
        super().__init__(max_length=MAX_QUERY_LENGTH, help_text=help_text)
        self.within = within
