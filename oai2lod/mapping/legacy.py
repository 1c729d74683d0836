"""What a stylesheet written for the OAI2LOD Server of 2008 expects."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import urljoin

from lxml import etree

from oai2lod import iris
from oai2lod.errors import RecordError
from oai2lod.namespaces import OAI, PREFIXES, XML, field_name
from oai2lod.notes import Notes
from oai2lod.record import Fields, Native, Record, Value
from oai2lod.xslt import Stylesheet

# It stays in the stylesheet, and what comes out with it is made relative.
BASE = "http://baseURI/"
_SOURCE = "http://sourceURI/"
_MARKERS = re.compile(rb"http://baseURI|http://sourceURI/")
_ITEM, _SET = BASE + iris.ITEM_PATH, BASE + iris.SET_PATH
_REFERENCES = etree.XPath("//@rdf:about | //@rdf:resource", namespaces={"rdf": PREFIXES["rdf"]})
_ITEM_CLASS = Value.iri(PREFIXES["oai2lod"] + "Item")


class Origin(NamedTuple):
    """A source's name, and the base URL of its repository."""

    source: str
    url: str


UNKNOWN = Origin("", "")


@lru_cache(maxsize=64)
def is_meant_by(stylesheet: Stylesheet) -> bool:
    text = b"".join(stylesheet.parts)
    return bool(_MARKERS.search(text)) or (b"/resource/item/" in text and b"@iri" not in text)


@lru_cache(maxsize=64)
def _filled_in(stylesheet: Stylesheet, url: str) -> Stylesheet:
    # It may stand in a quoted string, in an attribute.
    source = (url or _SOURCE).replace("&", "&amp;").replace("'", "%27").encode()
    parts = (re.sub(b"http://baseURI/?", BASE.encode(), part) for part in stylesheet.parts)
    return replace(stylesheet, parts=tuple(p.replace(_SOURCE.encode(), source) for p in parts))


def relative(iri: str) -> str:
    """The stored form of an IRI that starts with BASE."""
    path = iri.removeprefix(BASE)
    if path.startswith("#"):
        # Stored like that, it would be a fragment of the item.
        return PREFIXES["vocab"] + path[1:]
    return path.replace(":", "%3A", 1) if iris.is_absolute(path) else path


@dataclass(frozen=True)
class Conventions:
    """For one batch."""

    origin: Origin
    # By the item's identifier.
    natives: dict[str, Native]
    notes: Notes

    def apply(self, stylesheet: Stylesheet, envelope: etree._Element) -> etree._Element | None:
        """The result, with items named as any other stylesheet names them."""
        page = etree.Element(f"{{{OAI}}}OAI-PMH", nsmap={None: OAI})
        prefix = next(iter(self.natives.values())).format
        request = etree.SubElement(page, f"{{{OAI}}}request", verb="ListRecords")
        request.set("metadataPrefix", prefix)
        request.text = self.origin.url
        page.extend(envelope)
        result = _filled_in(stylesheet, self.origin.url).apply(page)
        if result is None:
            return None
        written = set()
        for reference in _REFERENCES(result):
            element = reference.getparent()
            iri = self._resolved(reference.strip(), element)
            element.set(reference.attrname, iri)
            written.add(iri)
        if any(iris.PLACEHOLDER_BASE + iris.item_iri(item) not in written for item in self.natives):
            raise RecordError(f"{stylesheet.name} wrote nothing about /resource/item/IDENTIFIER")
        return result

    def _resolved(self, reference: str, element: etree._Element) -> str:
        if reference.startswith("#") or not reference:
            return reference
        if not iris.is_absolute(reference):
            key = f"{{{XML}}}base"
            bases = (each.get(key) for each in (element, *element.iterancestors()))
            base = next(filter(None, bases), BASE)
            if base == BASE and not reference.startswith(("//", ".")):
                # Joining them properly would take `//` and `..` out of an identifier.
                reference = BASE + reference.removeprefix("/")
            else:
                with suppress(ValueError):
                    reference = urljoin(base, reference)
        if reference.startswith(_ITEM):
            # Identifiers were written as they are, even with % or # in them.
            rest = reference.removeprefix(_ITEM)
            for item in (rest, rest.rpartition("#")[0]):
                if item in self.natives:
                    return iris.PLACEHOLDER_BASE + iris.item_iri(item) + rest[len(item) :]
            return iris.PLACEHOLDER_BASE + iris.ITEM_PATH + rest
        if reference.startswith(_SET):
            spec = reference.removeprefix(_SET)
            ours = iris.source_set(self.origin.source, spec) if spec else self.origin.source
            return iris.PLACEHOLDER_BASE + iris.set_iri(ours)
        return reference

    def finished(self, record: Record) -> Record:
        """With our own IRIs relative, and without what is added to every item anyway."""
        native, source = self.natives[record.identifier], self.origin.source
        specs = (source, *(iris.source_set(source, spec) for spec in native.sets))
        added = {_ITEM_CLASS, *(Value.iri(iris.set_iri(spec)) for spec in specs)}
        for name in ("rdf:type", "oai2lod:set", "oai2lod:setSpec"):
            record.put(name, [value for value in record.values(name) if value not in added])
        if native.origin or not self.origin.url:
            origins = record.values("oai2lod:origin")
            record.put("oai2lod:origin", [v for v in origins if "verb=GetRecord" not in v.text])
        record.fields = self._relative(record.fields, record.identifier)
        record.nodes = {
            relative(iri) if iri.startswith(BASE) else iri: self._relative(node, record.identifier)
            for iri, node in record.nodes.items()
        }
        return record

    def _relative(self, fields: Fields, item: str) -> Fields:
        return {
            field_name(relative(name[1:-1])) if name.startswith(f"<{BASE}") else name: [
                self._value(value, item) for value in values
            ]
            for name, values in fields.items()
        }

    def _value(self, value: Value, item: str) -> Value:
        if value.datatype.startswith(BASE):
            self.notes.add("a datatype under http://baseURI was left out", item)
            value = Value(value.text)
        if BASE not in value.text:
            return value
        # Only an IRI can follow the base URL, so text that is one becomes one.
        if value.text.startswith(BASE) and (value.is_iri or len(value.text.split()) == 1):
            iri = self._resolved(value.text, etree.Element("text"))
            if repaired := iris.repair_iri(iri.replace(iris.PLACEHOLDER_BASE, BASE, 1)):
                return Value.iri(relative(repaired))
        self.notes.add("http://baseURI within other text was written as /", item)
        return value._replace(text=value.text.replace(BASE, "/"))
