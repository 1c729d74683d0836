"""Checking what is stored against the digests that were taken when it was stored."""

import zlib
from collections.abc import Iterator
from hashlib import sha256

from sqlalchemy import Connection, func, select

from oai2lod.archive import documents, items, outputs
from oai2lod.archive.database import Transaction, streamed
from oai2lod.archive.schema import core
from oai2lod.archive.versions import Content, Past

# What reading damaged bytes, as zlib and then as our JSON, can raise.
_DAMAGE = (zlib.error, ValueError, TypeError, LookupError, AttributeError)
_START, _END = b"<metadata>", b"</metadata>"


def of_item(past: Past) -> Iterator[str]:
    """The parts that are damaged."""
    for number, (_, packed) in enumerate(past.natives, 1):
        try:
            is_whole = packed.payload == items.PRUNED or (
                items.digest(packed.unpacked(past.key)) == packed.digest
            )
        except _DAMAGE:
            is_whole = False
        if not is_whole:
            yield f"native record {number}"
    if [version.number for version in past.versions] != list(range(1, len(past.versions) + 1)) or (
        bool(past.versions) != bool(past.natives)
        or any(came > len(past.versions) for came, _ in past.natives)
    ):
        yield "the list of versions"
        return
    for version in past.versions:
        try:
            content = past.content(version.number)
            is_whole = content is None or _is_whole(content, version.digest)
        except _DAMAGE:
            is_whole = False
        if not is_whole:
            yield f"version {version.number}"


def _is_whole(content: Content, digest: bytes | None) -> bool:
    if (content.body and sha256(content.body).digest()) != digest:
        return False
    for body, own, _ in content.outputs.values():
        metadata = (body or b"").removeprefix(_START).rpartition(_END)[0]
        if (body and sha256(metadata).digest()[:16]) != own:
            return False
    return bool(content.body) == (outputs.ALWAYS in content.outputs)


def of_documents(connection: Connection) -> Iterator[str]:
    """The digests of those that are damaged, or that a recipe needs and that are gone."""
    whole, needed = set(), set(stored := documents.digests(connection))
    for digest in stored:
        try:
            if sha256(documents.get(connection, digest) or b"").hexdigest() == digest:
                whole.add(digest)
        except _DAMAGE:
            continue
    for recipe, digest in documents.described(connection):
        needed.add(digest)
        if digest in whole:
            described = documents.recipe(connection, recipe)
            needed.update(described["files"].values(), described["built_in"].values())
    return iter(sorted(needed - whole))


def _listings(connection: Connection) -> Iterator[tuple[object, ...]]:
    query = select(*core.outputs.c["item", "format", "change", "sets"])
    return (place for row in connection.execute(streamed(query)) for place in outputs.places(*row))


def listings_agree(connection: Connection) -> bool:
    """Whether the lists of /oai hold the outputs, and nothing else."""
    stored = connection.execute(streamed(select(core.listings)))
    return sum(map(hash, _listings(connection))) == sum(hash(tuple(row)) for row in stored)


def rebuild_listings(transaction: Transaction) -> None:
    connection, table = transaction.connection, core.outputs
    connection.execute(core.listings.delete())
    query = select(*table.c["item", "format", "change", "sets"])
    for first in range(0, (connection.scalar(select(func.max(table.c.item))) or 0) + 1, 5000):
        rows = connection.execute(query.where(table.c.item.between(first, first + 4999))).all()
        transaction.insert(core.listings, [place for row in rows for place in outputs.places(*row)])
