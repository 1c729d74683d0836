"""Pairs, what people have decided about them, and the triples and clusters that follow."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from sqlalchemy import Connection, Select, bindparam, func, select

from oai2lod import iris
from oai2lod.archive import items, linksets
from oai2lod.archive.database import Transaction, chunks, streamed
from oai2lod.archive.linksets import Linkset
from oai2lod.archive.publish import set_links
from oai2lod.archive.schema import core
from oai2lod.archive.schema.linking import decisions, links

LINK, REVIEW, ACCEPTED, REJECTED = "link", "review", "accepted", "rejected"
PUBLISHED = (LINK, ACCEPTED)


class Link(NamedTuple):
    """A row of `schema.links`."""

    source: str
    target: str
    linkset: str
    score: float
    evidence: str
    verdict: str
    state: str


def of(connection: Connection, linkset: Linkset, ends: Collection[str] | None = None) -> list[Link]:
    """Its pairs, or those with one of these ends."""
    if ends is None:
        query = select(links).where(links.c.linkset == linkset.id)
        return [Link(*row) for row in connection.execute(query)]
    return [link for link in _touching(connection, ends) if link.linkset == linkset.id]


def _touching(connection: Connection, ends: Collection[str]) -> set[Link]:
    return {
        Link(*row)
        for chunk in chunks(list(ends))
        for column in (links.c.source, links.c.target)
        for row in connection.execute(select(links).where(column.in_(chunk)))
    }


def counts(connection: Connection, linkset: Linkset) -> Counter[str]:
    """By state."""
    query = select(links.c.state, func.count()).where(links.c.linkset == linkset.id)
    return Counter(dict(connection.execute(query.group_by(links.c.state)).all()))


def count_triples(connection: Connection, parts: Sequence[tuple[Linkset, bool]]) -> int:
    """The different pairs that these publish, each read forwards or else backwards."""
    queries: list[Select[str, str]] = [
        select(*links.c[("source", "target") if forwards else ("target", "source")]).where(
            links.c.linkset == linkset.id, links.c.state.in_(PUBLISHED)
        )
        for linkset, forwards in parts
    ]
    pairs = queries[0].union(*queries[1:]) if queries[1:] else queries[0]
    return connection.scalar(select(func.count()).select_from(pairs.subquery())) or 0


def replace(
    transaction: Transaction,
    linkset: Linkset,
    found: Iterable[tuple[str, str, float, str, str]],
    redone: Collection[str] | None,
) -> tuple[int, int]:
    """Put these pairs in place of those with an end in `redone`, or of all, and publish them.

    Each is a source, a target, a score, evidence and a verdict. Says how many links came and went.
    """
    connection = transaction.connection
    query = select(*decisions.c["one", "other", "state"]).where(decisions.c.field == linkset.field)
    decided = {(one, other): state for one, other, state in connection.execute(query)}
    new = {
        Link(a, b, linkset.id, score, evidence, verdict, decided.get(_key(a, b), verdict))
        for a, b, score, evidence, verdict in found
    }
    unproposed = decided.keys() - {_key(link.source, link.target) for link in new}
    wanted = [pair for pair in unproposed if redone is None or any(end in redone for end in pair)]
    for pair in covered(connection, linkset, wanted):
        new.add(Link(*pair, linkset.id, 0, "", "", decided[_key(*pair)]))
    return _swap(transaction, set(of(connection, linkset, redone)), new)


def clear(transaction: Transaction, linkset: Linkset, ends: Collection[str] | None = None) -> int:
    """Take away its pairs, or those with one of these ends. Says how many links went."""
    return _swap(transaction, set(of(transaction.connection, linkset, ends)), set())[1]


def _swap(transaction: Transaction, old: set[Link], new: set[Link]) -> tuple[int, int]:
    transaction.delete(links, [link[:3] for link in old - new])
    transaction.insert(links, sorted(new - old))
    before, after = ({link[:2] for link in each if link.state in PUBLISHED} for each in (old, new))
    # Unchanged pairs too: an item that was deleted and came back has lost its triples.
    _publish(transaction, {end for pair in before | after for end in pair})
    return len(after - before), len(before - after)


def _key(one: str, other: str) -> tuple[str, str]:
    return min(one, other), max(one, other)


def covered(
    connection: Connection, linkset: Linkset, pairs: Sequence[tuple[str, str]]
) -> Iterator[tuple[str, str]]:
    """Those of the pairs that join one of its sources to one of its targets, in that order."""
    named = list({end for pair in pairs for end in pair})
    sources, targets = (linksets.ends(connection, linkset, named, side) for side in (False, True))
    for one, other in pairs:
        if one in sources and other in targets:
            yield one, other
        elif other in sources and one in targets:
            yield other, one


def decide(transaction: Transaction, linkset: Linkset, one: str, other: str, state: str) -> None:
    """Accept or reject a pair, or with "" leave it to the matcher again."""
    key = _key(one, other)
    transaction.delete(decisions, [(*key, linkset.field)])
    transaction.insert(decisions, [(*key, linkset.field, state)] if state else [])
    known = [link for link in of(transaction.connection, linkset, [one]) if link.verdict]
    replace(transaction, linkset, [(*link[:2], *link[3:6]) for link in known], [one])


def _publish(transaction: Transaction, ends: set[str]) -> None:
    connection, table = transaction.connection, core.items
    tables = linksets.stored(connection)
    for chunk in chunks(sorted(ends)):
        query = select(table.c.identifier, table.c.id).where(table.c.identifier.in_(chunk))
        ids = dict(connection.execute(query).all())
        triples: dict[int, list[tuple[str, str]]] = {item: [] for item in ids.values()}
        for link in _touching(connection, ids):
            linkset = tables[link.linkset]
            if link.state not in PUBLISHED:
                continue
            if link.source in ids:
                iri = link.target if linkset.is_remote else iris.item_iri(link.target)
                triples[ids[link.source]].append((linkset.field, iri))
            if link.target in ids and not linkset.is_remote:
                triples[ids[link.target]].append((linkset.back, iris.item_iri(link.source)))
        set_links(transaction, triples)


def recluster(transaction: Transaction, used: bool) -> None:
    """Name each group of linked items after its least identifier. If `used`, sets must follow."""
    connection, table = transaction.connection, core.items
    merging = [each.id for each in linksets.stored(connection).values() if each.merges]
    query = select(links.c.source, links.c.target)
    parents: dict[str, str] = {}

    def root(end: str) -> str:
        while (parent := parents.setdefault(end, end)) != end:
            parents[end] = parents[parent]
            end = parents[end]
        return end

    for one, other in connection.execute(
        query.where(links.c.linkset.in_(merging), links.c.state.in_(PUBLISHED))
    ):
        least, greater = _key(root(one), root(other))
        parents[greater] = least
    moved = [
        (cluster, item)
        for item, identifier, old in connection.execute(
            streamed(select(*table.c["id", "identifier", "cluster"]))
        )
        if (cluster := root(identifier) if identifier in parents else None) != old
    ]
    if moved:
        update = table.update().where(table.c.id == bindparam("i")).values(cluster=bindparam("c"))
        connection.execute(update, [{"c": cluster, "i": item} for cluster, item in moved])
    if used:
        items.mark_stale(transaction, [item for _, item in moved])
