"""The queue between the console and the processes that work for it."""

from collections.abc import Collection
from typing import Any, NamedTuple

from sqlalchemy import Connection, select

from oai2lod.archive.database import Transaction
from oai2lod.archive.runs import RUNNING
from oai2lod.archive.schema.users import actions

# Beside the outcomes of a run.
WAITING = "waiting"
UNFINISHED = (WAITING, RUNNING)


class Action(NamedTuple):
    """A row of `schema.actions`."""

    id: int
    owner: str
    kind: str
    source: str
    arguments: dict[str, Any]
    asked: float
    keeper: str
    state: str = WAITING
    error: str = ""
    run: int | None = None
    report: dict[str, Any] | None = None


def add(transaction: Transaction, action: Action) -> Action:
    action = action._replace(id=transaction.next_id(actions))
    transaction.connection.execute(actions.insert().values(action._asdict()))
    return action


def get(connection: Connection, number: int) -> Action | None:
    row = connection.execute(select(actions).where(actions.c.id == number)).first()
    return Action(*row) if row else None


def unfinished(connection: Connection) -> list[Action]:
    query = select(actions).where(actions.c.state.in_(UNFINISHED)).order_by(actions.c.id)
    return [Action(*row) for row in connection.execute(query)]


def asked_by(connection: Connection, owner: str, since: float) -> list[Action]:
    query = select(actions).where(actions.c.owner == owner, actions.c.asked >= since)
    return [Action(*row) for row in connection.execute(query.order_by(actions.c.id))]


def update(transaction: Transaction, numbers: Collection[int], **columns: Any) -> None:
    """Change those of these actions that have not ended."""
    under_way = actions.update().where(actions.c.id.in_(numbers), actions.c.state.in_(UNFINISHED))
    transaction.connection.execute(under_way.values(columns))
