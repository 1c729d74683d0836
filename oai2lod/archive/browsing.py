"""Lists that the console shows a page at a time."""

from sqlalchemy import Connection, select

from oai2lod.archive.links import Link
from oai2lod.archive.linksets import Linkset
from oai2lod.archive.records import Heading
from oai2lod.archive.schema.core import items, records
from oai2lod.archive.schema.history import versions
from oai2lod.archive.schema.linking import links


def pairs(connection: Connection, linkset: Linkset, state: str, limit: int) -> list[Link]:
    """The likeliest first."""
    query = select(links).where(links.c.linkset == linkset.id, links.c.state == state)
    query = query.order_by(links.c.score.desc(), links.c.source, links.c.target)
    return [Link(*row) for row in connection.execute(query.limit(limit))]


def headings(
    connection: Connection, source: str, run: int, after: int, limit: int
) -> list[Heading]:
    """A source's items, published or not; unless `run` is 0, those that it changed."""
    changed = select(versions.c.item).where(versions.c.run == run, versions.c.item > after)
    own = select(items.c.id).where(items.c.source == source, items.c.id > after)
    ids = changed.distinct().order_by(versions.c.item) if run else own.order_by(items.c.id)
    query = (
        select(items.c.id, items.c.identifier, items.c.source, records.c.title)
        .outerjoin(records, records.c.item == items.c.id)
        .where(items.c.id.in_(ids.limit(limit)))
    )
    rows = connection.execute(query.order_by(items.c.id))
    return [
        Heading(row.id, row.identifier, row.title or "") for row in rows if row.source == source
    ]


def source_of(connection: Connection, identifier: str) -> str | None:
    query = select(items.c.source).where(items.c.identifier == identifier)
    source: str | None = connection.scalar(query)
    return source
