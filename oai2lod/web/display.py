"""A Record as a page shows it: labelled fields in a cataloguer's order, and safe links."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from urllib.parse import unquote

from oai2lod import iris
from oai2lod.namespaces import field_iri, is_published
from oai2lod.record import Fields, Record, Value

# Fields are shown in this order, and any others after them.
_LABELS = {
    "dc:title": "Title",
    "dcterms:alternative": "Other title",
    "dc:creator": "Creator",
    "dcterms:creator": "Creator (authority)",
    "dc:contributor": "Contributor",
    "dcterms:contributor": "Contributor (authority)",
    "dc:date": "Date",
    "dcterms:created": "Created",
    "dcterms:issued": "Issued",
    "dc:description": "Description",
    "dcterms:abstract": "Abstract",
    "dc:subject": "Subject",
    "dcterms:subject": "Subject (authority)",
    "dcterms:spatial": "Place",
    "dcterms:temporal": "Period",
    "dc:coverage": "Coverage",
    "dc:publisher": "Publisher",
    "relators:pup": "Place of publication",
    "dc:type": "Type",
    "edm:type": "Media type",
    "dc:format": "Format",
    "dc:language": "Language",
    "dcterms:isPartOf": "Part of",
    "dc:source": "Source",
    "dc:relation": "Related",
    "dc:rights": "Rights",
    "dcterms:license": "Licence",
    "edm:rights": "Rights statement",
    "dc:identifier": "Identifier",
    "bibo:doi": "DOI",
    "bibo:isbn": "ISBN",
    "bibo:issn": "ISSN",
    "edm:isShownAt": "Original",
    "edm:isShownBy": "File",
    "edm:hasView": "Further file",
    "edm:object": "Preview",
    "owl:sameAs": "Same as",
    "skos:prefLabel": "Name",
    "skos:altLabel": "Other name",
    "wgs84_pos:lat": "Latitude",
    "wgs84_pos:long": "Longitude",
}
_ORDER = {name: rank for rank, name in enumerate(_LABELS)}
_DEEPEST = 4


@dataclass
class Shown:
    text: str
    language: str = ""
    href: str = ""
    # The fragment of a node's own IRI.
    anchor: str = ""
    rows: list["Row"] = field(default_factory=list)


@dataclass
class Row:
    label: str
    iri: str
    entries: list[Shown]


def label_of(name: str) -> str:
    """`dcterms:isFormatOf` is "Is format of"."""
    if name in _LABELS:
        return _LABELS[name]
    local = re.split("[:/#]", name.rstrip(">"))[-1]
    return re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", local).capitalize()


def linked_identifier(value: Value) -> str | None:
    """The identifier of the item of ours that a value points to."""
    if value.is_iri and value.text.startswith(iris.ITEM_PATH):
        return unquote(value.text.removeprefix(iris.ITEM_PATH).partition("#")[0])
    return None


def original_of(record: Record) -> str:
    """Where the thing itself can be seen."""
    names = ("edm:isShownAt", "dc:identifier", "edm:isShownBy")
    values = (value for name in names for value in record.values(name))
    return next((v.text for v in values if v.is_iri and iris.is_web_link(v.text)), "")


class Display:
    def __init__(self, record: Record, base: str, root: str, titles: Mapping[str, str]) -> None:
        self._record, self._base, self._root, self._titles = record, base, root, titles
        self._expanded: set[str] = set()

    def rows(self) -> list[Row]:
        fields = {n: values for n, values in self._record.fields.items() if n != "oai2lod:origin"}
        rows = self._rows(fields, 0)
        rest = [Value.iri(iri) for iri in self._record.nodes if iri not in self._expanded]
        described = [self._shown(value, 0) for value in rest if value.text not in self._expanded]
        return rows + ([Row("Also described", "", described)] if described else [])

    def _rows(self, fields: Fields, depth: int) -> list[Row]:
        return [
            Row(
                label_of(name),
                iris.absolute(field_iri(name), self._base),
                [self._shown(value, depth) for value in fields[name]],
            )
            for name in sorted(
                filter(is_published, fields), key=lambda n: _ORDER.get(n, len(_ORDER))
            )
        ]

    def _shown(self, value: Value, depth: int) -> Shown:
        if not value.is_iri:
            return Shown(value.text, value.language)
        iri, label = value.text, self._record.label(value)
        shown = Shown(label)
        if iri.startswith("#"):
            shown.text = "" if label == iri else label
        elif identifier := linked_identifier(value):
            shown.text = self._titles.get(identifier) or identifier
            shown.href = self._root + iri
        elif not iris.is_absolute(iri):
            shown.text, shown.href = self._base + iri, self._root + iri
        elif iris.is_web_link(iri):
            shown.href = iri
        node = self._record.nodes.get(iri)
        if node and iri not in self._expanded and depth < _DEEPEST:
            self._expanded.add(iri)
            shown.anchor = iri[1:] if iri.startswith("#") else ""
            details = {
                name: rest
                for name, values in node.items()
                if name != "rdf:type" and (rest := [v for v in values if v.text != label])
            }
            shown.rows = self._rows(details, depth + 1)
        elif iri.startswith("#"):
            shown.text, shown.href = label, iri
        return shown
