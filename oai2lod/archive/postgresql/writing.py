"""Putting many rows into PostgreSQL at once, and taking them out."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa

from oai2lod.archive.backend import Rows
from oai2lod.archive.schema.types import CUT, Key, escaped, shortened

_TYPES = {int: "int8", str: "text", bytes: "bytea", bool: "bool", float: "float8"}
_FIRST_ANALYSIS, _ANALYSIS_GROWTH = 2000, 4


def _type(column: sa.ColumnElement[Any]) -> str:
    return _TYPES[column.type.python_type]


def _stored(column: sa.ColumnElement[Any], values: Sequence[Any]) -> Sequence[Any]:
    if _type(column) != "text":
        return values
    convert = shortened if column.type is Key else escaped
    return [text and convert(text) for text in values]


class Writing:
    def __init__(self, aside: sa.Engine) -> None:
        self._aside = aside
        # The long keys of the transaction under way, which no other connection sees yet.
        self.uncommitted: dict[str, str] = {}
        self._added: Counter[str] = Counter()
        self._analysed: Counter[str] = Counter()

    def insert(self, connection: sa.Connection, table: sa.TableClause, rows: Rows) -> None:
        columns = []
        for column, values in zip(table.columns, zip(*rows, strict=True), strict=True):
            columns.append(_stored(column, values))
            if column.type is Key:
                pairs = zip(columns[-1], values, strict=True)
                self._keep(connection, {s: escaped(whole) for s, whole in pairs if s and CUT in s})
        names = ", ".join(f'"{column.name}"' for column in table.columns)
        raw: Any = connection.connection.driver_connection
        statement = f"COPY {table.name} ({names}) FROM STDIN (FORMAT BINARY)"
        with raw.cursor() as cursor, cursor.copy(statement) as copy:
            copy.set_types([_type(column) for column in table.columns])
            for row in zip(*columns, strict=True):
                copy.write_row(row)
        self._analyse(connection, table.name, len(rows))

    def _keep(self, connection: sa.Connection, keys: dict[str, str]) -> None:
        if keys:
            self.uncommitted |= keys
            statement = "INSERT INTO long_keys VALUES (%s, %s) ON CONFLICT DO NOTHING"
            connection.exec_driver_sql(statement, list(keys.items()))

    def whole_key(self, short: str) -> str:
        if known := self.uncommitted.get(short):
            return known
        with self._aside.connect() as connection:
            query = "SELECT whole FROM long_keys WHERE short = %s"
            whole: str = connection.exec_driver_sql(query, (short,)).scalar_one()
        return whole

    def _analyse(self, connection: sa.Connection, name: str, added: int) -> None:
        """A harvest outruns autovacuum, and a source thought small is scanned for every batch."""
        self._added[name] += added
        if self._added[name] >= max(_FIRST_ANALYSIS, self._analysed[name] * _ANALYSIS_GROWTH):
            self._analysed[name] = self._added[name]
            # A tenth of the usual sample.
            connection.exec_driver_sql(
                f"SET LOCAL default_statistics_target = 10; ANALYZE (SKIP_LOCKED) {name}"
            )


def delete(connection: sa.Connection, table: sa.Table, keys: Rows) -> None:
    columns = list(table.primary_key)
    names = ", ".join(f'"{column.name}"' for column in columns)
    arrays = ", ".join(f"%s::{_type(column)}[]" for column in columns)
    values = zip(columns, zip(*keys, strict=True), strict=True)
    connection.exec_driver_sql(
        f"DELETE FROM {table.name} WHERE ({names}) IN (SELECT * FROM unnest({arrays}))",
        tuple(list(_stored(*each)) for each in values),
    )
