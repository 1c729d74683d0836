"""The query page: a form, a result as a table of links, and ways into the data."""

import re
from collections.abc import Mapping
from itertools import islice
from typing import IO, Any, NamedTuple

from pyoxigraph import NamedNode, QueryBoolean, QueryResultsFormat, RdfFormat
from pyoxigraph import parse as parse_rdf
from pyoxigraph import parse_query_results as parse_results
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from oai2lod import iris
from oai2lod.formats import rdf
from oai2lod.graph.census import Census
from oai2lod.graph.pool import Answer
from oai2lod.graph.query import RESULT_FORMATS, cell
from oai2lod.namespaces import field_name, prefixes
from oai2lod.web import examples
from oai2lod.web.display import Shown
from oai2lod.web.site import VARY, Site, site_of

_ROWS, _TERMS = 1000, 200
_POSITION = re.compile(r"error at (\d+):(\d+)")
_AROUND = 60


class Position(NamedTuple):
    line: int
    column: int
    # The line, cut at that column.
    before: str
    after: str


def blank(request: Request, census: Census | None) -> Response:
    return _page(request, census, examples.FIRST.query, VARY, 200)


def refused(request: Request, census: Census | None, query: str, error: HTTPException) -> Response:
    told = {"error": error.detail, "position": _position(query, error.detail)}
    return _page(request, census, query, error.headers, error.status_code, **told)


def answered(request: Request, census: Census | None, query: str, answer: Answer) -> Response:
    with answer.file as file:
        columns, rows = _table(site_of(request), file, answer.is_graph)
    tables = {name: name.upper() for name in RESULT_FORMATS}
    graphs = {syntax.name: syntax.label for syntax in rdf.SYNTAXES.values()}
    return _page(
        request,
        census,
        query,
        None,
        200,
        columns=columns,
        rows=rows[:_ROWS],
        is_cut=len(rows) > _ROWS,
        downloads=graphs if answer.is_graph else tables,
    )


def _page(
    request: Request,
    census: Census | None,
    query: str,
    headers: Mapping[str, str] | None,
    status: int,
    **values: Any,
) -> Response:
    site = site_of(request)
    with site.finder.reading() as (connection, postings):
        offered = examples.examples(connection, postings, site.base)
    terms = census and {
        title: (len(counts), [(_short(site, iri), counts[iri], ask(iri)) for iri in shown])
        for title, counts, ask in (
            ("Classes", census.classes, examples.of_class),
            ("Properties", census.properties, examples.of_property),
        )
        for shown in [islice(counts, _TERMS)]
    }
    values |= {"query": query, "examples": offered, "terms": terms}
    values |= {"is_stale": census and census.token != site.token(), "prefixes": prefixes(site.base)}
    return site.page(request, "sparql.html", headers, status, **values)


def _position(query: str, message: str) -> Position | None:
    if not (found := _POSITION.search(message)):
        return None
    line, column = int(found[1]), int(found[2])
    text = "".join(query.split("\n")[line - 1 : line]).rstrip("\r")
    before, after = text[: column - 1], text[column - 1 :]
    return Position(line, column, before[-_AROUND:], after[:_AROUND])


def _short(site: Site, iri: str) -> str:
    """With its prefix, or relative to the base URL: either can be pasted into a query."""
    name = field_name(iri.removeprefix(site.base))
    return name[1:-1] or iri if name.startswith("<") else name


def _table(site: Site, file: IO[bytes], is_graph: bool) -> tuple[list[str], list[list[Shown]]]:
    """One row more than a page shows."""

    def shown(term: object) -> Shown:
        if not isinstance(term, NamedNode):
            return Shown(cell(term), getattr(term, "language", "") or "")
        iri = term.value
        if iri.startswith((f"{site.base}resource/", f"{site.base}vocab/")):
            return Shown(_short(site, iri), "", site.href(iri.removeprefix(site.base)))
        return Shown(_short(site, iri), "", iri if iris.is_web_link(iri) else "")

    if is_graph:
        quads = islice(parse_rdf(file, RdfFormat.N_TRIPLES, lenient=True), _ROWS + 1)
        return ["subject", "predicate", "object"], [list(map(shown, q.triple)) for q in quads]
    result = parse_results(file, QueryResultsFormat.TSV)
    if isinstance(result, QueryBoolean):
        return ["answer"], [[Shown(str(bool(result)).lower())]]
    rows = [list(map(shown, solution)) for solution in islice(result, _ROWS + 1)]
    return [variable.value for variable in result.variables], rows
