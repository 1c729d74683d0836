"""Files that are stored once, by their hash, and the recipes that are made of them."""

import zlib
from collections.abc import Iterator
from hashlib import sha256
from typing import Any

import orjson
from sqlalchemy import Connection, select

from oai2lod.archive.database import Transaction
from oai2lod.archive.schema.history import documents, recipes


def keep(transaction: Transaction, content: bytes) -> str:
    """Gives its digest."""
    digest = sha256(content).hexdigest()
    query = select(documents.c.digest).where(documents.c.digest == digest)
    if not transaction.connection.scalar(query):
        transaction.insert(documents, [(digest, zlib.compress(content))])
    return digest


def get(connection: Connection, digest: str) -> bytes | None:
    stored = connection.scalar(select(documents.c.content).where(documents.c.digest == digest))
    return None if stored is None else zlib.decompress(stored)


def digests(connection: Connection) -> list[str]:
    return list(connection.scalars(select(documents.c.digest).order_by(documents.c.digest)))


def keep_recipe(transaction: Transaction, digest: str, description: dict[str, Any]) -> None:
    if digest not in dict(described(transaction.connection)):
        # TOML has dates and times, which JSON has not.
        text = orjson.dumps(description, default=str, option=orjson.OPT_INDENT_2)
        transaction.insert(recipes, [(digest, keep(transaction, text))])


def recipe(connection: Connection, digest: str) -> dict[str, Any]:
    """Its description; empty if there is none."""
    document = connection.scalar(select(recipes.c.document).where(recipes.c.digest == digest))
    description: dict[str, Any] = orjson.loads(get(connection, document or "") or b"{}")
    return description


def described(connection: Connection) -> Iterator[tuple[str, str]]:
    """Each recipe with the digest of its description."""
    rows = connection.execute(select(recipes).order_by(recipes.c.digest)).all()
    return ((row.digest, row.document) for row in rows)
