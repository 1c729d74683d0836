"""The live records of a stretch of changes, change by change."""

from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import Connection, case, func, select

from oai2lod.archive.database import chunks
from oai2lod.archive.schema.core import records


class Tally(NamedTuple):
    """Of the live records whose last change is the same one."""

    items: int
    sum_of_ids: int
    linked: int = 0


def tallies(connection: Connection, after: int, until: int) -> dict[int, Tally]:
    live = case((records.c.live, records.c.item))
    query = (
        select(records.c.change, func.count(live), func.sum(live), func.count(records.c.links))
        .where(records.c.change > after, records.c.change <= until)
        .group_by(records.c.change)
    )
    rows = connection.execute(query)
    return {change: Tally(n, int(ids), linked) for change, n, ids, linked in rows if n}


def items_of(connection: Connection, changes: Sequence[int]) -> list[int]:
    """Those whose last change is one of these."""
    query = select(records.c.item).order_by(records.c.change, records.c.item)
    return [
        item
        for chunk in chunks(changes)
        for item in connection.scalars(query.where(records.c.change.in_(chunk)))
    ]
