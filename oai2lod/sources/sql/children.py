"""Child tables. Each is read once, into a temporary file, and looked up there for each parent."""

import sqlite3
from collections.abc import Sequence
from typing import Any

import orjson
import sqlalchemy as sa
from pydantic import Field

from oai2lod.config import Many
from oai2lod.config.fields import own_field
from oai2lod.errors import ConfigError
from oai2lod.notes import Notes
from oai2lod.row import column_key
from oai2lod.sources.rows import row_of, text_of
from oai2lod.sources.sql.relation import Relation, Selection, positions

_INSERT = "INSERT INTO child VALUES (?, ?)"
_SELECT = "SELECT row FROM child WHERE parent = ? ORDER BY rowid"


class Child(Relation):
    on: dict[str, str] | Many[str] = Field(min_length=1)
    """Its column that holds the parent's `id`; or { its_column = "the parent's column" }."""


class Children:
    """The rows of one child table, by the values that join them to a parent."""

    def __init__(self, name: str, child: Child, ids: Sequence[str]) -> None:
        self.name, self._child = name, child
        self._setting = f"children.{name}.on"
        self._parent_columns = list(child.on.values() if isinstance(child.on, dict) else ids)
        if len(self._parent_columns) != len(child.on):
            raise ConfigError(
                f"{self._setting}: name one column for each column of the source's `id`, "
                'or say which to join: { block_id = "id" }'
            )
        self.paths: list[str] = []
        self.joined_at: list[int] = []
        self._own_field: tuple[str, str] | None = None
        self._is_empty, self._matched = True, False
        # With no name, SQLite makes a file that vanishes once it is closed.
        self._spool = sqlite3.connect("", check_same_thread=False)

    def close(self) -> None:
        self._spool.close()

    def load(self, connection: sa.Connection, notes: Notes) -> None:
        selection = Selection(self._child, connection, f"children.{self.name}.", notes)
        self._spool.execute("CREATE TABLE child (parent BLOB, row BLOB)")
        with selection.rows() as (names, rows):
            joined = positions(list(self._child.on), names, self._setting, selection.name)
            entries = (
                (key, orjson.dumps(row_of(zip(names, row, strict=True))))
                for row in rows
                if (key := _key(row, joined))
            )
            self._is_empty = not self._spool.executemany(_INSERT, entries).rowcount
        self._spool.execute("CREATE INDEX by_parent ON child (parent)")
        self.paths = [self.name, *(f"{self.name}.{name}" for name in names)]
        self._find_own_field([column_key(n) for at, n in enumerate(names) if at not in joined])

    def _find_own_field(self, columns: list[str]) -> None:
        """A child named like an element, such as `subjects`, fills it from its obvious column."""
        field, _ = own_field(column_key(self.name))
        named = [column for column in columns if own_field(column)[0] == field]
        others = [column for column in columns if column != "id"]
        if field and len(obvious := named or others) == 1:
            self._own_field = field, obvious[0]

    def join_to(self, names: Sequence[str], where: str) -> None:
        self.joined_at = positions(self._parent_columns, names, self._setting, where)

    def stored(self, parent: Sequence[Any]) -> list[bytes]:
        found = [row for (row,) in self._spool.execute(_SELECT, [_key(parent, self.joined_at)])]
        self._matched |= bool(found)
        return found

    def of(self, parent: Sequence[Any]) -> list[tuple[str, Any]]:
        """The values to add to a parent's row."""
        rows = [orjson.loads(row) for row in self.stored(parent)]
        if not self._own_field:
            return [(self.name, rows)]
        field, column = self._own_field
        return [(self.name, rows), (field, [row[column] for row in rows if column in row])]

    def report(self, notes: Notes) -> None:
        if not (self._is_empty or self._matched):
            notes.add("no row of a child table belongs to any parent; check `on`", self.name)


def _key(row: Sequence[Any], columns: list[int]) -> bytes:
    """As text, so that 7 joins "7". A NULL joins nothing."""
    texts = [text_of(row[at]) for at in columns]
    return orjson.dumps(texts) if all(texts) else b""
