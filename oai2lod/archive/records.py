"""Reading what is published."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sqlalchemy import Connection, bindparam, func, select

from oai2lod.archive.database import AnyRow, chunks, streamed
from oai2lod.archive.prepared import KEYS, Prepared
from oai2lod.archive.publish import with_links
from oai2lod.archive.schema.core import changes, items, records, retired_nodes
from oai2lod.archive.schema.indexes import memberships, mentions, shared_nodes, terms
from oai2lod.archive.sets import is_member
from oai2lod.record import Record, from_stored


class Published(NamedTuple):
    id: int
    # Empty but for the identifier and source, if the item is not live.
    record: Record
    live: bool
    first_change: int
    # When it last changed, in seconds since the epoch.
    time: int


class Heading(NamedTuple):
    id: int
    identifier: str
    title: str


_PUBLISHED = select(
    *items.c["id", "identifier", "source"],
    *records.c["body", "links", "first_change"],
    changes.c.time,
).select_from(
    records.join(items, items.c.id == records.c.item).join(
        changes, changes.c.id == records.c.change
    )
)
_BY_IDENTIFIER = Prepared(_PUBLISHED.where(items.c.identifier == bindparam("identifier")))
_HEADINGS = select(items.c.id, items.c.identifier, records.c.title).select_from(
    records.join(items, items.c.id == records.c.item)
)
_TITLES = Prepared(_HEADINGS.where(records.c.body.is_not(None), items.c.identifier.in_(KEYS)))
_MENTIONING = Prepared(
    _HEADINGS.add_columns(mentions.c.field)
    .join(mentions, mentions.c.item == records.c.item)
    .where(mentions.c.target.in_(KEYS))
    .order_by(*mentions.primary_key)
    .limit(bindparam("limit"))
)
_LINKS = Prepared(select(records.c.links).where(records.c.item == bindparam("item")))


def _published(row: AnyRow) -> Published:
    item, identifier, source, body, links, first_change, time = row
    if body is None:
        record = Record(identifier=identifier, source=source)
    else:
        record = with_links(from_stored(body, identifier, source), links)
    return Published(item, record, body is not None, first_change, time)


def get(connection: Connection, identifier: str) -> Published | None:
    rows = _BY_IDENTIFIER.rows(connection, identifier=identifier)
    return _published(rows[0]) if rows else None


def by_id(connection: Connection, ids: Sequence[int]) -> list[Published]:
    found = {
        row.id: row
        for chunk in chunks(ids)
        for row in connection.execute(_PUBLISHED.where(items.c.id.in_(chunk)))
    }
    return [_published(found[item]) for item in ids if item in found]


def page(connection: Connection, spec: str, after: int, limit: int) -> list[Published]:
    """The live items of a set, or for "" of all, in the order in which they first came."""
    if spec:
        query = _PUBLISHED.join(memberships, memberships.c.item == records.c.item)
        query = query.where(memberships.c.spec == spec, memberships.c.item > after)
        query = query.order_by(memberships.c.item)
    else:
        query = _PUBLISHED.where(records.c.live, records.c.item > after).order_by(records.c.item)
    return [_published(row) for row in connection.execute(query.limit(limit))]


def every(connection: Connection, spec: str = "") -> Iterator[Record]:
    """All live items, or those of one set, by identifier, so the order of harvests is not seen."""
    query = _PUBLISHED.where(records.c.body.is_not(None)).order_by(items.c.identifier)
    if spec:
        query = query.where(is_member(spec))
    with connection.execute(streamed(query)) as rows:
        for row in rows:
            yield _published(row).record


def count(connection: Connection) -> int:
    return connection.scalar(select(func.count()).where(records.c.live)) or 0


def last_changed(connection: Connection) -> int:
    return connection.scalar(select(func.max(changes.c.time))) or 0


def own_terms(connection: Connection) -> list[str]:
    return list(connection.scalars(select(terms.c.name).order_by(terms.c.name)))


def titles(connection: Connection, identifiers: Sequence[str]) -> dict[str, str]:
    return {
        identifier: title
        for chunk in chunks(identifiers)
        for _, identifier, title in _TITLES.rows(connection, chunk)
    }


def mentioning(
    connection: Connection, targets: Sequence[str], limit: int
) -> list[tuple[str, Heading]]:
    """Items with a value that is one of the targets, and the field that it is in."""
    rows = _MENTIONING.rows(connection, targets, limit=limit)
    return list(dict.fromkeys((row[3], Heading(*row[:3])) for row in rows))


def changed(connection: Connection, after: int, until: int, older: bool = False) -> list[int]:
    """The items whose last change lies in this stretch; with `older`, those that began before."""
    stretch = (records.c.change > after) & (records.c.change <= until)
    if older:
        stretch &= records.c.first_change <= after
    query = select(records.c.item).where(stretch).order_by(records.c.change, records.c.item)
    return list(connection.scalars(query))


def retired(connection: Connection, after: int, until: int) -> list[str]:
    stretch = (retired_nodes.c.change > after) & (retired_nodes.c.change <= until)
    return list(connection.scalars(select(retired_nodes.c.node).where(stretch).distinct()))


def describing(connection: Connection, nodes: Sequence[str]) -> list[tuple[str, int]]:
    """For each of these nodes, one item for each different thing that is said about it."""
    query = select(shared_nodes.c.node, func.min(shared_nodes.c.item)).group_by(
        shared_nodes.c.node, shared_nodes.c.digest
    )
    return [
        (node, item)
        for chunk in chunks(nodes)
        for node, item in connection.execute(query.where(shared_nodes.c.node.in_(chunk)))
    ]


def referring(connection: Connection, node: str, after: int, limit: int) -> list[int]:
    """The items that describe a shared node."""
    item = shared_nodes.c.item
    query = select(item).where(shared_nodes.c.node == node, item > after).distinct()
    return list(connection.scalars(query.order_by(item).limit(limit)))


def count_referring(connection: Connection, node: str) -> int:
    query = select(func.count(shared_nodes.c.item.distinct())).where(shared_nodes.c.node == node)
    return connection.scalar(query) or 0


def links_of(connection: Connection, item: int) -> Record:
    """Only what linking has added to an item."""
    return with_links(Record(), _LINKS.value(connection, item=item))


def members(connection: Connection, spec: str) -> Iterator[Heading]:
    query = _HEADINGS.join(memberships, memberships.c.item == records.c.item)
    query = query.where(memberships.c.spec == spec).order_by(memberships.c.item)
    with connection.execute(streamed(query)) as rows:
        yield from (Heading(*row) for row in rows)


def stamps(connection: Connection, after: int, until: int) -> list[tuple[str, int]]:
    """The identifier and time of each live item in this stretch of ids."""
    query = _PUBLISHED.with_only_columns(items.c.identifier, changes.c.time)
    stretch = (records.c.item > after) & (records.c.item <= until)
    rows = connection.execute(query.where(records.c.live, stretch).order_by(records.c.item))
    return [(identifier, time) for identifier, time in rows]


def stretches(connection: Connection, size: int) -> list[tuple[int, int]]:
    """Where each stretch of so many ids starts, and when an item in it last changed."""
    number = ((records.c.item - 1) // size).label("number")
    last = select(number, func.max(records.c.change).label("change")).group_by(number).subquery()
    query = select(last.c.number, changes.c.time).join(changes, changes.c.id == last.c.change)
    return [(n * size, time) for n, time in connection.execute(query.order_by(last.c.number))]
