"""The records of an xls workbook, which can be read and changed in place.

An xls file is a small file system ([MS-CFB]). Its "Workbook" stream lies in scattered sectors, and is a series of
records, each a type, a length and a body ([MS-XLS]).
"""

import struct
from collections.abc import Iterator

END_OF_CHAIN = 0xFFFFFFFA
DIRECTORY_ENTRY = struct.Struct("<64sH50xIL4x")
# A stream that is shorter than this lies in small sectors, within one stream that holds them all.
SMALL_STREAM, SMALL_SECTOR = 4_096, 64
END, SHEET, PASSWORD = 0x000A, 0x0085, 0x002F


class WorkbookStream:
    """The "Workbook" stream of a file. Its `data` is empty if the file has none that can be found."""

    def __init__(self, content: bytes) -> None:
        self._content = content
        try:
            self._pieces = self._locate()
        except (struct.error, IndexError):
            self._pieces = []
        self.data = bytearray().join(content[piece] for piece in self._pieces)

    def _locate(self) -> list[slice]:
        size = 1 << min(struct.unpack_from("<H", self._content, 30)[0], 12)
        directory, _signature, _cutoff, small_table, _count, more = struct.unpack_from("<6I", self._content, 48)

        def sector(number: int) -> slice:
            return slice((number + 1) * size, (number + 2) * size)

        # The table links each sector to the next. The header lists the table's own first sectors.
        most, listed = len(self._content) // size, self._numbers([slice(76, 512)])
        while more < END_OF_CHAIN and len(listed) < most:
            *found, more = self._numbers([sector(more)])
            listed += found
        table = self._numbers([sector(number) for number in listed[:most] if number < END_OF_CHAIN])

        def chain(start: int) -> list[slice]:
            return [sector(number) for number in _linked(start, table, most)]

        entries = list(DIRECTORY_ENTRY.iter_unpack(b"".join(self._content[piece] for piece in chain(directory))))
        streams = {name[: max(end - 2, 0)].decode("utf-16-le", "replace"): rest for name, end, *rest in entries[::-1]}
        start, length = streams.get("Workbook") or streams.get("Book") or (END_OF_CHAIN, 0)
        if length >= SMALL_STREAM:
            return chain(start)
        small = [at for piece in chain(entries[0][2]) for at in range(piece.start, piece.stop, SMALL_SECTOR)]
        numbers = _linked(start, self._numbers(chain(small_table)), len(small))
        return [slice(small[number], small[number] + SMALL_SECTOR) for number in numbers]

    def _numbers(self, pieces: list[slice]) -> list[int]:
        data = b"".join(self._content[piece] for piece in pieces)
        return list(struct.unpack_from(f"<{len(data) // 4}I", data))

    def sheet_starts(self) -> list[int]:
        """Where each sheet's records start. A workbook with a password gives none, since they cannot be read."""
        records = list(self.records(0))
        if any(kind == PASSWORD for kind, _at, _length in records):
            return []
        return [int.from_bytes(self.data[at : at + 4], "little") for kind, at, _length in records if kind == SHEET]

    def records(self, start: int) -> Iterator[tuple[int, int, int]]:
        """The type, the body's position and the body's length of each record, up to the first that ends a part."""
        while start + 4 <= len(self.data):
            kind, length = struct.unpack_from("<HH", self.data, start)
            if kind == END or start + 4 + length > len(self.data):
                return
            yield kind, start + 4, length
            start += 4 + length

    def saved(self) -> bytes:
        """The whole file, with the changes that were made to `data`."""
        content, at = bytearray(self._content), 0
        for piece in self._pieces:
            length = len(self._content[piece])
            content[piece], at = self.data[at : at + length], at + length
        return bytes(content)


def _linked(number: int, table: list[int], most: int) -> list[int]:
    """The sectors of one stream. A damaged table may go round in a circle, so there are at most `most`."""
    numbers: list[int] = []
    while number < END_OF_CHAIN and len(numbers) < most:
        numbers.append(number)
        number = table[number]
    return numbers
