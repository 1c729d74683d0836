"""Sets: those of the sources, and virtual ones."""

from collections.abc import Collection, Iterable, Sequence

from sqlalchemy import Connection, Exists, func, select

from oai2lod import iris
from oai2lod.archive.database import Transaction, chunks
from oai2lod.archive.prepared import KEYS, Prepared
from oai2lod.archive.schema.core import items, sets
from oai2lod.archive.schema.indexes import memberships
from oai2lod.record import SetInfo

_INFO = select(sets.c.spec, sets.c.name, sets.c.description)
_LIVE = _INFO.where(sets.c.live).order_by(sets.c.spec)
_NAMED = Prepared(_LIVE.where(sets.c.spec.in_(KEYS)))


def _stored(connection: Connection, specs: Collection[str]) -> dict[str, SetInfo]:
    return {
        row[0]: SetInfo(*row)
        for chunk in chunks(list(specs))
        for row in _NAMED.rows(connection, chunk)
    }


def _write(transaction: Transaction, infos: Sequence[SetInfo], virtual: bool) -> None:
    transaction.delete(sets, [(info.spec,) for info in infos])
    rows = [
        (spec, "" if virtual else spec.partition(":")[0], name, text, True, transaction.change)
        for spec, name, text in infos
    ]
    transaction.insert(sets, rows)


def declare(transaction: Transaction, infos: Iterable[SetInfo], *, virtual: bool = False) -> None:
    """Add these sets or bring them up to date, and make sure of the sets above them."""
    wanted = {info.spec: info for info in infos}
    stored = _stored(transaction.connection, wanted)
    _write(transaction, [i for i in wanted.values() if i != stored.get(i.spec)], virtual)
    above = {parent for spec in wanted for parent in iris.with_ancestors((spec,))}
    ensure(transaction, above - set(wanted), virtual=virtual)


def ensure(transaction: Transaction, specs: Collection[str], *, virtual: bool = False) -> None:
    """Add the sets that records name but nobody has described."""
    missing = sorted(set(specs) - set(_stored(transaction.connection, specs)))
    _write(transaction, [SetInfo(spec, spec.rpartition(":")[2]) for spec in missing], virtual)


def retire(transaction: Transaction, source: str, keep: Collection[str] = ()) -> None:
    """Take down the sets of a source, or for "" the virtual ones."""
    gone = [spec for spec in specs_of(transaction.connection, source) if spec not in keep]
    for chunk in chunks(gone):
        update = sets.update().where(sets.c.spec.in_(chunk))
        transaction.connection.execute(update.values(live=False, change=transaction.change))


def specs_of(connection: Connection, source: str) -> list[str]:
    return list(connection.scalars(select(sets.c.spec).where(sets.c.source == source, sets.c.live)))


def get(connection: Connection, specs: Sequence[str]) -> list[SetInfo]:
    stored = _stored(connection, specs)
    return [stored[spec] for spec in specs if spec in stored]


def was_retired(connection: Connection, spec: str) -> bool:
    return connection.scalar(select(sets.c.live).where(sets.c.spec == spec)) is False


def page(connection: Connection, after: str, limit: int | None) -> list[SetInfo]:
    rows = connection.execute(_LIVE.where(sets.c.spec > after).limit(limit))
    return [SetInfo(*row) for row in rows]


def children(connection: Connection, spec: str, limit: int | None) -> list[SetInfo]:
    """The sets directly below one, or for "" those at the top."""
    # ";" is the character after ":".
    query = _LIVE.where(sets.c.spec > f"{spec}:", sets.c.spec < f"{spec};") if spec else _LIVE
    rest = func.substr(sets.c.spec, len(spec) + 2)
    rows = connection.execute(query.where(~rest.contains(":")).limit(limit))
    return [SetInfo(*row) for row in rows]


def count(connection: Connection) -> int:
    return connection.scalar(select(func.count()).where(sets.c.live)) or 0


def is_member(spec: str) -> Exists:
    """A condition for a query on `items`."""
    return select(1).where(memberships.c.spec == spec, memberships.c.item == items.c.id).exists()


def size(connection: Connection, spec: str) -> int:
    return connection.scalar(select(func.count()).where(memberships.c.spec == spec)) or 0


def changed(connection: Connection, after: int, until: int) -> list[tuple[SetInfo, bool]]:
    """Each set that changed in this stretch, and whether it is live."""
    query = _INFO.add_columns(sets.c.live).where(sets.c.change > after, sets.c.change <= until)
    return [(SetInfo(*row[:3]), row.live) for row in connection.execute(query)]
