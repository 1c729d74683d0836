"""The `[[links]]` tables that have been run, and the records that they compare."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from sqlalchemy import Connection, select

from oai2lod.archive import versions
from oai2lod.archive.database import Transaction, chunks, streamed
from oai2lod.archive.schema.core import items, records
from oai2lod.archive.schema.linking import linksets, remote_records
from oai2lod.record import Record, from_stored


class Linkset(NamedTuple):
    """A row of `schema.linksets`."""

    id: str
    source: str
    target: str
    field: str
    back: str
    merges: bool
    recipe: str = ""
    position: int = 0
    error: str = ""

    @property
    def is_remote(self) -> bool:
        return not self.back

    @property
    def name(self) -> str:
        return f"{self.source} → {self.target}"


def stored(connection: Connection) -> dict[str, Linkset]:
    query = select(linksets).order_by(*linksets.c["source", "target", "field", "id"])
    return {row.id: Linkset(*row) for row in connection.execute(query)}


def save(transaction: Transaction, linkset: Linkset) -> None:
    transaction.delete(linksets, [(linkset.id,)])
    transaction.insert(linksets, [tuple(linkset)])


def remove(transaction: Transaction, linkset: Linkset) -> None:
    transaction.delete(linksets, [(linkset.id,)])
    copies = remote_records.delete().where(remote_records.c.linkset == linkset.id)
    transaction.connection.execute(copies)


def edited(connection: Connection, linkset: Linkset, limit: int | None = None) -> dict[str, bool]:
    """Its items that have changed since it was run, and whether each is still live."""
    query = (
        select(items.c.identifier, records.c.live)
        .join(items, items.c.id == records.c.item)
        .where(records.c.change > linkset.position, records.c.edited > linkset.position)
        # Adding "" keeps SQLite from scanning every item of the source.
        .where((items.c.source + "").in_((linkset.source, linkset.target)))
    )
    return dict(connection.execute(query.limit(limit)).all())


def only_resorted(connection: Connection, linkset: Linkset) -> set[str]:
    """Of those, the ones whose one change was to join or leave a set, as clusters make them do."""
    found = set()
    for identifier, body, earlier in versions.edited_once(connection, linkset.position):
        now, then = from_stored(body), from_stored(earlier)
        if (now.fields, now.nodes) == (then.fields, then.nodes):
            found.add(identifier)
    return found


def local(connection: Connection, source: str) -> Iterator[Record]:
    """The live records of a source, without their links."""
    query = (
        select(items.c.identifier, records.c.body)
        .join(records, items.c.id == records.c.item)
        .where(items.c.source == source, records.c.live)
    )
    for identifier, body in connection.execute(streamed(query)):
        yield from_stored(body, identifier, source)


def keys(connection: Connection, source: str) -> dict[str, str]:
    """The identifier of each live item of a source, by the source's own key."""
    query = (
        select(items.c.key, items.c.identifier)
        .join(records, items.c.id == records.c.item)
        .where(items.c.source == source, records.c.live)
    )
    return dict(connection.execute(query).all())


def remote(connection: Connection, linkset: Linkset) -> dict[str, bytes]:
    """The stored form of the target's records, by IRI."""
    query = select(*remote_records.c["iri", "body"]).where(remote_records.c.linkset == linkset.id)
    return dict(connection.execute(query).all())


def keep_remote(
    transaction: Transaction, linkset: Linkset, changed: Mapping[str, bytes | None]
) -> None:
    transaction.delete(remote_records, [(linkset.id, iri) for iri in changed])
    rows = [(linkset.id, iri, body) for iri, body in changed.items() if body]
    transaction.insert(remote_records, rows)


def ends(
    connection: Connection, linkset: Linkset, identifiers: Sequence[str], targets: bool
) -> dict[str, Record]:
    """The records with these identifiers that are live among its sources, or among its targets."""
    column, name = items.c.identifier, linkset.target if targets else linkset.source
    query = select(column, records.c.body).join(records, items.c.id == records.c.item)
    query = query.where(items.c.source + "" == name, records.c.live)
    if targets and linkset.is_remote:
        column = remote_records.c.iri
        query = select(column, remote_records.c.body).where(remote_records.c.linkset == linkset.id)
    return {
        identifier: from_stored(body, identifier)
        for chunk in chunks(identifiers)
        for identifier, body in connection.execute(query.where(column.in_(chunk)))
    }
