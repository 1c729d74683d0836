"""Opening the archive, and its transactions."""

import logging
import secrets
import sqlite3
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from itertools import chain
from pathlib import Path
from typing import Any, TypeVar

import sqlalchemy
from sqlalchemy import (
    QueuePool,
    Row,
    Select,
    Table,
    TableClause,
    create_engine,
    event,
    exc,
    func,
    inspect,
    select,
)

from oai2lod import locks
from oai2lod.archive import schema
from oai2lod.archive.schema.core import changes
from oai2lod.config.storage import Storage
from oai2lod.errors import Oai2lodError

T = TypeVar("T")
Connection = sqlalchemy.Connection
AnyRow = Row[*tuple[Any, ...]]
AnySelect = Select[*tuple[Any, ...]]

_FILE = "archive.sqlite"
MIGRATIONS = Path(__file__).parent / "migrations"
# Below SQLite's limit on the parameters of one statement.
_MOST_PARAMETERS = 10_000
_ROWS_AT_ONCE = 500
_WAIT_FOR_WRITER = 600

# A reader that an error cut short closes its cursor after the archive, which harms nothing, but
# SQLAlchemy would print a traceback for it.
logging.getLogger("sqlalchemy.pool").addHandler(logging.NullHandler())


class Transaction:
    """One atomic write."""

    def __init__(self, connection: Connection, run: int | None) -> None:
        self.connection = connection
        self.run = run
        self.change_id: int | None = None

    @property
    def change(self) -> int:
        """This transaction's number in the change sequence. Asking for it makes it a change."""
        if self.change_id is None:
            self.change_id = position(self.connection) + 1
        return self.change_id

    def insert(
        self, table: TableClause, rows: Sequence[tuple[Any, ...]], *, numbered: bool = False
    ) -> None:
        """Rows of plain values in the table's order, without `id` if the table numbers them.

        Many go into one statement: SQLAlchemy's handling of each, and the wait for Python's lock
        after each, would take longer than the writing.
        """
        names = [f'"{column.name}"' for column in table.columns][numbered:]
        start, row = f"INSERT INTO {table.name} ({', '.join(names)})", ", ".join("?" * len(names))
        for first in range(0, len(rows), _ROWS_AT_ONCE):
            some = rows[first : first + _ROWS_AT_ONCE]
            statement = f"{start} VALUES {', '.join([f'({row})'] * len(some))}"
            self.connection.exec_driver_sql(statement, tuple(chain.from_iterable(some)))

    def delete(self, table: Table, keys: Sequence[tuple[Any, ...]]) -> None:
        """Rows by their whole primary key."""
        if keys:
            match = " AND ".join(f'"{column.name}" = ?' for column in table.primary_key)
            self.connection.exec_driver_sql(f"DELETE FROM {table.name} WHERE {match}", list(keys))


def chunks(values: Sequence[T]) -> Iterator[Sequence[T]]:
    """Pieces that fit into one `IN (…)`."""
    for start in range(0, len(values), _MOST_PARAMETERS):
        yield values[start : start + _MOST_PARAMETERS]


def position(connection: Connection) -> int:
    """The number of the last change; 0 if there is none."""
    return connection.scalar(select(func.max(changes.c.id))) or 0


def change_token(connection: Connection, change: int) -> str:
    return connection.scalar(select(changes.c.token).where(changes.c.id == change)) or ""


class Archive:
    def __init__(self, storage: Storage) -> None:
        self.storage, folder = storage, storage.folder
        self.path = folder / _FILE
        self._engine = create_engine(
            "sqlite://",
            creator=self._connect,
            poolclass=QueuePool,
            pool_size=8,
            pool_use_lifo=True,
            max_overflow=-1,
        )
        event.listen(self._engine, "begin", _begin)
        with self._explained():
            folder.mkdir(parents=True, exist_ok=True)
        try:
            self._bring_up_to_date()
        except BaseException:
            self.close()
            raise

    @staticmethod
    def exists(storage: Storage) -> bool:
        return (storage.folder / _FILE).exists()

    def exclusive(
        self, name: str, purpose: str, waiting: Callable[[str], None]
    ) -> AbstractContextManager[None]:
        """A lock among all who use the archive. If another has it, tell `waiting` who, and wait."""
        return locks.exclusive(self.storage.folder / "locks" / f"{name}.lock", purpose, waiting)

    def close(self) -> None:
        self._engine.dispose()

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """A view that stays the same, whatever is written meanwhile."""
        with self._explained(), self._engine.connect() as connection:
            yield connection

    @contextmanager
    def writing(self, run: int | None = None) -> Iterator[Transaction]:
        with self._explained():
            with self._writer() as connection:
                transaction = Transaction(connection, run)
                yield transaction
                if transaction.change_id is None:
                    return
                latest = connection.scalar(select(func.max(changes.c.time))) or 0
                stamp = max(int(time.time()), latest)
                row = (transaction.change_id, run, stamp, secrets.token_hex(8))
                transaction.insert(changes, [row])
            self._settle(transaction.change_id, stamp)

    def restamp(self, run: int) -> None:
        """Redate the last change if its run was killed, perhaps before the date had settled."""
        with self.reading() as connection:
            last = position(connection)
            is_its = connection.scalar(select(changes.c.run).where(changes.c.id == last)) == run
        if is_its:
            with self._explained():
                self._settle(last, 0)

    def _settle(self, change: int, stamp: int) -> None:
        """Keep a datestamp from being older than the moment at which its change became visible.

        A harvester that asked in between would next ask `from` a later second, and miss the change.
        """
        while (now := int(time.time())) > stamp:
            with self._writer() as connection:
                stamp = now = max(now, int(time.time()))
                late = (changes.c.id >= change) & (changes.c.time < now)
                connection.execute(changes.update().where(late).values(time=now))

    @contextmanager
    def _writer(self) -> Iterator[Connection]:
        with (
            self._engine.connect().execution_options(writes=True) as connection,
            connection.begin(),
        ):
            yield connection

    def _connect(self) -> sqlite3.Connection:
        connection = sqlite3.connect(
            self.path, timeout=_WAIT_FOR_WRITER, isolation_level=None, check_same_thread=False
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

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (exc.IntegrityError, exc.ProgrammingError):
            raise
        except (exc.DatabaseError, FileExistsError, NotADirectoryError, PermissionError) as error:
            cause = getattr(error, "orig", None) or getattr(error, "strerror", error)
            raise Oai2lodError(f"cannot use the archive {self.path}: {cause}") from error

    def _bring_up_to_date(self) -> None:
        with self.reading() as connection:
            if _format(connection) == schema.FORMAT:
                return
        with self.writing() as transaction:
            connection = transaction.connection
            found = _format(connection)
            if found is None:
                _create(connection)
            elif int(found) > int(schema.FORMAT):
                raise Oai2lodError(
                    f"{self.path} has format {found}, from a newer release of oai2lod than this"
                    f" one, which reads up to format {schema.FORMAT}; upgrade oai2lod"
                )
            else:
                migrate(connection)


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
        connection.exec_driver_sql("BEGIN")


def _format(connection: Connection) -> str | None:
    if not inspect(connection).has_table("alembic_version"):
        return None
    return connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()


def _create(connection: Connection) -> None:
    """What the migrations would give, without the time that it takes to load Alembic."""
    schema.metadata.create_all(connection)
    connection.exec_driver_sql("CREATE TABLE alembic_version (version_num VARCHAR(32) PRIMARY KEY)")
    connection.exec_driver_sql("INSERT INTO alembic_version VALUES (?)", (schema.FORMAT,))


def migrate(connection: Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    command.upgrade(config, "head")
