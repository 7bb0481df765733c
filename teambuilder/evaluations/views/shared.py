"""What a teacher's pages have in common: finding a round that they may see, and showing a service's refusal."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from operator import itemgetter
from typing import Any, TypeVar

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.shortcuts import get_object_or_404

from teambuilder.accounts.access import UserRequest
from teambuilder.evaluations.models import Participant, Round
from teambuilder.web.listing import ROWS_PER_PAGE, Listing, listing

Row = TypeVar("Row")


def get_round(request: UserRequest, pk: int) -> Round:
    return get_object_or_404(Round.objects.visible_to(request.user).select_related("activity"), pk=pk)


def get_place(request: UserRequest, pk: int) -> Participant:
    places = Participant.objects.present().filter(team__round__in=Round.objects.visible_to(request.user))
    return get_object_or_404(places.select_related("team__round", "student", "coach"), pk=pk)


@contextmanager
def errors_on(form: forms.Form) -> Iterator[None]:
    """Shows a refusal inside the block as the form's errors."""
    try:
        yield
    except ValidationError as error:
        has_fields = hasattr(error, "error_dict") and error.error_dict.keys() <= form.fields.keys()
        form.add_error(None, error if has_fields else ValidationError(error.messages))


@contextmanager
def errors_shown(request: UserRequest) -> Iterator[None]:
    """Shows a refusal inside the block as a message on the next page."""
    try:
        yield
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))


def student_listing(
    request: UserRequest,
    round_: Round,
    rows: Sequence[Row],
    place_of: Callable[[Row], Participant],
    sorts: Mapping[str, Callable[[Row], Any]],
) -> Listing:
    """Searches, sorts and pages rows whose figures are not in the database. Blanks sort last."""
    places = round_.participants.values_list("pk", flat=True)
    found = listing(request, places, search=["student__name", "student__number", "team__name"])
    if found.query:
        matching = set(found.page.paginator.object_list)
        rows = [row for row in rows if place_of(row).pk in matching]
    keys: dict[str, Callable[[Row], Any]] = {
        "name": lambda row: str(place_of(row)).casefold(),
        "team": lambda row: place_of(row).team_id,
        **sorts,
    }
    if key := keys.get(found.sort.removeprefix("-")):
        keyed = [(key(row), row) for row in rows]
        known = [(value, row) for value, row in keyed if value is not None]
        known.sort(key=itemgetter(0), reverse=found.sort.startswith("-"))
        rows = [row for _value, row in known] + [row for value, row in keyed if value is None]
    return Listing(Paginator(rows, ROWS_PER_PAGE).get_page(request.GET.get("page")), found.query, found.sort)
