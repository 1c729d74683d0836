"""`/robots.txt`, the sitemaps and the dump."""

from collections.abc import Iterable
from urllib.parse import urlencode

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import FileResponse, Response

from oai2lod import iris
from oai2lod.archive import records, sets
from oai2lod.formats import envelope
from oai2lod.text import xml_text
from oai2lod.web.site import DUMP, cached, is_held, site_of, whole_number

# A sitemap may hold 50,000.
SITEMAP_SIZE = 10_000
# Seconds; a proxy commonly gives up after 60.
_PATIENCE = 50


def robots(request: Request) -> Response:
    site = site_of(request)
    # Searches and queries are endless, and lead to nothing that the sitemap lacks.
    closed = "".join(f"Disallow: {site.root}{path}\n" for path in ("admin", "search", "sparql?"))
    text = f"User-agent: *\n{closed}\nSitemap: {site.base}sitemap.xml\n"
    return cached(request, text.encode(), "text/plain")


def _listed(request: Request, root: str, name: str, paths: Iterable[tuple[str, int]]) -> Response:
    base = site_of(request).base
    entries = "".join(
        f"<{name}><loc>{xml_text(base + path)}</loc>"
        + (f"<lastmod>{envelope.datestamp(changed)}</lastmod>" if changed else "")
        + f"</{name}>\n"
        for path, changed in paths
    )
    if not entries:
        raise HTTPException(404, "There is no such sitemap; sitemap.xml lists those there are.")
    document = (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<{root} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">\n{entries}</{root}>\n'
    )
    return cached(request, document.encode(), "application/xml")


def sitemap_index(request: Request) -> Response:
    """A sitemap covers a fixed stretch of ids, so a change to one item changes only one."""
    paths = [("sitemap-sets.xml", 0)]
    with site_of(request).finder.reading() as (connection, postings):
        specs = [info.spec for info in sets.page(connection, "", None)]
        paths += [
            (f"sitemap-sets.xml?{urlencode({'after': spec})}", 0)
            for spec in specs[SITEMAP_SIZE - 1 : -1 : SITEMAP_SIZE]
        ]
        paths += [
            (f"sitemap-items.xml?after={after}", changed)
            for after, changed in records.stretches(connection, SITEMAP_SIZE)
            if postings.live[after + 1 : after + 1 + SITEMAP_SIZE].any()
        ]
    return _listed(request, "sitemapindex", "sitemap", paths)


def sitemap_of_sets(request: Request) -> Response:
    after = request.query_params.get("after", "")
    with site_of(request).archive.reading() as connection:
        infos = sets.page(connection, after, SITEMAP_SIZE)
    paths = [""] * (not after) + [f"page/set/{iris.path_segment(info.spec)}" for info in infos]
    return _listed(request, "urlset", "url", ((path, 0) for path in paths))


def sitemap_of_items(request: Request) -> Response:
    after = whole_number(request, "after")
    with site_of(request).archive.reading() as connection:
        stamps = records.stamps(connection, after, after + SITEMAP_SIZE)
    paths = ((f"page/item/{iris.path_segment(identifier)}", time) for identifier, time in stamps)
    return _listed(request, "urlset", "url", paths)


async def dump(request: Request) -> Response:
    site = site_of(request)
    token = await run_in_threadpool(site.token)
    headers = {"ETag": f'"{token}"', "Cache-Control": "no-cache"}
    if is_held(request, headers["ETag"]):
        return Response(None, 304, headers)
    if path := await site.dump.get(token, _PATIENCE):
        return FileResponse(path, 200, headers, "application/gzip", filename=DUMP)
    raise HTTPException(503, "The dump is being made; try again soon.", {"Retry-After": "60"})
