"""The routes, and what every answer goes through."""

import logging
import os
import re
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from http import HTTPStatus
from urllib.parse import quote, unquote

from starlette.applications import Starlette
from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.middleware.gzip import GZipMiddleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.routing import Match, Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from oai2lod.errors import DEBUG_VARIABLE, Oai2lodError, unexpected
from oai2lod.jobs.watching import WatchedProject
from oai2lod.text import printable
from oai2lod.web import crawlers, listings, monitoring, nodes, ore, resources
from oai2lod.web.admin import Console
from oai2lod.web.home import home
from oai2lod.web.item_page import item_page
from oai2lod.web.oai import oai
from oai2lod.web.search import search
from oai2lod.web.site import DUMP, STATIC, Site, cached, is_browser, site_of
from oai2lod.web.sparql import Endpoint
from oai2lod.web.vocabulary import vocabulary
from oai2lod.web.void import void

log = logging.getLogger("oai2lod")

# All of it is public, and none of it needs a script.
_ALWAYS = {
    "Access-Control-Allow-Origin": "*",
    "Access-Control-Expose-Headers": "ETag, Link, Location, Retry-After",
    "X-Content-Type-Options": "nosniff",
}
# Thumbnails are all that a page loads from other hosts.
_ON_PAGES = (
    "default-src 'none'; style-src 'self'; img-src 'self' https: http:; form-action 'self'; "
    "base-uri 'none'"
)
# Browsers show XML with inline styles of their own.
_ON_DATA = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"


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
        Route("/resource/item/{name:path}", resources.item_resource),
        Route("/page/item/{name:path}", item_page),
        Route("/data/item/{name:path}", resources.item_data),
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


class _Front:
    """Gives the router the path as it was sent, less any prefix, and adds the common headers."""

    def __init__(self, app: ASGIApp, root: str, routes: list[Route], console: Console) -> None:
        self._app, self._prefix, self._console = app, root.rstrip("/"), console
        self._routes = [*routes, *console.routes]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return

        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(_ALWAYS)
                is_page = headers.get("content-type", "").startswith("text/html")
                # A 304 has no type, and its policy would replace that of the page in the cache.
                if message["status"] != 304:
                    headers["Content-Security-Policy"] = _ON_PAGES if is_page else _ON_DATA
            await send(message)

        scope = {**scope, "path": self._path(scope), "root_path": ""}
        # It has headers and error pages of its own, as nothing in it is for other origins.
        if self._console.owns(scope["path"]):
            await self._console(scope, receive, send)
            return
        try:
            await (_preflight(scope) or self._app)(scope, receive, with_headers)
        except Exception as error:
            if os.environ.get(DEBUG_VARIABLE):
                raise
            log.error("%s: %s", scope["path"], unexpected(error))
            await PlainTextResponse("The server failed.\n", 500)(scope, receive, with_headers)

    def _path(self, scope: Scope) -> str:
        """Proxies differ in whether they pass the prefix on, so both are understood."""
        raw = scope.get("raw_path")
        sent = quote(raw.partition(b"?")[0], safe="%/:") if raw else quote(scope["path"])
        prefixes = [p for p in (scope.get("root_path"), self._prefix) if p]
        paths = [sent[len(p) :] for p in prefixes if f"{sent}/".startswith(f"{p}/")] + [sent]
        # A final slash is answered rather than redirected, which would break a POST.
        for path in [each for whole in paths for each in (whole or "/", whole.rstrip("/"))]:
            probe = {"type": "http", "path": path, "method": "GET"}
            if any(route.matches(probe)[0] != Match.NONE for route in self._routes):
                return path
        return sent


def _preflight(scope: Scope) -> Response | None:
    if scope["method"] != "OPTIONS":
        return None
    methods = "GET, HEAD, POST, OPTIONS"
    asked = Request(scope).headers.get("access-control-request-headers", "*")
    allowed = {"Access-Control-Allow-Methods": methods, "Access-Control-Allow-Headers": asked}
    return Response(None, 204, {"Allow": methods, "Access-Control-Max-Age": "86400", **allowed})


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
    endpoint, console = Endpoint(site), Console(site)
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
        middleware=[
            Middleware(_Front, root=site.root, routes=routes, console=console),
            Middleware(GZipMiddleware, compresslevel=2),
        ],
        exception_handlers=dict.fromkeys((HTTPException, Oai2lodError, ClientDisconnect), _error),
        lifespan=lifespan,
    )
    app.router.redirect_slashes = False
    app.state.site = site
    return app
