"""`/sparql`: the SPARQL 1.1 Protocol for queries."""

import time
from email.message import Message

from anyio import CapacityLimiter, to_thread
from starlette.background import BackgroundTask
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response, StreamingResponse

from oai2lod.archive.database import position
from oai2lod.errors import Oai2lodError
from oai2lod.formats import rdf
from oai2lod.graph.asking import TooLarge, TooSlow
from oai2lod.graph.census import Census
from oai2lod.graph.failures import Refused, Unavailable
from oai2lod.graph.guard import NO_UPDATES, BadQuery
from oai2lod.graph.outside import OutsideGraph
from oai2lod.graph.pool import IN_MEMORY, Answer, Busy, QueryPool
from oai2lod.graph.query import RESULT_FORMATS, NotAcceptable, Query
from oai2lod.jobs.indexing.sync import usable_state
from oai2lod.record import Fields, Value
from oai2lod.web import query_page
from oai2lod.web.negotiation import best
from oai2lod.web.site import (
    RDF_TYPES,
    VARY,
    Site,
    body_of,
    cached,
    form_pairs,
    is_browser,
    not_acceptable,
)

_SD = "http://www.w3.org/ns/sparql-service-description#"
_RESULT_TYPES = {
    media_type: name
    for rank in range(3)
    for name, media_types in RESULT_FORMATS.items()
    for media_type in media_types[rank : rank + 1]
}
_W3C_FORMATS = "JSON XML CSV TSV", "Turtle N-Triples RDF_XML JSON-LD N3"
_STATUS = {BadQuery: 400, TooLarge: 422, Refused: 502, Busy: 503, TooSlow: 504}
# Seconds that the query page waits for the classes and properties to be counted.
_PATIENCE = 3
_BEING_BUILT = "the SPARQL index is being built; try again soon"
_OUT_OF_REACH = "the triple store is out of reach; try again soon"
_DATASET = ("default-graph-uri", "named-graph-uri")


class Endpoint:
    def __init__(self, site: Site) -> None:
        self._site, limits = site, site.limits
        self._pool = QueryPool(site.graph, limits)
        self._room = limits.workers + limits.queue
        # Threads of its own, so that waiting queries take none from the pages.
        self._threads = CapacityLimiter(self._room)
        self._asking = 0

    def close(self) -> None:
        self._pool.close()

    async def answer(self, request: Request) -> Response:
        arguments = await _arguments(request)
        if "query" not in arguments:
            return await self._without_query(request)
        output = (arguments.get("output") or arguments.get("format") or [""])[0]
        census = await self._site.census(0) if output == "html" else None
        if self._asking >= self._room:
            raise _refusal(Busy("too many queries are waiting; try again soon"))
        self._asking += 1
        try:
            return await to_thread.run_sync(
                self._answer, request, arguments, output, census, limiter=self._threads
            )
        finally:
            self._asking -= 1

    async def _without_query(self, request: Request) -> Response:
        if request.method == "POST" or any(name in request.query_params for name in _DATASET):
            raise HTTPException(400, "The request has no query.")
        if is_browser(request):
            census = await self._site.census(_PATIENCE)
            return await to_thread.run_sync(query_page.blank, request, census)
        return self._site.triples(request, _service_description(self._site.base))

    def _answer(
        self, request: Request, arguments: dict[str, list[str]], output: str, census: Census | None
    ) -> Response:
        query = Query(
            arguments["query"][0],
            self._site.base,
            default_graphs=tuple(filter(None, arguments.get("default-graph-uri", ()))),
            named_graphs=tuple(filter(None, arguments.get("named-graph-uri", ()))),
        )
        if output == "html":
            return self._on_page(request, query._replace(results="tsv", syntax="nt"), census)
        accept = _as_accept(output) if output else request.headers.get("accept")
        # Browsers and old Java clients name HTML first; the query page asks with output=html.
        if not output and is_browser(request):
            accept = None
        table, graph = best(accept, list(_RESULT_TYPES)), best(accept, list(RDF_TYPES))
        query = query._replace(
            results=table and _RESULT_TYPES[table], syntax=graph and RDF_TYPES[graph]
        )
        try:
            answer = self._ask(query)
        except NotAcceptable as error:
            raise not_acceptable(RDF_TYPES if error.is_graph else _RESULT_TYPES) from None
        # The protocol wants the format's own media type, by whatever name it was asked for.
        # Until 2014, that of N-Triples was text/plain.
        if not answer.is_graph:
            media_type = RESULT_FORMATS[query.results or ""][0]
        else:
            media_type = (
                graph if graph == "text/plain" else rdf.SYNTAXES[query.syntax or ""].media_types[0]
            )
        return _sent(request, answer, media_type)

    def _ask(self, query: Query) -> Answer:
        deadline = time.monotonic() + self._site.limits.timeout
        try:
            while not self._is_indexed():
                if time.monotonic() > deadline:
                    raise Busy(_BEING_BUILT)
                time.sleep(0.1)
            answer = self._pool.ask(query)
            try:
                # An outside store has no snapshots, and may have been emptied under the query.
                if isinstance(self._site.graph, OutsideGraph) and not self._is_indexed():
                    raise Busy(_BEING_BUILT)
            except Busy:
                answer.file.close()
                raise
            return answer
        except (BadQuery, TooLarge, Refused, Busy, TooSlow) as error:
            raise _refusal(error) from None
        except Unavailable:
            raise _refusal(Busy(_OUT_OF_REACH)) from None

    def _is_indexed(self) -> bool:
        """Whether the graph has at least what the archive had when the server started."""
        site = self._site
        if not isinstance(site.graph, OutsideGraph):
            return usable_state(site.archive, site.graph).position >= site.position_at_start
        try:
            held = usable_state(site.archive, site.graph).position
        except Oai2lodError:
            raise Busy(_OUT_OF_REACH) from None
        if not held:
            with site.archive.reading() as connection:
                return not position(connection)
        return held >= site.position_at_start

    def _on_page(self, request: Request, query: Query, census: Census | None) -> Response:
        try:
            answer = self._ask(query)
        except HTTPException as error:
            return query_page.refused(request, census, query.text, error)
        return query_page.answered(request, census, query.text, answer)


async def _arguments(request: Request) -> dict[str, list[str]]:
    try:
        pairs = form_pairs(request.scope["query_string"])
        if request.method == "POST":
            body, header = await body_of(request), Message()
            header["Content-Type"] = request.headers.get("content-type", "")
            media_type, charset = header.get_content_type(), header.get_content_charset("utf-8")
            if media_type == "application/x-www-form-urlencoded":
                pairs += form_pairs(body)
            elif media_type in ("application/sparql-query", "application/sparql-update"):
                if charset not in ("utf-8", "utf8") and not body.isascii():
                    raise HTTPException(415, "Send the query in UTF-8.")
                pairs.append((media_type.rpartition("-")[2], body.decode("utf-8-sig")))
            elif body:
                raise HTTPException(415, "Send a form, or a query as application/sparql-query.")
    except UnicodeDecodeError:
        raise HTTPException(400, "The request is not in UTF-8.") from None
    arguments: dict[str, list[str]] = {}
    for name, value in pairs:
        arguments.setdefault(name, []).append(value)
    if "update" in arguments:
        raise _refusal(BadQuery(NO_UPDATES))
    if len(arguments.get("query", ())) > 1:
        raise HTTPException(400, "The request has more than one query.")
    return arguments


def _as_accept(output: str) -> str:
    """`output` takes a short name or a media type. `xml` and `json` fit tables and graphs alike."""
    syntax = rdf.syntax_named(output)
    named = [*RESULT_FORMATS.get(output, ())[:1], *(syntax.media_types[:1] if syntax else ())]
    return ",".join(named) or output.replace(" ", "+")


def _refusal(error: BadQuery | TooLarge | Refused | Busy | TooSlow) -> HTTPException:
    message = str(error)
    headers = {"Retry-After": "5"} if isinstance(error, Busy) else None
    return HTTPException(_STATUS[type(error)], f"{message[0].upper()}{message[1:]}.", headers)


def _sent(request: Request, answer: Answer, media_type: str) -> Response:
    file = answer.file
    if answer.size <= IN_MEMORY:
        with file:
            return cached(request, file.read(), media_type, VARY)
    pieces = iter(lambda: file.read(2**18), b"")
    headers = {"Content-Length": str(answer.size), **VARY}
    return StreamingResponse(pieces, 200, headers, media_type, BackgroundTask(file.close))


def _service_description(base: str) -> str:
    tables, graphs = (names.split() for names in _W3C_FORMATS)
    formats = [f"SPARQL_Results_{name}" for name in tables] + graphs
    service: Fields = {
        "rdf:type": [Value.iri(_SD + "Service")],
        f"<{_SD}endpoint>": [Value.iri("sparql")],
        f"<{_SD}supportedLanguage>": [Value.iri(_SD + "SPARQL11Query")],
        f"<{_SD}resultFormat>": [Value.iri(f"http://www.w3.org/ns/formats/{n}") for n in formats],
        f"<{_SD}defaultDataset>": [Value.iri("sparql#dataset")],
    }
    dataset = {
        "rdf:type": [Value.iri(_SD + "Dataset")],
        f"<{_SD}defaultGraph>": [Value.iri(".well-known/void#dataset")],
    }
    graph = {"rdf:type": [Value.iri(_SD + "Graph")]}
    subjects = {"sparql": service, "sparql#dataset": dataset, ".well-known/void#dataset": graph}
    return "".join(rdf.describe(subject, fields, base) for subject, fields in subjects.items())
