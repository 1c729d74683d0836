"""Mapping native records by XSLT, a batch at a time."""

from collections.abc import Sequence

from lxml import etree

from oai2lod import iris
from oai2lod.errors import RecordError
from oai2lod.mapping import legacy, simple_dc
from oai2lod.mapping.builtin import stylesheet_for
from oai2lod.mapping.rdfxml import ABOUT, LANG, RDF, Reader, own_iri
from oai2lod.namespaces import OAI
from oai2lod.notes import Notes
from oai2lod.record import Native, Record
from oai2lod.text import xml_text
from oai2lod.xslt import Stylesheet, xml_parser

# An item's identifier, and one of its native records.
Entry = tuple[str, Native]


def map_by_stylesheet(
    entries: Sequence[Entry],
    notes: Notes,
    stylesheet: Stylesheet | None = None,
    origin: legacy.Origin = legacy.UNKNOWN,
) -> list[Record | RecordError]:
    """A Record, or the reason why there is none, for each entry. Items must not repeat."""
    if stylesheet:
        return _styled(entries, notes, stylesheet, origin)
    parser = xml_parser()
    plain = [simple_dc.read(name, native.payload or b"", parser, notes) for name, native in entries]
    others = [entry for entry, record in zip(entries, plain, strict=True) if record is None]
    styled = iter(_styled(others, notes, None, origin) if others else ())
    return [record or next(styled) for record in plain]


def _styled(
    entries: Sequence[Entry], notes: Notes, stylesheet: Stylesheet | None, origin: legacy.Origin
) -> list[Record | RecordError]:
    attempt = Notes()
    try:
        records = _together(entries, attempt, stylesheet, origin)
    except RecordError as error:
        if len(entries) == 1:
            return [error]
        return [_styled([entry], notes, stylesheet, origin)[0] for entry in entries]
    notes.merge(attempt)
    return list(records)


def _together(
    entries: Sequence[Entry], notes: Notes, own: Stylesheet | None, origin: legacy.Origin
) -> list[Record]:
    envelope = _envelope(entries)
    groups: dict[Stylesheet, list[Entry]] = {}
    for entry, payload in zip(entries, envelope.iterfind(f"*/*/{{{OAI}}}metadata/*"), strict=False):
        groups.setdefault(own or stylesheet_for(payload), []).append(entry)
    if sum(map(len, groups.values())) != len(entries):
        raise RecordError("the record has no metadata")
    readers = {identifier: Reader(identifier, notes) for identifier, _ in entries}
    if own and legacy.is_meant_by(own):
        old = legacy.Conventions(origin, dict(entries), notes)
        _share_out(old.apply(own, envelope), list(readers.values()), own.name)
        return [old.finished(reader.finished()) for reader in readers.values()]
    for stylesheet, group in groups.items():
        result = stylesheet.apply(envelope if len(groups) == 1 else _envelope(group))
        _share_out(result, [readers[identifier] for identifier, _ in group], stylesheet.name)
    return [reader.finished() for reader in readers.values()]


def _share_out(result: etree._Element | None, readers: list[Reader], name: str) -> None:
    """Hand each top-level description to its item.

    One about anything else could be any record's, so it fails a batch and belongs to a lone record.
    """
    if result is None or result.tag != RDF + "RDF":
        raise RecordError(f"{name} did not write an rdf:RDF element")
    by_iri = {iris.item_iri(reader.record.identifier): reader for reader in readers}
    undescribed = set(by_iri)
    for description in result.iterchildren(etree.Element):
        written = description.get(ABOUT, "")
        about = written.removeprefix(iris.PLACEHOLDER_BASE)
        if about not in by_iri or about == written:
            about = own_iri(written) or ""
        undescribed.discard(about)
        reader = by_iri.get(about.partition("#")[0])
        if reader is None and len(readers) > 1:
            raise RecordError("a description belongs to no record")
        (reader or readers[0]).read(description, result.get(LANG, ""))
    if undescribed:
        raise RecordError(f"{name} wrote no description whose rdf:about is the record's @iri")


def _envelope(entries: Sequence[Entry]) -> etree._Element:
    # The envelope is prefixed, so that a payload in no namespace stays in none.
    parts = [f'<oai:OAI-PMH xmlns:oai="{OAI}"><oai:ListRecords>'.encode()]
    for identifier, native in entries:
        sets = "".join(f"<oai:setSpec>{xml_text(spec)}</oai:setSpec>" for spec in native.sets)
        head = (
            f'<oai:record iri="{iris.PLACEHOLDER_BASE}{iris.item_iri(identifier)}"><oai:header>'
            f"<oai:identifier>{xml_text(identifier)}</oai:identifier>"
            f"<oai:datestamp>{xml_text(native.datestamp)}</oai:datestamp>{sets}"
            "</oai:header><oai:metadata>"
        )
        parts += (head.encode(), native.payload or b"", b"</oai:metadata></oai:record>")
    parts.append(b"</oai:ListRecords></oai:OAI-PMH>")
    try:
        return etree.fromstring(b"".join(parts), xml_parser())
    except etree.XMLSyntaxError as error:
        raise RecordError(f"the record is not well-formed XML: {error.msg}") from error
