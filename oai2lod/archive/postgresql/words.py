"""The full-text index on PostgreSQL, which finds what SQLite's FTS5 finds.

A `tsvector` would not: it splits words by the server's locale, and forgets the places of words in
a long text. So the words are stored as text, each between two spaces of its own, under a GIN index.
"""

import math
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing
from hashlib import sha256

from sqlalchemy import Connection, Integer, Text, column, select, table

from oai2lod.archive.database import Transaction, streamed
from oai2lod.archive.schema import indexes

_SEARCH = table(
    "search",
    column("item", Integer),
    column("length", Integer),
    column("title", Text),
    column("rest", Text),
)
_LONGEST_WORD = 200
_BLOCK = 128
# Of about a thousand items, taken evenly from all sources.
_MEAN_LENGTH = """
    SELECT avg(length) FROM search WHERE item = ANY(ARRAY(
        SELECT generate_series(1, max(item), max(item) / 1000 + 1) FROM search
    ))
"""


class _Characters(dict[int, str]):
    """What each is within a word, or a space. FTS5 is asked, as its Unicode is not Python's."""

    def __missing__(self, code: int) -> str:
        block = range(code - code % _BLOCK, code - code % _BLOCK + _BLOCK)
        with closing(sqlite3.connect(":memory:")) as probe:
            probe.execute(indexes.SEARCH)
            probe.execute("CREATE VIRTUAL TABLE found USING fts5vocab(search, instance)")
            rows = [(each, f"a{chr(each)}a") for each in block if not 0xD800 <= each <= 0xDFFF]
            probe.executemany("INSERT INTO search (rowid, title) VALUES (?, ?)", rows)
            found = dict(probe.execute("SELECT doc, term FROM found"))
        self.update({each: found.get(each, "")[1:-1] or " " for each in block})
        return self[code]


_CHARACTERS = _Characters()
_ASCII = bytes(ord(c.lower() if c.isalnum() else " ") for c in map(chr, range(128))) + bytes(
    range(128, 256)
)


def _split(text: str) -> list[str]:
    if not text.isascii():
        # The other lines are left to `_ASCII`, which is many times as fast.
        lines = text.split("\n")
        text = " ".join(line if line.isascii() else line.translate(_CHARACTERS) for line in lines)
    words = [word for word in text.encode().translate(_ASCII).decode().split(" ") if word]
    if max(map(len, words), default=0) > _LONGEST_WORD:
        return [w if len(w) <= _LONGEST_WORD else sha256(w.encode()).hexdigest() for w in words]
    return words


def _spaced(words: Sequence[str]) -> str:
    return f" {'  '.join(words)} " if words else ""


def as_stored(item: int, title: str, rest: str) -> tuple[int, int, str, str]:
    first, others = _split(title), _split(rest)
    return item, len(first) + len(others), _spaced(first), _spaced(others)


def add(transaction: Transaction, rows: Sequence[tuple[int, str, str]]) -> None:
    transaction.insert(_SEARCH, [as_stored(*row) for row in rows])


def remove(transaction: Transaction, items: Sequence[int]) -> None:
    statement = "DELETE FROM search WHERE item = ANY(%s::int8[])"
    transaction.connection.exec_driver_sql(statement, (list(items),))


def clear(transaction: Transaction) -> None:
    """Row by row, so that searches go on meanwhile."""
    for statement in (*indexes.SEARCH_ON_POSTGRESQL, "DELETE FROM search"):
        transaction.connection.exec_driver_sql(statement)


def stored(connection: Connection) -> Iterator[tuple[object, ...]]:
    return (tuple(row) for row in connection.execute(streamed(select(_SEARCH))))


def is_sound(connection: Connection) -> bool:
    query = "SELECT count(*) FROM pg_index WHERE indrelid = 'search'::regclass AND indisvalid"
    return bool(connection.exec_driver_sql(query).scalar_one() >= len(indexes.SEARCH_ON_POSTGRESQL))


def _phrases(wanted: Sequence[str]) -> list[list[str]]:
    return [words for words in map(_split, wanted) if words]


def _having(
    connection: Connection, what: str, phrases: list[list[str]], in_title: bool = False
) -> object:
    """`what` is an aggregate over the items that have all the phrases."""
    # The planner does not know how long it takes to split every text.
    connection.exec_driver_sql("SET LOCAL enable_seqscan = off")
    words = indexes.WORDS_OF_TITLE if in_title else indexes.WORDS_OF_ALL
    text = "title" if in_title else "title || '|' || rest"
    longer = [_spaced(phrase) for phrase in phrases if phrase[1:]]
    query = f"SELECT {what} FROM search WHERE {words} @> %s::text[]"
    query += f" AND strpos({text}, %s) > 0" * len(longer)
    every = sorted({word for phrase in phrases for word in phrase})
    return connection.exec_driver_sql(query, (every, *longer)).scalar()


def matching(connection: Connection, wanted: Sequence[str], in_title: bool) -> str:
    if not (phrases := _phrases(wanted)):
        return ""
    return str(_having(connection, "string_agg(item::text, ',')", phrases, in_title) or "")


def ranked(
    connection: Connection, wanted: Sequence[str], items: list[int], total: int
) -> list[int]:
    """By BM25, with FTS5's constants."""
    if not (phrases := _phrases(wanted)):
        return []
    mean = float(connection.exec_driver_sql(_MEAN_LENGTH).scalar() or 1)
    rarities = [1.0]
    if phrases[1:]:
        counts = [int(str(_having(connection, "count(*)", [phrase]))) for phrase in phrases]
        rarities = [max(math.log((max(total - n, 0) + 0.5) / (n + 0.5)), 1e-6) for n in counts]
    query = """
        SELECT item FROM (
            SELECT item, length, rarity, (
                5 * (octet_length(title) - octet_length(replace(title, phrase, '')))
                + octet_length(rest) - octet_length(replace(rest, phrase, ''))
            ) / octet_length(phrase) AS times
            FROM search, unnest(%s::text[], %s::float8[]) AS wanted (phrase, rarity)
            WHERE item = ANY(%s::int8[]) OFFSET 0
        ) AS counted
        GROUP BY item HAVING min(times) > 0
        ORDER BY -sum(rarity * times / (times + 1.2 * (0.25 + 0.75 * length / %s::float8))), item
    """
    values = (list(map(_spaced, phrases)), rarities, f"{{{str(items)[1:-1]}}}", mean)
    return list(connection.exec_driver_sql(query, values).scalars())
