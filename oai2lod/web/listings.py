"""The home page, `/directory`, `/all` and `/search`."""

from collections.abc import Sequence
from urllib.parse import urlencode

from starlette.requests import Request
from starlette.responses import Response

from oai2lod import iris
from oai2lod.archive import records, sets, words
from oai2lod.archive.database import Connection
from oai2lod.archive.runs import RUNNING
from oai2lod.formats import rdf
from oai2lod.jobs.status import statuses
from oai2lod.namespaces import PREFIXES
from oai2lod.record import Fields, Record, SetInfo, Value
from oai2lod.web.site import VARY, Site, site_of, wants_page, whole_number

HTML_PAGE = 50
RDF_PAGE = 1000
_SETS_PAGE = 200
_ON_HOME_PAGE = 8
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


def sized(connection: Connection, infos: Sequence[SetInfo]) -> list[tuple[SetInfo, int]]:
    return [(info, sets.size(connection, info.spec)) for info in infos]


def brief(record: Record, base: str, more: Fields | None = None) -> str:
    """Enough of an item's triples for a list."""
    fields = {**_ITEM, "dc:title": record.values("dc:title")[:1], **(more or {})}
    own = base + iris.item_iri(record.identifier)
    return rdf.describe(own, fields, base, own)


def next_link(site: Site, next_page: str | None) -> dict[str, str]:
    return {"Link": f'<{site.base}{next_page}>; rel="next"'} if next_page else {}


def home(request: Request) -> Response:
    site = site_of(request)
    if not wants_page(request):
        return Response(None, 303, {"Location": f"{site.base}all", **VARY})
    with site.archive.reading() as connection:
        values = {
            "total": records.count(connection),
            "changed": records.last_changed(connection),
            "sets": sized(connection, sets.children(connection, "", _SETS_PAGE)),
            "items": [each.record for each in records.page(connection, "", 0, _ON_HOME_PAGE)],
        }
    sources = statuses(site.watched.current(), site.archive)
    return site.page(
        request,
        "home.html",
        VARY,
        200,
        running={s.name for s in sources if s.last and s.last.outcome == RUNNING},
        failing={s.name for s in sources if s.is_failing},
        **values,
    )


def item_directory(request: Request) -> Response:
    site = site_of(request)
    with site.archive.reading() as connection:
        items, after = items_after(request, connection, "", HTML_PAGE)
        total = records.count(connection)
    next_page = after and f"directory/Item?{after}"
    headers = next_link(site, next_page)
    return site.page(request, "items.html", headers, items=items, total=total, next_page=next_page)


def set_directory(request: Request) -> Response:
    site = site_of(request)
    with site.archive.reading() as connection:
        infos, after = _sets_after(request, connection, _SETS_PAGE)
        listed, total = sized(connection, infos), sets.count(connection)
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


def search(request: Request) -> Response:
    site, text = site_of(request), request.query_params.get("q", "")
    start = whole_number(request, "start")
    with site.archive.reading() as connection:
        ids = words.matching(connection, words.terms(text), False).split(",")
        ids = [int(i) for i in ids if i]
        total = len(ids)
        items = [each.record for each in records.by_id(connection, ids)]
    more = start + HTML_PAGE < total
    next_page = f"search?{urlencode({'q': text, 'start': start + HTML_PAGE})}" if more else None
    return site.page(
        request, "search.html", text=text, total=total, items=items, next_page=next_page
    )
