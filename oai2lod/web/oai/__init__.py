"""`/oai`: OAI-PMH 2.0."""

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response

from oai2lod.formats import envelope
from oai2lod.text import xml_text
from oai2lod.web.oai import page
from oai2lod.web.oai.arguments import OaiError, checked, echoed
from oai2lod.web.oai.verbs import VERBS
from oai2lod.web.site import Site, body_of, site_of


async def oai(request: Request) -> Response:
    encoded = await body_of(request) if request.method == "POST" else b""
    encoded = encoded or request.scope["query_string"]
    body = await run_in_threadpool(_reply, site_of(request), encoded)
    if request.scope["path"] == "/oai" and page.is_navigation(request):
        return await run_in_threadpool(page.page, request, body)
    headers = {"Cache-Control": "no-cache", **page.VARY}
    return Response(body, 200, headers, "text/xml; charset=utf-8")


def _reply(site: Site, encoded: bytes) -> bytes:
    # Before the archive is read: whatever this reply misses is dated no earlier.
    now = site.archive.now()
    arguments: dict[str, str] = {}
    try:
        arguments = checked(encoded)
        verb = arguments["verb"]
        with site.archive.reading() as connection:
            parts = [f"<{verb}>".encode(), *VERBS[verb](site, connection, arguments)]
        parts.append(f"</{verb}>".encode())
    except OaiError as error:
        arguments = echoed(arguments)
        parts = [f'<error code="{error.code}">{xml_text(error.message)}</error>'.encode()]
    return b"".join([envelope.start(site.base, arguments, now), *parts, envelope.END])
