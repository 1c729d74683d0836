"""Copying a whole archive, row for row, into another kind of database."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from hashlib import blake2b
from typing import Any

from sqlalchemy import Connection, Table, func, select

from oai2lod.archive import indexes, schema, words
from oai2lod.archive.database import Transaction, streamed
from oai2lod.errors import Oai2lodError

_AT_ONCE = 500

# Hears of so many rows copied, of so many.
Progress = Callable[[int, int], None]


def copy(source: Connection, target: Transaction, progress: Progress = lambda *_: None) -> int:
    """Into a new archive, which is then read back and compared. Gives the number of rows."""
    tables = schema.metadata.sorted_tables
    total = sum(source.scalar(select(func.count()).select_from(table)) or 0 for table in tables)
    done = 0
    for table in tables:
        digest = 0
        for rows in _parts(source, table):
            target.insert(table, rows)
            digest += _digest(rows)
            progress(done := done + len(rows), total)
        if digest != sum(map(_digest, _parts(target.connection, table))):
            raise Oai2lodError(f"the copy of the table {table.name} differs, so none was kept")
    # Each database has a full-text index of its own kind.
    for entries in indexes.live(source):
        words.index(target.connection).add(target, [(i, *entry.words) for i, entry in entries])
    return done


def _parts(connection: Connection, table: Table) -> Iterator[list[tuple[Any, ...]]]:
    with connection.execute(streamed(select(table).order_by(*table.primary_key))) as result:
        for rows in result.partitions(_AT_ONCE):
            yield list(map(tuple, rows))


def _digest(rows: Iterable[Sequence[Any]]) -> int:
    """Equal for the same rows in any order."""
    total = 0
    for row in rows:
        digest = blake2b(digest_size=16)
        for value in row:
            spelled = value if isinstance(value, bytes) else ascii(value).encode()
            digest.update(b"%d%c%b" % (len(spelled), isinstance(value, bytes), spelled))
        total += int.from_bytes(digest.digest())
    return total
