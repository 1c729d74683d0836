"""What every route shares, and the ways of answering."""

import logging
import time
from collections.abc import Mapping
from functools import lru_cache, partial
from hashlib import blake2b
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, unquote, urlsplit

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from oai2lod import iris
from oai2lod.archive.database import Archive, change_token, position
from oai2lod.archive.finder import Finder
from oai2lod.errors import Oai2lodError
from oai2lod.formats import envelope, rdf
from oai2lod.graph import census
from oai2lod.graph.census import Census
from oai2lod.jobs.indexing.sync import graph_of, usable_state
from oai2lod.jobs.serving import dump
from oai2lod.jobs.serving.products import Product
from oai2lod.jobs.serving.watching import WatchedProject
from oai2lod.text import xml_safe
from oai2lod.web import markup, plot, traits
from oai2lod.web.negotiation import best

log = logging.getLogger("oai2lod")

FOLDER = Path(__file__).parent
HTML_TYPES = ("text/html", "application/xhtml+xml")
# Each media type with its syntax. Those that we prefer come before all the aliases.
RDF_TYPES = {
    media_type: syntax.name
    for rank in (0, 1)
    for syntax in rdf.SYNTAXES.values()
    for media_type in syntax.media_types[rank : rank + 1]
}
VARY = {"Vary": "Accept"}
LONGEST_BODY = 2**20
DUMP = "dump.nt.gz"
STATIC = {"site.css": "text/css", "icon.svg": "image/svg+xml"}
# In UTF-8, each character that XML forbids begins with one of these.
_SUSPECT = bytes({*range(32), 0xED, 0xEF} - {9, 10, 13})


class Site:
    def __init__(self, watched: WatchedProject, base: str) -> None:
        project = watched.current()
        self.watched, self.base = watched, base
        self.settings, self.limits = project.config.server, project.config.sparql
        # Links in pages start with this, so that they work under whatever name the host has.
        self.root = urlsplit(base).path
        self.archive = Archive(project.storage)
        self.graph = graph_of(project, base)
        self.finder = Finder(self.archive)
        # Both depend on the base URL, as the graph does, and go when its folder goes.
        writer = partial(dump.write, project.storage, base)
        self.dump = Product(self.graph.path / "dump", ".nt.gz", writer)
        self._census = Product(
            self.graph.path / "census", ".json", partial(census.take, self.graph)
        )
        self.static = {name: (FOLDER / "static" / name).read_bytes() for name in STATIC}
        with self.archive.reading() as connection:
            self.position_at_start = position(connection)
        self.templates = Environment(
            loader=FileSystemLoader(FOLDER / "templates"),
            autoescape=True,
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            auto_reload=False,
        )
        self.templates.template_class = _WellFormed
        self.templates.globals.update(root=self.root, base=base, site=self.settings, section="")
        self.templates.globals.update(edition=_digest(b"".join(self.static.values())))
        self.templates.filters.update(
            segment=iris.path_segment,
            datestamp=envelope.datestamp,
            day=_day,
            number="{:,}".format,
            language=markup.language,
            fields=markup.fields,
            shown=markup.shown,
            downloads=markup.downloads,
            for_machines=markup.for_machines,
            in_query=markup.in_query,
            host=traits.host_of,
            distance=plot.distance,
            degrees=plot.degrees,
        )

    def close(self) -> None:
        self.dump.close()
        self._census.close()
        self.archive.close()

    def token(self) -> str:
        """That of the archive's last change."""
        with self.archive.reading() as connection:
            return change_token(connection, position(connection))

    async def census(self, patience: float) -> Census | None:
        """That of the graph as it is, if it can be had in so long, or else the last one."""
        try:
            token = (await run_in_threadpool(usable_state, self.archive, self.graph)).token
            path = await self._census.get(token, patience) or self._census.newest()
            return Census.read(path) if path else None
        except (Oai2lodError, OSError) as error:
            log.error("%s", error)
            return None

    def href(self, own: str) -> str:
        """Where a link on a page leads, for one of our relative IRIs."""
        return self.root + ("page" + own[8:] if own.startswith("resource/") else own)

    def page(
        self,
        request: Request,
        template: str,
        headers: Mapping[str, str] | None = None,
        status: int = 200,
        **values: Any,
    ) -> Response:
        body = self.templates.get_template(template).render(values).encode()
        return cached(request, body, "text/html; charset=utf-8", headers, status)

    def triples(self, request: Request, triples: str, next_page: str | None = None) -> Response:
        """In the syntax that the request asks for. `next_page` is relative to the base URL."""
        syntax, media_type = rdf_syntax(request)
        headers = dict(VARY)
        if next_page:
            output = f"&output={syntax}" if "output" in request.query_params else ""
            headers["Link"] = f'<{self.base}{next_page}{output}>; rel="next"'
        return cached(request, rdf.convert(triples, syntax, self.base), media_type, headers)


def _digest(content: bytes) -> str:
    return blake2b(content, digest_size=12).hexdigest()


@lru_cache(maxsize=256)
def _day(seconds: float) -> str:
    return time.strftime("%d %B %Y", time.gmtime(seconds)).lstrip("0")


class _WellFormed(Template):
    """Pages are well-formed XML too, whatever was typed or harvested."""

    def render(self, *args: Any, **kwargs: Any) -> str:
        page = super().render(*args, **kwargs)
        # Looking through bytes is ten times as quick, and few pages need mending.
        encoded = page.encode(errors="surrogatepass")
        is_suspect = len(encoded.translate(None, _SUSPECT)) < len(encoded)
        return xml_safe(page) if is_suspect else page


def site_of(request: Request) -> Site:
    site: Site = request.app.state.site
    return site


def cached(
    request: Request,
    body: bytes,
    media_type: str,
    headers: Mapping[str, str] | None = None,
    status: int = 200,
) -> Response:
    """With an ETag, or a 304 if the client has this already."""
    if status != 200:
        return Response(body, status, headers, media_type)
    # Weak, as the same tag goes with the gzipped form.
    tag = f'"{_digest(media_type.encode() + body)}"'
    headers = {"ETag": f"W/{tag}", "Cache-Control": "no-cache", **(headers or {})}
    if is_held(request, tag):
        return Response(None, 304, headers)
    return Response(body, 200, headers, media_type)


def is_held(request: Request, tag: str) -> bool:
    held = request.headers.get("if-none-match", "")
    return tag in held or held.strip() == "*"


def not_acceptable(offers: Mapping[str, object] | tuple[str, ...]) -> HTTPException:
    return HTTPException(406, f"This is available as {', '.join(offers)}.", VARY)


def rdf_syntax(request: Request) -> tuple[str, str]:
    """The syntax and media type that `?output=` or else `Accept` asks for."""
    if (output := request.query_params.get("output")) is not None:
        syntax = rdf.syntax_named(output)
        if syntax is None:
            names = ", ".join([*rdf.SYNTAXES, *rdf.ALIASES])
            raise HTTPException(400, f"The choices for output are {names}.")
        return syntax.name, "text/plain" if output == "text" else syntax.media_types[0]
    if media_type := best(request.headers.get("accept"), list(RDF_TYPES)):
        return RDF_TYPES[media_type], media_type
    raise not_acceptable(RDF_TYPES)


def wants_page(request: Request) -> bool:
    """Whether HTML suits the client better than RDF. Raises 406 if neither does."""
    if "output" in request.query_params:
        return False
    offers = (*HTML_TYPES, *RDF_TYPES)
    if media_type := best(request.headers.get("accept"), offers):
        return media_type in HTML_TYPES
    raise not_acceptable(offers)


def is_browser(request: Request) -> bool:
    return (
        best(request.headers.get("accept"), ("text/plain", *RDF_TYPES, *HTML_TYPES)) in HTML_TYPES
    )


def name_in_path(request: Request) -> str:
    """Routes match the path as it was sent, so that `%2F` and `%25` are decoded exactly once."""
    return unquote(request.path_params["name"])


def whole_number(request: Request, name: str) -> int:
    text = request.query_params.get(name, "0")
    if not (text.isascii() and text.isdigit() and len(text) < 16):
        raise HTTPException(400, f"{name} should be a whole number.")
    return int(text)


async def body_of(request: Request) -> bytes:
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > LONGEST_BODY:
            raise HTTPException(413, f"A request may hold {LONGEST_BODY:,} bytes at the most.")
    return bytes(body)


def form_pairs(encoded: bytes) -> list[tuple[str, str]]:
    """Raises UnicodeDecodeError rather than answer another question than the one asked."""
    return parse_qsl(encoded.decode(), keep_blank_values=True, errors="strict")
