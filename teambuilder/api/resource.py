"""What every resource does alike: checking the query string, filtering, paging and answering."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from django.core.exceptions import ValidationError as ServiceError
from django.db.models import Manager, Model, Q, QuerySet
from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from rest_framework import mixins, status, viewsets
from rest_framework.exceptions import ValidationError
from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request
from rest_framework.response import Response

from teambuilder.api.serializers import Filters, StrictSerializer

Row = TypeVar("Row", bound=Model)


class Pagination(PageNumberPagination):
    """Numbered pages. Their query parameters are checked and described by `Filters`."""

    invalid_page_message = gettext_lazy("The list has no page {page_number}.")

    def paginate_queryset(self, queryset: QuerySet[Any], request: Request, view: Any = None) -> list[Any]:
        self.page_size = view.query["page_size"]
        return super().paginate_queryset(queryset, request, view)

    def get_schema_operation_parameters(self, view: Any) -> list[Any]:
        return []

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        """Describes a page in OpenAPI 3.1. DRF's own description is in 3.0, whose `nullable` means nothing in 3.1."""
        link = {"type": ["string", "null"], "format": "uri"}
        fields = {"count": {"type": "integer"}, "next": {**link}, "previous": {**link}, "results": schema}
        return {"type": "object", "properties": fields}


class Resource(mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.GenericViewSet):
    """The base of each address's view set. Its `get_queryset` must hold only the rows that the user may see."""

    http_method_names = ["get", "head", "post", "patch", "delete"]
    lookup_value_converter = "int"
    pagination_class = Pagination
    manager_actions: tuple[str, ...] = ()
    filter_serializer: type[Filters] = Filters
    # The query string of an action other than `list`.
    query_serializer: type[StrictSerializer] = StrictSerializer
    # For rows of a list, where the whole record is too long.
    summary_serializer: type[StrictSerializer] | None = None

    def get_query_serializer(self) -> type[StrictSerializer]:
        return self.filter_serializer if self.action == "list" else self.query_serializer

    def get_serializer_class(self) -> type[StrictSerializer]:
        return self.summary_serializer if self.summary_serializer and self.action == "list" else self.serializer_class

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self.user = request.user
        self.query = _checked(self.get_query_serializer()(data=request.query_params.dict()))

    def filter_queryset(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        lookups = {name: value for name, value in self.query.items() if name not in ("page", "page_size")}
        for word in lookups.pop("search", "").split():
            within = self.filter_serializer().fields["search"].within
            rows = rows.filter(Q(*((f"{field}__icontains", word) for field in within), _connector=Q.OR))
        return rows.filter(**lookups)

    def get_object(self) -> Any:
        return get_object_or_404(self.get_queryset(), pk=self.kwargs["pk"])

    def body(self, serializer_class: type[StrictSerializer] | None = None, **context: Any) -> dict[str, Any]:
        """The request's values. A PATCH has only those that change."""
        # Django would take a chunked body for an empty one, and a change would seem to succeed.
        if "Transfer-Encoding" in self.request.headers and not self.request.headers.get("Content-Length"):
            raise ValidationError(_("Send the body with a Content-Length header, not in chunks."))
        partial = self.request.method == "PATCH"
        serializer_class = serializer_class or self.serializer_class
        return _checked(serializer_class(data=self.request.data, partial=partial, context=context))

    def answer(self, row: Model) -> Response:
        """The record as it now stands, just as a GET would give it."""
        fresh = get_object_or_404(self.get_queryset(), pk=row.pk)
        code = status.HTTP_201_CREATED if self.action == "create" else status.HTTP_200_OK
        return Response(self.get_serializer(fresh).data, code)

    def deleted(self) -> Response:
        """The empty answer to a request that leaves nothing to show."""
        return Response(status=status.HTTP_204_NO_CONTENT)

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> HttpResponseBase:
        response["Cache-Control"] = "no-store"
        return super().finalize_response(request, response, *args, **kwargs)


def named_row(rows: QuerySet[Row], field: str, key: object) -> Row:
    """The row that a body names. One that is someone else's is refused just as one that does not exist."""
    if row := rows.filter(pk=key).first():
        return row
    raise ValidationError({field: [_("There is no such record, or it is not yours to see.")]})


def named_rows(rows: QuerySet[Row], field: str, keys: list[int] | None, present: Manager[Row]) -> list[Row]:
    """The rows that a body lists or, where it lists none, those that the record has at present."""
    if keys is None:
        return list(present.all())
    found = list(rows.filter(pk__in=keys))
    if len(found) < len(set(keys)):
        raise ValidationError({field: [_("There is no such record, or it is not yours to see.")]})
    return found


@contextmanager
def renamed_errors(api_name: Callable[[str], str | None]) -> Iterator[None]:
    """Gives a service's errors the names that the API has for those fields."""
    try:
        yield
    except ServiceError as error:
        if not hasattr(error, "error_dict"):
            raise
        raise ValidationError({api_name(name) or name: texts for name, texts in error.message_dict.items()}) from error


def _checked(serializer: StrictSerializer) -> dict[str, Any]:
    serializer.is_valid(raise_exception=True)
    return dict(serializer.validated_data)
