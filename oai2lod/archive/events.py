"""Events that cannot be read off an item's versions, and on whose behalf things happen."""

import os
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from sqlalchemy import Connection, select

from oai2lod.archive.database import Transaction
from oai2lod.archive.schema.core import items
from oai2lod.archive.schema.history import events

USER_VARIABLE = "OAI2LOD_USER"
LINKING, DECISION, UPLOAD = "linking", "link decision", "upload"
VALIDATION, INGESTION, PRUNING = "validation", "ingestion", "pruning"
SUCCESS, FAIL = "success", "fail"

_acting: ContextVar[str] = ContextVar("acting", default="")


class Event(NamedTuple):
    id: int
    time: int
    type: str
    outcome: str
    user: str
    source: str
    item: int | None
    run: int | None
    detail: str


def current_user() -> str:
    """The person who asked for what is being done; "" if nobody is known to have."""
    return _acting.get() or os.environ.get(USER_VARIABLE, "").encode(errors="replace").decode()


@contextmanager
def acting(user: str) -> Iterator[None]:
    token = _acting.set(user)
    try:
        yield
    finally:
        _acting.reset(token)


def record(
    transaction: Transaction,
    type: str,
    detail: str,
    *,
    user: str = "",
    source: str = "",
    identifiers: Sequence[str] = (),
    outcome: str = SUCCESS,
) -> None:
    """Add an event. One about items is part of the history of each, under that item's source."""
    query = select(items.c.source, items.c.id).where(items.c.identifier.in_(identifiers))
    about = [tuple(row) for row in transaction.connection.execute(query)] or [(source, None)]
    start = (int(time.time()), type, outcome, user or current_user())
    rows = [(*start, *each, transaction.run, detail) for each in about]
    transaction.insert(events, rows, numbered=True)


def record_each(transaction: Transaction, type: str, details: dict[int, str]) -> None:
    """Add an event to the history of each of many items, and to no list."""
    start = (int(time.time()), type, SUCCESS, current_user(), "")
    rows = [(*start, item, transaction.run, detail) for item, detail in details.items()]
    transaction.insert(events, rows, numbered=True)


def of_item(connection: Connection, item: int) -> list[Event]:
    query = select(events).where(events.c.item == item).order_by(events.c.id)
    return [Event(*row) for row in connection.execute(query)]


def recent(
    connection: Connection,
    sources: Sequence[str] | None = None,
    before: int | None = None,
    limit: int = 50,
    run: int | None = None,
) -> list[Event]:
    """Newest first, of these sources or of all."""
    is_listed = events.c.item.is_(None) | (events.c.source != "")
    query = select(events).where(is_listed).order_by(events.c.id.desc())
    query = query if sources is None else query.where(events.c.source.in_(sources))
    query = query if before is None else query.where(events.c.id < before)
    query = query if run is None else query.where(events.c.run == run)
    return [Event(*row) for row in connection.execute(query.limit(limit))]
