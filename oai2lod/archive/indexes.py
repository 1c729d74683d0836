"""What is derived from live Records to find them by. All of it can be made again from them."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from sqlalchemy import Connection, Table, select

from oai2lod import iris
from oai2lod.archive import words
from oai2lod.archive.database import Transaction, streamed
from oai2lod.archive.entry import Entry, mentions, shared_nodes
from oai2lod.archive.schema import core
from oai2lod.archive.schema import indexes as tables
from oai2lod.record import Record, from_stored

Entries = Sequence[tuple[int, Entry]]

# What to call each table in a report.
_NAMES = {
    tables.memberships: "the index of the sets' items",
    tables.mentions: "the index of incoming links",
    tables.shared_nodes: "the index of shared nodes",
    tables.facets: "the index of facets",
}
_READ_AT_ONCE = 500


def _rows(entries: Entries) -> dict[Table, list[tuple[Any, ...]]]:
    return {
        tables.memberships: [(s, i) for i, e in entries for s in iris.with_ancestors(e.sets)],
        tables.mentions: [(target, i, name) for i, e in entries for target, name in e.mentions],
        tables.shared_nodes: [(*node, i) for i, e in entries for node in e.shared_nodes],
        tables.facets: [(i, e.keys) for i, e in entries],
    }


def add(transaction: Transaction, entries: Entries) -> None:
    """Index each item's entry."""
    for table, rows in _rows(entries).items():
        transaction.insert(table, rows)
    words.index(transaction.connection).add(
        transaction, [(item, *entry.words) for item, entry in entries]
    )
    if terms := {term for _, entry in entries for term in entry.terms}:
        terms -= set(transaction.connection.scalars(select(tables.terms)))
        transaction.insert(tables.terms, [(term,) for term in terms])


def remove(transaction: Transaction, records: Sequence[tuple[int, Record]]) -> None:
    """Take out what each item's Record had put in."""
    member_keys, mention_keys, node_keys = [], [], []
    for item, record in records:
        member_keys += [(spec, item) for spec in iris.with_ancestors(record.sets)]
        mention_keys += [(target, item, name) for target, name in mentions(record.fields)]
        node_keys += [(node, digest, item) for node, digest in shared_nodes(record)]
    transaction.delete(tables.memberships, member_keys)
    transaction.delete(tables.mentions, mention_keys)
    transaction.delete(tables.shared_nodes, node_keys)
    transaction.delete(tables.facets, [(item,) for item, _ in records])
    if records:
        words.index(transaction.connection).remove(transaction, [item for item, _ in records])


def rebuild(transaction: Transaction) -> None:
    """Terms under /vocab are only added to: one that was ever published must go on resolving."""
    for table in _NAMES:
        transaction.connection.execute(table.delete())
    words.index(transaction.connection).clear(transaction)
    for entries in live(transaction.connection):
        add(transaction, entries)


def check(connection: Connection) -> list[str]:
    """A sentence for each index that differs from what `rebuild` would make. It only reads."""
    due: Counter[Table] = Counter()
    search, due_words, terms = words.index(connection), 0, set()
    for entries in live(connection):
        due.update({table: _sum(rows) for table, rows in _rows(entries).items()})
        due_words += _sum(search.as_stored(item, *entry.words) for item, entry in entries)
        terms |= {term for _, entry in entries for term in entry.terms}
    wrong = [
        n for t, n in _NAMES.items() if _sum(connection.execute(streamed(select(t)))) != due[t]
    ]
    if _sum(search.stored(connection)) != due_words or not search.is_sound(connection):
        wrong.append("the search index")
    if terms - set(connection.scalars(select(tables.terms))):
        wrong.append("the list of properties under /vocab")
    return [f"{name} differs from the records" for name in wrong]


def _sum(rows: Iterable[Sequence[Any]]) -> int:
    """Equal for the same rows in any order, with no need to hold them."""
    return sum(hash(repr(tuple(row))) for row in rows)


def live(connection: Connection) -> Iterator[Entries]:
    records, items, after = core.records, core.items, 0
    query = (
        select(items.c.id, records.c.body, items.c.identifier, items.c.source)
        .join(records, records.c.item == items.c.id)
        .where(records.c.live)
        .order_by(records.c.item)
        .limit(_READ_AT_ONCE)
    )
    while rows := connection.execute(query.where(records.c.item > after)).all():
        yield [(item, Entry.of(from_stored(*stored))) for item, *stored in rows]
        after = rows[-1].id
