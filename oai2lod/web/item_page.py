"""`/page/item`: an item as a visitor sees it."""

from typing import Any, NamedTuple

from starlette.requests import Request
from starlette.responses import Response

from oai2lod import iris
from oai2lod.archive import facets, outputs, records, sets, users
from oai2lod.archive.database import Connection
from oai2lod.archive.finder import Postings
from oai2lod.archive.records import Published
from oai2lod.archive.search import NEAR_KM
from oai2lod.record import Record, Value
from oai2lod.web import plot, resources, signposts, traits
from oai2lod.web.display import Display
from oai2lod.web.labels import label_of
from oai2lod.web.quick import take_time
from oai2lod.web.site import Site, name_in_path, site_of

_SAME = ("owl:sameAs", "skos:exactMatch")
_NEIGHBOURS = 8


class Holding(NamedTuple):
    holder: str
    href: str
    title: str


def item_page(request: Request) -> Response:
    site = site_of(request)
    with site.finder.glancing(take_time) as (connection, postings):
        item = resources.live_item(connection, name_in_path(request))
        record, path = item.record, f"item/{iris.path_segment(item.record.identifier)}"
        holdings = _holdings(site, connection, item)
        values = [value for values in record.fields.values() for value in values if value.is_iri]
        linked = list(filter(None, map(traits.linked_identifier, values)))
        display = Display(record, site, records.titles(connection, linked), postings)
        mentions = resources.incoming(site, connection, f"resource/{path}", *_aliases(record))
        incoming = [
            (label_of(name), other)
            for name, other in mentions
            if other.id != item.id and iris.item_iri(other.identifier) not in holdings
        ]
        in_sets = sets.get(connection, list(dict.fromkeys((record.source, *record.sets))))
        formats = outputs.offered(connection, record.identifier)
        formats = {name: formats[name] for name in outputs.described(connection) if name in formats}
        setup = site.watched.current().config.sources.get(record.source)
        has_history = bool(setup and setup.reader.publish_native and users.exist(connection))
        location = _location(connection, postings, item)
    titles = record.values("dc:title") or record.values("dcterms:title")
    heading = titles[0] if titles else Value(record.identifier)
    files, licence = traits.files(record), traits.licence(record)
    links = signposts.item_links(record, site.base, files, licence)
    return site.page(
        request,
        "item.html",
        signposts.header(links),
        links=links,
        summary=signposts.item_summary(record, site.base, in_sets, files, licence),
        record=record,
        path=path,
        heading=heading,
        creators=traits.labels(record, "dc:creator"),
        year=facets.year(record),
        changed=item.time,
        original=traits.original(record),
        thumbnail=traits.thumbnail(record),
        files=files,
        main_file=traits.main_file(record, files) if files else None,
        origins=traits.web_links(record, "oai2lod:origin"),
        rows=display.rows(
            heading, without=[(n, Value.iri(iri)) for iri in holdings for n in _SAME]
        ),
        holdings=list(holdings.values()),
        incoming=incoming,
        is_incoming_cut=len(mentions) >= resources.MOST_INCOMING,
        sets=in_sets,
        formats=formats,
        has_history=has_history,
        **location,
    )


def _aliases(record: Record) -> list[str]:
    """What other records may call this item: its OAI identifier, or its address at home."""
    values = (*record.values("dc:identifier"), *record.values("edm:isShownAt"))
    return [record.identifier, *(value.text for value in values[:50] if value.is_iri)]


def _holdings(site: Site, connection: Connection, item: Published) -> dict[str, Holding]:
    """By IRI, the items that linking found to be the same, here or elsewhere."""
    if not any(map(item.record.values, _SAME)):
        return {}
    links, found = records.links_of(connection, item.id), {}
    for value in (value for name in _SAME for value in links.values(name)):
        identifier = traits.linked_identifier(value)
        if identifier and (other := records.get(connection, identifier)) and other.live:
            source = other.record.source
            holder = next((info.name for info in sets.get(connection, [source])), source)
            href = f"{site.root}page/item/{iris.path_segment(identifier)}"
            found[value.text] = Holding(holder, href, other.record.title)
        elif iris.is_web_link(value.text):
            found[value.text] = Holding(traits.host_of(value.text), value.text, "")
    return found


def _location(connection: Connection, postings: Postings, item: Published) -> dict[str, Any]:
    points = facets.points(item.record)
    if not points:
        return {"points": []}
    take_time()
    near = postings.near(points[0], NEAR_KM, _NEIGHBOURS + 1)
    near = [each for each in near if each.item != item.id][:_NEIGHBOURS]
    others = {o.id: o for o in records.by_id(connection, [each.item for each in near]) if o.live}
    near = [each for each in near if each.item in others]
    return {
        "points": points,
        "plot": plot.plot(points[0], near),
        "neighbours": [(others[each.item].record, each.km) for each in near],
    }
