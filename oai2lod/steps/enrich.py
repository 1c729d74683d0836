"""The `enrich` step."""

import zlib
from hashlib import sha256
from typing import Annotated, Any, Literal

from pydantic import Field, PlainSerializer, PlainValidator, ValidationInfo

from oai2lod.config import Many, watched
from oai2lod.iris import is_absolute
from oai2lod.namespaces import field_iri
from oai2lod.record import Fields, Record, Value
from oai2lod.steps import skos
from oai2lod.steps.base import Context, Step, extend, linking_field
from oai2lod.steps.settings import Language, Target, Targets

_CLASSES = {
    "concept": "skos:Concept",
    "agent": "edm:Agent",
    "place": "edm:Place",
    "period": "edm:TimeSpan",
}
# By the last word of a class, whichever vocabulary it is from.
_KINDS = {
    **dict.fromkeys(("Agent", "Person", "Organization", "Organisation"), "agent"),
    **dict.fromkeys(("Place", "SpatialThing", "Location"), "place"),
    **dict.fromkeys(("TimeSpan", "PeriodOfTime"), "period"),
}
_USUAL = {
    **dict.fromkeys(("creator", "contributor", "publisher"), "agent"),
    "spatial": "place",
    "temporal": "period",
}
_COVERAGE = {"place": "dcterms:spatial", "period": "dcterms:temporal"}


def _packed(value: Any, info: ValidationInfo) -> bytes:
    if not isinstance(value, str):
        raise ValueError("this should be the path of a SKOS file, in quotes")
    return skos.pack(watched(value, info))


class Enrich(Step):
    field: Targets
    """The field, or several, whose values are matched."""
    vocabulary: Annotated[
        bytes,
        PlainValidator(_packed),
        PlainSerializer(lambda packed: sha256(zlib.decompress(packed)).hexdigest()),
    ] = Field(repr=False)
    """A SKOS file in Turtle, RDF/XML, N-Triples or JSON-LD, gzipped or not."""
    to: Target | None = None
    """The field that gets the links. By default `dcterms:subject` for `dc:subject`, and so on."""
    kind: Literal["concept", "agent", "place", "period"] | None = None
    """What the vocabulary describes. By default its classes tell, or else the field."""
    languages: Many[Language] | None = None
    """The languages of the labels to attach. By default all."""

    def apply(self, record: Record, context: Context) -> None:
        vocabulary = skos.unpack(self.vocabulary)
        asked = [(name, value) for name in self.field for value in record.values(name)]
        for name, value in asked:
            found = vocabulary.matches(value)
            if not found and not is_absolute(value.text) and value.is_iri:
                found = vocabulary.matches(Value(record.label(value)))
            if len(found) == 1:
                iri = found.pop()
                self._attach(record, name, iri, vocabulary.nodes[iri])
            else:
                why = "has several meanings in" if found else "is not in"
                context.note(f"a value {why} the vocabulary", record, record.label(value))

    def _attach(self, record: Record, name: str, iri: str, entity: Fields) -> None:
        kind = self.kind or _kind(entity, self.to or name)
        node = record.nodes.setdefault(iri, {})
        extend(node, "rdf:type", [Value.iri(field_iri(_CLASSES[kind]))])
        for key, values in entity.items():
            # Hidden labels are for finding only.
            if key not in ("rdf:type", "skos:hiddenLabel"):
                wanted = self._in_languages(values)
                if key == "skos:prefLabel":
                    # SKOS allows one in each language, so the authority's replace the record's.
                    node[key] = wanted or values[:1]
                else:
                    extend(node, key, wanted)
        usual = _COVERAGE.get(kind) if name == "dc:coverage" else None
        extend(record.fields, self.to or usual or linking_field(name), [Value.iri(iri)])

    def _in_languages(self, values: list[Value]) -> list[Value]:
        """In the order of `languages`, since the first label is the one that is shown."""
        if not self.languages:
            return list(values)
        order = dict.fromkeys([*map(skos.primary, self.languages), ""])
        return [value for tag in order for value in values if skos.primary(value.language) == tag]


def _kind(entity: Fields, field: str) -> str:
    for value in entity.get("rdf:type", ()):
        if kind := _KINDS.get(value.text.replace("#", "/").rpartition("/")[2]):
            return kind
    if "wgs84_pos:lat" in entity:
        return "place"
    return _USUAL.get(field.rpartition(":")[2], "concept")
