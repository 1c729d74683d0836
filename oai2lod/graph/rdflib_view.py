"""The graph as an `rdflib.Graph`."""

import weakref
from collections.abc import Iterator
from typing import Any

import rdflib
from oxrdflib import OxigraphStore
from rdflib.graph import DATASET_DEFAULT_GRAPH_ID
from rdflib.query import Result

from oai2lod.graph.snapshots import GraphFolder, Snapshot
from oai2lod.graph.tokens import tightened
from oai2lod.namespaces import prefixes


def _plain(term: Any) -> Any:
    if isinstance(term, rdflib.Literal) and term.datatype == rdflib.XSD.string:
        return rdflib.Literal(str(term))
    return term


class _Store(OxigraphStore):
    """oxrdflib types plain text as xsd:string, which rdflib takes to differ from `Literal("…")`."""

    def triples(self, triple_pattern: Any, context: Any = None) -> Iterator[Any]:
        for (subject, predicate, value), graphs in super().triples(triple_pattern, context):
            yield (subject, predicate, _plain(value)), graphs

    def query(self, query: Any, *arguments: Any, **options: Any) -> Result:
        try:
            result = super().query(query, *arguments, **options)
        except SyntaxError:
            result = super().query(tightened(query), *arguments, **options)
        if result.type == "SELECT":
            # Read to the end here: touching the store's result from another thread would abort.
            result.bindings = [
                {name: _plain(term) for name, term in row.items() if term is not None}
                for row in result.bindings
            ]
        elif result.graph is not None:
            triples, result.graph = result.graph, rdflib.Graph()
            result.graph += ((s, p, _plain(o)) for s, p, o in triples)
        return result


def rdflib_graph(folder: GraphFolder) -> rdflib.Graph:
    snapshot = Snapshot(folder)
    store = _Store(store=snapshot.store)
    weakref.finalize(store, snapshot.close)
    graph = rdflib.Graph(store, identifier=DATASET_DEFAULT_GRAPH_ID, bind_namespaces="none")
    for prefix, namespace in prefixes(folder.base).items():
        graph.bind(prefix, namespace)
    return graph
