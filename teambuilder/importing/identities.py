"""Reading from a table's headings which cells say who each row is about."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

from teambuilder.accounts.matching import Clues
from teambuilder.importing.layouts.choices import KEY_ROLES, Role
from teambuilder.importing.layouts.vocabulary import RANKS, VAGUE_IDS, key

ROW_COUNTER = re.compile(r"(.*[ _])?(id|no\.?|nr\.?|number)|#|序号", re.IGNORECASE)
NUMBER_IN_NAME = re.compile(r"(?<!\S)[(（\[]?([A-Za-z]{0,3}\d{4,})[)）\]]?(?!\S)|[(（](\w*\d\w*)[)）]")
ROWS_SAMPLED = 50


def role_of(heading: str) -> Role | None:
    return next((role for role in KEY_ROLES if key(heading) in RANKS[role]), None)


class IdentityColumns:
    """The columns that say who a row is about. `chosen` gives, by heading, what a person has said they hold."""

    def __init__(self, header: Sequence[str], rows: Sequence[Sequence[str]], chosen: Mapping[str, str]) -> None:
        self._columns: dict[str, list[int]] = defaultdict(list)
        for index, heading in enumerate(header):
            role = chosen.get(heading) or role_of(heading)
            is_vague = heading not in chosen and key(heading) in VAGUE_IDS
            if is_vague or (not role and ROW_COUNTER.fullmatch(heading)):
                self._columns["id"].append(index)
            elif role in KEY_ROLES:
                self._columns[str(role)].append(index)
        self._guess_the_rest(len(header), [row for row in rows[:ROWS_SAMPLED] if row])

    def _guess_the_rest(self, width: int, sample: list[Sequence[str]]) -> None:
        """Under unknown headings, the first column of addresses and the first of words are taken to be their own."""
        free = {i: [row[i] for row in sample if row[i:] and row[i]] for i in range(width) if i not in self.indexes}
        addresses = [index for index, cells in free.items() if cells and all("@" in cell for cell in cells)]
        words = [i for i, cells in free.items() if i not in addresses and any(map(str.isalpha, "".join(cells)))]
        if not self._columns[Role.EMAIL]:
            self._columns[Role.EMAIL] = addresses[:1]
        if not any(self._columns[role] for role in KEY_ROLES if role != Role.EMAIL):
            self._columns[Role.NAME] = words[:1]
        if not self.indexes:
            self._columns["id"] = [0]

    @property
    def indexes(self) -> set[int]:
        return {index for indexes in self._columns.values() for index in indexes}

    def clues(self, row: Sequence[str]) -> Clues:
        def cells(role: str) -> list[str]:
            return [row[index] for index in self._columns[role] if index < len(row) and row[index]]

        first, last = " ".join(cells(Role.FIRST_NAME)), " ".join(cells(Role.LAST_NAME))
        names, ids, emails = [], cells("id"), cells(Role.EMAIL)
        emails += [cell for cell in (*cells(Role.STUDENT), *cells(Role.LOGIN)) if "@" in cell]
        # A column headed “Student” may hold a name, a number, an address, or a name with its number.
        for cell in cells(Role.NAME):
            if "@" in cell:
                emails.append(cell)
            elif cell.isdecimal():
                ids.append(cell)
            else:
                ids += ["".join(groups) for groups in NUMBER_IN_NAME.findall(cell)]
                names += [cell, NUMBER_IN_NAME.sub("", cell)]
        if bool(first) != bool(last):
            # Beside “Surname” alone, “Name” is the rest of the name.
            names += [f"{last} {name} {first}" for name in names]
        return Clues.of(names, first, last, cells(Role.STUDENT), ids, cells(Role.LOGIN), emails)
