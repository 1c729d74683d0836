"""Files of MARC 21 or UNIMARC records, as ISO 2709 or XML."""

import re
from collections.abc import Iterator

from pydantic import field_validator

from oai2lod.errors import SourceError
from oai2lod.namespaces import OAI
from oai2lod.sources.base import BATCH_BYTES, BATCH_SIZE, Rejected
from oai2lod.sources.files import File, FileSource, Item
from oai2lod.sources.marc import iso2709, marcxml
from oai2lod.sources.marc.charsets import Charset
from oai2lod.sources.marc.reader import Reader
from oai2lod.sources.marc.record import FORMAT, checked_field_spec
from oai2lod.sources.rows import Id
from oai2lod.sources.xml.splitting import Tag, pieces

_XML = re.compile(rb"[\s\x00\xef\xbb\xbf\xfe\xff]*<")
_ENVELOPES = re.compile(rf"{re.escape(OAI)}$|.*(zing/srw|search-ws)")
_LOOK_ALIKES = {
    rb"=LDR ": "MarcEdit's text form; save it as a .mrc file, with MarcMaker",
    rb"\d{9} (FMT|LDR) ": "Aleph's sequential form; export it as ISO 2709 or MARCXML",
    rb"[\[{]": "JSON; export it as ISO 2709 or MARCXML",
    rb"(?i)<(!doctype )?html": "a web page, not an export",
}


class MarcSource(FileSource):
    kind = FORMAT
    suffixes = (".mrc", ".marc", ".iso", ".iso2709", ".uni", ".dat", ".raw", ".xml", ".marcxml")

    id: Id = None
    """The field that identifies a record, such as "999c", or several. By default, 001."""
    encoding: Charset | None = None
    """Such as "utf-8", "marc-8", "iso-5426" or "cp1251". By default, detected in each record."""

    @field_validator("id")
    @classmethod
    def _are_fields(cls, specs: Id) -> Id:
        return specs and [checked_field_spec(spec) for spec in specs]

    def parse(self, file: File) -> Iterator[Item]:
        opening = file.stream.read(2**16)
        file.stream.seek(0)
        for start, what in _LOOK_ALIKES.items():
            if re.match(start, opening.lstrip(b"\xef\xbb\xbf \t\r\n")):
                raise SourceError(f"{file.name} is {what}")
        reader = Reader(self.id, self.encoding, file.notes)
        if _XML.match(opening):
            return self._from_xml(file, reader)
        if opening.strip() and iso2709.FIELD_END not in opening and not opening[:5].isdigit():
            raise SourceError(f"{file.name} is not MARC: it is neither ISO 2709 nor XML")
        return _from_iso2709(file, reader)

    def _from_xml(self, file: File, reader: Reader) -> Iterator[Item]:
        for piece in pieces(file, _is_record, self.encoding):
            record = marcxml.find(piece.element)
            if record and not piece.fault:
                yield reader.xml(record, piece.element, piece.place)
            else:
                reason = piece.fault or "it is not a MARC record"
                key = record.key(self.id) if record else ""
                yield Rejected(key, piece.raw.encode(), reason, piece.place)


def _is_record(tag: Tag) -> bool:
    return tag.local_name in marcxml.RECORDS and not _ENVELOPES.match(tag.namespace)


def _from_iso2709(file: File, reader: Reader) -> Iterator[Item]:
    stretch: list[tuple[bytes, str]] = []
    count = size = 0
    try:
        for count, data in enumerate(iso2709.split(file.stream), 1):
            stretch.append((data, f"{file.name}, record {count}"))
            size += len(data)
            if len(stretch) == BATCH_SIZE or size > BATCH_BYTES:
                yield from reader.binary(stretch)
                stretch, size = [], 0
    except iso2709.Unterminated as error:
        yield from reader.binary(stretch)
        raise SourceError(f"{file.name} is cut short: record {count + 1} has no end") from error
    yield from reader.binary(stretch)
