"""Look-ups so frequent that SQLAlchemy's work on each would be most of a page's."""

import threading
from collections.abc import Sequence
from typing import Any

from sqlalchemy import BindParameter, Connection, Engine, Select, bindparam
from sqlalchemy.dialects import sqlite

# Stands for the list in `column.in_(KEYS)`.
KEYS: BindParameter[Any] = bindparam("keys", expanding=True)
_MOST_KEYS = 64


class Prepared:
    """On SQLite it is compiled once and run by the driver, which gives truth values as 0 and 1."""

    def __init__(self, query: Select[*tuple[Any, ...]]) -> None:
        self._query = query
        # By the number of keys: the SQL, its constants, and the names of the keys in it.
        self._compiled: dict[int, tuple[str, dict[str, Any], list[str]]] = {}

    def cursor(self, connection: Connection, keys: Sequence[Any] = (), **values: Any) -> Any:
        """Its rows are read by position. `values` are those of the query's `bindparam`s."""
        if connection.dialect.name != "sqlite" or len(keys) > _MOST_KEYS:
            return connection.execute(self._query, {"keys": keys, **values})
        text, constants, names = self._compiled.get(len(keys)) or self._compile(len(keys), values)
        if not connection.in_transaction():
            connection.begin()
        values = constants | values
        if keys:
            values.update(zip(names, keys, strict=True))
        return _driver(connection).execute(text, values)

    def rows(self, connection: Connection, keys: Sequence[Any] = (), **values: Any) -> list[Any]:
        return list(self.cursor(connection, keys, **values))

    def value(self, connection: Connection, **values: Any) -> Any:
        """The first column of the first row, if there is one."""
        rows = self.rows(connection, **values)
        return rows[0][0] if rows else None

    def _compile(self, count: int, values: dict[str, Any]) -> tuple[str, dict[str, Any], list[str]]:
        compiled = self._query.compile(dialect=sqlite.dialect(paramstyle="named"))
        state = compiled.construct_expanded_state({**dict.fromkeys(values), "keys": [None] * count})
        names = list(state.parameter_expansion.get("keys", ()))
        self._compiled[count] = state.statement, dict(state.parameters), names
        return self._compiled[count]


class Kept:
    """One connection to SQLite that stays out of the pool, for one reader at a time."""

    def __init__(self, engine: Engine) -> None:
        self._engine, self._lock = engine, threading.Lock()
        self._connection: Connection | None = None

    def take(self) -> Connection | None:
        """With a view of its own until `put_back`. None if it is in use."""
        if not self._lock.acquire(blocking=False):
            return None
        try:
            if self._connection and self._connection.in_transaction():
                _driver(self._connection).execute("BEGIN")
            else:
                self._connection = self._engine.connect()
                # To SQLAlchemy this lasts for ever, and the views begin and end beneath it.
                self._connection.begin()
        except BaseException:
            self._lock.release()
            raise
        return self._connection

    def put_back(self, connection: Connection) -> None:
        try:
            _driver(connection).rollback()
        finally:
            self._lock.release()

    def close(self) -> None:
        with self._lock:
            if self._connection:
                self._connection.close()


def _driver(connection: Connection) -> Any:
    return connection.connection.dbapi_connection
