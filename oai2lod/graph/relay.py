"""Having an outside triple store answer a query, as the built-in one would.

Graphs are put together here, from tables: Virtuoso cuts a CONSTRUCT short and does not say so, and
each server has its own idea of DESCRIBE.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import takewhile
from typing import IO

from pyoxigraph import (
    BlankNode,
    NamedNode,
    Quad,
    QueryBoolean,
    QuerySolutions,
    QueryTriples,
    Store,
)

from oai2lod.graph.confinement import confined
from oai2lod.graph.outside import OutsideGraph, table
from oai2lod.graph.query import NotAcceptable, Query, evaluate, write
from oai2lod.graph.tokens import joined, tokens
from oai2lod.namespaces import prefixes

_ROW = NamedNode("urn:oai2lod:row")


def answer(graph: OutsideGraph, query: Query, output: IO[bytes], patience: float | None) -> bool:
    """As `query.answer`. It also raises what is in `graph.failures`."""
    with evaluated(graph, query, patience) as result:
        return write(result, query, output)


@contextmanager
def evaluated(
    graph: OutsideGraph, query: Query, patience: float | None = None
) -> Iterator[QuerySolutions | QueryBoolean | QueryTriples]:
    on_nothing = evaluate(Store(), query)
    is_graph = isinstance(on_nothing, QueryTriples)
    if not (query.syntax if is_graph else query.results):
        raise NotAcceptable(is_graph)
    words = tokens(query.text, prefixes(query.base), query.base)
    # We have no named graphs, so whichever are asked for are empty.
    if query.default_graphs or query.named_graphs or "FROM" in words:
        yield on_nothing
        return
    words = confined(words)
    if words[0] == "CONSTRUCT":
        yield _construct(graph, words[1:], patience)
    elif words[0] == "DESCRIBE":
        yield _describe(graph, words[1:], patience)
    else:
        with graph.ask(joined(words), patience, _limit(words)) as result:
            if words[0] == "ASK" and isinstance(result, QuerySolutions):
                # Some releases of Virtuoso answer with a table.
                is_so = any(row[0].value == "1" for row in result)
                yield Store().query(f"ASK {{ FILTER({str(is_so).lower()}) }}")
            else:
                yield result


def _limit(words: list[str]) -> int | None:
    depth = 0
    for at, word in enumerate(words):
        depth += (word == "{") - (word == "}")
        if word == "LIMIT" and not depth:
            return int(words[at + 1])
    return None


def _is_variable(word: str) -> bool:
    return word[0] == "?" and len(word) > 1


@contextmanager
def _solutions(
    graph: OutsideGraph, wanted: list[str], rest: list[str], patience: float | None
) -> Iterator[QuerySolutions]:
    """`rest` is a query from its WHERE on."""
    names = sorted(set(filter(_is_variable, wanted)).intersection(rest))
    columns = ["*"] if "*" in wanted else names or ["(1 AS ?oai2lod_row)"]
    with graph.ask(joined(["SELECT", *columns, *rest]), patience, _limit(rest)) as result:
        yield table(result)


def _construct(graph: OutsideGraph, words: list[str], patience: float | None) -> QueryTriples:
    end = words.index("}")
    template = words[words.index("{") + 1 : end]
    rest, held = words if words[0] == "WHERE" else words[end + 1 :], Store()
    with _solutions(graph, template, rest, patience) as solutions:
        columns = {
            each: NamedNode(f"{_ROW.value}:{n}") for n, each in enumerate(solutions.variables)
        }
        for solution in solutions:
            row = BlankNode()
            cells = [(_ROW, _ROW), *zip(columns.values(), solution, strict=True)]
            held.extend(Quad(row, column, term) for column, term in cells if term is not None)
    bound = " ".join(f"OPTIONAL {{ ?oai2lod_at {iri} {name} }}" for name, iri in columns.items())
    return _triples(held, f"{{ {' '.join(template)} }} {{ ?oai2lod_at {_ROW} {_ROW} {bound} }}")


def _describe(graph: OutsideGraph, words: list[str], patience: float | None) -> QueryTriples:
    wanted = list(takewhile(lambda word: word[0] in "<?*", words))
    subjects, rest = {word[1:-1] for word in wanted if word[0] == "<"}, words[len(wanted) :]
    if rest and any(word[0] != "<" for word in wanted):
        rest = rest if rest[0] in ("WHERE", "{") else ["{", "}", *rest]
        with _solutions(graph, wanted, rest, patience) as solutions:
            subjects |= {t.value for row in solutions for t in row if isinstance(t, NamedNode)}
    held = Store()
    held.extend(graph.about(sorted(subjects)))
    return _triples(held, "WHERE { ?s ?p ?o }")


def _triples(store: Store, construct: str) -> QueryTriples:
    result = store.query(f"CONSTRUCT {construct}")
    assert isinstance(result, QueryTriples)
    return result
