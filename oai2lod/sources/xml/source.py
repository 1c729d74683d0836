"""XML exports: one large file, a folder or a zip."""

from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from typing import Any, Self

from lxml import etree
from pydantic import field_validator, model_validator

from oai2lod import xpath
from oai2lod.config import mistake, suggestion
from oai2lod.errors import ConfigError, SourceError
from oai2lod.notes import Notes
from oai2lod.record import Native
from oai2lod.sources import rows
from oai2lod.sources.base import Rejected
from oai2lod.sources.elements import local_name, namespace
from oai2lod.sources.files import File, Item, TextFileSource
from oai2lod.sources.xml import saved, shapes
from oai2lod.sources.xml.splitting import Piece, Tag, payload_of, pieces


class XmlSource(TextFileSource):
    """Records in any XML format, or saved OAI-PMH responses."""

    kind = "xml"
    suffixes = (".xml", ".rdf", ".mods", ".lido", ".marcxml")

    records: str | None = None
    """The path of the elements that are records, such as "//object". Default: detected."""
    id: rows.Id = None
    """The XPath, or list of them, that tells one record from another. Default: the format's."""

    @field_validator("records")
    @classmethod
    def _can_stream(cls, records: str) -> str:
        shapes.RecordPath(records)
        return records

    @model_validator(mode="after")
    def _has_valid_xpaths(self) -> Self:
        places: list[tuple[tuple[str, ...], str]] = [(("id",), path) for path in self.id or ()]
        for name, rules in (self.fields or {}).items():
            places += [(("fields", name), rule.origin) for rule in rules]
        for place, expression in places:
            try:
                xpath.compiled(expression)
            except ValueError as error:
                raise mistake(str(error), *place) from error
        return self

    def check_names(self, names: Collection[str], where: str) -> None:
        if len(names) >= rows.MAX_NAMES:
            return
        for setting, expression in rows.named_in(self.id, self.fields):
            for name in xpath.names_in(expression):
                # One side of a union may well be absent.
                if name not in names and "|" not in expression:
                    hint = suggestion(name, sorted(names)[:200])
                    raise ConfigError(f'{setting}: no record in {where} holds "{name}"; {hint}')

    def review(self, carried: dict[str, Any], notes: Notes) -> None:
        for setting, expression in carried.get("unmatched", ()):
            kind = "an XPath found nothing in any record; it starts at the record's own element"
            notes.add(kind, f"{setting}: {expression}")

    def _learn(self, record: etree._Element, file: File) -> None:
        """Keep track of the names that occur, and of the XPaths that have found nothing yet."""
        if len(file.names) < rows.MAX_NAMES:
            tags = {str(name) for part in record.iter() for name in (part.tag, *part.keys())}
            file.names |= dict.fromkeys(tag.rpartition("}")[2] for tag in sorted(tags))
        if "unmatched" not in file.carried:
            file.carried["unmatched"] = rows.named_in(None, self.fields)
        for rule in list(file.carried["unmatched"]):
            with suppress(ValueError):
                if xpath.select(record, rule[1]):
                    file.carried["unmatched"].remove(rule)

    def parse(self, file: File) -> Iterator[Item]:
        root = shapes.opening(file, self.encoding)
        if root is not None and local_name(root).lower() == "html":
            raise SourceError(f"{file.name} is a web page, not an export")
        if root is not None and not self.records and shapes.is_oai(root):
            for item in saved.read(file, self.encoding, root, self.id):
                if self.fields and isinstance(item, Native) and item.payload:
                    self._learn(etree.fromstring(item.payload), file)
                yield item
            return
        path = shapes.RecordPath(self.records) if self.records else None
        is_record = path.leads_to if path else _detected(root, file)
        found = False
        for piece in pieces(file, is_record, self.encoding):
            found = True
            if piece.fault or path is None or path.accepts(piece.element):
                yield self._record(piece, file)
            else:
                file.may_be_empty = True
        if path and not found and root is not None:
            likely = shapes.path_to(shapes.likely_record(root))
            raise SourceError(
                f'{file.name} has nothing at records = "{self.records}"; did you mean "{likely}"?'
            )

    def _record(self, piece: Piece, file: File) -> Native | Rejected:
        element, fault = piece.element, piece.fault
        format = shapes.format_of(element)
        key = shapes.key_of(element, self.id)
        if format.name == "edm" and len(element.findall("{*}ProvidedCHO")) > 1:
            fault = "it describes several items; give each edm:ProvidedCHO an rdf:RDF of its own"
        if not (len(element) or element.attrib or (element.text or "").strip()):
            if piece.tag.parent is None:
                raise SourceError(f"{file.name} holds no records")
            fault = fault or "it is empty"
        if fault:
            return Rejected(key, piece.raw.encode(), fault, piece.place)
        if self.id or self.fields:
            self._learn(element, file)
        if not key and not self.id:
            if piece.tag.parent is None and self.id is None:
                key = file.name.rpartition("/")[2].removesuffix(".gz").removesuffix(".xml")
            else:
                key = rows.content_key(_content(element))
                if self.id is None:
                    rows.note_keyless(file.notes, piece.place)
        return rows.keyed(key, self.id or (), payload_of(element), format.name, piece.place)


def _content(record: etree._Element) -> bytes:
    """What a record says, without its layout."""
    parts = (
        (part.tag, sorted(part.items()), (part.text or "").split(), (part.tail or "").split())
        for part in record.iter()
    )
    return rows.text_of(repr(list(parts))).encode()


def _detected(root: etree._Element | None, file: File) -> Callable[[Tag], bool]:
    if root is None:
        return lambda tag: True
    if (known := shapes.known_record(root)) is not None:
        first = (namespace(known), local_name(known))
        return lambda tag: (tag.namespace, tag.local_name) == first or shapes.is_known(tag)
    if len(root) == 0 and local_name(root).lower().endswith(("collection", "wrap", "s")):
        return lambda tag: False
    path = shapes.path_to(shapes.likely_record(root))
    file.notes.add(f"the records were taken to be at {path}; if wrongly, set `records`", file.name)
    return shapes.RecordPath(path).leads_to
