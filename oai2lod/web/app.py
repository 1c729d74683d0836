"""The routes, and the answers to errors."""

import logging
import re
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from http import HTTPStatus
from urllib.parse import unquote

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.routing import Route

from oai2lod.errors import Oai2lodError
from oai2lod.jobs.serving.watching import WatchedProject
from oai2lod.text import printable
from oai2lod.web import crawlers, listings, monitoring, nodes, ore, resources
from oai2lod.web.front import Front, LazyConsole
from oai2lod.web.home import home
from oai2lod.web.item_page import item_page
from oai2lod.web.oai import oai
from oai2lod.web.quick import quick
from oai2lod.web.search import search
from oai2lod.web.site import DUMP, STATIC, Site, cached, is_browser, site_of
from oai2lod.web.sparql import Endpoint
from oai2lod.web.vocabulary import vocabulary
from oai2lod.web.void import void

log = logging.getLogger("oai2lod")


def _static(request: Request) -> Response:
    name = request.scope["path"].rpartition("/")[2]
    # Pages ask for it by an address that changes with its content.
    lasting = {"Cache-Control": "max-age=31536000"} if "v" in request.query_params else {}
    return cached(request, site_of(request).static[name], STATIC[name], lasting)


def _snorql(request: Request) -> Response:
    query = request.scope["query_string"].decode("latin-1")
    suffix = f"?{query}&output=html" if "query" in request.query_params else ""
    return RedirectResponse(f"{site_of(request).base}sparql{suffix}", 303)


def _routes(endpoint: Endpoint) -> list[Route]:
    return [
        Route("/resource/item/{name:path}", quick(resources.item_resource)),
        Route("/page/item/{name:path}", quick(item_page)),
        Route("/data/item/{name:path}", quick(resources.item_data)),
        Route("/resource/set/{name:path}", resources.set_resource),
        Route("/page/set/{name:path}", resources.set_page),
        Route("/data/set/{name:path}", resources.set_data),
        Route("/resource/node/{name:path}", nodes.node_resource),
        Route("/page/node/{name:path}", nodes.node_page),
        Route("/data/node/{name:path}", nodes.node_data),
        Route("/ore/item/{name:path}", ore.item_map),
        Route("/ore/set/{name:path}", ore.set_map),
        Route("/oai", oai, methods=["GET", "POST"]),
        Route("/oai.xml", oai),
        Route("/sparql", endpoint.answer, methods=["GET", "POST"]),
        Route("/snorql", _snorql),
        Route("/", home),
        Route("/search", search),
        Route("/directory/Item", listings.item_directory),
        Route("/directory/Set", listings.set_directory),
        Route("/all", listings.everything),
        Route("/all/Item", listings.all_items),
        Route("/all/Set", listings.all_sets),
        Route("/vocab", vocabulary),
        Route("/vocab/{name}", vocabulary),
        Route("/.well-known/void", void),
        Route("/robots.txt", crawlers.robots),
        Route("/sitemap.xml", crawlers.sitemap_index),
        Route("/sitemap-sets.xml", crawlers.sitemap_of_sets),
        Route("/sitemap-items.xml", crawlers.sitemap_of_items),
        Route(f"/{DUMP}", crawlers.dump),
        Route("/health", monitoring.health),
        Route("/metrics", monitoring.metrics),
        *(Route(f"/static/{name}", _static) for name in STATIC),
    ]


def _error(request: Request, error: Exception) -> Response:
    if isinstance(error, ClientDisconnect):
        return Response(None, 400)
    if not isinstance(error, HTTPException):
        log.error("%s", error)
        error = HTTPException(503, "The data cannot be read just now.", {"Retry-After": "60"})
    status, headers = error.status_code, {**(error.headers or {}), "Vary": "Accept"}
    if is_browser(request):
        values = {"title": HTTPStatus(status).phrase, "message": error.detail, "code": status}
        # What an address ends with is often a number or name that a search would find.
        guess = re.split("[/:]", unquote(request.scope["path"]).rstrip("/"))[-1][:100]
        return site_of(request).page(request, "error.html", headers, status, guess=guess, **values)
    return PlainTextResponse(printable(error.detail) + "\n", status, headers)


def create(watched: WatchedProject, base: str) -> Starlette:
    site = Site(watched, base)
    endpoint, console = Endpoint(site), LazyConsole(site)
    routes = _routes(endpoint)

    @asynccontextmanager
    async def lifespan(_: Starlette) -> AsyncIterator[None]:
        lease = site.graph.serve()
        try:
            yield
        finally:
            console.close()
            endpoint.close()
            site.close()
            lease.release()

    app = Starlette(
        routes=routes,
        middleware=[Middleware(Front, root=site.root, routes=routes, console=console)],
        exception_handlers=dict.fromkeys((HTTPException, Oai2lodError, ClientDisconnect), _error),
        lifespan=lifespan,
    )
    app.router.redirect_slashes = False
    app.state.site = site
    return app
