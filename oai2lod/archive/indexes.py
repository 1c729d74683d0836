"""What is derived from live Records to find them by. All of it can be made again from them."""

from collections.abc import Sequence

from sqlalchemy import select

from oai2lod import iris
from oai2lod.archive import words
from oai2lod.archive.database import Transaction
from oai2lod.archive.entry import Entry, mentions, shared_nodes
from oai2lod.archive.schema import indexes as tables
from oai2lod.record import Record


def add(transaction: Transaction, entries: Sequence[tuple[int, Entry]]) -> None:
    """Index each item's entry."""
    member_rows, mention_rows, node_rows = [], [], []
    for item, entry in entries:
        member_rows += [(spec, item) for spec in iris.with_ancestors(entry.sets)]
        mention_rows += [(target, item, name) for target, name in entry.mentions]
        node_rows += [(node, digest, item) for node, digest in entry.shared_nodes]
    transaction.insert(tables.memberships, member_rows)
    transaction.insert(tables.mentions, mention_rows)
    transaction.insert(tables.shared_nodes, node_rows)
    words.add(transaction, [(item, *entry.words) for item, entry in entries])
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
    words.remove(transaction, [item for item, _ in records])
