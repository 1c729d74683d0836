"""Deciding which of several items holds a key, the same way in whatever order they arrive."""

from collections.abc import Mapping

from sqlalchemy import func, select

from oai2lod.archive.database import Transaction, chunks
from oai2lod.archive.schema.core import claims


def settle(
    transaction: Transaction, made: Mapping[int, tuple[str, Mapping[str, bool]]]
) -> set[int]:
    """Replace the claims of some items, and give the items that were made on a wrong assumption.

    `made` has each item's rank and, for each of its claims, whether it was taken to have won.
    """
    connection = transaction.connection
    before = [
        (claim, item)
        for chunk in chunks(list(made))
        for claim, item in connection.execute(
            select(claims.c.claim, claims.c.item).where(claims.c.item.in_(chunk))
        )
    ]
    rows = [
        (claim, item, rank, won)
        for item, (rank, assumed) in made.items()
        for claim, won in assumed.items()
    ]
    transaction.delete(claims, before)
    transaction.insert(claims, rows)
    wrong: set[int] = set()
    for contested in chunks(list({row[0] for row in (*before, *rows)})):
        best = (
            select(claims.c.claim, func.min(claims.c.rank).label("rank"))
            .where(claims.c.claim.in_(contested))
            .group_by(claims.c.claim)
            .subquery()
        )
        mistaken = connection.execute(
            select(claims)
            .join(best, best.c.claim == claims.c.claim)
            .where(claims.c.won != (claims.c.rank == best.c.rank))
        ).all()
        transaction.delete(claims, [(row.claim, row.item) for row in mistaken])
        transaction.insert(claims, [(*row[:3], not row.won) for row in mistaken])
        wrong.update(row.item for row in mistaken)
    return wrong
