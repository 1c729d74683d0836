"""The way from a source's native records to Records."""

from collections.abc import Sequence
from dataclasses import dataclass

from oai2lod.config.fields import FieldMap
from oai2lod.errors import RecordError
from oai2lod.mapping.fields import map_by_fields, map_by_names, note_odd_dates, parsed
from oai2lod.mapping.legacy import UNKNOWN, Origin
from oai2lod.mapping.stylesheets import Entry, map_by_stylesheet
from oai2lod.notes import Notes
from oai2lod.record import Native, Record
from oai2lod.row import NAMESPACE
from oai2lod.xslt import Stylesheet

_ROW = f'<row xmlns="{NAMESPACE}">'.encode()


@dataclass(frozen=True)
class Mapper:
    """The user's stylesheet, then `fields`. With neither: column names, or a built-in one."""

    stylesheet: Stylesheet | None = None
    fields: FieldMap | None = None
    origin: Origin = UNKNOWN

    def map(self, entries: Sequence[Entry], notes: Notes) -> list[Record | RecordError]:
        """A Record, or the reason why there is none, for each entry. Items must not repeat."""
        wanted = [entry for entry in entries if self._needs_stylesheet(entry[1])]
        results = map_by_stylesheet(wanted, notes, self.stylesheet, self.origin) if wanted else []
        styled = {entry[0]: result for entry, result in zip(wanted, results, strict=True)}
        return [self._finished(entry, styled.get(entry[0]), notes) for entry in entries]

    def _needs_stylesheet(self, native: Native) -> bool:
        if self.stylesheet:
            return True
        return self.fields is None and not (native.payload or b"").startswith(_ROW)

    def _finished(
        self, entry: Entry, styled: Record | RecordError | None, notes: Notes
    ) -> Record | RecordError:
        if isinstance(styled, RecordError) or (styled and self.fields is None):
            return styled
        identifier, native = entry
        record = styled or Record(identifier=identifier)
        try:
            if self.fields is None:
                map_by_names(parsed(native.payload), record)
            else:
                map_by_fields(parsed(native.payload), self.fields, record)
        except RecordError as error:
            return error
        note_odd_dates(record, notes)
        return record
