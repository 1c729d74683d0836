"""What every request and answer goes through."""

import logging
import os
import re
import threading
from typing import TYPE_CHECKING
from urllib.parse import quote

from starlette.concurrency import run_in_threadpool
from starlette.middleware.gzip import GZipMiddleware
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from oai2lod.errors import DEBUG_VARIABLE, unexpected
from oai2lod.web.site import Site

if TYPE_CHECKING:
    from oai2lod.web.admin import Console

log = logging.getLogger("oai2lod")

# All of it is public, and none of it needs a script.
_ALWAYS = [
    (b"access-control-allow-origin", b"*"),
    (b"access-control-expose-headers", b"ETag, Link, Location, Retry-After"),
    (b"x-content-type-options", b"nosniff"),
]
# Thumbnails are all that a page loads from other hosts.
_ON_PAGES = (
    b"default-src 'none'; style-src 'self'; img-src 'self' https: http:; form-action 'self'; "
    b"base-uri 'none'"
)
# Browsers show XML with inline styles of their own.
_ON_DATA = b"default-src 'none'; style-src 'unsafe-inline'; img-src data:"
_TAKES_GZIP = re.compile(rb"gzip(?!\s*;\s*[qQ]=0(\.0*)?\s*(,|$))")
_CONSOLE = re.compile("/admin(/|$)")


class LazyConsole:
    """Loads the console when it is first asked for: it would add a tenth to a server's memory."""

    def __init__(self, site: Site) -> None:
        self._site, self._lock = site, threading.Lock()
        self._console: Console | None = None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        await (self._console or await run_in_threadpool(self._loaded))(scope, receive, send)

    def _loaded(self) -> "Console":
        from oai2lod.web.admin import Console

        with self._lock:
            self._console = self._console or Console(self._site)
            return self._console

    def close(self) -> None:
        if self._console:
            self._console.close()


class Front:
    """Gives the router the path as it was sent, less any prefix, and adds the common headers."""

    def __init__(self, app: ASGIApp, root: str, routes: list[Route], console: LazyConsole) -> None:
        self._plain, self._gzipped = app, GZipMiddleware(app, compresslevel=2)
        self._prefix, self._console = root.rstrip("/"), console
        self._patterns = [*(route.path_regex for route in routes), _CONSOLE]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._plain(scope, receive, send)
            return
        takes_gzip = _TAKES_GZIP.search(dict(scope["headers"]).get(b"accept-encoding", b""))

        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = _completed(message, bool(takes_gzip))
            await send(message)

        scope = {**scope, "path": self._path(scope), "root_path": ""}
        # It has headers and error pages of its own, as nothing in it is for other origins.
        if _CONSOLE.match(scope["path"]):
            await self._console(scope, receive, send)
            return
        try:
            app = _preflight(scope) or (self._gzipped if takes_gzip else self._plain)
            await app(scope, receive, with_headers)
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
        for whole in [sent[len(p) :] for p in prefixes if f"{sent}/".startswith(f"{p}/")] + [sent]:
            # A final slash is answered rather than redirected, which would break a POST.
            for path in (whole or "/", whole.rstrip("/")):
                for pattern in self._patterns:
                    if pattern.match(path):
                        return path
        return sent


def _completed(start: Message, takes_gzip: bool) -> list[tuple[bytes, bytes]]:
    headers = [*start.get("headers", ()), *_ALWAYS]
    named = dict(headers)
    # A 304 has no type, and its policy would replace that of the page in the cache.
    if start["status"] != 304:
        is_page = named.get(b"content-type", b"").startswith(b"text/html")
        headers.append((b"content-security-policy", _ON_PAGES if is_page else _ON_DATA))
    if not takes_gzip:
        vary = named.get(b"vary")
        headers = [header for header in headers if header[0] != b"vary"]
        headers.append((b"vary", vary + b", Accept-Encoding" if vary else b"Accept-Encoding"))
    return headers


def _preflight(scope: Scope) -> Response | None:
    if scope["method"] != "OPTIONS":
        return None
    methods = "GET, HEAD, POST, OPTIONS"
    asked = Request(scope).headers.get("access-control-request-headers", "*")
    allowed = {"Access-Control-Allow-Methods": methods, "Access-Control-Allow-Headers": asked}
    return Response(None, 204, {"Allow": methods, "Access-Control-Max-Age": "86400", **allowed})
