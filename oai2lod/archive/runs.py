"""Runs, what sources remember between them, and the records that they set aside."""

import time
from collections.abc import Collection, Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any, NamedTuple

import orjson
from sqlalchemy import Connection, func, select

from oai2lod.archive import documents
from oai2lod.archive.database import AnyRow, Transaction, chunks, streamed
from oai2lod.archive.schema.core import items, rejects, runs, sets, sources
from oai2lod.notes import Note, Notes
from oai2lod.record import SetInfo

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
    user: str = ""
    recipe: str = ""
    undoes: int | None = None
    sets: str = ""
    done: int = 0
    expected: int | None = None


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


def sets_before(connection: Connection, run: Run | None, source: str) -> list[SetInfo]:
    """The source's own sets at the start of a run, or for None as they are."""
    if run is None:
        query = select(*sets.c[SetInfo._fields]).where(sets.c.source == source, sets.c.live)
        rows = connection.execute(query.where(sets.c.spec != source).order_by(sets.c.spec))
        return [SetInfo(*row) for row in rows]
    return [SetInfo(*row) for row in orjson.loads(documents.get(connection, run.sets) or b"[]")]


def start(transaction: Transaction, run: Run) -> list[int]:
    """Give the run its id. The caller holds the source's lock, so any other run of it has died."""
    connection = transaction.connection
    died = runs.update().where(runs.c.source == run.source, runs.c.outcome == RUNNING)
    dead = list(connection.scalars(died.values(outcome=INTERRUPTED).returning(runs.c.id)))
    listed = orjson.dumps(sets_before(connection, None, run.source), default=list)
    run.sets = documents.keep(transaction, listed)
    run.id = transaction.next_id(runs)
    connection.execute(runs.insert().values(id=run.id, **_columns(run)))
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


def get(connection: Connection, number: int) -> Run | None:
    # No database can compare with a number that is too large for its column.
    query = select(runs).where(runs.c.id == (number if 0 < number < 2**31 else 0))
    row = connection.execute(query).first()
    return _run(row) if row else None


def recent(
    connection: Connection,
    sources: Sequence[str] | None = None,
    before: int | None = None,
    limit: int | None = 20,
) -> list[Run]:
    """Newest first, of these sources or of all."""
    query = select(runs).order_by(runs.c.id.desc()).limit(limit)
    query = query if sources is None else query.where(runs.c.source.in_(sources))
    query = query if before is None else query.where(runs.c.id < before)
    return [_run(row) for row in connection.execute(query)]


def following(connection: Connection, run: Run) -> Run | None:
    """The next run of the same source."""
    later = select(func.min(runs.c.id)).where(runs.c.source == run.source, runs.c.id > run.id)
    return get(connection, connection.scalar(later) or 0)


def undone(connection: Connection) -> dict[int, int]:
    """Each run that is taken back, with the rollback that did it and is not itself taken back."""
    query = select(runs.c.undoes, runs.c.id).where(
        runs.c.undoes.is_not(None), runs.c.outcome == COMPLETE
    )
    found: dict[int, int] = {}
    for run, rollback in connection.execute(query.order_by(runs.c.id.desc())):
        if rollback not in found:
            found.setdefault(run, rollback)
    return found


def rolled_back(connection: Connection, source: str) -> int | None:
    """The rollback after which the source is still to be read whole, if there is one."""
    query = select(sources.c.rolled_back).where(sources.c.name == source)
    number: int | None = connection.scalar(query)
    return number


def rests(connection: Connection, source: str) -> bool:
    """Whether its schedule is paused: no harvest has followed a rollback of what it sent."""
    rollback = rolled_back(connection, source)
    return bool(
        rollback and all(run.id < rollback for run in latest(connection, source, "harvest"))
    )


def every_source(connection: Connection) -> list[str]:
    """Withdrawn ones too."""
    return list(connection.scalars(select(runs.c.source).distinct().order_by(runs.c.source)))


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
    """Store a source's `state`, `retry_at` or `rolled_back`."""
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
    with connection.execute(streamed(unread.order_by(rejects.c.id))) as rows:
        yield from map(SetAside._make, rows)
    failed = select(items.c.key, items.c.problem).where(
        items.c.source == source, items.c.problem.is_not(None)
    )
    for key, problem in connection.execute(failed.order_by(items.c.id)):
        yield SetAside(key, "", problem)


def kept_back(connection: Connection, source: str) -> tuple[int, int]:
    """How many records of a source are set aside, and how many its filters drop."""
    unread = connection.scalar(select(func.count()).where(rejects.c.source == source)) or 0
    query = select(func.count(items.c.problem), func.count(items.c.dropped))
    failed, dropped = connection.execute(query.where(items.c.source == source)).one()
    return unread + failed, dropped
