"""`/directory` and `/all`."""

from collections.abc import Sequence
from urllib.parse import urlencode

from starlette.requests import Request
from starlette.responses import Response

from oai2lod import iris
from oai2lod.archive import facets, records, sets
from oai2lod.archive.database import Connection
from oai2lod.archive.finder import Postings
from oai2lod.formats import rdf
from oai2lod.namespaces import PREFIXES
from oai2lod.record import Fields, Record, SetInfo, Value
from oai2lod.web.cards import cards
from oai2lod.web.site import Site, site_of, whole_number

HTML_PAGE = 50
RDF_PAGE = 1000
_SETS_PAGE = 200
_ITEM = {"rdf:type": [Value.iri(PREFIXES["oai2lod"] + "Item")]}


def items_after(
    request: Request, connection: Connection, spec: str, size: int
) -> tuple[list[Record], str | None]:
    """A page of items, and the query for the next page if there is one."""
    found = records.page(connection, spec, whole_number(request, "after"), size + 1)
    after = f"after={found[size - 1].id}" if len(found) > size else None
    return [each.record for each in found[:size]], after


def _sets_after(
    request: Request, connection: Connection, size: int
) -> tuple[list[SetInfo], str | None]:
    found = sets.page(connection, request.query_params.get("after", ""), size + 1)
    return found[:size], urlencode({"after": found[size - 1].spec}) if len(found) > size else None


def sized(postings: Postings, infos: Sequence[SetInfo]) -> list[tuple[SetInfo, int]]:
    """A source is a set too, but its items are filed under the other facet."""
    return [
        (info, sum(postings.count(facets.key(facet, info.spec)) for facet in ("source", "set")))
        for info in infos
    ]


def brief(record: Record, base: str, more: Fields | None = None) -> str:
    """Enough of an item's triples for a list."""
    fields = {**_ITEM, "dc:title": record.values("dc:title")[:1], **(more or {})}
    own = base + iris.item_iri(record.identifier)
    return rdf.describe(own, fields, base, own)


def next_link(site: Site, next_page: str | None) -> dict[str, str]:
    return {"Link": f'<{site.base}{next_page}>; rel="next"'} if next_page else {}


def item_directory(request: Request) -> Response:
    site = site_of(request)
    with site.archive.reading() as connection:
        items, after = items_after(request, connection, "", HTML_PAGE)
        listed, total = cards(connection, items), records.count(connection)
    next_page = after and f"directory/Item?{after}"
    headers = next_link(site, next_page)
    return site.page(request, "items.html", headers, cards=listed, total=total, next_page=next_page)


def set_directory(request: Request) -> Response:
    site = site_of(request)
    with site.finder.reading() as (connection, postings):
        infos, after = _sets_after(request, connection, _SETS_PAGE)
        listed, total = sized(postings, infos), sets.count(connection)
    next_page = after and f"directory/Set?{after}"
    headers = next_link(site, next_page)
    return site.page(request, "sets.html", headers, sets=listed, total=total, next_page=next_page)


def everything(request: Request) -> Response:
    site = site_of(request)
    lists = {kind: f"all/{kind}" for kind in ("Item", "Set")}
    own = {
        "rdfs:label": [Value(site.settings.name)],
        "rdfs:seeAlso": [Value.iri(path) for path in (*lists.values(), ".well-known/void")],
    }
    triples = rdf.describe("all", own, site.base)
    for kind, path in lists.items():
        triples += rdf.describe(path, {"rdfs:label": [Value(f"All {kind.lower()}s")]}, site.base)
    return site.triples(request, triples)


def all_items(request: Request) -> Response:
    site = site_of(request)
    with site.archive.reading() as connection:
        items, after = items_after(request, connection, "", RDF_PAGE)
    triples = "".join(brief(record, site.base) for record in items)
    return site.triples(request, triples, after and f"all/Item?{after}")


def all_sets(request: Request) -> Response:
    site = site_of(request)
    with site.archive.reading() as connection:
        infos, after = _sets_after(request, connection, RDF_PAGE)
    triples = "".join(rdf.set_ntriples(info, site.base) for info in infos)
    return site.triples(request, triples, after and f"all/Set?{after}")
