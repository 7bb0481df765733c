"""Search, sorting and paging for a table, from the query string's `q`, `sort` and `page`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import Q, QuerySet
from django.http import HttpRequest

ROWS_PER_PAGE = 50
MAX_QUERY_LENGTH = 100


@dataclass(frozen=True)
class Listing:
    """One page of a table, with the search and the sorting that gave it."""

    page: Page[Any]
    query: str
    sort: str


def search_query(request: HttpRequest) -> str:
    return request.GET.get("q", "").replace("\0", "").strip()[:MAX_QUERY_LENGTH]


def listing(
    request: HttpRequest,
    rows: QuerySet[Any],
    *,
    search: Sequence[str] = (),
    sorts: Mapping[str, str] | None = None,
    per_page: int = ROWS_PER_PAGE,
) -> Listing:
    """The page of `rows` that the request asks for. `search` lists fields to look in; `sorts` maps keys to fields."""
    query = search_query(request)
    for word in query.split() if search else ():
        rows = rows.filter(Q(*((f"{field}__icontains", word) for field in search), _connector=Q.OR))
    sort = request.GET.get("sort", "")
    if field := (sorts or {}).get(sort.removeprefix("-")):
        rows = rows.order_by(f"-{field}" if sort.startswith("-") else field, "pk")
    elif not rows.ordered:
        rows = rows.order_by("pk")
    return Listing(Paginator(rows, per_page).get_page(request.GET.get("page")), query, sort)
