"""The archive as an SQLite file in the data folder."""

import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import chain
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, QueuePool, Table, TableClause, create_engine, event, exc

from oai2lod.archive import files
from oai2lod.archive.backend import WAIT_FOR_WRITER, Backend, Rows
from oai2lod.config.storage import Storage

_ROWS_AT_ONCE = 500


class Sqlite(Backend):
    def __init__(self, storage: Storage) -> None:
        super().__init__(storage)
        self.name = str(storage.file)
        self.engine = create_engine(
            "sqlite://",
            creator=self._connect,
            poolclass=QueuePool,
            pool_size=8,
            pool_use_lifo=True,
            max_overflow=-1,
        )
        event.listen(self.engine, "begin", _begin)

    @contextmanager
    def writer(self) -> Iterator[Connection]:
        with self.engine.connect().execution_options(writes=True) as connection, connection.begin():
            yield connection

    def insert(self, connection: Connection, table: TableClause, rows: Rows) -> None:
        """Many go into one statement.

        SQLAlchemy's handling of each, and the wait for Python's lock after each, would take longer
        than the writing.
        """
        names = [f'"{column.name}"' for column in table.columns]
        start, row = f"INSERT INTO {table.name} ({', '.join(names)})", ", ".join("?" * len(names))
        for first in range(0, len(rows), _ROWS_AT_ONCE):
            some = rows[first : first + _ROWS_AT_ONCE]
            statement = f"{start} VALUES {', '.join([f'({row})'] * len(some))}"
            connection.exec_driver_sql(statement, tuple(chain.from_iterable(some)))

    def delete(self, connection: Connection, table: Table, keys: Rows) -> None:
        match = " AND ".join(f'"{column.name}" = ?' for column in table.primary_key)
        connection.exec_driver_sql(f"DELETE FROM {table.name} WHERE {match}", list(keys))

    def now(self, connection: Connection | None = None) -> float:
        return time.time()

    def cause(self, error: Exception) -> str | None:
        found = error.orig if isinstance(error, exc.DBAPIError) else error
        if isinstance(found, sqlite3.OperationalError) and (place := self._forbidden()):
            return f"this user may not read and write {place}; change its owner or permissions"
        is_ours = isinstance(found, sqlite3.IntegrityError | sqlite3.ProgrammingError)
        return str(found) if isinstance(found, sqlite3.DatabaseError) and not is_ours else None

    def _forbidden(self) -> Path | None:
        """SQLite tells neither which file it is denied nor why. Even a reader writes beside it."""
        file = self.storage.file
        for place in (file.parent, file, Path(f"{file}-wal"), Path(f"{file}-shm")):
            if os.access(place, os.F_OK) and not os.access(place, os.R_OK | os.W_OK):
                return place
        return None

    def damage(self) -> list[str]:
        return files.damage(self.storage.file)

    def shrink(self) -> None:
        files.shrink(self.storage.file)

    def _connect(self) -> sqlite3.Connection:
        connection = sqlite3.connect(
            self.name, timeout=WAIT_FOR_WRITER, isolation_level=None, check_same_thread=False
        )
        try:
            # A record of a little over 2 kB would have a page of the usual size to itself.
            connection.execute("PRAGMA page_size = 8192")
            _use_write_ahead_log(connection)
            connection.execute("PRAGMA synchronous = NORMAL")
            connection.execute("PRAGMA wal_autocheckpoint = 8000")
            connection.execute("PRAGMA journal_size_limit = 67108864")
        except sqlite3.Error:
            connection.close()
            raise
        return connection


def limit_caches(size: int) -> None:
    """For all of this process's connections together. The system's own cache is nearly as quick."""
    with closing(sqlite3.connect(":memory:")) as connection:
        connection.execute(f"PRAGMA soft_heap_limit = {size}")


def _use_write_ahead_log(connection: sqlite3.Connection) -> None:
    # SQLite does not wait here for another process that is creating the same file.
    for attempts_left in range(100, -1, -1):
        try:
            connection.execute("PRAGMA journal_mode = WAL")
        except sqlite3.OperationalError as error:
            if not attempts_left or error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise
            time.sleep(0.05)
        else:
            return


def _begin(connection: Connection) -> None:
    if connection.get_execution_options().get("writes"):
        connection.exec_driver_sql("PRAGMA cache_size = -32000")
        connection.exec_driver_sql("BEGIN IMMEDIATE")
    else:
        # Through SQLAlchemy this would take longer than a look-up.
        driver: Any = connection.connection.dbapi_connection
        driver.execute("BEGIN")
