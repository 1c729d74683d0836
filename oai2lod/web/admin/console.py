"""What every request to the console goes through."""

import logging
import os
from http import HTTPStatus

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.types import Receive, Scope, Send

from oai2lod.archive import events
from oai2lod.errors import DEBUG_VARIABLE, Oai2lodError, unexpected
from oai2lod.jobs.console.dispatch import Dispatcher
from oai2lod.jobs.console.reports import Reports
from oai2lod.web.admin import forms, pages, rendering
from oai2lod.web.admin.pages import Access, Page
from oai2lod.web.admin.visit import Visit, not_found
from oai2lod.web.site import Site

log = logging.getLogger("oai2lod")

_ALWAYS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self'; "
        "base-uri 'none'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "X-Robots-Tag": "noindex",
}


class Console:
    """An ASGI app that is given paths as they were sent, less the site's prefix."""

    def __init__(self, site: Site) -> None:
        self._site, self._templates = site, rendering.environment(site)
        self._dispatcher = Dispatcher(site.watched.current(), site.archive)
        self._reports = Reports(site.archive)

    def close(self) -> None:
        self._dispatcher.close()
        self._reports.close()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope, receive)
        visit = Visit(request, self._site, self._templates, self._dispatcher, self._reports)
        try:
            response = await self._answer(visit)
        except Exception as error:
            response = _failure(visit, error)
        finally:
            await visit.form.close()
        response.headers.update(_ALWAYS)
        await response(scope, receive, send)

    async def _answer(self, visit: Visit) -> Response:
        if not await run_in_threadpool(visit.identify):
            raise not_found()
        method = "GET" if visit.request.method == "HEAD" else visit.request.method
        page, visit.parts = pages.find(method, visit.path)
        file_size = await run_in_threadpool(_admit, visit, page)
        if method == "POST":
            await forms.read(visit, file_size)
        with events.acting(visit.account.name if visit.account else ""):
            return await run_in_threadpool(page.answer, visit)


def _admit(visit: Visit, page: Page) -> int:
    """Refuses before the body is read. Says how large a file this user may send here."""
    if page.access == Access.ANYONE and visit.token is None:
        return 0
    _ = visit.user
    if page.access == Access.SESSION and visit.token is not None:
        raise HTTPException(403, "This needs a login; a token is not enough.")
    if "source" in visit.parts and visit.source not in visit.sources:
        raise not_found()
    return page.file_size(visit)


def _failure(visit: Visit, error: Exception) -> Response:
    request = visit.request
    if isinstance(error, ClientDisconnect):
        return Response(None, 400)
    if not isinstance(error, HTTPException):
        is_ours = isinstance(error, Oai2lodError)
        if os.environ.get(DEBUG_VARIABLE) and not is_ours:
            raise error
        log.error("%s: %s", request.scope["path"], error if is_ours else unexpected(error))
        error = HTTPException(503 if is_ours else 500, "The server failed; its log says why.")
    if error.status_code == 401 and not visit.wants_json:
        query = request.scope["query_string"].decode("latin-1")
        wanted = visit.path + (query and f"?{query}")
        return visit.go("login", then=request.method == "GET" and wanted)
    title = HTTPStatus(error.status_code).phrase
    response = visit.page("error", {"error": error.detail}, status=error.status_code, title=title)
    response.headers.update(error.headers or {})
    return response
