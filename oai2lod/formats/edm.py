"""The Europeana Data Model, as providers deliver it: flat RDF/XML in the order of its schema."""

import re
import tomllib

from oai2lod import rights
from oai2lod.formats.base import Format
from oai2lod.formats.europeana import DUBLIN_CORE, Delivery, element
from oai2lod.namespaces import PREFIXES, XSI, field_name
from oai2lod.record import Fields, Record, Value
from oai2lod.resources import VOCAB
from oai2lod.text import xml_text

_SCHEMA = PREFIXES["edm"] + "EDM.xsd"
TOPICS = ("dc:subject", "dc:type", "dcterms:spatial", "dcterms:temporal")
_TEXT_ONLY = ("dc:title", "dc:description", "dc:identifier", "dc:language", "dcterms:alternative")

# Class to property to what the schema demands of it.
_RULES: dict[str, dict[str, list[str]]] = {
    kind: {name: demands for name, *demands in map(str.split, lines)}
    for kind, lines in tomllib.loads((VOCAB / "edm.toml").read_text(encoding="utf-8")).items()
}
_RULES["edm:ProvidedCHO"] = {
    name: ["text"] if name in _TEXT_ONLY else [] for name in DUBLIN_CORE
} | _RULES["edm:ProvidedCHO"]

_CLASSES = {
    **dict.fromkeys(("edm:Agent", "foaf:Agent", "foaf:Person", "foaf:Organization"), "edm:Agent"),
    **dict.fromkeys(("dcterms:Agent", "schema:Person", "schema:Organization"), "edm:Agent"),
    **dict.fromkeys(("edm:Place", "dcterms:Location", "schema:Place"), "edm:Place"),
    **dict.fromkeys(("edm:TimeSpan", "dcterms:PeriodOfTime"), "edm:TimeSpan"),
    "skos:Concept": "skos:Concept",
}
# For a node without a class: what these properties point to.
_RANGES = {
    **dict.fromkeys(("dc:creator", "dc:contributor", "dc:publisher"), "edm:Agent"),
    **dict.fromkeys(("dcterms:spatial", "edm:currentLocation"), "edm:Place"),
    **dict.fromkeys(("dc:subject", "dc:type", "dcterms:medium", "skos:broader"), "skos:Concept"),
    "dcterms:temporal": "edm:TimeSpan",
}
_LIMITS = {"wgs84_pos:lat": 90, "wgs84_pos:long": 180, "wgs84_pos:alt": 10**6}
_DECIMAL = re.compile(r"[+-]?[0-9]+(\.[0-9]+)?")


class Edm(Format):
    def describe(self) -> tuple[str, str]:
        return PREFIXES["rdf"], _SCHEMA

    def render(self, record: Record, base: str) -> bytes:
        return _Document(Delivery(record, base, TOPICS)).written()


class _Document:
    def __init__(self, delivery: Delivery) -> None:
        self.delivery = delivery
        # IRI to class and properties. It grows while it is written, as links lead to entities.
        self.resources: dict[str, tuple[str, Fields]] = {}
        self.waiting: list[str] = []
        self.prefixes = {"rdf"}

    def written(self) -> bytes:
        delivery = self.delivery
        described = delivery.fields | delivery.description | {"edm:type": [Value(delivery.kind)]}
        self._include(delivery.item, "edm:ProvidedCHO", described)
        links = {
            "edm:isShownAt": [delivery.shown_at],
            "edm:isShownBy": [delivery.shown_by],
            "edm:object": [delivery.thumbnail],
            "edm:hasView": delivery.views,
        }
        aggregation = {name: [Value.iri(url) for url in links[name] if url] for name in links}
        files = [link.text for values in aggregation.values() for link in values]
        aggregation |= {
            "edm:aggregatedCHO": [Value.iri(delivery.item)],
            "edm:dataProvider": [delivery.data_provider],
            "edm:provider": [delivery.provider],
            "edm:rights": [Value.iri(delivery.rights)],
            "edm:ugc": [value for value in delivery.own("ugc") if value == Value("true")],
            "edm:intermediateProvider": delivery.own("intermediateProvider"),
        }
        self._include(f"{delivery.item}#aggregation", "ore:Aggregation", aggregation)
        for url in files:
            self._include(url, "edm:WebResource", self._file(delivery.nodes.get(url, {})))
        body = "".join(self._resource(iri) for iri in self.waiting)
        declared = "".join(f' xmlns:{name}="{PREFIXES[name]}"' for name in sorted(self.prefixes))
        located = f' xmlns:xsi="{XSI}" xsi:schemaLocation="{PREFIXES["rdf"]} {_SCHEMA}"'
        return f"<rdf:RDF{declared}{located}>{body}</rdf:RDF>".encode()

    def _include(self, iri: str, kind: str, fields: Fields) -> None:
        if iri not in self.resources:
            self.resources[iri] = kind, fields
            self.waiting.append(iri)

    def _resource(self, iri: str) -> str:
        kind, fields = self.resources[iri]
        self.prefixes.add(kind.partition(":")[0])
        parts = []
        for name, demands in _RULES[kind].items():
            if fields.get(name):
                allowed = (self._allowed(name, value, demands) for value in fields[name])
                values = list(dict.fromkeys(value for value in allowed if value))
                parts += [
                    element(name, value) for value in values[: 1 if "one" in demands else None]
                ]
                self.prefixes.add(name.partition(":")[0])
        return f'<{kind} rdf:about="{xml_text(iri)}">{"".join(parts)}</{kind}>'

    def _allowed(self, name: str, value: Value, demands: list[str]) -> Value | None:
        """A value in the form that its property takes, or None if it has no such form."""
        delivery = self.delivery
        if not value.is_iri:
            return None if "link" in demands else value
        if "text" not in demands and (self._entity(name, value) or not delivery.is_local(value)):
            return value
        if "link" in demands or (delivery.is_local(value) and not delivery.label(value)):
            return None
        return delivery.as_text(name, value)

    def _entity(self, name: str, link: Value) -> bool:
        """Include what a link points to, if the record describes it as a contextual entity."""
        node, label = self.delivery.nodes.get(link.text), self.delivery.label(link)
        if node and name == "svcs:has_service":
            self._include(link.text, "svcs:Service", node)
        if not node or not label:
            return False
        kind = entity_class(name, node)
        if kind is None:
            return False
        self._include(link.text, kind, contextual(node, label, kind))
        return self.resources[link.text][0] in _CLASSES

    def _file(self, node: Fields) -> Fields:
        found = (rights.recognise(value.text) for value in node.get("edm:rights", ()))
        accepted = [Value.iri(f.iri) for f in found if f and rights.europeana_accepts(f.iri)]
        # The schema refuses a service that does not say what it conforms to.
        services = [
            link
            for link in node.get("svcs:has_service", ())
            if any(
                not self.delivery.is_local(value)
                for value in self.delivery.nodes.get(link.text, {}).get("dcterms:conformsTo", ())
            )
        ]
        return node | {"edm:rights": accepted, "svcs:has_service": services}


def entity_class(name: str, node: Fields) -> str | None:
    """Which contextual entity a node is, when this property points to it."""
    classes = {_CLASSES.get(field_name(value.text)) for value in node.get("rdf:type", ())}
    # An authority may call a person a concept too.
    return min(filter(None, classes), default=_RANGES.get(name))


def contextual(node: Fields, label: Value, kind: str) -> Fields:
    """With one preferred label in each language, and coordinates only if they are WGS 84."""
    preferred: dict[str, Value] = {}
    labels = [value for value in node.get("skos:prefLabel", ()) if not value.is_iri] or [label]
    for value in labels:
        preferred.setdefault(value.language.lower(), value)
    others = [value for value in labels if value not in preferred.values()]
    numbers = {
        name: [
            Value(value.text)
            for value in node.get(name, ())
            if _DECIMAL.fullmatch(value.text) and abs(float(value.text)) <= limit
        ]
        for name, limit in _LIMITS.items()
    }
    if not (numbers["wgs84_pos:lat"] and numbers["wgs84_pos:long"]):
        numbers = {name: [] for name in numbers}
    same = "skos:exactMatch" if kind == "skos:Concept" else "owl:sameAs"
    return {
        **node,
        **numbers,
        "skos:prefLabel": list(preferred.values()),
        "skos:altLabel": [*others, *node.get("skos:altLabel", ())],
        same: [*node.get("owl:sameAs", ()), *node.get("skos:exactMatch", ())],
    }
