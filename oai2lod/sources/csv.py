"""CSV and TSV files."""

import csv
import re
from collections import Counter, deque
from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

from pydantic import field_validator

from oai2lod.errors import SourceError
from oai2lod.sources.decoding import MAX_RECORD_SIZE, TOO_LARGE, lines
from oai2lod.sources.files import File, Item, TextFileSource
from oai2lod.sources.rows import text_of
from oai2lod.sources.tables import SAMPLE_ROWS, Line, TableSource

DELIMITERS = ",;\t|"

_OTHER_TYPES = {
    r"(?i)\s*<(?:!doctype html|html)": "a web page",
    r"\s*<\?xml": 'XML; set type = "xml"',
    r'\s*(?:\[\s*)?\{\s*"[^"\n]*"\s*:': 'JSON; set type = "json"',
}
_HALF = "the file ends in the middle of it"
# How Excel is told to keep leading zeros.
_AS_TEXT = re.compile(r'="([^"]*)"')


class _Width(NamedTuple):
    header_row: int
    # How many cells the header has, and how many a row may have if the extra ones are empty.
    named: int
    most: int


class CsvSource(TableSource, TextFileSource):
    """A table as text."""

    kind = "csv"
    suffixes = (".csv", ".tsv", ".tab")

    delimiter: str | None = None
    """The character between cells. Default: a comma, semicolon, tab or bar, as detected."""

    @field_validator("delimiter")
    @classmethod
    def _one_character(cls, delimiter: str) -> str:
        delimiter = {"\\t": "\t", "tab": "\t"}.get(delimiter, delimiter)
        if len(delimiter) != 1 or delimiter in '"\r\n ':
            raise ValueError('this should be one character, such as ";" or "\\t"')
        return delimiter

    def parse(self, file: File) -> Iterator[Item]:
        csv.field_size_limit(MAX_RECORD_SIZE)
        with self.text(file) as text:
            rest = (line for _, line in lines(text, file.name))
            head: list[str] = []
            for line in rest:
                head.append(line)
                if len(head) > 10 * SAMPLE_ROWS or sum(map(len, head)) > MAX_RECORD_SIZE // 4:
                    break
            for pattern, kind in _OTHER_TYPES.items():
                if re.match(pattern, "".join(head[:5])):
                    raise SourceError(f"{file.name} is not a table, but {kind}")
            delimiter = self.delimiter
            if head and (stated := re.match(r'(?i)"?sep=([^"\n ])\W*$', head[0])):
                delimiter, head[0] = delimiter or stated[1], "\n"
            delimiter = delimiter or max(DELIMITERS, key=lambda d: self._fit(head, d))
            splitter = _Splitter(chain(head, rest), delimiter, self._width(head, delimiter), file)
            yield from self.records(splitter.lines(), file)
        if splitter.cut:
            raise SourceError(f"{file.name} is cut short in {splitter.cut}")

    def _fit(self, head: list[str], delimiter: str) -> tuple[int, int, int]:
        """The right delimiter gives a header, and rows that are as wide as it is."""
        sample = _sample(head, delimiter)
        if not sample:
            return 0, 0, 0
        header = sample[self.likely_header(sample)].cells
        alike = sum(len(line.cells) == len(header) for line in sample)
        return self.known(header), alike if len(header) > 1 else 0, len(header)

    def _width(self, head: list[str], delimiter: str) -> _Width:
        sample = [
            line for line in _sample(head, delimiter) if line.number >= (self.header_row or 0)
        ]
        if not sample:
            return _Width(0, 0, 0)
        position = 0 if self.header_row is not None else self.likely_header(sample)
        named = len(sample[position].cells)
        widths = Counter(len(line.cells) for line in sample[position + 1 :])
        usual = max(widths, key=lambda width: (widths[width], width == named), default=named)
        if self.header_row == 0:
            named = max(named, usual)
        return _Width(sample[position].number, named, max(named, usual))


def _sample(head: list[str], delimiter: str) -> list[Line]:
    reader = csv.reader(head, delimiter=delimiter, skipinitialspace=True)
    rows = (Line(number, [*map(text_of, cells)]) for number, cells in enumerate(reader, 1))
    try:
        return list(islice((line for line in rows if any(line.cells)), SAMPLE_ROWS))
    except csv.Error:
        return []


class _Splitter:
    """Lines to rows. A stray quotation mark costs its own row, and not those that follow."""

    def __init__(self, source: Iterator[str], delimiter: str, width: _Width, file: File) -> None:
        self.source, self.delimiter, self.width, self.file = source, delimiter, width, file
        # The lines of the row being read, and those that a broken row swallowed.
        self.taken: list[str] = []
        self.again: deque[str] = deque()
        self.at_end = False
        self.is_ragged = False
        # The half row that the file ends in, and how that shows.
        self.cut = ""

    def _feed(self) -> Iterator[str]:
        size = 0
        while (line := self.again.popleft() if self.again else next(self.source, None)) is not None:
            size = size + len(line) if self.taken else len(line)
            self.taken.append(line)
            if size > MAX_RECORD_SIZE:
                raise SourceError(f"{self.file.name} has a row that is {TOO_LARGE}")
            yield line
        self.at_end = True

    def _reader(self, source: Iterator[str], strict: bool = True) -> Iterator[list[str]]:
        return csv.reader(source, delimiter=self.delimiter, skipinitialspace=True, strict=strict)

    def lines(self) -> Iterator[Line]:
        reader = self._reader(self._feed())
        number = 0
        # After a broken row, what is not a whole row is taken for more of it.
        in_debris = False
        while True:
            number += 1
            self.taken, self.at_end, fault = [], False, ""
            try:
                cells = next(reader)
            except StopIteration:
                return
            except csv.Error:
                cells, fault = self._recovered(number)
                reader = self._reader(self._feed())
            raw = "".join(self.taken)
            if '="' in raw:
                cells = [match[1] if (match := _AS_TEXT.fullmatch(c)) else c for c in cells]
            cells = [text_of(cell) for cell in cells]
            if any(cells):
                self.file.end_mark = int(raw.endswith("\n"))
                if in_debris and len(cells) != self.width.most:
                    fault = "it is part of the broken row above"
                in_debris = bool(fault)
                if number > self.width.header_row:
                    fault = fault or self._misfit(cells, number)
            yield Line(number, cells, raw, fault)

    def _misfit(self, cells: list[str], number: int) -> str:
        named, place = self.width.named, f"{self.file.name}, row {number}"
        if len(cells) == named:
            return ""
        counts = f"its cells do not match the header: it has {len(cells)}, not {named}"
        if len(cells) > self.width.most or any(cells[named:]):
            return f"{counts}; put quotes around a value that holds {self.delimiter!r}"
        if len(cells) > named:
            return ""
        if not self.file.end_mark and not self.is_ragged:
            self.cut = f"row {number}: it has {len(cells)} cells of {named}"
            return _HALF
        if len(cells) == 1 and named > 2:
            return counts
        self.is_ragged = True
        self.file.notes.add("a row has fewer cells than the header; its last are empty", place)
        return ""

    def _recovered(self, number: int) -> tuple[list[str], str]:
        """The cells of a row whose quotes are wrong, and why they cannot be trusted, if so."""
        more = islice(self._feed(), SAMPLE_ROWS)
        # A value with `\"` in it may go on for lines after the point where the reader gave up.
        while '\\"' in (text := "".join(self.taken)) and text.replace('\\"', "").count('"') % 2:
            if next(more, None) is None:
                break
        first, *others = self.taken
        for count in dict.fromkeys((1, len(self.taken))):
            if cells := self._repaired(self.taken[:count]):
                self.again.extendleft(reversed(self.taken[count:]))
                del self.taken[count:]
                return cells, ""
        whole = (line.count(self.delimiter) >= self.width.named - 1 for line in others)
        if self.at_end and not (others and others[-1].endswith("\n") and any(whole)):
            self.cut = f"row {number}: a quotation mark never closes"
        else:
            self.again.extendleft(reversed(others))
            self.taken = [first]
        cells = next(self._reader(iter([first.rstrip("\n")]), strict=False), [])
        if self.cut:
            return cells, _HALF
        return cells, 'its quotation marks do not pair up; inside a quoted value, write each as ""'

    def _repaired(self, taken: list[str]) -> list[str] | None:
        """Reads the habits of other programs: spaces after a quote, `\\"`, or no escaping."""
        text, delimiter = "".join(taken), re.escape(self.delimiter)
        for attempt in (re.sub(rf'" +(?={delimiter}|$)', '"', text), text.replace('\\"', '""')):
            try:
                found = list(self._reader(iter(attempt.splitlines(keepends=True))))
            except csv.Error:
                continue
            if len(found) == 1 and len(found[0]) >= self.width.named:
                return found[0]
        if len(taken) > 1:
            return None
        # A quoted cell runs to the next quotation mark that stands before a delimiter.
        cell = rf'(?:^|{delimiter}) *(?:"(.*?)"(?={delimiter}|$)|([^{delimiter}]*))'
        for cells in (
            [quoted or plain for quoted, plain in re.findall(cell, text.rstrip("\n"))],
            text.rstrip("\n").split(self.delimiter),
        ):
            if len(cells) == self.width.most and all(c.count('"') % 2 == 0 for c in cells):
                return cells
        return None
