"""A table or query of any database that SQLAlchemy can reach."""

from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from importlib.metadata import version
from itertools import islice
from typing import Any

import sqlalchemy as sa
from pydantic import Field, ValidationInfo, field_validator

from oai2lod.config import resolve_path
from oai2lod.errors import ConfigError
from oai2lod.record import Native
from oai2lod.row import column_key
from oai2lod.sources.base import BATCH_SIZE, Batch, Reading, Source
from oai2lod.sources.rows import Id, Rows, check_names, content_key, joined_key, obvious_id, text_of
from oai2lod.sources.sql import database
from oai2lod.sources.sql.changes import Digests, bucket
from oai2lod.sources.sql.children import Child, Children
from oai2lod.sources.sql.relation import Relation, Selection, positions

FORMAT = "sql"
# Past this many changed rows, one scan is cheaper than asking for them by id.
MAX_PICKED = 50_000


class SqlSource(Source, Relation):
    url: str = Field(repr=False)
    """A SQLAlchemy URL: "postgresql://user:${PASSWORD}@host/database" or "sqlite:///file.db"."""
    id: Id = None
    """The column, or columns, that identify a row. By default, the table's primary key."""
    children: dict[str, Child] = Field(default_factory=dict)
    """Tables or queries whose rows are joined in as repeated values, each under its name."""
    modified: str | None = None
    """A column that changes whenever its row does. Later harvests then skip unchanged rows."""

    @field_validator("url")
    @classmethod
    def _is_a_database(cls, url: str, info: ValidationInfo) -> str:
        return database.checked_url(url, resolve_path(".", info))

    @field_validator("children", mode="before")
    @classmethod
    def _are_tables_of_their_name(cls, children: Any) -> Any:
        if not isinstance(children, dict):
            raise ValueError('write it like { subjects = { on = "block_id" } }')
        return {
            name: {"table": name} | child
            if isinstance(child, dict) and "query" not in child
            else child
            for name, child in children.items()
        }

    def read(self, reading: Reading) -> Iterator[Batch]:
        with database.connect(self.url) as connection, ExitStack() as stack:
            yield from _Run(self, connection, reading, stack).batches()


class _Run:
    def __init__(
        self, source: SqlSource, connection: sa.Connection, reading: Reading, stack: ExitStack
    ) -> None:
        self._source, self._reading = source, reading
        self._main = Selection(source, connection, "", reading.notes)
        self._ids = self._main.primary_key if source.id is None else source.id
        # A query is run as it was written wherever that will do: not every one can be nested.
        self._names = self._main.columns() if source.modified or source.children else []
        if not self._ids and source.id is None:
            self._ids = obvious_id(map(column_key, self._names), {})
        if source.modified and not self._ids:
            raise ConfigError("id: `modified` needs the columns that identify a row; name them")
        self._children = [
            stack.enter_context(closing(Children(name, child, self._ids)))
            for name, child in source.children.items()
        ]
        for children in self._children:
            children.join_to(self._names, self._main.name)
            children.load(connection, reading.notes)

    def batches(self) -> Iterator[Batch]:
        yield Batch(FORMAT, starts=True, state={})
        state: dict[str, Any] = {}
        wanted = None
        if self._source.modified:
            self._check(self._names)
            settings = self._source.model_dump(include={"table", "query", "id", "children"})
            digests = self._digests()
            signature = content_key(repr((version("oai2lod"), settings, self._names)).encode())
            state = {"signature": signature, "digests": digests.dump()}
            if not self._reading.full and self._reading.state.get("signature") == signature:
                changed = digests.changed_since(self._reading.state["digests"])
                wanted = yield from self._unchanged(changed)
        if wanted is None:
            with self._main.rows() as (names, rows):
                self._check(names)
                yield from self._records(names, rows)
        else:
            column = self._names[self._positions(self._ids, "id")[0]]
            yield from self._records(self._names, self._main.having(column, wanted))
        for children in self._children:
            children.report(self._reading.notes)
        yield Batch(FORMAT, complete=True, state=state)

    def _check(self, names: list[str]) -> None:
        paths = [path for children in self._children for path in children.paths]
        check_names(self._source.id, self._source.fields, [*names, *paths], self._main.name)

    def _positions(self, columns: Sequence[str], setting: str) -> list[int]:
        return positions(columns, self._names, setting, self._main.name)

    def _records(self, names: list[str], rows: Iterable[list[Any]]) -> Iterator[Batch]:
        maker = Rows(FORMAT, self._ids or self._source.id, self._reading.notes)
        numbered = enumerate(rows, 1)
        while stretch := list(islice(numbered, BATCH_SIZE)):
            batch = Batch(FORMAT)
            for number, row in stretch:
                pairs = list(zip(names, row, strict=True))
                pairs += [pair for children in self._children for pair in children.of(row)]
                item = maker.native(pairs, f"{self._main.name}, row {number}")
                if isinstance(item, Native):
                    batch.records.append(item)
                else:
                    batch.rejected.append(item)
            yield batch

    def _digests(self) -> Digests:
        ids = self._positions(self._ids, "id")
        (modified,) = self._positions([self._source.modified or ""], "modified")
        joined = [at for children in self._children for at in children.joined_at]
        needed = sorted({*ids, modified, *joined})
        names = [self._names[at] for at in needed]
        digests = Digests()
        row: list[Any] = [None] * len(self._names)
        for narrow in self._main.narrow(names):
            for at, value in zip(needed, self._main.values(names, narrow), strict=True):
                row[at] = value
            stored = [children.stored(row) for children in self._children]
            content = repr(([str(row[at]) for at in needed], stored)).encode()
            digests.add(text_of(row[ids[0]]), content, bool(text_of(row[modified])))
        return digests

    def _unchanged(self, changed: set[int]) -> Generator[Batch, None, list[Any] | None]:
        """Sends the keys that need no reading. Returns the ids of the rest; None for all rows."""
        names = [self._names[at] for at in self._positions(self._ids, "id")]
        wanted: dict[Any, None] = {}
        present: list[str] = []
        with closing(self._main.narrow(names)) as rows:
            for row in rows:
                parts = [text_of(value) for value in self._main.values(names, row)]
                if bucket(parts[0]) in changed:
                    wanted[row[0]] = None
                    if row[0] is None or len(wanted) > MAX_PICKED:
                        return None
                elif key := joined_key(parts):
                    present.append(key)
                if len(present) == 10 * BATCH_SIZE:
                    yield Batch(FORMAT, present=present)
                    present = []
        yield Batch(FORMAT, present=present)
        return list(wanted)
