"""Counting the graph's classes and properties, which reads all of it."""

import json
from contextlib import closing
from pathlib import Path
from typing import IO, Any, NamedTuple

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


def write(data_dir: Path, base: str, output: IO[bytes]) -> None:
    with closing(Snapshot(GraphFolder(data_dir, base))) as snapshot:
        counts = [_counted(snapshot.store.query(query)) for query in (_CLASSES, _PROPERTIES)]
        output.write(json.dumps(Census(snapshot.state.token, *counts)).encode())


def _counted(solutions: Any) -> dict[str, int]:
    counts = [(term.value, int(count.value)) for term, count in solutions]
    return dict(sorted(counts, key=lambda pair: (-pair[1], pair[0])))
