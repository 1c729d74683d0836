"""OAI-PMH responses that were saved to files, and static repositories."""

from collections import Counter
from collections.abc import Iterator

from lxml import etree

from oai2lod.errors import SourceError
from oai2lod.namespaces import OAI
from oai2lod.record import Native, SetInfo
from oai2lod.sources.base import Rejected
from oai2lod.sources.elements import local_name
from oai2lod.sources.files import File, Item
from oai2lod.sources.oai.dates import datestamp
from oai2lod.sources.rows import Id, keyed
from oai2lod.sources.xml import shapes
from oai2lod.sources.xml.splitting import Piece, Tag, payload_of, pieces

_NO_FAULT = ("noRecordsMatch", "noSetHierarchy")


def read(file: File, encoding: str | None, opening: etree._Element, ids: Id) -> Iterator[Item]:
    """`ids`, if given, take the place of the identifiers in the headers."""
    placeholders = _placeholders(opening)
    for word in placeholders:
        kind = "many headers have the same word for an identifier, so the records' own were used"
        file.notes.add(kind, f"{file.name}: {word}")
    for piece in pieces(file, _is_wanted, encoding):
        element = piece.element
        match piece.tag.local_name:
            case "record":
                yield _record(piece, ids, placeholders)
            case "set" if spec := _text(element, "setSpec"):
                yield SetInfo(spec, _text(element, "setName") or spec)
            case "error" if element.get("code") not in _NO_FAULT:
                raise SourceError(f"{file.name} is the OAI-PMH error {element.get('code')}")
            case "error" | "Identify" | "ListMetadataFormats":
                file.may_be_empty = True


def _is_wanted(tag: Tag) -> bool:
    if tag.local_name == "record":
        return True
    others = ("set", "error", "Identify", "ListMetadataFormats")
    return tag.local_name in others and tag.namespace in (OAI, "")


def _text(parent: etree._Element, name: str) -> str:
    return (parent.findtext(f"{{*}}{name}") or "").strip()


def _placeholders(opening: etree._Element) -> set[str]:
    """What a faulty server wrote in header after header. A real identifier is a URI."""
    counts = Counter(_text(header, "identifier") for header in opening.iter("{*}header"))
    return {word for word, count in counts.items() if count > 2 and ":" not in word}


def _record(piece: Piece, ids: Id, placeholders: set[str]) -> Native | Rejected:
    header = piece.element.find("{*}header")
    key = "" if header is None else _text(header, "identifier")
    if header is None or piece.fault:
        return Rejected(key, piece.raw.encode(), piece.fault or "it has no header", piece.place)
    payload = next(piece.element.iterfind("{*}metadata/*"), None)
    is_deleted = header.get("status", "").strip().lower() == "deleted"
    if payload is None and not is_deleted:
        return Rejected(key, piece.raw.encode(), "it has no metadata", piece.place)
    # Only a static repository names the prefix beside every record, so it decides nowhere else.
    format = piece.tag.parent.attributes.get("metadataPrefix", "") if piece.tag.parent else ""
    content = piece.raw.encode()
    if payload is not None and not is_deleted:
        known = shapes.known_record(payload)
        own = local_name(payload) if known is None else shapes.format_of(known).name
        format = format or own
        content = payload_of(payload)
        if ids or key in placeholders:
            key = shapes.key_of(payload if ids or known is None else known, ids)
    record = keyed(key, ids or ["header/identifier"], content, format, piece.place)
    if isinstance(record, Rejected):
        return record
    specs = {(spec.text or "").strip() for spec in header.iterchildren("{*}setSpec")}
    return record._replace(
        keeps_identifier=key == _text(header, "identifier"),
        payload=None if is_deleted else content,
        datestamp=datestamp(_text(header, "datestamp")),
        sets=tuple(sorted(specs - {""})),
    )
