"""Look-ups so frequent that SQLAlchemy's work on each would be most of a page's."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Select, bindparam
from sqlalchemy.dialects import sqlite

# Stands for the list in `column.in_(KEYS)`.
KEYS = bindparam("keys", expanding=True)
_MOST_KEYS = 64


class Prepared:
    """On SQLite it is compiled once and run by the driver, which gives truth values as 0 and 1."""

    def __init__(self, query: Select[*tuple[Any, ...]]) -> None:
        self._query = query
        # By the number of keys: the SQL, its constants, and the names of the keys in it.
        self._compiled: dict[int, tuple[str, dict[str, Any], list[str]]] = {}

    def rows(
        self, connection: Connection, keys: Sequence[Any] = (), **values: Any
    ) -> Sequence[Any]:
        """Rows to be read by position. `values` are those of the query's `bindparam`s."""
        if connection.dialect.name != "sqlite" or len(keys) > _MOST_KEYS:
            return connection.execute(self._query, {"keys": keys, **values}).all()
        text, constants, names = self._compiled.get(len(keys)) or self._compile(len(keys), values)
        if not connection.in_transaction():
            connection.begin()
        values = constants | values
        values.update(zip(names, keys, strict=True))
        driver: Any = connection.connection.dbapi_connection
        rows: list[Any] = driver.execute(text, values).fetchall()
        return rows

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
