"""Counting the graph's classes and properties, which reads all of it."""

import json
from contextlib import closing
from pathlib import Path
from typing import IO, Any, NamedTuple

from oai2lod.graph.outside import Mark, OutsideGraph
from oai2lod.graph.snapshots import GraphFolder, Snapshot

_CLASSES = "SELECT ?c (COUNT(*) AS ?n) { ?s a ?c FILTER isIRI(?c) } GROUP BY ?c"
_PROPERTIES = "SELECT ?p (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?p"


class Census(NamedTuple):
    # That of the archive's last change that was counted.
    token: str
    # By IRI, the commonest first: the things of each class, and the triples with each property.
    classes: dict[str, int]
    properties: dict[str, int]

    @classmethod
    def read(cls, path: Path) -> "Census":
        return cls(*json.loads(path.read_bytes()))


def take(graph: GraphFolder, output: IO[bytes]) -> None:
    if isinstance(graph, OutsideGraph):
        before = graph.mark() or Mark()
        counts = [_counted(graph.rows(query)) for query in (_CLASSES, _PROPERTIES)]
        # It has no snapshots, so counts that were taken while it changed belong to no change.
        is_still = before.position == before.until and before == graph.mark()
        token = before.token if is_still else "-"
    else:
        with closing(Snapshot(graph)) as snapshot:
            counts = [_counted(snapshot.store.query(query)) for query in (_CLASSES, _PROPERTIES)]
            token = snapshot.state.token
    output.write(json.dumps(Census(token, *counts)).encode())


def _counted(solutions: Any) -> dict[str, int]:
    counts = [(term.value, int(count.value)) for term, count in solutions]
    return dict(sorted(counts, key=lambda pair: (-pair[1], pair[0])))
