"""Writing the results of a workflow, and everything that follows from them."""

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum

import orjson
from sqlalchemy import select

from oai2lod import iris
from oai2lod.archive import claims, indexes, items, outputs, sets
from oai2lod.archive.database import AnyRow, Transaction, chunks
from oai2lod.archive.entry import Entry
from oai2lod.archive.items import Item, Packed
from oai2lod.archive.schema import core
from oai2lod.archive.schema.core import records
from oai2lod.record import Record, Value


class Outcome(IntEnum):
    """What a run did to an item. When it did several things, the highest counts."""

    # It was a tombstone already.
    NONE = 0
    UNCHANGED = 1
    CHANGED = 2
    NEW = 3
    DROPPED = 4
    DELETED = 5
    SET_ASIDE = 6


@dataclass(slots=True)
class Result:
    """What a workflow made of one item. With no entry, problem or reason, it is deleted."""

    item: Item
    # Native versions that came with this run.
    arrived: list[Packed] = field(default_factory=list)
    entry: Entry | None = None
    problem: str | None = None
    dropped: str | None = None
    # Each claim that it makes, and whether it was taken to have won it.
    claims: dict[str, bool] = field(default_factory=dict)
    # Set for a record that was deleted before we ever saw it: the sets of its tombstone.
    born_deleted: tuple[str, ...] = ()


def publish(transaction: Transaction, results: Sequence[Result], recipe: str) -> dict[int, Outcome]:
    """Store the results. One that is already out of date leaves its item stale, with no outcome."""
    connection = transaction.connection
    items.add_natives(transaction, [(r.item, packed) for r in results for packed in r.arrived])
    revisions = {
        item: revision
        for chunk in chunks([result.item.id for result in results])
        for item, revision in connection.execute(
            select(*core.items.c["id", "revision"]).where(core.items.c.id.in_(chunk))
        )
    }
    stale = {r.item.id for r in results if r.item.revision != revisions[r.item.id]}
    made = {
        r.item.id: (f"{r.item.source} {r.item.key}", r.claims)
        for r in results
        if r.item.id not in stale and not r.problem
    }
    stale |= claims.settle(transaction, made)
    items.mark_stale(transaction, list(stale))
    results = [result for result in results if result.item.id not in stale]
    alike: dict[tuple[str | None, str | None], list[int]] = {}
    for result in results:
        alike.setdefault((result.problem, result.dropped), []).append(result.item.id)
    for (problem, dropped), ids in alike.items():
        items.mark(transaction, ids, recipe=recipe, problem=problem, dropped=dropped)
    sound = [result for result in results if not result.problem]
    before = _published(transaction, [result.item.id for result in sound])
    edited = _write_records(transaction, sound, before, recipe)
    edited |= outputs.write(
        transaction,
        {result.item.id: result.entry for result in sound},
        {result.item.id: result.born_deleted for result in sound if result.born_deleted},
    )
    return {r.item.id: _outcome(r, before.get(r.item.id), r.item.id in edited) for r in results}


def _outcome(result: Result, before: AnyRow | None, edited: bool) -> Outcome:
    if result.problem:
        return Outcome.SET_ASIDE
    if result.dropped:
        return Outcome.DROPPED
    if not edited and not result.arrived:
        return Outcome.UNCHANGED if result.entry else Outcome.NONE
    if result.entry is None:
        return Outcome.DELETED
    return Outcome.CHANGED if before and before.live else Outcome.NEW


def _published(transaction: Transaction, ids: Sequence[int]) -> dict[int, AnyRow]:
    return {
        row.item: row
        for chunk in chunks(ids)
        for row in transaction.connection.execute(select(records).where(records.c.item.in_(chunk)))
    }


def _write_records(
    transaction: Transaction, results: list[Result], before: dict[int, AnyRow], recipe: str
) -> set[int]:
    """Gives the items whose Record changed."""
    edited, replaced = [], []
    for result in results:
        old, body = before.get(result.item.id), result.entry and result.entry.body
        if (old.body != body) if old else (body or result.born_deleted):
            edited.append(result)
            replaced += [(result.item, old)] if old else []
    if not edited:
        return set()
    change = transaction.change
    _take_back(transaction, replaced)
    rows = []
    for result in edited:
        item, entry, old = result.item.id, result.entry, before.get(result.item.id)
        first = old.first_change if old else change
        # Links wait for the link job to look at the new version, unless the item is gone.
        links = old.links if old and entry else None
        title, body = (entry.title, entry.body) if entry else ("", None)
        rows.append((item, bool(entry), first, change, change, recipe, title, links, body))
    transaction.insert(records, rows)
    indexes.add(transaction, [(result.item.id, result.entry) for result in edited if result.entry])
    used = {r.entry.sets if r.entry else r.born_deleted for r in edited}
    sets.ensure(transaction, {spec for specs in used for spec in iris.with_ancestors(specs)})
    return {result.item.id for result in edited}


def _take_back(transaction: Transaction, replaced: list[tuple[Item, AnyRow]]) -> None:
    """Move records to `versions`, and remove what was derived from them."""
    live = [
        (i.id, Record.from_bytes(old.body, i.identifier, i.source))
        for i, old in replaced
        if old.live
    ]
    retired = {
        iris.item_iri(record.identifier) + node if node[0] == "#" else node
        for _, record in live
        for node in record.nodes
    }
    kept = [(o.item, o.edited, o.recipe, o.body and zlib.compress(o.body, 1)) for _, o in replaced]
    transaction.insert(core.versions, kept)
    transaction.delete(records, [(item.id,) for item, _ in replaced])
    indexes.remove(transaction, live)
    transaction.insert(core.retired_nodes, [(transaction.change, node) for node in retired])


def set_links(transaction: Transaction, links: Mapping[int, Sequence[tuple[str, str]]]) -> None:
    """Replace the (field, IRI) pairs that linking adds to these items. Our IRIs are relative."""
    for item, old in _published(transaction, list(links)).items():
        stored = orjson.dumps(sorted(set(links[item]))) if links[item] and old.live else None
        if stored != old.links:
            update = records.update().where(records.c.item == item)
            transaction.connection.execute(update.values(links=stored, change=transaction.change))


def with_links(record: Record, links: bytes | None) -> Record:
    for name, iri in orjson.loads(links) if links else ():
        if Value.iri(iri) not in record.values(name):
            record.add(name, Value.iri(iri))
    return record
