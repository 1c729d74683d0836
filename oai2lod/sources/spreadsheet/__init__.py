"""Workbooks: xlsx, xls and ods."""

from collections.abc import Iterator
from itertools import islice

from pydantic import PositiveInt, StrictStr

from oai2lod.config import suggestion
from oai2lod.errors import SourceError
from oai2lod.row import column_key
from oai2lod.sources.files import File, Item
from oai2lod.sources.spreadsheet.workbooks import Workbook, opened
from oai2lod.sources.tables import SAMPLE_ROWS, TableSource


class SpreadsheetSource(TableSource):
    """One sheet of a workbook."""

    kind = "spreadsheet"
    suffixes = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")

    sheet: StrictStr | PositiveInt | None = None
    """The name of the sheet, or its number from 1. Default: the first that holds a table."""

    def parse(self, file: File) -> Iterator[Item]:
        with opened(file) as book:
            yield from self.records(book.lines(self._sheet_in(book, file)), file)

    def _sheet_in(self, book: Workbook, file: File) -> str:
        names = book.sheets
        if self.sheet is not None:
            by_key = {str(number): name for number, name in enumerate(names, 1)}
            if isinstance(self.sheet, str) or self.sheet > len(names):
                by_key |= {column_key(name): name for name in names}
            if name := by_key.get(column_key(str(self.sheet))):
                return name
            hint = suggestion(str(self.sheet), names)
            raise SourceError(f'{file.name} has no sheet "{self.sheet}"; {hint}')
        if not book.visible:
            raise SourceError(f"{file.name} has no visible sheet; set `sheet`")
        if len(book.visible) == 1:
            return book.visible[0]
        merits = {name: self._merit(book, name) for name in book.visible}
        chosen = max(merits, key=lambda name: merits[name])
        if others := [name for name in merits if name != chosen and merits[name][1]]:
            example = f'{file.name}: "{chosen}", and not "{others[0]}"'
            file.notes.add("one of several sheets was read; to choose, set `sheet`", example)
        return chosen

    def _merit(self, book: Workbook, name: str) -> tuple[int, bool, bool]:
        """Whether a sheet has the config's columns, looks like a table, and has usual names."""
        sample = list(islice((line for line in book.lines(name) if any(line.cells)), SAMPLE_ROWS))
        if not sample:
            return -1, False, False
        position = self.likely_header(sample)
        header = sample[position].cells
        is_table = sum(map(bool, header)) > 1 and len(sample) > position + 1
        return self.named(header), is_table, self.known(header) > 0
