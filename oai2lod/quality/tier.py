"""Europeana's metadata tier: the lowest of three measures of a record as it is delivered."""

from collections.abc import Iterator
from typing import NamedTuple

from oai2lod.formats.edm import contextual, entity_class
from oai2lod.formats.europeana import Delivery
from oai2lod.record import Fields, Value

TIERS = "0ABC"

_AGENT, _CONCEPT, _PLACE, _TIME = "edm:Agent", "skos:Concept", "edm:Place", "edm:TimeSpan"
_WORDED = {
    *("dc:coverage", "dc:description", "dc:format", "dc:relation", "dc:rights", "dc:source"),
    *("dc:subject", "dc:title", "dc:type", "dcterms:alternative", "dcterms:hasPart"),
    *("dcterms:isPartOf", "dcterms:isReferencedBy", "dcterms:medium", "dcterms:provenance"),
    *("dcterms:references", "dcterms:spatial", "dcterms:tableOfContents", "dcterms:temporal"),
    *("edm:currentLocation", "edm:hasType", "edm:isRelatedTo"),
}
_GROUPS = {
    **dict.fromkeys(("dcterms:created", "dcterms:issued", "dcterms:temporal"), _TIME),
    **dict.fromkeys(("dc:format", "dc:type", "dcterms:medium"), _CONCEPT),
    **dict.fromkeys(("dc:creator", "dc:contributor", "dc:publisher"), _AGENT),
    **dict.fromkeys(("dcterms:spatial", "edm:currentLocation"), _PLACE),
}
# These enable only as links to such entities.
_LINKED_GROUPS = {"dc:subject": {_CONCEPT, _AGENT, _PLACE}, "edm:hasMet": {_TIME, _AGENT}}
_OWN = ("edm:currentLocation", "edm:hasMet", "edm:hasType", "edm:isRelatedTo")
_TEXT_ONLY = ("dc:title", "dc:description", "dcterms:alternative")
_LIFE = (
    *("edm:begin", "edm:end", "rdaGr2:dateOfBirth", "rdaGr2:dateOfDeath", "rdaGr2:placeOfBirth"),
    *("rdaGr2:placeOfDeath", "rdaGr2:professionOrOccupation"),
)
_MEANING = (
    *("skos:note", "skos:broader", "skos:narrower", "skos:related", "skos:exactMatch"),
    *("skos:closeMatch", "skos:broadMatch", "skos:narrowMatch", "skos:relatedMatch"),
)


class Tier(NamedTuple):
    """Each is an index into TIERS."""

    language: int
    enabling: int
    entities: int


def measure(delivery: Delivery) -> Tier:
    properties = delivery.description | {n: vs for n in _OWN if (vs := delivery.fields.get(n))}
    worded = tagged = 0
    elements: set[str] = set()
    groups: set[str] = set()
    kinds: set[str] = set()
    for name, values in properties.items():
        entities = list(_entities(name, values, delivery)) if delivery.nodes else []
        kinds.update(kind for kind, node in entities if _is_described(kind, node))
        if name in _GROUPS:
            enabled = {_GROUPS[name]}
        else:
            enabled = {kind for kind, _ in entities if kind in _LINKED_GROUPS.get(name, ())}
        if enabled:
            elements.add(name)
            groups |= enabled
        if name in _WORDED:
            labels = [
                v for kind, node in entities if kind != _AGENT for v in node["skos:prefLabel"]
            ]
            # A link to a node that is no entity is delivered as that node's label.
            texts = (
                delivery.as_text(name, value)
                if delivery.is_local(value) and not entity_class(name, delivery.nodes[value.text])
                else value
                for value in values
            )
            worded += 1
            tagged += any(value.language for value in (*texts, *labels))
    if len(groups) >= 2 and len(elements) >= 3:
        enabling = min(len(elements) - 1, 3)
    else:
        enabling = min(len(elements), 1)
    return Tier(min(4 * tagged // max(worded, 1), 3), enabling, min(len(kinds) + 1, 3))


def _entities(name: str, values: list[Value], delivery: Delivery) -> Iterator[tuple[str, Fields]]:
    for value in values:
        if value.is_iri and name not in _TEXT_ONLY and (label := delivery.label(value)):
            node = delivery.nodes[value.text]
            if kind := entity_class(name, node):
                yield kind, contextual(node, label, kind)


def _is_described(kind: str, node: Fields) -> bool:
    if kind == _TIME:
        return "edm:begin" in node and "edm:end" in node
    telling = {_AGENT: _LIFE, _CONCEPT: _MEANING, _PLACE: ("wgs84_pos:lat",)}[kind]
    return any(node.get(name) for name in telling)
