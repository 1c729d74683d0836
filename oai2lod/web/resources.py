"""`/resource`, `/page` and `/data`, for items and sets."""

from collections.abc import Callable
from urllib.parse import quote

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import RedirectResponse, Response

from oai2lod import iris
from oai2lod.archive import facets, records, sets
from oai2lod.archive.database import Connection
from oai2lod.archive.records import Heading, Published
from oai2lod.formats import rdf
from oai2lod.record import SetInfo, Value
from oai2lod.web import listings, signposts
from oai2lod.web.cards import cards
from oai2lod.web.quick import take_time
from oai2lod.web.signposts import Link
from oai2lod.web.site import VARY, Site, name_in_path, site_of, wants_page

MOST_INCOMING = 1000
_MOST_SUBSETS = 1000
# So many values are shown in a few milliseconds.
_FEW = 200


def live_item(connection: Connection, identifier: str) -> Published:
    found = records.get(connection, identifier)
    if found is None:
        raise HTTPException(404, f"There is no item {identifier}.")
    if not found.live:
        raise HTTPException(410, f"The item {identifier} has been deleted.")
    record = found.record
    if len(record.nodes) + sum(map(len, record.fields.values())) > _FEW:
        take_time()
    return found


def live_set(connection: Connection, spec: str) -> SetInfo:
    if found := sets.get(connection, [spec]):
        return found[0]
    if sets.was_retired(connection, spec):
        raise HTTPException(410, f"The set {spec} has been removed.")
    raise HTTPException(404, f"There is no set {spec}.")


def see_other(request: Request, kind: str, find: Callable[[Connection, str], object]) -> Response:
    site, name = site_of(request), name_in_path(request)
    with site.archive.glancing() as connection:
        find(connection, name)
    view = "page" if wants_page(request) else "data"
    location = f"{site.base}{view}/{kind}/{iris.path_segment(name)}"
    if output := request.query_params.get("output"):
        location += f"?output={quote(output, safe='')}"
    return Response(f"See {location}\n", 303, {"Location": location, **VARY}, "text/plain")


def item_resource(request: Request) -> Response:
    return see_other(request, "item", live_item)


def _with_old_specs(answer: Callable[[Request], Response]) -> Callable[[Request], Response]:
    """The OAI2LOD Server of 2008 had one source, and did not put its name before its sets."""

    def route(request: Request) -> Response:
        try:
            return answer(request)
        except HTTPException as error:
            if error.status_code != 404:
                raise
            site, spec = site_of(request), name_in_path(request)
            meant = [iris.source_set(name, spec) for name in site.watched.current().config.sources]
            with site.archive.reading() as connection:
                if len(found := sets.get(connection, meant)) != 1:
                    raise
        view, query = request.scope["path"].split("/")[1], request.scope["query_string"]
        location = f"{site.base}{view}/set/{iris.path_segment(found[0].spec)}"
        return RedirectResponse(location + (f"?{query.decode('latin-1')}" if query else ""), 301)

    return route


@_with_old_specs
def set_resource(request: Request) -> Response:
    return see_other(request, "set", live_set)


def incoming(
    site: Site, connection: Connection, own: str, *aliases: str
) -> list[tuple[str, Heading]]:
    found = records.mentioning(connection, [own, site.base + own, *aliases], MOST_INCOMING)
    if len(found) > _FEW:
        take_time()
    return found


def _incoming_triples(site: Site, connection: Connection, own: str) -> str:
    return "".join(
        rdf.describe(iris.item_iri(heading.identifier), {name: [Value.iri(own)]}, site.base)
        for name, heading in incoming(site, connection, own)
    )


def item_data(request: Request) -> Response:
    site = site_of(request)
    with site.archive.glancing() as connection:
        record = live_item(connection, name_in_path(request)).record
        pointing = _incoming_triples(site, connection, iris.item_iri(record.identifier))
    response = site.triples(request, rdf.ntriples(record, site.base) + pointing)
    page = f"{site.base}page/item/{iris.path_segment(record.identifier)}"
    response.headers.update(signposts.header([Link("describes", page, "text/html")]))
    return response


@_with_old_specs
def set_data(request: Request) -> Response:
    site, spec = site_of(request), name_in_path(request)
    own = iris.set_iri(spec)
    with site.archive.reading() as connection:
        infos = [live_set(connection, spec)]
        members, after = listings.items_after(request, connection, spec, listings.RDF_PAGE)
        pointing = ""
        if "after" not in request.query_params:
            infos += sets.children(connection, spec, _MOST_SUBSETS)
            pointing = _incoming_triples(site, connection, own)
    belonging = {"oai2lod:set": [Value.iri(own)], "oai2lod:setSpec": [Value.iri(own)]}
    triples = "".join(rdf.set_ntriples(info, site.base) for info in infos) + pointing
    triples += "".join(listings.brief(member, site.base, belonging) for member in members)
    return site.triples(request, triples, after and f"data/set/{iris.path_segment(spec)}?{after}")


@_with_old_specs
def set_page(request: Request) -> Response:
    site, spec = site_of(request), name_in_path(request)
    with site.finder.reading() as (connection, postings):
        ((info, total),) = listings.sized(postings, [live_set(connection, spec)])
        members, after = listings.items_after(request, connection, spec, listings.HTML_PAGE)
        above = sets.get(connection, iris.with_ancestors((spec,))[:-1])
        below = listings.sized(postings, sets.children(connection, spec, _MOST_SUBSETS))
        listed = cards(connection, members)
    path = f"set/{iris.path_segment(spec)}"
    next_page = after and f"page/{path}?{after}"
    links = signposts.resource_links(site.base, path, "Collection", has_map=True)
    links += [Link("next", site.base + next_page)] if next_page else []
    return site.page(
        request,
        "set.html",
        signposts.header(links),
        links=links,
        summary=signposts.set_summary(info, site.base, total),
        info=info,
        facet="source" if postings.count(facets.key("source", spec)) else "set",
        path=path,
        above=above,
        below=below,
        total=total,
        cards=listed,
        following=next_page,
    )
