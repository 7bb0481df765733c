"""Going through all stored free text, to find a person's name or to take it out."""

import hashlib
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain, count
from typing import Any

from django.apps import apps
from django.db import IntegrityError, models, transaction
from django.utils.translation import gettext as _

from teambuilder.accounts.matching import Basis, MentionFinder, Person
from teambuilder.mail.erasure import reword_mail
from teambuilder.mail.models import OutgoingMail
from teambuilder.privacy.places import PLACES, Place
from teambuilder.teams.models import CandidateTable, Inputs
from teambuilder.teams.row_links import identity_columns

CHARACTERS_AROUND = 70
# JSON columns whose values are sentences that people typed.
PROSE = ("draft", "replies", "released_words")


@dataclass(frozen=True)
class Finding:
    """Something that is, or may be, about the person. `key` stays the same for as long as it does not change."""

    key: str
    title: str
    within: str
    before: str
    words: str
    after: str
    basis: Basis


@dataclass(frozen=True)
class Origin:
    """Where a text stands. In text that `is_data`, numbers and lower-case words are ids and keys, not people."""

    owner: str
    title: str
    within: str = ""
    cohorts: Collection[int] = ()
    is_data: bool = False
    is_derived: bool = False


def key_of(*parts: object) -> str:
    """A short digest that names a finding in the review's form."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:20]


class TextSweep:
    """A search of all stored text for one person, which collects `findings`.

    Given `ticked`, it needs a transaction, and erases the sure findings and those ticked.
    """

    def __init__(self, person: Person, ticked: Collection[str] | None = None) -> None:
        self.person, self.ticked = person, ticked
        self.finder = MentionFinder(person)
        self.findings: dict[str, Finding] = {}
        # By build: what each text met so far becomes.
        self._ids: dict[str, dict[str, str]] = defaultdict(dict)

    def run(self, skipped_rows: Collection[tuple[int, int]], skipped_mail: Collection[int]) -> list[Finding]:
        """Searches everything but the tables' rows, as (table, position), and the mail that are deleted whole."""
        for place in PLACES:
            self._sweep_place(place)
        tables = CandidateTable.objects.order_by("pk")
        for table in (tables if self.ticked is None else tables.select_for_update()).iterator(chunk_size=1):
            self._sweep_cells(table, skipped_rows)
        for mail in OutgoingMail.objects.filter(letter="").iterator():
            if mail.pk not in skipped_mail:
                origin = Origin("mail", _("Mail waiting to be sent"))
                reword_mail(mail, partial(self._reword, origin))
        return list(self.findings.values())

    def _sweep_place(self, place: Place) -> None:
        rows = apps.get_model(place.model)._base_manager.order_by("pk")
        searched = rows
        for path in place.goes_with:
            searched = searched.exclude(**{f"{path}__in": [student.pk for student in self.person.students]})
        # Runs are large, so few are held at once.
        stored = searched.values_list("pk", *place.fields).iterator(20 if place.copies else 2_000)
        for pk in [pk for pk, *values in stored if self.finder.may_mention("\n".join(set(_texts_in(values))))]:
            one = rows.filter(pk=pk)
            if row := (one if self.ticked is None else one.select_for_update()).first():
                self._sweep_row(place, row, one)

    def _sweep_row(self, place: Place, row: models.Model, query: models.QuerySet[Any]) -> None:
        cohorts = set(query.values_list(place.cohorts, flat=True)) - {None} if place.cohorts else set()
        within = " · ".join(filter(None, query.values_list(*place.within)[0])) if place.within else ""
        owner = next(filter(None, query.values_list(*place.copies)[0])) if place.copies else (place.model, row.pk)
        for name in place.fields:
            old = getattr(row, name)
            is_data = not isinstance(old, str) and name not in PROSE
            origin = Origin(str(owner), str(place.title), within, cohorts, is_data, place.is_derived)
            # A row's label is its own name, which stays or goes with the row.
            kept = {key: label for key, label in old.items() if key.startswith("row:")} if name == "labels" else {}
            rest = {key: label for key, label in old.items() if key not in kept} if kept else old
            reword = (
                partial(self._reword_id, origin, set(_texts_in(old))) if place.copies else partial(self._reword, origin)
            )
            if (new := _reworded(rest, reword)) != rest:
                _store(row, query, name, new | kept if kept else new)

    def _sweep_cells(self, table: CandidateTable, skipped_rows: Collection[tuple[int, int]]) -> None:
        """Searches a table's cells, except those that say who a row is about, which are judged with the row."""
        identifying, has_changed = identity_columns(table).indexes, False
        for position, row in enumerate(table.rows):
            if (table.pk, position) in skipped_rows or not self.finder.may_mention("\n".join(row)):
                continue
            within = _("%(file)s, row %(row)d") % {"file": table.file_name, "row": table.row_numbers[position]}
            origin = Origin(f"table {table.pk} {position}", _("An uploaded table"), within, is_data=True)
            new = [cell if index in identifying else self._reword(origin, cell) for index, cell in enumerate(row)]
            table.rows[position], has_changed = new, has_changed or new != row
        if has_changed:
            table.save(update_fields=["rows"])

    def _reword_id(self, origin: Origin, beside: set[str], stored: str) -> str:
        """Rewords a team's or a column's name, which must change alike throughout its build and stay unique."""
        ids = self._ids[origin.owner]
        if stored not in ids and (new := self._reword(origin, stored)) != stored:
            taken = beside | set(ids.values())
            ids[stored] = next(each for each in chain([new], (f"{new} ({n})" for n in count(2))) if each not in taken)
        return ids.get(stored, stored)

    def _reword(self, origin: Origin, stored: str) -> str:
        text, going = unicodedata.normalize("NFC", stored), []
        for start, end, basis in self.finder.find(text, origin.cohorts):
            words = text[start:end]
            is_key = basis in (Basis.NUMBER, Basis.NUMBER_ONLY) or (not basis.is_sure and words.islower())
            if (origin.is_data and is_key) or (origin.is_derived and not basis.is_sure):
                continue
            key = key_of(origin.owner, text, start)
            before, after = _clipped(text[:start][::-1])[::-1], _clipped(text[end:])
            self.findings.setdefault(key, Finding(key, origin.title, origin.within, before, words, after, basis))
            if self.ticked is not None and (basis.is_sure or key in self.ticked):
                going.append((start, end))
        for start, end in reversed(going):
            text = text[:start] + _("[erased]") + text[end:]
        return text if going else stored


def _clipped(text: str) -> str:
    """The start of a text, cut after a whole word in scripts that have spaces."""
    if len(text) <= CHARACTERS_AROUND:
        return text
    start = text[:CHARACTERS_AROUND]
    return f"{start.rpartition(' ')[0] or start}…"


def _texts_in(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield unicodedata.normalize("NFC", value)
    elif isinstance(value, dict | list):
        for item in [*value, *value.values()] if isinstance(value, dict) else value:
            yield from _texts_in(item)


def _reworded(value: Any, reword: Callable[[str], str]) -> Any:
    if isinstance(value, dict):
        return {reword(name): _reworded(item, reword) for name, item in value.items()}
    if isinstance(value, list):
        return [_reworded(item, reword) for item in value]
    return reword(value) if isinstance(value, str) else value


def _store(row: models.Model, query: models.QuerySet[Any], name: str, value: Any) -> None:
    longest = getattr(row._meta.get_field(name), "max_length", None)
    if isinstance(row, Inputs):
        # The count tells each process that the problem which it parsed is out of date.
        query.update(**{name: value}, erasures=models.F("erasures") + 1)
    else:
        try:
            with transaction.atomic():
                query.update(**{name: value[:longest] if longest else value})
        except IntegrityError:
            # Another record's name has come to read the same.
            mark = f" ({row.pk})"
            query.update(**{name: value[: longest and longest - len(mark)] + mark})
