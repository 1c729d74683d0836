"""`/resource`, `/page` and `/data`, for items and sets."""

from urllib.parse import quote

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from oai2lod import iris
from oai2lod.archive import outputs, records, sets
from oai2lod.archive.database import Connection
from oai2lod.archive.records import Heading, Published
from oai2lod.formats import rdf
from oai2lod.record import Record, SetInfo, Value
from oai2lod.web import display, listings
from oai2lod.web.site import VARY, Site, name_in_path, site_of, wants_page

_MOST_INCOMING = 1000
_MOST_SUBSETS = 1000


def _item(connection: Connection, identifier: str) -> Published:
    found = records.get(connection, identifier)
    if found is None:
        raise HTTPException(404, f"There is no item {identifier}.")
    if not found.live:
        raise HTTPException(410, f"The item {identifier} has been deleted.")
    return found


def _set(connection: Connection, spec: str) -> SetInfo:
    if found := sets.get(connection, [spec]):
        return found[0]
    if sets.was_retired(connection, spec):
        raise HTTPException(410, f"The set {spec} has been removed.")
    raise HTTPException(404, f"There is no set {spec}.")


def _see_other(request: Request, kind: str) -> Response:
    site, name = site_of(request), name_in_path(request)
    with site.archive.reading() as connection:
        (_item if kind == "item" else _set)(connection, name)
    view = "page" if wants_page(request) else "data"
    location = f"{site.base}{view}/{kind}/{iris.path_segment(name)}"
    if output := request.query_params.get("output"):
        location += f"?output={quote(output, safe='')}"
    return Response(f"See {location}\n", 303, {"Location": location, **VARY}, "text/plain")


def item_resource(request: Request) -> Response:
    return _see_other(request, "item")


def set_resource(request: Request) -> Response:
    return _see_other(request, "set")


def _incoming(
    site: Site, connection: Connection, own: str, *aliases: str
) -> list[tuple[str, Heading]]:
    return records.mentioning(connection, [own, site.base + own, *aliases], _MOST_INCOMING)


def _incoming_triples(site: Site, connection: Connection, own: str) -> str:
    return "".join(
        rdf.describe(iris.item_iri(heading.identifier), {name: [Value.iri(own)]}, site.base)
        for name, heading in _incoming(site, connection, own)
    )


def _aliases(record: Record) -> list[str]:
    """What other records may call this item: its OAI identifier, or its address at home."""
    values = (*record.values("dc:identifier"), *record.values("edm:isShownAt"))
    return [record.identifier, *(value.text for value in values[:50] if value.is_iri)]


def item_data(request: Request) -> Response:
    site = site_of(request)
    with site.archive.reading() as connection:
        record = _item(connection, name_in_path(request)).record
        incoming = _incoming_triples(site, connection, iris.item_iri(record.identifier))
    return site.triples(request, rdf.ntriples(record, site.base) + incoming)


def item_page(request: Request) -> Response:
    site = site_of(request)
    with site.archive.reading() as connection:
        item = _item(connection, name_in_path(request))
        record, own = item.record, iris.item_iri(item.record.identifier)
        values = (value for values in record.fields.values() for value in values)
        titles = records.titles(
            connection, list(filter(None, map(display.linked_identifier, values)))
        )
        incoming = _incoming(site, connection, own, *_aliases(record))
        in_sets = sets.get(connection, record.sets)
        formats, on_offer = (
            outputs.offered(connection, record.identifier),
            outputs.described(connection),
        )
    return site.page(
        request,
        "item.html",
        record=record,
        heading=(record.values("dc:title") or [Value(record.title or record.identifier)])[0],
        iri=site.base + own,
        data=f"data/item/{iris.path_segment(record.identifier)}",
        changed=item.time,
        original=display.original_of(record),
        origins=[url for url in record.texts("oai2lod:origin") if iris.is_web_link(url)],
        rows=display.Display(record, site.base, site.root, titles).rows(),
        incoming=[
            (display.label_of(name), other) for name, other in incoming if other.id != item.id
        ],
        sets=in_sets,
        formats={name: formats[name] for name in on_offer if name in formats},
    )


def set_data(request: Request) -> Response:
    site, spec = site_of(request), name_in_path(request)
    own = iris.set_iri(spec)
    with site.archive.reading() as connection:
        infos = [_set(connection, spec)]
        members, after = listings.items_after(request, connection, spec, listings.RDF_PAGE)
        incoming = ""
        if "after" not in request.query_params:
            infos += sets.children(connection, spec, _MOST_SUBSETS)
            incoming = _incoming_triples(site, connection, own)
    belonging = {"oai2lod:set": [Value.iri(own)], "oai2lod:setSpec": [Value.iri(own)]}
    triples = "".join(rdf.set_ntriples(info, site.base) for info in infos) + incoming
    triples += "".join(listings.brief(member, site.base, belonging) for member in members)
    return site.triples(request, triples, after and f"data/set/{iris.path_segment(spec)}?{after}")


def set_page(request: Request) -> Response:
    site, spec = site_of(request), name_in_path(request)
    with site.archive.reading() as connection:
        info = _set(connection, spec)
        members, after = listings.items_after(request, connection, spec, listings.HTML_PAGE)
        above = sets.get(connection, iris.with_ancestors((spec,))[:-1])
        below = listings.sized(connection, sets.children(connection, spec, _MOST_SUBSETS))
        total = sets.size(connection, spec)
    path = f"set/{iris.path_segment(spec)}"
    next_page = after and f"page/{path}?{after}"
    return site.page(
        request,
        "set.html",
        listings.next_link(site, next_page),
        info=info,
        iri=site.base + iris.set_iri(spec),
        data=f"data/{path}",
        above=above,
        below=below,
        total=total,
        items=members,
        next_page=next_page,
    )
