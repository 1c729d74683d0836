"""Items, the identifiers that they are given, and their native records."""

import struct
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from hashlib import sha256
from typing import NamedTuple

import orjson
from sqlalchemy import ColumnElement, Connection, func, select

from oai2lod.archive.database import Transaction, among, chunks, streamed
from oai2lod.archive.schema.core import claims, items, natives
from oai2lod.record import Native, Provenance

# The recipe of an item that has to go through the workflow again.
STALE = ""
# The recipe of an item that has an identifier, but no native record yet.
_EMPTY = "-"
# What stands for a content that has been removed.
PRUNED = b""
_REVISE = items.update().values(revision=items.c.revision + 1)


class Known(NamedTuple):
    """What is enough to tell whether a native record has changed."""

    digest: bytes
    datestamp: str
    deleted: bool


@dataclass(slots=True)
class Item:
    id: int
    source: str
    key: str
    identifier: str
    revision: int = 0
    has_problem: bool = False
    is_dropped: bool = False
    cluster: str | None = None
    # By format.
    known: dict[str, Known] = field(default_factory=dict)


class Packed(NamedTuple):
    """A native record as it is stored."""

    format: str
    harvested: int
    digest: bytes
    datestamp: str
    header: bytes
    payload: bytes | None

    @classmethod
    def of(cls, native: Native, harvested: int) -> "Packed":
        header = orjson.dumps([native.sets, native.origin, [tuple(hop) for hop in native.earlier]])
        payload = native.payload and compressed(native.payload)
        return cls(native.format, harvested, digest(native), native.datestamp, header, payload)

    def unpacked(self, key: str) -> Native:
        sets, origin, earlier = orjson.loads(self.header)
        payload = self.payload and zlib.decompress(self.payload)
        hops = tuple(Provenance(*hop) for hop in earlier)
        return Native(key, payload, self.format, self.datestamp, tuple(sets), origin, hops)


def compressed(payload: bytes) -> bytes:
    """A small record is only wrapped: packing it takes a twentieth of a harvest, to save little."""
    if (size := len(payload)) > 2048:
        return zlib.compress(payload, 1)
    # One stored block (RFC 1950 and 1951). zlib would take far longer over setting itself up.
    head = struct.pack("<3sHH", b"\x78\x01\x01", size, size ^ 0xFFFF)
    return head + payload + zlib.adler32(payload).to_bytes(4)


def digest(native: Native) -> bytes:
    """Of all that matters in a native record. Its datestamp does not: servers touch those."""
    if native.payload is None:
        return b""
    header = "\0".join((native.origin, *sorted(native.sets), ""))
    return sha256(header.encode(errors="replace") + native.payload).digest()


def _found(connection: Connection, condition: ColumnElement[bool]) -> Iterator[Item]:
    current = (natives.c.item == items.c.id) & natives.c.current
    query = (
        select(
            *items.c["id", "source", "key", "identifier", "revision"],
            items.c.problem.is_not(None),
            items.c.dropped.is_not(None),
            items.c.cluster,
            *natives.c["format", "digest", "datestamp"],
        )
        .select_from(items.outerjoin(natives, current))
        .where(condition)
    )
    found: dict[int, Item] = {}
    for row in connection.execute(query).all():
        item = found.get(row[0]) or found.setdefault(row[0], Item(*row[:8]))
        format, stored, datestamp = row[8:]
        if format is not None:
            item.known[format] = Known(stored, datestamp, not stored)
    return iter(found.values())


def by_key(connection: Connection, source: str, keys: Sequence[str]) -> dict[str, Item]:
    return {
        item.key: item
        for chunk in chunks(keys)
        for item in _found(connection, (items.c.source == source) & items.c.key.in_(chunk))
    }


def by_id(connection: Connection, ids: Sequence[int]) -> list[Item]:
    return [item for some in among(items.c.id, ids) for item in _found(connection, some)]


def register(
    transaction: Transaction,
    source: str,
    wanted: dict[str, str],
    minted: Callable[[str], str],
) -> dict[str, Item]:
    """Make an item for each key, with the identifier wanted for it or, if that is taken, ours."""
    connection = transaction.connection

    def held(identifiers: Sequence[str]) -> set[str]:
        query = select(items.c.identifier)
        return {
            identifier
            for chunk in chunks(identifiers)
            for identifier in connection.scalars(query.where(items.c.identifier.in_(chunk)))
        }

    taken = held(list(wanted.values()))
    made = {}
    for number, (key, identifier) in enumerate(wanted.items(), last_id(connection) + 1):
        attempt = 0
        while identifier in taken:
            attempt += 1
            identifier = minted(key) + (f"~{attempt}" if attempt > 1 else "")
            taken |= held([identifier])
        taken.add(identifier)
        made[key] = Item(number, source, key, identifier)
    rows = [(i.id, source, i.key, i.identifier, 0, _EMPTY, None, None, None) for i in made.values()]
    transaction.insert(items, rows)
    return made


def current_natives(connection: Connection, ids: Sequence[int]) -> dict[int, list[Packed]]:
    query = select(natives.c.item, *natives.c[Packed._fields]).where(natives.c.current)
    query = query.order_by(natives.c.item, natives.c.id)
    found: dict[int, list[Packed]] = {}
    for chunk in chunks(ids):
        for item, *columns in connection.execute(query.where(natives.c.item.in_(chunk))):
            found.setdefault(item, []).append(Packed(*columns))
    return found


def add_natives(transaction: Transaction, arrivals: Sequence[tuple[Item, int, Packed]]) -> None:
    """Make these current, each from the version with this number on. The ones before are kept."""
    replaced: dict[str, list[int]] = {}
    for item, _, packed in arrivals:
        if packed.format in item.known:
            replaced.setdefault(packed.format, []).append(item.id)
    for format, ids in replaced.items():
        update = natives.update().where(natives.c.format == format, natives.c.current)
        for some in among(natives.c.item, ids):
            transaction.connection.execute(update.where(some).values(current=False))
    rows = [(item.id, p.format, True, version, *p[1:]) for item, version, p in arrivals]
    transaction.insert(natives, rows, numbered=True)


def delivered(connection: Connection, source: str) -> Iterator[tuple[int, str]]:
    """Each item of a source with each format in which it has not been deleted."""
    query = (
        select(items.c.id, natives.c.format)
        .join(natives, (natives.c.item == items.c.id) & natives.c.current)
        .where(items.c.source == source, natives.c.digest != b"")
    )
    return ((item, format) for item, format in connection.execute(streamed(query)))


def in_own_set(connection: Connection, source: str, spec: str) -> list[str]:
    """The keys of the live native records that their source has put into this set."""
    query = (
        select(items.c.key, natives.c.header)
        .join(natives, (natives.c.item == items.c.id) & natives.c.current)
        .where(items.c.source == source, natives.c.digest != b"")
    )
    rows = connection.execute(streamed(query))
    return [key for key, header in rows if spec in orjson.loads(header)[0]]


def outdated(connection: Connection, source: str, recipe: str | None, limit: int) -> list[int]:
    """Items that are stale or, if a recipe is given, were last made by another one."""
    query = select(items.c.id).where(items.c.source == source).limit(limit)
    query = query.order_by(items.c.recipe, items.c.id)
    # Ranges, unlike `!=`, are answered from the index. Digests sort after `_EMPTY`.
    conditions = [items.c.recipe == STALE]
    if recipe is not None:
        conditions += [
            (items.c.recipe > _EMPTY) & (items.c.recipe < recipe),
            items.c.recipe > recipe,
        ]
    for condition in conditions:
        if ids := list(connection.scalars(query.where(condition))):
            return ids
    return []


def last_id(connection: Connection) -> int:
    return connection.scalar(select(func.max(items.c.id))) or 0


def mark(transaction: Transaction, ids: Sequence[int], **columns: str | None) -> None:
    """Change these items, which puts any work on them that is under way out of date."""
    for some in among(items.c.id, ids):
        transaction.connection.execute(_REVISE.where(some).values(columns))


def mark_stale(transaction: Transaction, ids: Sequence[int]) -> None:
    mark(transaction, ids, recipe=STALE)


def mark_source(transaction: Transaction, source: str, recipe: str) -> None:
    update = _REVISE.where(items.c.source == source, items.c.recipe != _EMPTY)
    transaction.connection.execute(update.values(recipe=recipe))


def lost_claims(connection: Connection, ids: Sequence[int]) -> dict[int, dict[str, str]]:
    """By item, the claims that it has lost, each with the key of the item that has won it."""
    lost: dict[int, dict[str, str]] = {}
    losses = select(claims.c.item, claims.c.claim).where(~claims.c.won)
    best = select(claims.c.claim, func.min(claims.c.rank)).group_by(claims.c.claim)
    for chunk in chunks(ids):
        rows = connection.execute(losses.where(claims.c.item.in_(chunk))).all()
        ranks: dict[str, str] = {}
        for contested in chunks(list({claim for _, claim in rows})):
            ranks.update(map(tuple, connection.execute(best.where(claims.c.claim.in_(contested)))))
        for item, claim in rows:
            # A rank is a source's name, a space and a key.
            lost.setdefault(item, {})[claim] = ranks.get(claim, "").partition(" ")[2]
    return lost
