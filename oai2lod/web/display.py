"""A Record as a page shows it: labelled fields in a cataloguer's order, and safe links."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from oai2lod import iris
from oai2lod.archive import facets
from oai2lod.archive.finder import Postings
from oai2lod.namespaces import field_iri, is_published
from oai2lod.record import Fields, Record, Value
from oai2lod.web.labels import label_of, rank_of
from oai2lod.web.markup import in_query
from oai2lod.web.site import Site
from oai2lod.web.traits import linked_identifier

_DEEPEST = 4
# Their text is in `dc:`, and the nodes of their authorities are in `dcterms:`.
_WITH_AUTHORITIES = ("creator", "contributor", "publisher", "subject", "type")
# Fields whose values are left out where they repeat those of others.
_REPEATS = {
    "dc:date": ("dcterms:issued", "dcterms:created"),
    "dc:description": ("dcterms:abstract",),
    "edm:type": ("dc:type",),
    "relators:aut": ("dc:creator",),
    "relators:cre": ("dc:creator",),
    "bibo:uri": ("dc:identifier",),
    "edm:isShownAt": ("dc:identifier",),
}


@dataclass(slots=True)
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

    @property
    def size(self) -> int:
        """How many values hang off it."""
        return sum(1 + each.size for row in self.rows for each in row.entries)


@dataclass(slots=True)
class Row:
    label: str
    iri: str
    entries: list[Shown]


_caption = lru_cache(maxsize=1024)(facets.caption)
# A harvest's cache of keys would take a twentieth of a server's memory.
_key = lru_cache(maxsize=1024)(facets.key.__wrapped__)


@lru_cache(maxsize=1024)
def _in_order(names: tuple[str, ...], base: str) -> list[tuple[str, str, str]]:
    """Each published field with its IRI and label. Most records of a source have the same."""
    published = sorted(filter(is_published, names), key=rank_of)
    return [(name, iris.absolute(field_iri(name), base), label_of(name)) for name in published]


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
            for name, values in self._once_each().items()
            if name != "oai2lod:origin"
            and (kept := [value for value in values if (name, value) not in elsewhere])
        }
        rows = self._rows(fields, 0)
        rest = [Value.iri(iri) for iri in self._record.nodes if iri not in self._expanded]
        described = [self._shown(value, 0) for value in rest if value.text not in self._expanded]
        return rows + ([Row("Also described", "", described)] if described else [])

    def own_rows(self, heading: str) -> list[Row]:
        """The fields alone, with no more of a node than its name."""
        fields = self._record.fields.items()
        return self._rows({n: [v for v in vs if v.text != heading] for n, vs in fields}, _DEEPEST)

    def _once_each(self) -> Fields:
        """Mappings say some things twice, for the sake of simple clients. A page says them once."""
        fields = dict(self._record.fields)
        for name in _WITH_AUTHORITIES:
            if authorities := fields.pop(f"dcterms:{name}", None):
                fields[f"dc:{name}"] = fields.get(f"dc:{name}", []) + authorities
        for name, others in _REPEATS.items():
            if name in fields and not fields.keys().isdisjoint(others):
                said = {value.text.lower() for other in others for value in fields.get(other, ())}
                fields[name] = [value for value in fields[name] if value.text.lower() not in said]
        for name, values in fields.items():
            if len(values) == 1:
                continue
            # A node takes the place of the text that is its name.
            nodes = {self._record.label(v): v for v in values if v.is_iri}
            texts = {v.text for v in values if not v.is_iri}
            moved = {node for label, node in nodes.items() if label in texts}
            fields[name] = [
                v if v.is_iri else nodes.get(v.text, v) for v in values if v not in moved
            ]
        return fields

    def _rows(self, fields: Fields, depth: int) -> list[Row]:
        rows: dict[str, Row] = {}
        for name, iri, label in _in_order(tuple(fields), self._site.base):
            if depth == 0 and name == "dc:title":
                label = label_of("dcterms:alternative")
            for value in fields[name]:
                shown = self._shown(value, depth)
                if depth == 0:
                    self._lead_on(shown, name, value)
                if label not in rows:
                    rows[label] = Row(label, iri, [])
                rows[label].entries.append(shown)
        return list(rows.values())

    def _lead_on(self, shown: Shown, name: str, value: Value) -> None:
        """To the other items that have this value, if there are any."""
        if not (facet := facets.FACET_OF.get(name)) and name not in facets.DATES:
            return
        text = facets.text_of(self._record, value)
        year = facets.year_in(text) if name in facets.DATES else None
        if facet in ("language", "type") and shown.text == text:
            shown.text = _caption(facet, text)
        if facet and text:
            key = _key(facet, text)
        elif year and year == facets.year(self._record):
            facet, text, key = "year", str(year), facets.number_key("year", year)
        else:
            return
        if self._postings and (count := self._postings.count(key)) > 1:
            shown.search, shown.count = f"{self._site.root}search?{facet}={in_query(text)}", count

    def _shown(self, value: Value, depth: int) -> Shown:
        if not value.is_iri:
            return Shown(value.text, value.language)
        iri, label = value.text, self._record.label(value)
        node = self._record.nodes.get(iri, {})
        # Of an authority's names in many languages, the one in the language of the page.
        label = next((v.text for v in node.get("skos:prefLabel", ()) if v.language == "en"), label)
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
