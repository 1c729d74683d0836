"""The model: a native record as it came, and the Record that everything after mapping sees."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import orjson


class Value(NamedTuple):
    """Text with a language tag, or the full IRI of a datatype, or neither; or else an IRI.

    An IRI of this site is relative: `resource/…` to the base URL, and `#…` to the item.
    """

    text: str
    language: str = ""
    datatype: str = ""
    is_iri: bool = False

    @classmethod
    def iri(cls, iri: str) -> "Value":
        return cls(iri, "", "", True)


Fields = dict[str, list[Value]]
# The fields that name a node, the best first.
LABELS = ("skos:prefLabel", "rdfs:label", "foaf:name", "dc:title", "dcterms:title")


@dataclass(slots=True)
class Record:
    """The description of one item.

    `fields` has each field's values in order. A name has a known prefix (`dc:title`) or is a
    property's `<iri>`; one with neither is a working field, and is never published.

    `nodes` describes what the values point to (agents, places, concepts, files), by IRI and with
    fields of the same kind. A node without an IRI of its own has one relative to the item, such as
    `#creator-1`. A node goes when the last published link to it does.

    `identifier` is the item's, and `source` its source's name. `sets` are specs: the source's name,
    then its own sets (`library:theses`), then virtual sets, which a source's steps do not see yet.
    A step may change none of these three.
    """

    fields: Fields = field(default_factory=dict)
    nodes: dict[str, Fields] = field(default_factory=dict)
    identifier: str = ""
    source: str = ""
    sets: tuple[str, ...] = ()

    def values(self, name: str) -> list[Value]:
        """Empty for a field that it lacks. Change them with `add` or `put`."""
        return self.fields.get(name, [])

    def texts(self, name: str) -> list[str]:
        """The text or IRI of each value."""
        return [value.text for value in self.values(name)]

    def add(self, name: str, value: Value) -> None:
        """Append a value to a field."""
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
        for name in LABELS:
            if labels := node.get(name):
                return labels[0].text
        return value.text

    @property
    def title(self) -> str:
        """The first title, or ""."""
        titles = self.fields.get("dc:title") or self.fields.get("dcterms:title")
        return titles[0].text if titles else ""

    def copy(self) -> "Record":
        """One that can be changed without changing this."""
        nodes = {iri: _copied(node) for iri, node in self.nodes.items()}
        return Record(_copied(self.fields), nodes, self.identifier, self.source, self.sets)


def to_stored(record: Record) -> bytes:
    """The stored form of the fields, nodes and sets. Equal records give equal bytes."""
    nodes = {iri: _packed(node) for iri, node in record.nodes.items()}
    return orjson.dumps([_packed(record.fields), nodes, record.sets])


def from_stored(body: bytes, identifier: str = "", source: str = "") -> Record:
    fields, nodes, sets = orjson.loads(body)
    nodes = {iri: _unpacked(node) for iri, node in nodes.items()}
    return Record(_unpacked(fields), nodes, identifier, source, tuple(sets))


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
    """One hop on a record's way here, with the parts of an OAI-PMH `originDescription`."""

    harvest_date: str
    altered: bool
    base_url: str
    identifier: str
    datestamp: str
    namespace: str


class Native(NamedTuple):
    """A record as its source delivered it. An item has one in each format.

    key: the source's own identifier for the item.
    payload: one XML element in UTF-8 that declares every namespace it uses; None for a deletion.
    format: the metadata prefix, or the kind of file.
    datestamp: the source's own, as `YYYY-MM-DD` or `YYYY-MM-DDThh:mm:ssZ`; "" if it has none.
    sets: the source's own set specs.
    origin: a public URL of this record at the source, free of secrets: GetRecord, or a page.
    earlier: the hops before our source, nearest first.
    place: where it stands, for messages: "blocks.csv, row 12". Not stored.
    keeps_identifier: the key is an OAI identifier that the item keeps. Not stored.
    """

    key: str
    payload: bytes | None
    format: str = ""
    datestamp: str = ""
    sets: tuple[str, ...] = ()
    origin: str = ""
    earlier: tuple[Provenance, ...] = ()
    place: str = ""
    keeps_identifier: bool = False


class SetInfo(NamedTuple):
    """A set as visitors see it. A source gives its own spec, without the source's name."""

    spec: str
    name: str
    description: str = ""
