"""Items in the formats of /oai: writing them when they change, and listing them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, closing
from typing import Any, NamedTuple

from sqlalchemy import BigInteger, Connection, bindparam, func, null, select, tuple_

from oai2lod import iris
from oai2lod.archive.database import AnyRow, AnySelect, Transaction, chunks, streamed
from oai2lod.archive.entry import Entry, Output
from oai2lod.archive.prepared import Prepared
from oai2lod.archive.schema.core import changes, formats, items, listings, outputs
from oai2lod.archive.sets import is_member

ALWAYS = "oai_dc"
_GONE = Output(None)


class Listed(NamedTuple):
    change: int
    item: int
    identifier: str
    time: int
    sets: str
    deleted: bool
    body: bytes | None


class Selection(NamedTuple):
    format: str
    spec: str = ""
    # Datestamps, in seconds since the epoch, both included.
    since: int | None = None
    until: int | None = None


class Described(NamedTuple):
    prefix: str
    namespace: str
    schema: str


def places(item: int, format: str, change: int | None, sets: str) -> list[tuple[Any, ...]]:
    """An output's rows in `listings`."""
    specs = ("", *iris.with_ancestors(tuple(sets.split()))) if change else ()
    return [(format, spec, change, item) for spec in specs]


class Update:
    """What brings each item's outputs in line with its entry."""

    def __init__(
        self,
        transaction: Transaction,
        entries: Mapping[int, Entry | None],
        born_deleted: Mapping[int, tuple[str, ...]],
    ) -> None:
        self._transaction = transaction
        # The items whose datestamp moves.
        self.moved: set[int] = set()
        self._rows: list[tuple[Any, ...]] = []
        self._replaced: list[tuple[int, str]] = []
        self._listed: list[tuple[Any, ...]] = []
        self._unlisted: list[tuple[Any, ...]] = []
        before: dict[int, dict[str, AnyRow]] = {}
        query = select(*outputs.c["item", "format", "change", "sets", "digest", "reason"])
        for chunk in chunks(list(entries)):
            for row in transaction.connection.execute(query.where(outputs.c.item.in_(chunk))):
                before.setdefault(row.item, {})[row.format] = row
        for item, entry in entries.items():
            had = before.get(item, {})
            self._plan(item, entry, had, () if had else born_deleted.get(item, ()))

    def _plan(
        self, item: int, entry: Entry | None, had: dict[str, AnyRow], born_deleted: tuple[str, ...]
    ) -> None:
        wanted = dict.fromkeys(had, _GONE) | (entry.outputs if entry else {})
        if born_deleted:
            wanted[ALWAYS] = _GONE
        for format, new in wanted.items():
            old = had.get(format)
            change, sets = (old.change, old.sets) if old else (None, "")
            if entry and new.body:
                sets = " ".join(entry.sets)
                moves = not old or (old.digest, old.sets) != (new.digest, sets)
            elif born_deleted:
                sets, moves = " ".join(born_deleted), True
            else:
                # A tombstone keeps the sets that the record had.
                moves = bool(old and old.digest)
            if moves:
                change = self._transaction.change
                self.moved.add(item)
                self._listed += places(item, format, change, sets)
                self._unlisted += places(item, format, old.change, old.sets) if old else []
            if moves or new.reason != (old.reason if old else None):
                self._rows.append((item, format, change, sets, new.digest, new.reason, new.body))
                self._replaced += [(item, format)] if old else []

    def touched(self) -> set[int]:
        """Those too of which only the reason for not being offered changes."""
        return {row[0] for row in self._rows}

    def write(self) -> None:
        self._transaction.delete(outputs, self._replaced)
        self._transaction.delete(listings, self._unlisted)
        self._transaction.insert(outputs, self._rows)
        self._transaction.insert(listings, self._listed)


def bury(transaction: Transaction, tombstones: Sequence[tuple[int, str, str]]) -> None:
    """Add tombstones that another archive made: (item, format, the specs in its header)."""
    for item, format, sets in tombstones:
        # The format may have a row that says why it is not offered.
        own = outputs.update().where(outputs.c.item == item, outputs.c.format == format)
        if not transaction.connection.execute(
            own.values(change=transaction.change, sets=sets)
        ).rowcount:
            transaction.insert(
                outputs, [(item, format, transaction.change, sets, None, None, None)]
            )
        transaction.insert(listings, places(item, format, transaction.change, sets))


def _listed(bodies: bool) -> AnySelect:
    return select(
        outputs.c.change,
        outputs.c.item,
        items.c.identifier,
        changes.c.time,
        outputs.c.sets,
        outputs.c.digest.is_(None),
        outputs.c.body if bodies else null(),
    )


def _in_format(format: str) -> AnySelect:
    joined = items.join(outputs, outputs.c.item == items.c.id).join(
        changes, changes.c.id == outputs.c.change
    )
    return _listed(True).select_from(joined).where(outputs.c.format == format)


def one(connection: Connection, identifier: str, format: str) -> Listed | None:
    row = connection.execute(_in_format(format).where(items.c.identifier == identifier)).first()
    return Listed(*row) if row else None


def every(connection: Connection, format: str, spec: str) -> Iterator[Listed]:
    """All that is on offer, without tombstones, by identifier."""
    query = _in_format(format).where(outputs.c.digest.is_not(None)).order_by(items.c.identifier)
    with connection.execute(streamed(query.where(is_member(spec)) if spec else query)) as rows:
        yield from map(Listed._make, rows)


_FIRST_SINCE = Prepared(
    select(changes.c.id)
    .where(changes.c.time >= bindparam("time", type_=BigInteger))
    .order_by(changes.c.time, changes.c.id)
    .limit(1)
)
_SELECTED = (
    listings.c.format == bindparam("format"),
    listings.c.spec == bindparam("spec"),
    tuple_(listings.c.change, listings.c.item)
    > tuple_(bindparam("change", type_=BigInteger), bindparam("item", type_=BigInteger)),
    listings.c.change < bindparam("end", type_=BigInteger),
)
_COUNT = Prepared(select(func.count()).select_from(listings).where(*_SELECTED))
_ITS_OUTPUT = (outputs.c.item == listings.c.item) & (outputs.c.format == listings.c.format)
# By whether they have the bodies.
_PAGES = {
    bodies: Prepared(
        _listed(bodies)
        .select_from(listings)
        .join(outputs, _ITS_OUTPUT)
        .join(items, items.c.id == listings.c.item)
        .join(changes, changes.c.id == listings.c.change)
        .where(*_SELECTED)
        .order_by(listings.c.change, listings.c.item)
        .limit(bindparam("limit"))
    )
    for bodies in (False, True)
}


def _bounds(connection: Connection, selection: Selection, after: tuple[int, int]) -> dict[str, Any]:
    """Times never fall as changes go on, so a range of times is a range of changes."""
    format, spec, since, until = selection
    end = never = 2**62
    if since is not None:
        after = max(after, (_FIRST_SINCE.value(connection, time=since) or never, 0))
    if until is not None:
        end = _FIRST_SINCE.value(connection, time=until + 1) or never
    return {"format": format, "spec": spec, "change": after[0], "item": after[1], "end": end}


def page(
    connection: Connection, selection: Selection, after: tuple[int, int], limit: int, bodies: bool
) -> AbstractContextManager[Iterable[tuple[int, int, str, int, str, bool, bytes | None]]]:
    """Rows like Listed, by (change, item): what changes during a harvest comes again at its end."""
    bounds = _bounds(connection, selection, after)
    return closing(_PAGES[bodies].cursor(connection, limit=limit, **bounds))


def count(connection: Connection, selection: Selection, after: tuple[int, int] = (0, 0)) -> int:
    return int(_COUNT.value(connection, **_bounds(connection, selection, after)))


def all_begin_with(connection: Connection, prefix: str) -> bool:
    """Whether every identifier does. The first and the last in their index tell."""
    names = items.c.identifier
    ends = (connection.scalar(select(names).order_by(o).limit(1)) for o in (names, names.desc()))
    return all(name is None or name.startswith(prefix) for name in ends)


def earliest(connection: Connection) -> int:
    return connection.scalar(select(func.min(changes.c.time))) or 0


_OFFERED = Prepared(
    select(outputs.c.format, outputs.c.reason)
    .join(items, items.c.id == outputs.c.item)
    .where(items.c.identifier == bindparam("identifier"))
    .where(outputs.c.change.is_not(None) | outputs.c.reason.is_not(None))
)


def offered(connection: Connection, identifier: str) -> dict[str, str | None]:
    """For each format that the item has been tried in: None if it is there, or else why not."""
    return {row[0]: row[1] for row in _OFFERED.rows(connection, identifier=identifier)}


def rules_in(reason: str) -> list[str]:
    """A reason has a sentence for each rule that a record breaks."""
    return reason.split(". ")


def refusals(connection: Connection, source: str) -> list[tuple[str, str, int, str]]:
    """(format, rule, how many items break it, one of them) for what is not offered."""
    query = (
        select(outputs.c.format, outputs.c.reason, func.count(), func.min(items.c.identifier))
        .join(items, items.c.id == outputs.c.item)
        .where(items.c.source == source, outputs.c.reason.is_not(None))
        .group_by(outputs.c.format, outputs.c.reason)
        .order_by(outputs.c.format, outputs.c.reason)
    )
    found: dict[tuple[str, str], tuple[int, str]] = {}
    for format, reason, total, one in connection.execute(query):
        for rule in rules_in(reason):
            before, example = found.get((format, rule), (0, one))
            found[format, rule] = before + total, example
    return sorted(((*key, *each) for key, each in found.items()), key=lambda r: (r[0], -r[2]))


_FORMATS = Prepared(
    select(*formats.c["source", *Described._fields]).order_by(formats.c.source, formats.c.prefix)
)


def described(connection: Connection, source: str | None = None) -> dict[str, Described]:
    """The formats on offer: all, one source's native ones, or for "" the configured ones."""
    found: dict[str, Described] = {}
    for owner, prefix, namespace, schema in _FORMATS.rows(connection):
        if prefix not in found and source in (None, owner):
            found[prefix] = Described(prefix, namespace, schema)
    return found


def describe(transaction: Transaction, source: str, offer: Sequence[Described]) -> None:
    if described(transaction.connection, source) != {each.prefix: each for each in offer}:
        transaction.connection.execute(formats.delete().where(formats.c.source == source))
        transaction.insert(formats, [(prefix, source, *rest) for prefix, *rest in offer])
