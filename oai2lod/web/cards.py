"""An item in a list: enough to tell whether it is the one wanted, and why it was found."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from oai2lod.archive import facets, sets
from oai2lod.archive.database import Connection
from oai2lod.namespaces import is_published
from oai2lod.record import Record
from oai2lod.web import traits
from oai2lod.web.highlights import Highlighter, Piece
from oai2lod.web.labels import label_of

_NAMES_SHOWN = 4


class Card(NamedTuple):
    record: Record
    title: list[Piece]
    creators: list[Piece]
    year: int | None
    kind: str
    source: str
    thumbnail: str
    # The field that the excerpt is from, unless it is a description.
    label: str
    excerpt: list[Piece]
    # How far it is from the place that was searched near.
    km: float | None = None


def cards(connection: Connection, found: Sequence[Record], terms: Sequence[str] = ()) -> list[Card]:
    names = {i.spec: i.name for i in sets.get(connection, list({r.source for r in found}))}
    highlighter = Highlighter(terms)
    return [_card(record, names.get(record.source, ""), highlighter) for record in found]


def _card(record: Record, source: str, highlighter: Highlighter) -> Card:
    creators, description = traits.labels(record, "dc:creator"), traits.description(record)
    byline = "; ".join(creators[:_NAMES_SHOWN]) + (" and others" if creators[_NAMES_SHOWN:] else "")
    unseen = (
        pair for pair in _texts(record) if pair[1] not in (record.title, *creators[:_NAMES_SHOWN])
    )
    name, text = highlighter.first_matching(unseen) or ("", description.text if description else "")
    kinds = (facets.caption("type", kind) for kind in traits.labels(record, "dc:type"))
    return Card(
        record,
        highlighter.marked(record.title or record.identifier, 240),
        highlighter.marked(byline, 200),
        facets.year(record),
        next((kind for kind in kinds if len(kind) < 40), ""),
        source,
        traits.thumbnail(record),
        label_of(name) if name and name not in traits.DESCRIPTIONS else "",
        highlighter.marked(text, 220, lead=60),
    )


def _texts(record: Record) -> Iterator[tuple[str, str]]:
    """(field, text) for all that is searched, descriptions first."""
    for fields in (record.fields, *record.nodes.values()):
        for name in sorted(
            filter(is_published, fields), key=lambda n: n not in traits.DESCRIPTIONS
        ):
            for value in fields[name]:
                if not value.is_iri or name == "dc:identifier":
                    yield name, value.text
