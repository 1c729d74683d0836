"""The graph as an `rdflib.Graph`."""

import weakref

import rdflib
from oxrdflib import OxigraphStore
from rdflib.graph import DATASET_DEFAULT_GRAPH_ID

from oai2lod.graph.snapshots import GraphFolder, Snapshot
from oai2lod.namespaces import prefixes


def rdflib_graph(folder: GraphFolder) -> rdflib.Graph:
    snapshot = Snapshot(folder)
    store = OxigraphStore(store=snapshot.store)
    weakref.finalize(store, snapshot.close)
    graph = rdflib.Graph(store, identifier=DATASET_DEFAULT_GRAPH_ID, bind_namespaces="none")
    for prefix, namespace in prefixes(folder.base).items():
        graph.bind(prefix, namespace)
    return graph
