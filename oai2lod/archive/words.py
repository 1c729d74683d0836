"""The full-text index: what goes into it, and asking it."""

import re
from collections.abc import Sequence

from sqlalchemy import Connection, column, table

from oai2lod.archive.database import Transaction, chunks
from oai2lod.namespaces import is_published
from oai2lod.record import Record
from oai2lod.text import fold, xml_safe

# Scripts written without spaces are indexed by character, and searched as phrases.
_UNSPACED = re.compile("[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff]")
_MOST_WORDS = 32
_SEARCH = table("search", column("rowid"), column("title"), column("rest"))


def _folded(text: str) -> str:
    return text.lower() if text.isascii() else _UNSPACED.sub(r" \g<0> ", fold(text))


def searchable(record: Record) -> tuple[str, str]:
    """The words of the title, and those of everything else that is published."""
    rest = [
        _folded(value.text)
        for fields in (record.fields, *record.nodes.values())
        for name, values in fields.items()
        if is_published(name)
        for value in values
        if not value.is_iri or name == "dc:identifier"
    ]
    return _folded(record.title), "\n".join(rest)


def add(transaction: Transaction, rows: Sequence[tuple[int, str, str]]) -> None:
    transaction.insert(_SEARCH, sorted(rows))


def remove(transaction: Transaction, items: Sequence[int]) -> None:
    for chunk in chunks(items):
        transaction.connection.execute(_SEARCH.delete().where(_SEARCH.c.rowid.in_(chunk)))


def search(connection: Connection, text: str, offset: int, limit: int) -> tuple[int, list[int]]:
    """How many items have all these words, and a page of them, best first."""
    words = [_folded(word) for word in xml_safe(text).split() if any(c.isalnum() for c in word)]
    # Quoted, nothing that a visitor types is query syntax.
    match = " ".join('"' + word.replace('"', '""') + '"' for word in words[:_MOST_WORDS])
    if not match:
        return 0, []
    total = connection.exec_driver_sql("SELECT count(*) FROM search(?)", (match,)).scalar_one()
    ranked = connection.exec_driver_sql(
        "SELECT rowid FROM search(?) ORDER BY bm25(search, 5, 1), rowid LIMIT ? OFFSET ?",
        (match, limit, offset),
    )
    return total, list(ranked.scalars())
