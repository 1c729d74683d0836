"""The full-text index on SQLite, which is FTS5."""

from collections.abc import Iterator, Sequence

from sqlalchemy import Connection, column, exc, select, table

from oai2lod.archive.database import Transaction, chunks
from oai2lod.archive.schema.indexes import SEARCH, SEARCH_SETUP

_SEARCH = table("search", column("rowid"), column("title"), column("rest"))


def as_stored(item: int, title: str, rest: str) -> tuple[int, str, str]:
    return item, title, rest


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


def _match(wanted: Sequence[str]) -> str:
    # Quoted, nothing that a visitor types is query syntax.
    return " ".join('"' + term.replace('"', '""') + '"' for term in wanted) or '""'


def matching(connection: Connection, wanted: Sequence[str], in_title: bool) -> str:
    """The items that have all these terms, between commas: a row for each would take far longer."""
    match = f"title: ({_match(wanted)})" if in_title else _match(wanted)
    query = "SELECT group_concat(rowid) FROM search(?)"
    return connection.exec_driver_sql(query, (match,)).scalar() or ""


def ranked(
    connection: Connection, wanted: Sequence[str], items: list[int], total: int
) -> list[int]:
    """Those of the items that have all these terms, best first."""
    # With the plus the index is walked once, and not once for each item.
    query = (
        "SELECT rowid FROM search(?) WHERE +rowid IN (SELECT value FROM json_each(?))"
        " ORDER BY bm25(search, 5, 1), rowid"
    )
    return list(connection.exec_driver_sql(query, (_match(wanted), str(items))).scalars().all())
