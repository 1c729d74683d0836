"""The model: a native record as it came, and the Record that everything after mapping sees."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import orjson


class Value(NamedTuple):
    """Text with an optional language or datatype IRI, or an IRI."""

    text: str
    language: str = ""
    datatype: str = ""
    is_iri: bool = False

    @classmethod
    def iri(cls, iri: str) -> "Value":
        return cls(iri, "", "", True)


# Field name (`dc:title`, `<iri>`, or a working field without a prefix) to its values, in order.
Fields = dict[str, list[Value]]


@dataclass(slots=True)
class Record:
    """The description of one item.

    `nodes` describes what the values point to (agents, places, concepts, files), by IRI. A node
    without an IRI of its own has one relative to the item, such as `#creator-1`.
    """

    fields: Fields = field(default_factory=dict)
    nodes: dict[str, Fields] = field(default_factory=dict)
    identifier: str = ""
    source: str = ""
    # Our specs: the source's name, then its own sets (`library:theses`), then virtual sets.
    sets: tuple[str, ...] = ()

    def values(self, name: str) -> list[Value]:
        return self.fields.get(name, [])

    def texts(self, name: str) -> list[str]:
        return [value.text for value in self.values(name)]

    def add(self, name: str, value: Value) -> None:
        self.fields.setdefault(name, []).append(value)

    def put(self, name: str, values: list[Value]) -> None:
        """Replace a field's values. A field with none does not exist."""
        if values:
            self.fields[name] = values
        else:
            self.fields.pop(name, None)

    def label(self, value: Value) -> str:
        """What to show for a value: the label of its node if it has one, or else its text."""
        node = self.nodes.get(value.text, {}) if value.is_iri else {}
        for name in ("skos:prefLabel", "rdfs:label", "foaf:name", "dc:title"):
            if labels := node.get(name):
                return labels[0].text
        return value.text

    @property
    def title(self) -> str:
        titles = self.fields.get("dc:title") or self.fields.get("dcterms:title")
        return titles[0].text if titles else ""

    def copy(self) -> "Record":
        nodes = {iri: _copied(node) for iri, node in self.nodes.items()}
        return Record(_copied(self.fields), nodes, self.identifier, self.source, self.sets)

    def to_bytes(self) -> bytes:
        """The stored form of the fields, nodes and sets. Equal records give equal bytes."""
        nodes = {iri: _packed(node) for iri, node in self.nodes.items()}
        return orjson.dumps([_packed(self.fields), nodes, self.sets])

    @classmethod
    def from_bytes(cls, stored: bytes, identifier: str = "", source: str = "") -> "Record":
        fields, nodes, sets = orjson.loads(stored)
        nodes = {iri: _unpacked(node) for iri, node in nodes.items()}
        return cls(_unpacked(fields), nodes, identifier, source, tuple(sets))


def _copied(fields: Fields) -> Fields:
    return {name: list(values) for name, values in fields.items()}


def _packed(fields: Fields) -> dict[str, list[Any]]:
    """Plain text is a string, an IRI is `[iri]`, the rest is `[text, language, datatype]`."""
    return {
        name: [
            [text] if is_iri else [text, language, datatype] if language or datatype else text
            for text, language, datatype, is_iri in values
        ]
        for name, values in fields.items()
    }


_PADDING = {1: ("", "", True), 3: (False,)}


def _unpacked(fields: dict[str, list[Any]]) -> Fields:
    # Every read comes through here, and this is twice as quick as calling Value.
    make = tuple.__new__
    return {
        name: [
            make(Value, (v, "", "", False) if type(v) is str else (*v, *_PADDING[len(v)]))
            for v in values
        ]
        for name, values in fields.items()
    }


class Provenance(NamedTuple):
    """One hop on a record's way here: an OAI-PMH `originDescription`."""

    harvest_date: str
    altered: bool
    base_url: str
    identifier: str
    datestamp: str
    namespace: str


class Native(NamedTuple):
    """A record as its source delivered it."""

    # The source's own identifier for the item.
    key: str
    # One XML element in UTF-8 that declares every namespace it uses; None for a deletion.
    payload: bytes | None
    # The metadata prefix, or the kind of file. An item has one native record in each format.
    format: str = ""
    # The source's own, as `YYYY-MM-DD` or `YYYY-MM-DDThh:mm:ssZ`; "" if it has none.
    datestamp: str = ""
    # The source's own set specs.
    sets: tuple[str, ...] = ()
    # A public URL of this record at the source, free of secrets: GetRecord, or an item page.
    origin: str = ""
    # The hops before our source, nearest first.
    earlier: tuple[Provenance, ...] = ()
    # Where it stands, for messages: "blocks.csv, row 12". Not stored.
    place: str = ""
    # Its key is an OAI identifier that the item keeps, whatever the source does otherwise.
    keeps_identifier: bool = False


class SetInfo(NamedTuple):
    spec: str
    name: str
    description: str = ""
