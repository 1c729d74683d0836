"""A table or a query, and reading its rows without holding them."""

import re
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Annotated, Any, Self

import sqlalchemy as sa
from pydantic import AfterValidator, model_validator

from oai2lod.config import Settings, mistake, suggestion
from oai2lod.errors import ConfigError
from oai2lod.notes import Notes
from oai2lod.row import column_key
from oai2lod.sources.base import BATCH_SIZE
from oai2lod.sources.sql.database import checked_query

_BINARY = re.compile(rb"[\x00-\x08\x0e-\x1f]")
# Binary values this short are keys and flags; longer ones are files.
_MAX_BINARY = 32


class Relation(Settings):
    table: str | None = None
    """A table or view, with its schema if it needs one: "museum.blocks"."""
    query: Annotated[str, AfterValidator(checked_query)] | None = None
    """A SELECT statement, in place of `table`."""

    @model_validator(mode="after")
    def _is_one_or_the_other(self) -> Self:
        if self.table and self.query:
            raise mistake("give either `table` or `query`, not both", "query")
        if not (self.table or self.query):
            raise mistake("this is required, unless there is a `query`", "table")
        return self


class Selection:
    """A Relation in an open database."""

    def __init__(
        self, relation: Relation, connection: sa.Connection, setting: str, notes: Notes
    ) -> None:
        self._connection, self._notes = connection, notes
        self.name = f"table {relation.table}" if relation.table else "the query"
        self.primary_key: list[str] = []
        self._whole: sa.Executable
        self._from: sa.FromClause
        if relation.table:
            self._from = self._table(relation.table, setting)
            order: list[sa.ColumnClause[Any]] = [sa.column(name) for name in self.primary_key]
            self._whole = sa.select(sa.text("*")).select_from(self._from).order_by(*order)
        else:
            # A colon would name a parameter, and a final comment would hide a closing bracket.
            self._whole = sa.text((relation.query or "").replace(":", r"\:") + "\n")
            self._from = self._whole.columns().subquery("wanted")

    def _table(self, name: str, setting: str) -> sa.TableClause:
        inspector = sa.inspect(self._connection)
        schema, _, table = name.rpartition(".")
        if not inspector.has_table(table, schema or None):
            known = inspector.get_table_names() + inspector.get_view_names()
            alike = get_close_matches(name.lower(), map(str.lower, known), n=1)
            hint = suggestion(next((k for k in known if [k.lower()] == alike), name), known)
            raise ConfigError(f'{setting}table: the database has no table "{name}"; {hint}')
        key = inspector.get_pk_constraint(table, schema or None)
        self.primary_key = key["constrained_columns"]
        return sa.table(table, schema=schema or None)

    def columns(self) -> list[str]:
        nothing = sa.select(sa.text("*")).select_from(self._from).where(sa.false())
        with self._connection.execute(nothing) as result:
            return list(result.keys())

    @contextmanager
    def rows(self) -> Iterator[tuple[list[str], Iterator[list[Any]]]]:
        """The names of the columns, and every row."""
        with self._run(self._whole) as result:
            names = list(result.keys())
            yield names, (self.values(names, row) for row in result)

    def narrow(self, names: Sequence[str]) -> Generator[Sequence[Any], None, None]:
        """These columns of every row, as the driver gives them."""
        with self._run(sa.select(*map(sa.column, names)).select_from(self._from)) as result:
            yield from result

    def having(self, column: str, wanted: Sequence[Any]) -> Iterator[list[Any]]:
        everything = sa.select(sa.text("*")).select_from(self._from)
        for start in range(0, len(wanted), BATCH_SIZE):
            test = sa.column(column).in_(
                sa.bindparam(None, value, sa.types.NullType())
                for value in wanted[start : start + BATCH_SIZE]
            )
            with self._run(everything.where(test)) as result:
                names = list(result.keys())
                yield from (self.values(names, row) for row in result)

    def _run(self, statement: sa.Executable) -> sa.CursorResult[Any]:
        return self._connection.execute(statement, execution_options={"yield_per": BATCH_SIZE})

    def values(self, names: Sequence[str], row: Sequence[Any]) -> list[Any]:
        return [
            self._decoded(bytes(value), name) if isinstance(value, bytes | memoryview) else value
            for name, value in zip(names, row, strict=True)
        ]

    def _decoded(self, value: bytes, column: str) -> str:
        try:
            if not _BINARY.search(value):
                return value.decode()
        except UnicodeDecodeError:
            text = value.decode("cp1252", "replace")
            if 3 * len(text.encode("ascii", "ignore")) >= 2 * len(text):
                self._notes.add("text that is not UTF-8 was read as windows-1252", text)
                return text
        if len(value) <= _MAX_BINARY:
            return value.hex()
        self._notes.add("a binary value was left out", f"{self.name}, column {column}")
        return ""


def positions(wanted: Sequence[str], names: Sequence[str], setting: str, where: str) -> list[int]:
    """Where these columns stand, whatever their case. Raises ConfigError."""
    keys = [column_key(name) for name in names]
    for name in wanted:
        if column_key(name) not in keys:
            raise ConfigError(
                f'{setting}: {where} has no column "{name}"; {suggestion(name, names)}'
            )
    return [keys.index(column_key(name)) for name in wanted]
