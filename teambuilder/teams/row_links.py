"""Which rows of uploaded tables are about which students."""

from collections.abc import Iterator
from typing import NamedTuple

from django.db import transaction

from teambuilder.accounts.matching import Basis, Person, Rosters
from teambuilder.accounts.models import Cohort, User
from teambuilder.importing.identities import IdentityColumns, role_of
from teambuilder.importing.layouts.choices import Role
from teambuilder.teams.models import CandidateTable, RowLink


class TableRow(NamedTuple):
    """A row that is, or may be, about a person."""

    table: CandidateTable
    position: int
    basis: Basis

    @property
    def cells(self) -> dict[str, str]:
        return dict(zip(self.table.columns, self.table.rows[self.position], strict=False))


def identity_columns(table: CandidateTable) -> IdentityColumns:
    """The columns that say who each row is.

    A column that a build shows as people's names holds them, whatever its heading.
    """
    shown = {options.get("name_column") for options in table.builds.values_list("options", flat=True)}
    chosen = {name: Role.NAME for name in table.columns if name in shown and not role_of(name)}
    return IdentityColumns(table.columns, table.rows, {n: r for n, r in chosen.items() if n not in table.numeric})


@transaction.atomic
def save_table(table: CandidateTable, by: User | None) -> None:
    """Stores a new table, and links its rows to the students whom the uploader may see."""
    table.uploaded_by, table.is_linked = by, True
    table.save()
    _link(table)


def link_older_tables() -> None:
    """Links the rows of one table that was stored without links, as by release 1.0.0. The scheduler calls this."""
    unlinked = CandidateTable.objects.filter(is_linked=False)
    if unlinked.exists():
        with transaction.atomic():
            if table := unlinked.select_for_update().first():
                unlinked.filter(pk=table.pk).update(is_linked=True)
                _link(table)


def find_rows(person: Person) -> Iterator[TableRow]:
    """The rows that are, or may be, about a person.

    It follows the stored links and also looks afresh, since they may have joined a roster after the upload.
    """
    for table in CandidateTable.objects.order_by("pk").iterator(chunk_size=1):
        links = list(table.links.filter(student__in=person.students).select_related("student"))
        stored = {link.row: Basis(link.basis) for link in sorted(links, key=lambda link: link.is_sure)}
        # A link shows that the uploader saw that cohort then.
        cohorts = _cohorts_seen(table) | {link.student.cohort_id for link in links}
        columns = identity_columns(table)
        for position, row in enumerate(table.rows):
            if row and (basis := _stronger_basis(stored.get(position), person.match_row(columns.clues(row), cohorts))):
                yield TableRow(table, position, basis)


def _stronger_basis(then: Basis | None, now: Basis | None) -> Basis | None:
    """A sure link holds, unless it rested on a name that a newcomer turns out to share."""
    if then and then.is_sure and not (then == Basis.NAME and now == Basis.NAMESAKE):
        return then
    return now or then


def _link(table: CandidateTable) -> None:
    if not (cohorts := _cohorts_seen(table)):
        return
    rosters, columns = Rosters(), identity_columns(table)
    links = [
        RowLink(table=table, row=position, student_id=entry.pk, basis=basis)
        for position, row in enumerate(table.rows)
        for entry, basis in rosters.match_row(columns.clues(row), cohorts).items()
        if entry.cohort in cohorts
    ]
    RowLink.objects.bulk_create(links, batch_size=1_000)


def _cohorts_seen(table: CandidateTable) -> set[int]:
    cohorts = Cohort.objects.visible_to(table.uploaded_by) if table.uploaded_by else Cohort.objects.none()
    return set(cohorts.values_list("pk", flat=True))
