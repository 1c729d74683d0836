"""Opening the archive, and its transactions."""

import logging
import secrets
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager
from pathlib import Path
from typing import Any, TypeVar

import sqlalchemy
from sqlalchemy import (
    JSON,
    ColumnElement,
    Executable,
    Row,
    Select,
    Table,
    TableClause,
    func,
    inspect,
    select,
)

from oai2lod.archive import schema
from oai2lod.archive.backend import Backend, Claim, Rows
from oai2lod.archive.prepared import Kept, Prepared
from oai2lod.archive.schema.core import changes
from oai2lod.archive.sqlite import Sqlite
from oai2lod.config.storage import Storage
from oai2lod.errors import ConfigError, Oai2lodError
from oai2lod.locks import Waiting, quietly

Query = TypeVar("Query", bound=Executable)
T = TypeVar("T")
Connection = sqlalchemy.Connection
AnyRow = Row[*tuple[Any, ...]]
AnySelect = Select[*tuple[Any, ...]]

MIGRATIONS = Path(__file__).parent / "migrations"
# Below either database's limit on the parameters of one statement.
_MOST_PARAMETERS = 10_000
_LAST_CHANGE = Prepared(select(*changes.c["id", "token"]).order_by(changes.c.id.desc()).limit(1))
_TOKEN = Prepared(select(changes.c.token).where(changes.c.id == sqlalchemy.bindparam("change")))

# A reader that an error cut short closes its cursor after the archive, which harms nothing, but
# SQLAlchemy would print a traceback for it.
logging.getLogger("sqlalchemy.pool").addHandler(logging.NullHandler())


class Transaction:
    """One atomic write."""

    def __init__(self, backend: Backend, connection: Connection, run: int | None) -> None:
        self._backend, self.connection = backend, connection
        self.run = run
        self.change_id: int | None = None

    @property
    def change(self) -> int:
        """This transaction's number in the change sequence. Asking for it makes it a change."""
        if self.change_id is None:
            self.change_id = position(self.connection) + 1
        return self.change_id

    def insert(self, table: TableClause, rows: Rows, *, numbered: bool = False) -> None:
        """Rows of plain values in the table's order, without `id` if they are to be numbered."""
        if not rows:
            return
        if numbered:
            rows = [(number, *row) for number, row in enumerate(rows, self.next_id(table))]
        if any(isinstance(column.type, JSON) for column in table.columns):
            named = [dict(zip(table.columns.keys(), row, strict=True)) for row in rows]
            self.connection.execute(table.insert(), named)
        else:
            self._backend.insert(self.connection, table, rows)

    def delete(self, table: Table, keys: Rows) -> None:
        """Rows by their whole primary key."""
        if keys:
            self._backend.delete(self.connection, table, keys)

    def next_id(self, table: TableClause) -> int:
        """With one writer at a time no sequence is needed, which would leave gaps."""
        return int(self.connection.scalar(select(func.max(table.c.id))) or 0) + 1


def streamed(query: Query) -> Query:
    """For a result that may not fit into memory, which PostgreSQL would send all at once."""
    return query.execution_options(stream_results=True)


def chunks(values: Sequence[T]) -> Iterator[Sequence[T]]:
    """Pieces that fit into one `IN (…)`."""
    for start in range(0, len(values), _MOST_PARAMETERS):
        yield values[start : start + _MOST_PARAMETERS]


def among(column: ColumnElement[int], ids: Sequence[int]) -> Iterator[ColumnElement[bool]]:
    """Conditions that select these ids between them. A batch's are mostly one run of numbers."""
    if ids and list(ids) == list(range(ids[0], ids[0] + len(ids))):
        yield column.between(ids[0], ids[-1])
    else:
        yield from map(column.in_, chunks(ids))


def position(connection: Connection) -> int:
    """The number of the last change; 0 if there is none."""
    return _LAST_CHANGE.value(connection) or 0


def last_change(connection: Connection) -> tuple[int, str]:
    """Its number and token."""
    number, token = next(iter(_LAST_CHANGE.rows(connection)), (0, ""))
    return number, token


def change_token(connection: Connection, change: int) -> str:
    return _TOKEN.value(connection, change=change) or ""


class Archive:
    def __init__(self, storage: Storage, fill: Callable[[Transaction], None] | None = None) -> None:
        """With `fill` it has to be new, and is left empty again if that fails."""
        self.storage, self._backend = storage, _backend(storage)
        # For messages, so without a password.
        self.name = self._backend.name
        self._kept = Kept(self._backend.engine)
        try:
            with self._explained():
                storage.folder.mkdir(parents=True, exist_ok=True)
            self._bring_up_to_date(fill)
        except BaseException:
            self.close()
            raise

    @staticmethod
    def exists(storage: Storage) -> bool:
        if not storage.database:
            return storage.file.exists()
        backend = _backend(storage)
        try:
            with _explained(backend), backend.engine.connect() as connection:
                if _format(connection) is None:
                    _check_nothing_is_left_behind(backend)
                    return False
                return True
        finally:
            backend.engine.dispose()

    @property
    def is_shared(self) -> bool:
        """Whether nodes with other data folders may use it too."""
        return bool(self.storage.database)

    @contextmanager
    def exclusive(self, name: str, purpose: str, waiting: Waiting = quietly) -> Iterator[None]:
        """A lock among all who use the archive. If another has it, tell `waiting` who, and wait.

        If it is lost with a connection, `writing` fails until the block is left.
        """
        with ExitStack() as stack:
            with self._explained():
                stack.enter_context(self._backend.exclusive(name, purpose, waiting))
            yield

    def is_held(self, name: str) -> bool:
        with self._explained():
            return self._backend.is_held(name)

    def claim(self, name: str) -> Claim:
        return self._backend.claim(name)

    def now(self) -> float:
        """By the clock that dates the changes. Those of several nodes would differ."""
        with self._explained():
            return self._backend.now()

    def damage(self) -> list[str]:
        with self._explained():
            return self._backend.damage()

    def shrink(self) -> None:
        with self._explained():
            self._backend.shrink()

    def close(self) -> None:
        self._kept.close()
        self._backend.engine.dispose()

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """A view that stays the same, whatever is written meanwhile."""
        with self._explained(), self._backend.engine.connect() as connection:
            yield connection

    @contextmanager
    def glancing(self) -> Iterator[Connection]:
        """The same for a few look-ups, which take less time than a connection from the pool."""
        with self._explained():
            if connection := None if self.is_shared else self._kept.take():
                try:
                    yield connection
                finally:
                    self._kept.put_back(connection)
            else:
                with self._backend.engine.connect() as connection:
                    yield connection

    @contextmanager
    def writing(self, run: int | None = None) -> Iterator[Transaction]:
        with self._explained():
            with self._backend.writer() as connection:
                transaction = Transaction(self._backend, connection, run)
                yield transaction
                if transaction.change_id is None:
                    return
                latest = connection.scalar(select(func.max(changes.c.time))) or 0
                stamp = max(int(self._backend.now(connection)), latest)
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
        while (now := int(self._backend.now())) > stamp:
            with self._backend.writer() as connection:
                stamp = now = max(now, int(self._backend.now(connection)))
                late = (changes.c.id >= change) & (changes.c.time < now)
                connection.execute(changes.update().where(late).values(time=now))

    def _explained(self) -> AbstractContextManager[None]:
        return _explained(self._backend)

    def _bring_up_to_date(self, fill: Callable[[Transaction], None] | None) -> None:
        with self.reading() as connection:
            if _format(connection) == schema.FORMAT and not fill:
                return
        with self.writing() as transaction:
            connection = transaction.connection
            found = _format(connection)
            if found is None or fill:
                self._create(transaction, fill)
            elif int(found) > int(schema.FORMAT):
                raise Oai2lodError(
                    f"{self.name} has format {found}, from a newer release of oai2lod than this"
                    f" one, which reads up to format {schema.FORMAT}; upgrade oai2lod"
                )
            elif found != schema.FORMAT:
                migrate(connection)

    def _create(self, transaction: Transaction, fill: Callable[[Transaction], None] | None) -> None:
        """What the migrations would give, without the time that it takes to load Alembic."""
        connection = transaction.connection
        if tables := inspect(connection).get_table_names():
            raise Oai2lodError(
                f'{self.name} is not empty (it has the table "{min(tables)}"), and a new archive'
                " needs a database of its own"
            )
        if self.is_shared and not fill:
            _check_nothing_is_left_behind(self._backend)
        schema.metadata.create_all(connection, checkfirst=False)
        run = connection.exec_driver_sql
        run("CREATE TABLE alembic_version (version_num VARCHAR(32) PRIMARY KEY)")
        run(f"INSERT INTO alembic_version VALUES ('{schema.FORMAT}')")
        if fill:
            fill(transaction)


def _backend(storage: Storage) -> Backend:
    if not storage.database:
        return Sqlite(storage)
    try:
        from oai2lod.archive.postgresql.backend import Postgresql
    except ImportError as error:
        raise ConfigError(
            '`database` needs the driver for PostgreSQL: pip install "oai2lod[postgres]"'
        ) from error
    return Postgresql(storage)


def _check_nothing_is_left_behind(backend: Backend) -> None:
    """Starting afresh would lose the history, and give every record a new datestamp."""
    if backend.storage.file.exists():
        raise ConfigError(
            f"{backend.name} is empty, and there is an archive in {backend.storage.file}; move it"
            " over with `oai2lod migrate`, or use another `data_dir` to start afresh"
        )


@contextmanager
def _explained(backend: Backend) -> Iterator[None]:
    try:
        yield
    except (FileExistsError, NotADirectoryError, PermissionError) as error:
        place = backend.storage.folder if backend.storage.database else backend.name
        raise Oai2lodError(f"cannot use the archive {place}: {error.strerror}") from error
    except Exception as error:
        if (cause := backend.cause(error)) is None:
            raise
        raise Oai2lodError(f"cannot use the archive {backend.name}: {cause}") from error


def _format(connection: Connection) -> str | None:
    if not inspect(connection).has_table("alembic_version"):
        return None
    return connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()


def migrate(connection: Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    command.upgrade(config, "head")
