"""The full-text index: what goes into it, and asking it."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Protocol

from sqlalchemy import Connection

from oai2lod.archive import fts5
from oai2lod.archive.database import Transaction
from oai2lod.archive.schema.types import POSTGRESQL
from oai2lod.namespaces import is_published
from oai2lod.record import Record
from oai2lod.text import fold, xml_safe

# Scripts written without spaces are indexed by character, and searched as phrases.
_UNSPACED = re.compile(
    "[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff\U00020000-\U0003ffff]"
)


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


def terms(text: str) -> list[str]:
    """The different words of a query, folded."""
    found = (folded(word) for word in xml_safe(text).split())
    return list(dict.fromkeys(word for word in found if any(map(str.isalnum, word))))


class Index(Protocol):
    """What each database's module has. A row is an item with its two `searchable` texts."""

    def add(self, transaction: Transaction, rows: Sequence[tuple[int, str, str]]) -> None: ...

    def remove(self, transaction: Transaction, items: Sequence[int]) -> None: ...

    def clear(self, transaction: Transaction) -> None: ...

    def as_stored(self, item: int, title: str, rest: str) -> tuple[object, ...]: ...

    def stored(self, connection: Connection) -> Iterator[tuple[object, ...]]: ...

    def is_sound(self, connection: Connection) -> bool: ...

    def matching(self, connection: Connection, wanted: Sequence[str], in_title: bool) -> str:
        """The items that have all these terms, between commas."""

    def ranked(
        self, connection: Connection, wanted: Sequence[str], items: list[int], total: int
    ) -> list[int]:
        """Those of the items that have all these terms, best first. `total` items are live."""


def index(connection: Connection) -> Index:
    if connection.dialect.name == POSTGRESQL:
        from oai2lod.archive.postgresql import words

        return words
    return fts5
