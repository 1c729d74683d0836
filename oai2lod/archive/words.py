"""The full-text index: what goes into it, and asking it. All of it is SQLite's FTS5."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from sqlalchemy import Connection, column, exc, select, table

from oai2lod.archive.database import Transaction, chunks
from oai2lod.archive.schema.indexes import SEARCH, SEARCH_SETUP
from oai2lod.namespaces import is_published
from oai2lod.record import Record
from oai2lod.text import fold, xml_safe

# Scripts written without spaces are indexed by character, and searched as phrases.
_UNSPACED = re.compile(
    "[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff\U00020000-\U0003ffff]"
)
_SEARCH = table("search", column("rowid"), column("title"), column("rest"))


def folded(text: str) -> str:
    return text.lower() if text.isascii() else _UNSPACED.sub(r" \g<0> ", fold(text))


# Names and subjects recur.
_folded_heading = lru_cache(maxsize=4096)(folded)


def searchable(record: Record) -> tuple[str, str]:
    """The words of the title, and those of everything else that is published."""
    rest = [
        text if text.isascii() else _folded_heading(text) if len(text) < 100 else folded(text)
        for fields in (record.fields, *record.nodes.values())
        for name, values in fields.items()
        if is_published(name)
        for text, _, _, is_iri in values
        if not is_iri or name == "dc:identifier"
    ]
    # As bytes, only ASCII is lowered, and all at once.
    return folded(record.title), "\n".join(rest).encode().lower().decode()


def add(transaction: Transaction, rows: Sequence[tuple[int, str, str]]) -> None:
    transaction.insert(_SEARCH, sorted(rows))


def remove(transaction: Transaction, items: Sequence[int]) -> None:
    for chunk in chunks(items):
        transaction.connection.execute(_SEARCH.delete().where(_SEARCH.c.rowid.in_(chunk)))


def clear(transaction: Transaction) -> None:
    transaction.connection.exec_driver_sql("DROP TABLE IF EXISTS search")
    for statement in SEARCH_SETUP:
        transaction.connection.exec_driver_sql(statement)


def stored(connection: Connection) -> Iterator[tuple[int, str, str]]:
    return (tuple(row) for row in connection.execute(select(_SEARCH)))


def is_sound(connection: Connection) -> bool:
    """Whether the index is that of its stored texts. FTS5's own check would stop all writers."""
    run = connection.exec_driver_sql
    scratch = connection.begin_nested()
    try:
        run(SEARCH.replace("search", "temp.again").replace("rest,", "rest, content='',"))
        run("INSERT INTO temp.again (rowid, title, rest) SELECT rowid, title, rest FROM search")
        run("CREATE VIRTUAL TABLE temp.held USING fts5vocab(main, search, col)")
        run("CREATE VIRTUAL TABLE temp.due USING fts5vocab(temp, again, col)")
        return not any(
            run(f"SELECT * FROM temp.{one} EXCEPT SELECT * FROM temp.{other}").first()
            for one, other in (("held", "due"), ("due", "held"))
        )
    except exc.DatabaseError as error:
        # A full disk, say, is no verdict on the index.
        if isinstance(error, exc.OperationalError):
            raise
        return False
    finally:
        scratch.rollback()


def terms(text: str) -> list[str]:
    """The different words of a query, folded."""
    found = (folded(word) for word in xml_safe(text).split())
    return list(dict.fromkeys(word for word in found if any(map(str.isalnum, word))))


def _match(wanted: Sequence[str]) -> str:
    # Quoted, nothing that a visitor types is query syntax.
    return " ".join('"' + term.replace('"', '""') + '"' for term in wanted) or '""'


def matching(connection: Connection, wanted: Sequence[str], in_title: bool) -> str:
    """The items that have all these terms, between commas: a row for each would take far longer."""
    match = f"title: ({_match(wanted)})" if in_title else _match(wanted)
    query = "SELECT group_concat(rowid) FROM search(?)"
    return connection.exec_driver_sql(query, (match,)).scalar() or ""


def ranked(connection: Connection, wanted: Sequence[str], items: list[int]) -> list[int]:
    """Those of the items that have all these terms, best first."""
    # With the plus the index is walked once, and not once for each item.
    query = (
        "SELECT rowid FROM search(?) WHERE +rowid IN (SELECT value FROM json_each(?))"
        " ORDER BY bm25(search, 5, 1), rowid"
    )
    return list(connection.exec_driver_sql(query, (_match(wanted), str(items))).scalars().all())
