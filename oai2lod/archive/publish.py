"""Writing the results of a workflow, and everything that follows from them."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from hashlib import sha256

import orjson
from sqlalchemy import bindparam, select

from oai2lod import iris
from oai2lod.archive import claims, events, indexes, items, outputs, sets, versions
from oai2lod.archive.database import AnyRow, Transaction, among, chunks
from oai2lod.archive.entry import Entry
from oai2lod.archive.items import Item, Packed
from oai2lod.archive.schema import core, history
from oai2lod.archive.schema.core import records
from oai2lod.archive.versions import Version
from oai2lod.record import Record, Value, from_stored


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
    # The steps that changed something, as `versions` has them.
    steps: str = ""
    # Set by a rollback: the version that this is again.
    restores: Version | None = None


def publish(transaction: Transaction, results: Sequence[Result], recipe: str) -> dict[int, Outcome]:
    """Store the results. One that is already out of date leaves its item stale, with no outcome."""
    connection = transaction.connection
    revised = select(*core.items.c["id", "revision"]).where(core.items.c.revision > 0)
    revisions = {
        item: revision
        for some in among(core.items.c.id, [result.item.id for result in results])
        for item, revision in connection.execute(revised.where(some))
    }
    # An item that has never been revised has no past, which spares a first harvest all of this.
    last = versions.latest(connection, list(revisions))
    stale = {r.item.id for r in results if r.item.revision != revisions.get(r.item.id, 0)}
    # Where a workflow fails, what was published stays.
    sound = [r for r in results if r.item.id not in stale and (r.restores or not r.problem)]
    made = {r.item.id: (f"{r.item.source} {r.item.key}", r.claims) for r in sound if not r.restores}
    stale |= claims.settle(transaction, made)
    items.mark_stale(transaction, list(stale))
    fresh = [result for result in results if result.item.id not in stale]
    mark(transaction, fresh, recipe)
    sound = [result for result in sound if result.item.id not in stale]
    before = _published(transaction, [r.item.id for r in sound if r.item.id in last])
    edited = [result for result in sound if _differs(result, before.get(result.item.id))]
    update = outputs.Update(
        transaction,
        {result.item.id: result.entry for result in sound},
        {result.item.id: result.born_deleted for result in sound if result.born_deleted},
    )
    rewritten = {result.item.id for result in edited}
    touched = rewritten | update.touched()
    replaced = versions.published(connection, [item for item in last if item in touched])
    versions.fill(transaction, [(last[item], old.packed()) for item, old in replaced.items()])
    write_records(transaction, edited, before)
    update.write()
    _add_versions(transaction, results, recipe, last, stale, rewritten, touched)
    moved = rewritten | update.moved
    return {r.item.id: _outcome(r, before.get(r.item.id), r.item.id in moved) for r in fresh}


def mark(transaction: Transaction, results: Sequence[Result], recipe: str) -> None:
    alike: dict[tuple[str | None, str | None], list[int]] = {}
    for result in results:
        alike.setdefault((result.problem, result.dropped), []).append(result.item.id)
    for (problem, dropped), ids in alike.items():
        items.mark(transaction, ids, recipe=recipe, problem=problem, dropped=dropped)


def _add_versions(
    transaction: Transaction,
    results: Sequence[Result],
    recipe: str,
    last: dict[int, Version],
    stale: set[int],
    rewritten: set[int],
    touched: set[int],
) -> None:
    """One for each item of which anything has changed, with the native records that came."""
    rows, arrivals, now, run = [], [], int(time.time()), transaction.run or 0
    for result in results:
        item = result.item.id
        old = last.get(item) or Version(item)
        made: tuple[str, str, str | None, str | None]
        if item in stale:
            made, restores, is_new = ("", "", None, None), None, False
        elif source := result.restores:
            made = source.recipe, source.steps, source.problem, source.dropped
            restores, is_new = source.original, True
        else:
            made, restores = (recipe, result.steps, result.problem, result.dropped), None
            is_new = item in touched or made[2:] != (old.problem, old.dropped) or not old.recipe
        if is_new or result.arrived:
            edited, digest = old.edited, old.digest
            if item in rewritten:
                edited = transaction.change
                digest = sha256(result.entry.body).digest() if result.entry else None
            rows.append((item, old.number + 1, run, now, edited, *made, digest, restores, None))
            arrivals += [(result.item, old.number + 1, packed) for packed in result.arrived]
    items.add_natives(transaction, arrivals)
    transaction.insert(history.versions, rows)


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


def _differs(result: Result, old: AnyRow | None) -> bool:
    body = result.entry and result.entry.body
    return bool(old.body != body if old else body or result.born_deleted)


def write_records(
    transaction: Transaction, edited: list[Result], before: dict[int, AnyRow]
) -> None:
    """Put these Records in place of those before, in the indexes too."""
    if not edited:
        return
    replaced = [(result.item, old) for result in edited if (old := before.get(result.item.id))]
    change = transaction.change
    _take_back(transaction, replaced)
    rows = []
    for result in edited:
        item, entry, old = result.item.id, result.entry, before.get(result.item.id)
        first = old.first_change if old else change
        # Links wait for the link job to look at the new version, unless the item is gone.
        links = old.links if old and entry else None
        title, body = (entry.title, entry.body) if entry else ("", None)
        rows.append((item, bool(entry), first, change, change, title, links, body))
    transaction.insert(records, rows)
    indexes.add(transaction, [(result.item.id, result.entry) for result in edited if result.entry])
    used = {r.entry.sets if r.entry else r.born_deleted for r in edited}
    sets.ensure(transaction, {spec for specs in used for spec in iris.with_ancestors(specs)})


def _take_back(transaction: Transaction, replaced: list[tuple[Item, AnyRow]]) -> None:
    """Remove records, and what was derived from them."""
    live = [
        (i.id, from_stored(old.body, i.identifier, i.source)) for i, old in replaced if old.live
    ]
    retired = {
        iris.item_iri(record.identifier) + node if node[:1] == "#" else node
        for _, record in live
        for node in record.nodes
    }
    transaction.delete(records, [(item.id,) for item, _ in replaced])
    indexes.remove(transaction, live)
    transaction.insert(core.retired_nodes, [(transaction.change, node) for node in retired])


def set_links(transaction: Transaction, links: Mapping[int, Sequence[tuple[str, str]]]) -> None:
    """Replace the (field, IRI) pairs that linking adds to these items. Our IRIs are relative."""
    details, rows = {}, []
    for item, old in _published(transaction, list(links)).items():
        stored = orjson.dumps(sorted(set(links[item]))) if links[item] and old.live else None
        if stored != old.links:
            rows.append({"id": item, "stored": stored})
            had, has = ({" ".join(p) for p in orjson.loads(s or "[]")} for s in (old.links, stored))
            moves = [f"added {link}" for link in sorted(has - had)]
            details[item] = "; ".join(moves + [f"removed {link}" for link in sorted(had - has)])
    if rows:
        update = records.update().where(records.c.item == bindparam("id"))
        update = update.values(links=bindparam("stored"), change=transaction.change)
        transaction.connection.execute(update, rows)
    events.record_each(transaction, events.LINKING, details)


def with_links(record: Record, links: bytes | None) -> Record:
    for name, iri in orjson.loads(links) if links else ():
        if Value.iri(iri) not in record.values(name):
            record.add(name, Value.iri(iri))
    return record
