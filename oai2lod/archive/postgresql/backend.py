"""PostgreSQL's transactions, made to behave as SQLite's: one writer, and readers of a moment."""

from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import Connection, Table, TableClause, create_engine, inspect

from oai2lod.archive import schema
from oai2lod.archive.backend import Backend, Claim, Rows
from oai2lod.archive.postgresql import connecting, writing
from oai2lod.archive.postgresql.locks import HOLDER, Lock, number_of
from oai2lod.config.storage import Storage
from oai2lod.errors import Oai2lodError
from oai2lod.locks import Waiting

_SOUND_INDEXES = """
    SELECT relname FROM pg_index JOIN pg_class ON oid = indexrelid
    WHERE indisvalid AND pg_table_is_visible(oid)
"""


class Postgresql(Backend):
    def __init__(self, storage: Storage) -> None:
        super().__init__(storage)
        self._given = connecting.parameters(storage.database or "")
        self.name = connecting.named(self._given)
        self.engine = create_engine(
            "postgresql+psycopg://",
            creator=self._connect,
            isolation_level="REPEATABLE READ",
            pool_size=16,
            pool_use_lifo=True,
            max_overflow=-1,
            # After a restart of the server, every idle connection is dead.
            pool_pre_ping=True,
            use_native_hstore=False,
        )
        self._aside = self.engine.execution_options(isolation_level="AUTOCOMMIT")
        # A repeatable read would see the moment before its wait for the last writer.
        self._writers = self.engine.execution_options(isolation_level="READ COMMITTED")
        self._writing = writing.Writing(self._aside)
        # The dialect is all that a column's type is told of its database.
        vars(self.engine.dialect)["whole_key"] = self._writing.whole_key
        self._held: set[Lock] = set()

    def _connect(self) -> connecting.Raw:
        connection = connecting.connect(self._given)
        connection.autocommit = False
        return connection

    @contextmanager
    def writer(self) -> Iterator[Connection]:
        with self._writers.begin() as connection:
            connection.exec_driver_sql("SELECT pg_advisory_xact_lock(%s)", (number_of("writer"),))
            self._writing.uncommitted.clear()
            for lock in list(self._held):
                holder = connection.exec_driver_sql(HOLDER, (lock.number,)).scalar()
                # Another thread may have let go of its lock meanwhile.
                if holder != lock.pid and lock in self._held:
                    raise Oai2lodError(
                        f"the {lock.purpose} lost its lock when a connection to {self.name}"
                        " broke, and has stopped; what it had committed is kept"
                    )
            yield connection

    def insert(self, connection: Connection, table: TableClause, rows: Rows) -> None:
        self._writing.insert(connection, table, rows)

    def delete(self, connection: Connection, table: Table, keys: Rows) -> None:
        writing.delete(connection, table, keys)

    def now(self, connection: Connection | None = None) -> float:
        if connection is None:
            with self._aside.connect() as own:
                return self.now(own)
        query = "SELECT date_part('epoch', clock_timestamp())"
        return float(connection.exec_driver_sql(query).scalar_one())

    def cause(self, error: Exception) -> str | None:
        return connecting.cause(error)

    def damage(self) -> list[str]:
        with self.engine.connect() as connection:
            found = {*inspect(connection).get_table_names()}
            found.update(connection.exec_driver_sql(_SOUND_INDEXES).scalars())
        tables = schema.metadata.tables
        due = [*tables, *(index.name for table in tables.values() for index in table.indexes)]
        return [f"{name} is missing or invalid" for name in due if name not in found]

    def shrink(self) -> None:
        with self._aside.connect() as connection:
            connection.exec_driver_sql("VACUUM natives, versions")

    @contextmanager
    def exclusive(self, name: str, purpose: str, waiting: Waiting) -> Iterator[None]:
        lock = Lock(self._given, name, purpose)
        # The file tells this node's server that the job is one of its own.
        with super().exclusive(name, purpose, waiting):
            try:
                lock.wait(waiting)
                self._held.add(lock)
                # One who lost the lock in the middle of a transaction has to end that first.
                with self.writer():
                    pass
                yield
            finally:
                self._held.discard(lock)
                lock.release()

    def is_held(self, name: str) -> bool:
        with self._aside.connect() as connection:
            return connection.exec_driver_sql(HOLDER, (number_of(name),)).first() is not None

    def claim(self, name: str) -> Claim:
        return Lock(self._given, name, name)
