"""Runs, what sources remember between them, and the records that they set aside."""

import time
from collections.abc import Collection, Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any, NamedTuple

from sqlalchemy import Connection, func, select

from oai2lod.archive.database import AnyRow, Transaction, chunks
from oai2lod.archive.schema.core import items, rejects, runs, sources
from oai2lod.notes import Note, Notes

RUNNING, COMPLETE, FAILED, INTERRUPTED = "running", "complete", "failed", "interrupted"


@dataclass
class Run:
    source: str
    kind: str
    settings: str = ""
    started: float = field(default_factory=time.time)
    finished: float | None = None
    outcome: str = RUNNING
    error: str = ""
    counts: dict[str, int] = field(default_factory=dict)
    notes: Notes = field(default_factory=Notes)
    id: int = 0


class SetAside(NamedTuple):
    key: str
    place: str
    reason: str
    # None where the record was read and stored, and the workflow failed on it.
    raw: bytes | None = None


def _columns(run: Run) -> dict[str, Any]:
    columns = asdict(run)
    del columns["id"]
    return columns | {"notes": columns["notes"]["kinds"]}


def _run(row: AnyRow) -> Run:
    notes = Notes({kind: Note(**note) for kind, note in row.notes.items()})
    return replace(Run(**row._asdict()), notes=notes)


def start(transaction: Transaction, run: Run) -> list[int]:
    """Give the run its id. The caller holds the source's lock, so any other run of it has died."""
    connection = transaction.connection
    died = runs.update().where(runs.c.source == run.source, runs.c.outcome == RUNNING)
    dead = list(connection.scalars(died.values(outcome=INTERRUPTED).returning(runs.c.id)))
    run.id = connection.scalars(runs.insert().values(_columns(run)).returning(runs.c.id)).one()
    if run.source not in names(connection):
        connection.execute(sources.insert().values(name=run.source, state={}))
    return dead


def save(transaction: Transaction, run: Run) -> None:
    transaction.connection.execute(runs.update().where(runs.c.id == run.id).values(_columns(run)))


def latest(
    connection: Connection, source: str, kind: str, limit: int = 1, outcome: str | None = None
) -> list[Run]:
    query = select(runs).where(runs.c.source == source, runs.c.kind == kind)
    query = query.where(runs.c.outcome == outcome) if outcome else query
    return [_run(row) for row in connection.execute(query.order_by(runs.c.id.desc()).limit(limit))]


def names(connection: Connection) -> list[str]:
    """Every source that has had a run and has not been withdrawn."""
    return list(connection.scalars(select(sources.c.name).order_by(sources.c.name)))


def forget(transaction: Transaction, source: str) -> None:
    transaction.connection.execute(sources.delete().where(sources.c.name == source))
    transaction.connection.execute(rejects.delete().where(rejects.c.source == source))


def state(connection: Connection, source: str) -> dict[str, Any]:
    return connection.scalar(select(sources.c.state).where(sources.c.name == source)) or {}


def retry_at(connection: Connection, source: str) -> float:
    return connection.scalar(select(sources.c.retry_at).where(sources.c.name == source)) or 0


def remember(transaction: Transaction, source: str, **columns: Any) -> None:
    """Store a source's `state` or `retry_at`."""
    transaction.connection.execute(sources.update().where(sources.c.name == source).values(columns))


def rejected_keys(connection: Connection, source: str) -> set[tuple[str, str]]:
    """(format, key)"""
    query = select(rejects.c.format, rejects.c.key).where(rejects.c.source == source)
    return {(format, key) for format, key in connection.execute(query)}


def reject(transaction: Transaction, source: str, format: str, new: Sequence[SetAside]) -> None:
    rows = [(source, format, r.key, transaction.run, r.place, r.reason, r.raw or b"") for r in new]
    transaction.insert(rejects, rows, numbered=True)


def unreject(transaction: Transaction, source: str, format: str, keys: Collection[str]) -> None:
    """Forget what earlier runs set aside under these keys."""
    earlier = rejects.delete().where(
        rejects.c.source == source, rejects.c.format == format, rejects.c.run != transaction.run
    )
    for chunk in chunks(list(keys)):
        transaction.connection.execute(earlier.where(rejects.c.key.in_(chunk)))


def set_aside(connection: Connection, source: str) -> Iterator[SetAside]:
    unread = select(*rejects.c[SetAside._fields]).where(rejects.c.source == source)
    yield from map(SetAside._make, connection.execute(unread.order_by(rejects.c.id)))
    failed = select(items.c.key, items.c.problem).where(
        items.c.source == source, items.c.problem.is_not(None)
    )
    for key, problem in connection.execute(failed):
        yield SetAside(key, "", problem)


def kept_back(connection: Connection, source: str) -> tuple[int, int]:
    """How many records of a source are set aside, and how many its filters drop."""
    unread = connection.scalar(select(func.count()).where(rejects.c.source == source)) or 0
    query = select(func.count(items.c.problem), func.count(items.c.dropped))
    failed, dropped = connection.execute(query.where(items.c.source == source)).one()
    return unread + failed, dropped
