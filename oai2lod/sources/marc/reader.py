"""From MARC records as they come to native records, for files and servers alike."""

from collections.abc import Sequence

from lxml import etree

from oai2lod.errors import RecordError
from oai2lod.notes import Notes
from oai2lod.record import Native
from oai2lod.sources.base import Rejected
from oai2lod.sources.marc import iso2709
from oai2lod.sources.marc.charsets import Decoder
from oai2lod.sources.marc.record import Marc
from oai2lod.sources.rows import Id


class Reader:
    def __init__(self, specs: Id, encoding: str | None, notes: Notes) -> None:
        self._specs = specs
        self._notes = notes
        self._decoder = Decoder(encoding, notes)

    def binary(self, records: Sequence[tuple[bytes, str]]) -> list[Native | Rejected]:
        """Takes the bytes and place of many records, as together they show their character set."""
        parsed = [self._parsed(data, place) for data, place in records]
        self._decoder.survey(raw for raw in parsed if isinstance(raw, iso2709.RawRecord))
        return [
            raw if isinstance(raw, Rejected) else self._decoded(raw, data, place)
            for raw, (data, place) in zip(parsed, records, strict=True)
        ]

    def xml(self, record: Marc, element: etree._Element, place: str) -> Native | Rejected:
        try:
            return record.native(self._specs, place, self._notes)
        except RecordError as error:
            return Rejected("", etree.tostring(element, with_tail=False), str(error), place)

    def _parsed(self, data: bytes, place: str) -> iso2709.RawRecord | Rejected:
        try:
            raw = iso2709.parse(data)
        except RecordError as error:
            key = Marc("", iso2709.salvage(data)).key(self._specs)
            return Rejected(key, data, str(error), place)
        if raw.repair:
            self._notes.add(f"a record with {raw.repair} was repaired", place)
        return raw

    def _decoded(self, raw: iso2709.RawRecord, data: bytes, place: str) -> Native | Rejected:
        try:
            return self._decoder.decode(raw, place).native(self._specs, place, self._notes)
        except RecordError as error:
            fields = [(tag, content.decode(errors="replace")) for tag, content in raw.fields]
            return Rejected(Marc(raw.leader, fields).key(self._specs), data, str(error), place)
