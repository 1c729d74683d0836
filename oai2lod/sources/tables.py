"""What CSV files and worksheets share: finding the header, and telling data from furniture."""

import re
from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from itertools import chain, islice
from typing import NamedTuple

from pydantic import Field

from oai2lod.config import Many
from oai2lod.config.fields import own_field
from oai2lod.errors import SourceError
from oai2lod.record import Native
from oai2lod.row import Row, column_key
from oai2lod.sources import rows
from oai2lod.sources.base import Rejected
from oai2lod.sources.files import File, FileSource

# How many rows are looked at to find the header, and to see what a normal row is like.
SAMPLE_ROWS = 50

_NUMERIC = re.compile(r"[-+]?\d[\d.,/: -]*")
_TOTAL = re.compile(r"(?i)(?:grand )?(?:totals?|totale|totaal|sum|summe|suma|gesamt):?")
_UNIT = re.compile(r"\[.{1,12}\]|\(.{1,12}\)|[cmk]?m|k?g|in|ft|lbs?|[-%]|EUR|USD|GBP|[€$£]|units?")
_EXPONENT = re.compile(r"-?\d(?:\.\d+)?E[-+]\d\d")
ERRORS = {"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!"}


class Line(NamedTuple):
    """A row of a table, before its cells have names."""

    number: int
    cells: list[str]
    # As it stood in a text file.
    raw: str = ""
    # Why its cells cannot be trusted.
    fault: str = ""


class TableSource(FileSource):
    id: rows.Id = None
    """The column, or list of columns, that tells one row from another."""
    header_row: int | None = Field(None, ge=0, strict=True)
    """The number of the row that names the columns, or 0 if none does. Default: detected."""
    missing: Many[str] = Field(default_factory=lambda: ["NULL"])
    """What a cell may say to mean that it is empty."""

    def check_names(self, names: Collection[str], where: str) -> None:
        rows.check_names(self.id, self.fields, names, where)

    def named(self, cells: Sequence[str]) -> int:
        """How many of these the settings name as columns."""
        named = {column_key(path) for _, path in rows.named_in(self.id, self.fields)}
        return len(named & _keys(cells))

    def known(self, cells: Sequence[str]) -> int:
        """How strongly these cells look like column names."""
        usual = sum(key in rows.ID_COLUMNS or bool(own_field(key)[0]) for key in _keys(cells))
        return usual + 2 * self.named(cells)

    def records(self, lines: Iterator[Line], file: File) -> Iterator[Native | Rejected]:
        lines = (line for line in lines if line.fault or any(line.cells))
        if self.header_row:
            lines = (line for line in lines if line.number >= (self.header_row or 0))
        sample = list(islice(lines, SAMPLE_ROWS))
        if not sample:
            return
        position = self._header_position(sample, file)
        header = sample[position].cells if self.header_row != 0 else []
        data = sample[position + 1 :]
        if data and header and _is_units(data[0]):
            place = f"{file.name}, row {data.pop(0).number}"
            file.notes.add("a row of units was passed over", place)
        table = _Table(self, file, header, data)
        for line in chain(data, lines):
            if record := table.record(line):
                yield record

    def _header_position(self, sample: list[Line], file: File) -> int:
        if self.header_row == 0:
            return -1
        position = 0 if self.header_row else self.likely_header(sample)
        line = sample[position]
        place = f"{file.name}, row {line.number}"
        if self.header_row and line.number != self.header_row:
            raise SourceError(f"{file.name} has no column names in row {self.header_row}")
        if line.fault:
            raise SourceError(f"{place}, the header, is unreadable: {line.fault}")
        numbers = [cell for cell in line.cells if _NUMERIC.fullmatch(cell)]
        if numbers and not self.header_row and not self.known(line.cells):
            raise SourceError(
                f'{place} holds "{numbers[0][:40]}", so it seems to be data and not column names. '
                "Set `header_row` to the row that names them, or to 0 if none does"
            )
        if position:
            kind = "rows above the header were passed over; if wrongly, set `header_row`"
            file.notes.add(kind, f"the header is {place}")
        return position

    def likely_header(self, sample: list[Line]) -> int:
        """The first row about as full as the others, unless a later one has more usual names."""
        filled = [sum(map(bool, line.cells)) for line in sample]
        first = next((n for n, count in enumerate(filled) if count * 2 > max(filled)), 0)
        if first + 2 < len(sample):
            above, below = sample[first], sample[first + 1]
            # Names of groups of columns, or details of the export, stand above the real names.
            gaps = len(set(filter(None, below.cells))) - len(set(filter(None, above.cells)))
            apart = below.number > above.number + 1
            if gaps > (0 if apart else 1) and _all_text(below) and not self.known(above.cells):
                first += 1
        scores = [self.known(line.cells) if _all_text(line) else 0 for line in sample]
        scores[first] = self.known(sample[first].cells)
        best = scores.index(max(scores))
        # A single usual name may be a value, as in "Title: Our collection".
        convincing = scores[best] > 1 or (best < first and (filled[best], filled[first]) == (1, 2))
        return best if scores[best] > scores[first] and convincing else first


def _keys(cells: Sequence[str]) -> set[str]:
    return {column_key(cell) for cell in cells if 0 < len(cell) < 200}


def _all_text(line: Line) -> bool:
    return not line.fault and not any(_NUMERIC.fullmatch(cell) for cell in line.cells)


def _is_units(line: Line) -> bool:
    """They stand only under some of the columns, and never under the first."""
    filled = list(filter(None, line.cells))
    return not (line.fault or line.cells[0]) and all(map(_UNIT.fullmatch, filled))


class _Table:
    def __init__(self, source: TableSource, file: File, header: list[str], data: list[Line]):
        self.file = file
        self.header = header
        width = max([len(header), *(len(line.cells) for line in data if not line.fault)])
        self.columns = [name or _unnamed(n) for n, name in enumerate(header)]
        self.columns += map(_unnamed, range(len(header), width))
        self.missing = {*source.missing}
        rows.check_names(source.id, source.fields, self.columns, file.name)
        used = {n for line in data for n, cell in enumerate(line.cells) if cell and not line.fault}
        spelled = {column_key(path) for _, path in rows.named_in(source.id, source.fields)}
        for n, name in enumerate(self.columns):
            if n in used or name in header or name in spelled:
                file.names[name] = None
        self.rows = rows.Rows(source.kind, source.id, file.notes)
        self.keys = keys = [column_key(name) for name in self.columns]
        ids = [column_key(name) for name in source.id or rows.obvious_id(keys, {})]
        self.id_positions = [keys.index(key) for key in ids if key in keys]
        # A program that holds a column as floats writes every one of its ids as `12.0`.
        self.floats = [n for n in self.id_positions if _all_like(r"\d+\.0", data, n)]
        self.booleans = [n for n in range(width) if _all_like("(?i)true|false", data, n)]

    def record(self, line: Line) -> Native | Rejected | None:
        place = f"{self.file.name}, row {line.number}"
        cells = self._meant(line, place)
        if line.fault:
            ids = [cells[n] if n < len(cells) else "" for n in self.id_positions]
            return Rejected(rows.joined_key(ids), line.raw.encode(), line.fault, place)
        if not any(cells):
            return None
        if line.cells == self.header or _is_total(cells):
            self.file.notes.add("a repeated header or a row of totals was passed over", place)
            return None
        self.keys += map(_unnamed, range(len(self.keys), len(cells)))
        row: Row = {}
        for key, cell in zip(self.keys, cells, strict=False):
            if cell:
                row.setdefault(key, []).append(cell)
        record = self.rows.of_row(row, self.keys, place)
        if isinstance(record, Rejected) and line.raw:
            return record._replace(raw=line.raw.encode())
        return record

    def _meant(self, line: Line, place: str) -> list[str]:
        """The cells, less what a program did to them on saving."""
        cells = ["" if cell in self.missing else cell for cell in line.cells]
        if not ERRORS.isdisjoint(cells):
            error = next(cell for cell in cells if cell in ERRORS)
            self.file.notes.add("a spreadsheet's error was read as empty", f"{place}: {error}")
            cells = ["" if cell in ERRORS else cell for cell in cells]
        if "E+" in line.raw or "E-" in line.raw:
            cells = [self._in_digits(c, place) if _EXPONENT.fullmatch(c) else c for c in cells]
        for n in self.floats:
            if n < len(cells):
                cells[n] = cells[n].removesuffix(".0")
        for n in self.booleans:
            if n < len(cells) and cells[n].lower() in ("true", "false"):
                cells[n] = cells[n].lower()
        return cells

    def _in_digits(self, cell: str, place: str) -> str:
        # From here on Excel shortens numbers by itself, ISBNs and barcodes among them.
        if Decimal(cell).adjusted() < 11:
            return rows.text_of(Decimal(cell))
        kind = "a long number has lost digits in a spreadsheet; format its column as text"
        self.file.notes.add(kind, f"{place}: {cell}")
        return cell


def _unnamed(position: int) -> str:
    return f"column_{position + 1}"


def _all_like(pattern: str, data: list[Line], position: int) -> bool:
    cells = [cell for line in data for cell in line.cells[position : position + 1] if cell]
    return bool(cells) and all(re.fullmatch(pattern, cell) for cell in cells)


def _is_total(cells: list[str]) -> bool:
    """The word in the first column and only numbers after it, which leave some columns empty."""
    if not _TOTAL.fullmatch(cells[0]):
        return False
    numbers = [cell for cell in cells[1:] if cell]
    return 0 < len(numbers) < len(cells) - 1 and all(map(_NUMERIC.fullmatch, numbers))
