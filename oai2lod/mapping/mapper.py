"""The way from a source's native records to Records."""

from collections.abc import Sequence
from dataclasses import dataclass

from oai2lod.config.fields import FieldMap
from oai2lod.errors import RecordError
from oai2lod.mapping.stylesheets import Entry, map_by_stylesheet
from oai2lod.notes import Notes
from oai2lod.record import Record
from oai2lod.xslt import Stylesheet


@dataclass(frozen=True)
class Mapper:
    stylesheet: Stylesheet | None = None
    fields: FieldMap | None = None

    def map(self, entries: Sequence[Entry], notes: Notes) -> list[Record | RecordError]:
        """A Record, or the reason why there is none, for each entry. Items must not repeat."""
        return map_by_stylesheet(entries, notes, self.stylesheet)
