"""A Record as a page shows it: labelled fields in a cataloguer's order, and safe links."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from urllib.parse import urlencode

from oai2lod import iris
from oai2lod.archive import facets
from oai2lod.archive.finder import Postings
from oai2lod.namespaces import field_iri, is_published
from oai2lod.record import Fields, Record, Value
from oai2lod.web.site import Site
from oai2lod.web.traits import linked_identifier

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
# Fields of text, each with the one in which mappings put its values' authorities.
_AUTHORITIES = {
    f"dc:{name}": f"dcterms:{name}"
    for name in ("creator", "contributor", "publisher", "subject", "type")
} | {"dcterms:spatial": "dcterms:spatial"}


@dataclass
class Shown:
    text: str
    language: str = ""
    href: str = ""
    # The fragment of a node's own IRI.
    anchor: str = ""
    rows: list["Row"] = field(default_factory=list)
    # The search for all the items that have this value, and how many they are.
    search: str = ""
    count: int = 0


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


class Display:
    """`titles` are those of the items that it links to. Without postings nothing leads on."""

    def __init__(
        self, record: Record, site: Site, titles: Mapping[str, str], postings: Postings | None
    ) -> None:
        self._record, self._site, self._titles, self._postings = record, site, titles, postings
        self._expanded: set[str] = set()

    def rows(self, heading: Value, without: Iterable[tuple[str, Value]]) -> list[Row]:
        """All but the heading, the origin, and what else the page shows in another place."""
        elsewhere = {("dc:title", heading), ("dcterms:title", heading), *without}
        fields = {
            name: kept
            for name, values in self._with_authorities().items()
            if name != "oai2lod:origin"
            and (kept := [value for value in values if (name, value) not in elsewhere])
        }
        rows = self._rows(fields, 0)
        rest = [Value.iri(iri) for iri in self._record.nodes if iri not in self._expanded]
        described = [self._shown(value, 0) for value in rest if value.text not in self._expanded]
        return rows + ([Row("Also described", "", described)] if described else [])

    def own_rows(self) -> list[Row]:
        """The fields alone, with no more of a node than its name."""
        return self._rows(self._record.fields, _DEEPEST)

    def _with_authorities(self) -> Fields:
        """A name that is there as text and as an authority's node is shown once, as the node."""
        record, fields = self._record, dict(self._record.fields)
        for plain, linked in _AUTHORITIES.items():
            nodes = {record.label(v): v for v in fields.get(linked, ()) if v.is_iri}
            texts = [v for v in fields.get(plain, ()) if plain != linked or not v.is_iri]
            merged = [v if v.is_iri else nodes.get(v.text, v) for v in texts]
            seen = {*texts, *merged}
            merged += [value for value in fields.pop(linked, ()) if value not in seen]
            if merged:
                fields[plain] = merged
        return fields

    def _rows(self, fields: Fields, depth: int) -> list[Row]:
        names = sorted(filter(is_published, fields), key=lambda n: _ORDER.get(n, len(_ORDER)))
        rows: dict[str, Row] = {}
        for name in names:
            iri, label = iris.absolute(field_iri(name), self._site.base), label_of(name)
            if depth == 0 and name == "dc:title":
                label = label_of("dcterms:alternative")
            for value in fields[name]:
                shown = self._shown(value, depth)
                if depth == 0:
                    self._lead_on(shown, name, value)
                rows.setdefault(label, Row(label, iri, [])).entries.append(shown)
        return list(rows.values())

    def _lead_on(self, shown: Shown, name: str, value: Value) -> None:
        """To the other items that have this value, if there are any."""
        facet, text = facets.FACET_OF.get(name), facets.text_of(self._record, value)
        year = facets.year_in(text) if name in facets.DATES else None
        if facet == "language" and not value.is_iri:
            shown.text = facets.language_names().get(facets.language_code(text), shown.text)
        if facet and text:
            key = facets.key(facet, text)
        elif year and year == facets.year(self._record):
            facet, text, key = "year", str(year), facets.number_key("year", year)
        else:
            return
        if self._postings and (count := self._postings.count(key)) > 1:
            shown.search, shown.count = f"{self._site.root}search?{urlencode({facet: text})}", count

    def _shown(self, value: Value, depth: int) -> Shown:
        if not value.is_iri:
            return Shown(value.text, value.language)
        iri, label = value.text, self._record.label(value)
        shown = Shown(label)
        if iri.startswith("#"):
            shown.text = "" if label == iri else label
        elif identifier := linked_identifier(value):
            shown.text = self._titles.get(identifier) or identifier
            shown.href = self._site.href(iri)
        elif not iris.is_absolute(iri):
            shown.text, shown.href = (
                self._site.base + iri if label == iri else label,
                self._site.href(iri),
            )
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
