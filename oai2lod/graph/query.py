"""Answering one query from a store, into a file."""

import codecs
import csv
import re
from contextlib import suppress
from io import BytesIO
from typing import IO, Any, NamedTuple

from pyoxigraph import (
    BlankNode,
    NamedNode,
    QueryBoolean,
    QueryResultsFormat,
    QuerySolutions,
    QueryTriples,
    RdfFormat,
    Store,
)

from oai2lod.graph import ordering
from oai2lod.graph.guard import BadQuery, refuse_service, syntax_error
from oai2lod.graph.tokens import tightened
from oai2lod.namespaces import prefixes
from oai2lod.text import spreadsheet_safe
from oai2lod.triples import write_rdfxml

RESULT_FORMATS = {
    "json": ("application/sparql-results+json", "application/json"),
    "xml": ("application/sparql-results+xml", "application/xml", "text/xml"),
    "csv": ("text/csv",),
    "tsv": ("text/tab-separated-values", "text/plain"),
}
# By the names of `formats.rdf.SYNTAXES`.
_EXTENSIONS = {"ttl": "ttl", "n3": "ttl", "nt": "nt", "jsonld": "jsonld"}
_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?([eE][+-]?\d+)?")


class Query(NamedTuple):
    text: str
    base: str
    # What to write a table or a truth value as, and what a graph; None if nothing is acceptable.
    results: str | None = "json"
    syntax: str | None = "ttl"
    default_graphs: tuple[str, ...] = ()
    named_graphs: tuple[str, ...] = ()


class NotAcceptable(Exception):
    def __init__(self, is_graph: bool) -> None:
        self.is_graph = is_graph


def evaluate(store: Store, query: Query) -> QuerySolutions | QueryBoolean | QueryTriples:
    """Raises BadQuery. The result must stay in the calling thread."""
    try:
        return _evaluate(store, query)
    except BadQuery:
        if (text := tightened(query.text)) == query.text:
            raise
    return _evaluate(store, query._replace(text=text))


def _evaluate(store: Store, query: Query) -> QuerySolutions | QueryBoolean | QueryTriples:
    declared = prefixes(query.base)
    # The store would parse the IRI of each, which takes as long as a look-up.
    if "\\" not in query.text:
        declared = {name: iri for name, iri in declared.items() if name in query.text}
    try:
        refuse_service(query.text, declared, query.base)
        options: dict[str, Any] = {"base_iri": query.base, "prefixes": declared}
        if query.default_graphs or query.named_graphs:
            options["default_graph"] = [NamedNode(iri) for iri in query.default_graphs]
            options["named_graphs"] = [NamedNode(iri) for iri in query.named_graphs]
        if (keyed := ordering.with_keys(query.text)) != query.text:
            # A syntax error is reported for the text as it was written.
            with suppress(SyntaxError):
                return store.query(keyed, custom_functions=ordering.FUNCTIONS, **options)
        return store.query(query.text, **options)
    except SyntaxError as error:
        raise syntax_error(query.text, error) from error
    except (ValueError, RuntimeError) as error:
        raise BadQuery(f"the query cannot be answered: {error}") from error


def answer(store: Store, query: Query, output: IO[bytes]) -> bool:
    """Write the result, and tell whether it is a graph. Raises BadQuery and NotAcceptable."""
    return write(evaluate(store, query), query, output)


def write(
    result: QuerySolutions | QueryBoolean | QueryTriples, query: Query, output: IO[bytes]
) -> bool:
    is_graph = isinstance(result, QueryTriples)
    try:
        if isinstance(result, QueryTriples) and query.syntax:
            if query.syntax == "rdfxml":
                write_rdfxml(result, output, prefixes(query.base))
            else:
                result.serialize(output, RdfFormat.from_extension(_EXTENSIONS[query.syntax]))
        elif isinstance(result, QueryTriples) or not query.results:
            raise NotAcceptable(is_graph)
        elif query.results == "csv" and isinstance(result, QuerySolutions):
            _write_csv(result, output)
        else:
            target = _WithReturns(output) if query.results == "xml" else output
            result.serialize(target, QueryResultsFormat.from_extension(query.results))
    except (ValueError, RuntimeError) as error:
        raise BadQuery(f"the query cannot be answered: {error}") from error
    return is_graph


class _WithReturns(BytesIO):
    """For the store's XML results, whose bare carriage returns would be read as line feeds."""

    def __init__(self, output: IO[bytes]) -> None:
        self._output = output

    def write(self, data: Any, /) -> int:
        self._output.write(bytes(data).replace(b"\r", b"&#13;"))
        return len(data)


def cell(term: Any) -> str:
    """A term as plain text."""
    if term is None:
        return ""
    return str(term) if isinstance(term, BlankNode) else str(getattr(term, "value", term))


def _write_csv(solutions: QuerySolutions, output: IO[bytes]) -> None:
    """CSV goes to spreadsheets, where harvested text must not run as a formula."""
    writer = csv.writer(codecs.getwriter("utf-8")(output))
    writer.writerow(variable.value for variable in solutions.variables)
    for solution in solutions:
        cells = map(cell, solution)
        writer.writerow(c if _NUMBER.fullmatch(c) else spreadsheet_safe(c) for c in cells)
