"""The graph in an outside triple store, as an `rdflib.Graph`."""

from collections.abc import Iterator
from io import BytesIO
from typing import Any

import rdflib
from pyoxigraph import Literal, NamedNode
from rdflib.query import Result
from rdflib.store import Store

from oai2lod.errors import Oai2lodError
from oai2lod.graph import relay
from oai2lod.graph.outside import OutsideGraph
from oai2lod.graph.query import Query
from oai2lod.namespaces import prefixes


class _Store(Store):
    """rdflib's own SPARQLStore would show other graphs, and take a part of a result for all."""

    def __init__(self, graph: OutsideGraph) -> None:
        super().__init__()
        self._graph, self._names = graph, rdflib.Graph(bind_namespaces="none").store

    def __len__(self, context: Any = None) -> int:
        return self._graph.count()

    def triples(self, triple_pattern: Any, context: Any = None) -> Iterator[Any]:
        terms = list(zip("spo", triple_pattern, strict=True))
        if any(isinstance(term, rdflib.BNode) for term in triple_pattern):
            return
        where = " ".join(f"?{name}" if term is None else _spelled(term) for name, term in terms)
        for row in self._answer(f"SELECT * {{ {where} }}").bindings:
            found = (row[rdflib.Variable(name)] if term is None else term for name, term in terms)
            yield tuple(found), iter(())

    def query(self, query: Any, initNs: Any, initBindings: Any, *_: Any, **__: Any) -> Result:
        if initBindings or not isinstance(query, str):
            # rdflib then works it out from `triples`.
            raise NotImplementedError
        return self._answer("".join(f"PREFIX {p}: <{iri}> " for p, iri in initNs.items()) + query)

    def _answer(self, text: str) -> Result:
        output = BytesIO()
        is_graph = relay.answer(
            self._graph, Query(text, self._graph.base, "json", "nt"), output, None
        )
        if not is_graph:
            return Result.parse(BytesIO(output.getvalue()), "json")
        result = Result("CONSTRUCT")
        result.graph = rdflib.Graph().parse(data=output.getvalue(), format="nt")
        return result

    def add(self, *_: Any, **__: Any) -> None:
        raise Oai2lodError("this graph is read-only")

    addN = remove = update = add

    def bind(self, prefix: str, namespace: rdflib.URIRef, override: bool = True) -> None:
        self._names.bind(prefix, namespace, override)

    def prefix(self, namespace: rdflib.URIRef) -> str | None:
        return self._names.prefix(namespace)

    def namespace(self, prefix: str) -> rdflib.URIRef | None:
        return self._names.namespace(prefix)

    def namespaces(self) -> Iterator[tuple[str, rdflib.URIRef]]:
        return self._names.namespaces()


def _spelled(term: Any) -> str:
    if not isinstance(term, rdflib.Literal):
        return str(NamedNode(term))
    datatype = NamedNode(term.datatype) if term.datatype else None
    return str(Literal(str(term), language=term.language, datatype=datatype))


def rdflib_graph(outside: OutsideGraph) -> rdflib.Graph:
    graph = rdflib.Graph(_Store(outside), outside.name, bind_namespaces="none")
    for prefix, namespace in prefixes(outside.base).items():
        graph.bind(prefix, namespace)
    return graph
