"""What differs between the databases that an archive can be kept in."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Any, Protocol

from sqlalchemy import Connection, Engine, Table, TableClause

from oai2lod import locks
from oai2lod.config.storage import Storage

Rows = Sequence[tuple[Any, ...]]
WAIT_FOR_WRITER = 600


class Claim(Protocol):
    """A lock that is not waited for."""

    def take(self) -> bool:
        """Whether it is ours: still, or as of now."""

    def release(self) -> None: ...


class Backend(ABC):
    # Its connections see the archive as it was at their first query.
    engine: Engine
    # For messages, so without a password.
    name: str

    def __init__(self, storage: Storage) -> None:
        self.storage = storage

    @abstractmethod
    def writer(self) -> AbstractContextManager[Connection]:
        """A transaction, while no other writes."""

    @abstractmethod
    def insert(self, connection: Connection, table: TableClause, rows: Rows) -> None: ...

    @abstractmethod
    def delete(self, connection: Connection, table: Table, keys: Rows) -> None: ...

    @abstractmethod
    def now(self, connection: Connection | None = None) -> float: ...

    @abstractmethod
    def cause(self, error: Exception) -> str | None:
        """What to tell the user; None for an error that is not the database's."""

    @abstractmethod
    def damage(self) -> list[str]:
        """What is wrong with the database's own structure."""

    @abstractmethod
    def shrink(self) -> None:
        """Free the room of what has been removed."""

    def exclusive(
        self, name: str, purpose: str, waiting: locks.Waiting
    ) -> AbstractContextManager[None]:
        return locks.exclusive(self.storage.lock(name), purpose, waiting)

    def is_held(self, name: str) -> bool:
        return locks.is_held(self.storage.lock(name))

    def claim(self, name: str) -> Claim:
        return locks.Claim(self.storage.lock(name))
