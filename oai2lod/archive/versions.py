"""The versions of an item, and what was published as each."""

import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import orjson
from sqlalchemy import ColumnElement, Connection, bindparam, func, select

from oai2lod.archive.database import Transaction, chunks, streamed
from oai2lod.archive.entry import Output
from oai2lod.archive.items import PRUNED, Packed
from oai2lod.archive.schema.core import items, natives, outputs, records
from oai2lod.archive.schema.history import versions

_AT_ONCE = 200


class Version(NamedTuple):
    """A row of `schema.versions`."""

    item: int
    number: int = 0
    run: int = 0
    time: int = 0
    edited: int | None = None
    recipe: str = ""
    steps: str = ""
    problem: str | None = None
    dropped: str | None = None
    digest: bytes | None = None
    restores: int | None = None
    content: bytes | None = None

    @property
    def original(self) -> int:
        """The number of the version that this one is, or is a copy of."""
        return self.number if self.restores is None else self.restores


@dataclass(slots=True)
class Content:
    """All that was published of an item."""

    body: bytes | None = None
    outputs: dict[str, Output] = field(default_factory=dict)

    def plain(self) -> dict[str, Any]:
        """As JSON can hold it."""
        return {
            "record": self.body and self.body.decode(),
            "outputs": {
                format: [body and body.decode(), digest and digest.hex(), reason]
                for format, (body, digest, reason) in self.outputs.items()
            },
        }

    @classmethod
    def of(cls, plain: dict[str, Any]) -> "Content":
        offered = {
            format: Output(body and body.encode(), digest and bytes.fromhex(digest), reason)
            for format, (body, digest, reason) in plain["outputs"].items()
        }
        return cls(plain["record"] and plain["record"].encode(), offered)

    def packed(self) -> bytes:
        return zlib.compress(orjson.dumps(self.plain()), 1)

    @classmethod
    def unpacked(cls, stored: bytes) -> "Content":
        return cls.of(orjson.loads(zlib.decompress(stored)))


@dataclass(slots=True)
class Past:
    """Everything that is kept of one item, oldest first."""

    id: int
    source: str
    key: str
    identifier: str
    recipe: str
    cluster: str | None
    versions: list[Version] = field(default_factory=list)
    # Each with the number of the version that it came with.
    natives: list[tuple[int, Packed]] = field(default_factory=list)
    now: Content = field(default_factory=Content)

    def version(self, number: int) -> Version:
        return self.versions[number - 1] if number else Version(self.id)

    def content(self, number: int) -> Content | None:
        """None if it has been pruned."""
        if not number:
            return Content()
        stored = next(
            (v.content for v in self.versions[number - 1 :] if v.content is not None), None
        )
        if stored is None:
            return self.now
        return None if stored == PRUNED else Content.unpacked(stored)

    def natives_at(self, number: int) -> dict[str, Packed]:
        """The native records that were current, by format."""
        return {packed.format: packed for came, packed in self.natives if came <= number}


def pasts(connection: Connection, ids: Sequence[int]) -> list[Past]:
    """No more at a time than fit into memory."""
    columns = items.c["id", "source", "key", "identifier", "recipe", "cluster"]
    query = select(*columns).where(items.c.id.in_(ids)).order_by(items.c.id)
    found = {row.id: Past(*row) for row in connection.execute(query)}
    query = select(versions).where(versions.c.item.in_(list(found))).order_by(*versions.primary_key)
    for row in connection.execute(query):
        found[row.item].versions.append(Version(*row))
    query = select(natives.c.item, natives.c.version, *natives.c[Packed._fields])
    query = query.where(natives.c.item.in_(list(found))).order_by(natives.c.id)
    for item, version, *packed in connection.execute(query):
        found[item].natives.append((version, Packed(*packed)))
    for item, content in published(connection, list(found)).items():
        found[item].now = content
    return list(found.values())


def past_of(connection: Connection, identifier: str) -> Past | None:
    item = connection.scalar(select(items.c.id).where(items.c.identifier == identifier))
    return pasts(connection, [item])[0] if item else None


def identifiers_of_key(connection: Connection, sources: Sequence[str], key: str) -> list[str]:
    query = select(items.c.identifier).where(items.c.source.in_(sources), items.c.key == key)
    return list(connection.scalars(query))


def _paged(
    connection: Connection, column: ColumnElement[int], *conditions: ColumnElement[bool]
) -> Iterator[list[Past]]:
    query = select(column).distinct().where(*conditions).order_by(column).limit(_AT_ONCE)
    after = 0
    while ids := list(connection.scalars(query.where(column > after))):
        yield pasts(connection, ids)
        after = ids[-1]


def every(connection: Connection, source: str = "") -> Iterator[list[Past]]:
    """The items of a source, or of all, a few at a time."""
    # Adding "" makes the database walk the ids, instead of sorting the source's again and again.
    return _paged(connection, items.c.id, *([items.c.source + "" == source] if source else []))


def made_by(connection: Connection, run: int) -> Iterator[list[Past]]:
    """The items of which a run made a version, a few at a time."""
    return _paged(connection, versions.c.item, versions.c.run == run)


def latest(connection: Connection, ids: Sequence[int]) -> dict[int, Version]:
    others = versions.alias()
    last = select(func.max(others.c.number)).where(others.c.item == items.c.id).scalar_subquery()
    query = select(versions).join_from(
        items, versions, (versions.c.item == items.c.id) & (versions.c.number == last)
    )
    return {
        row.item: Version(*row)
        for chunk in chunks(ids)
        for row in connection.execute(query.where(items.c.id.in_(chunk)))
    }


def published(connection: Connection, ids: Sequence[int]) -> dict[int, Content]:
    found = {item: Content() for item in ids}
    bodies = select(records.c.item, records.c.body)
    offered = select(*outputs.c["item", "format", "body", "digest", "reason"]).where(
        outputs.c.digest.is_not(None) | outputs.c.reason.is_not(None)
    )
    offered = offered.order_by(*outputs.primary_key)
    for chunk in chunks(ids):
        for item, body in connection.execute(bodies.where(records.c.item.in_(chunk))):
            found[item].body = body
        for item, format, *output in connection.execute(offered.where(outputs.c.item.in_(chunk))):
            found[item].outputs[format] = Output(*output)
    return found


def fill(transaction: Transaction, contents: Sequence[tuple[Version, bytes]]) -> None:
    """Set the stored content of these versions."""
    if contents:
        update = versions.update().values(content=bindparam("stored"))
        update = update.where(
            versions.c.item == bindparam("i"), versions.c.number == bindparam("n")
        )
        rows = [{"i": v.item, "n": v.number, "stored": stored} for v, stored in contents]
        transaction.connection.execute(update, rows)


def edited_once(connection: Connection, since: int) -> Iterator[tuple[str, bytes, bytes]]:
    """(identifier, body, body before) of live items whose Record has changed once since then."""
    others = versions.alias()
    before = (others.c.item == records.c.item) & (others.c.edited < records.c.edited)
    last = select(func.max(others.c.number)).where(before).scalar_subquery()
    query = (
        select(items.c.identifier, records.c.body, versions.c.content)
        .join_from(records, items, items.c.id == records.c.item)
        .join(versions, (versions.c.item == records.c.item) & (versions.c.number == last))
        .where(records.c.change > since, records.c.edited > since, versions.c.edited <= since)
    )
    for identifier, body, content in connection.execute(streamed(query)):
        if body and content and (earlier := Content.unpacked(content).body):
            yield identifier, body, earlier
