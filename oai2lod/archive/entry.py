"""A Record with all that the archive derives from it, worked out away from the writer."""

from dataclasses import dataclass, field
from hashlib import sha256
from typing import NamedTuple

import orjson

from oai2lod.archive import facets
from oai2lod.archive.words import searchable
from oai2lod.record import Fields, Record, to_stored

_RELATIONS = frozenset(
    ["dc:relation", "dc:source", "owl:sameAs", "rdfs:seeAlso", "edm:isNextInSequence"]
    + [
        f"dcterms:{name}"
        for name in (
            *("relation", "source", "isPartOf", "hasPart", "isVersionOf", "hasVersion"),
            *("isFormatOf", "hasFormat", "references", "isReferencedBy", "replaces"),
            *("isReplacedBy", "requires", "isRequiredBy"),
        )
    ]
)
_LONGEST_TARGET = 1000
_OWN_PREFIX = "vocab:"


class Output(NamedTuple):
    """An item in one format of /oai: a body, or the reason why there is none."""

    body: bytes | None
    # Of what must move the datestamp when it changes.
    digest: bytes | None = None
    reason: str | None = None


@dataclass(slots=True)
class Entry:
    body: bytes
    title: str
    sets: tuple[str, ...]
    words: tuple[str, str]
    keys: bytes
    mentions: set[tuple[str, str]]
    shared_nodes: list[tuple[str, bytes]]
    terms: set[str]
    outputs: dict[str, Output] = field(default_factory=dict)
    # Not stored: as `formats.rdf.unplaced_ntriples` gives them, for the graph.
    triples: bytes = b""

    @classmethod
    def of(cls, record: Record) -> "Entry":
        return cls(
            to_stored(record),
            record.title,
            record.sets,
            searchable(record),
            facets.keys(record),
            mentions(record.fields),
            shared_nodes(record),
            {
                name.removeprefix(_OWN_PREFIX)
                for fields in (record.fields, *record.nodes.values())
                for name in fields
                if name.startswith(_OWN_PREFIX)
            },
        )


def mentions(fields: Fields) -> set[tuple[str, str]]:
    """(target, field) for each value that may stand for another item or a set of ours."""
    found = set()
    for name, values in fields.items():
        is_relation = name in _RELATIONS
        for text, _, _, is_iri in values:
            if is_iri:
                wanted = is_relation or (":" in name and "resource/" in text)
            else:
                wanted = is_relation and ":" in text and " " not in text
            if wanted and len(text) < _LONGEST_TARGET and not text.startswith("#"):
                found.add((text, name))
    return found


def shared_nodes(record: Record) -> list[tuple[str, bytes]]:
    """(IRI, digest of its description) for each node that other items may describe as well."""
    found = []
    for iri, node in record.nodes.items():
        if not iri.startswith("#"):
            # A `#…` value means something else in each item.
            is_local = any(v.is_iri and v.text[:1] == "#" for vs in node.values() for v in vs)
            said = orjson.dumps([is_local and record.identifier, node], default=list)
            found.append((iri, sha256(said).digest()[:12]))
    return found
