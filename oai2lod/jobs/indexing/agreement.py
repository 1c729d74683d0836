"""Comparing a graph with the archive.

Each triple is looked up, and then the totals show whether there are others.
"""

import time
from collections.abc import Iterable, Iterator
from hashlib import blake2b

from pyoxigraph import Literal, Quad, RdfFormat, Store, parse

from oai2lod import iris
from oai2lod.archive import records, sets
from oai2lod.archive.database import Archive, Connection, last_change
from oai2lod.formats import rdf
from oai2lod.graph.failures import Refused
from oai2lod.graph.outside import Mark, OutsideGraph
from oai2lod.graph.snapshots import Snapshot
from oai2lod.namespaces import PREFIXES

_TEXT = (PREFIXES["xsd"] + "string", PREFIXES["rdf"] + "langString")
# A job that has just written to the archive is about to bring the store up.
_GRACE = 2


class _Total:
    """Of different triples. Several items may say the same about a node."""

    def __init__(self, base: str) -> None:
        self._start_of_items, self._of_items = f"<{base}{iris.ITEM_PATH}", 0
        self._others: set[bytes] = set()

    def __len__(self) -> int:
        return self._of_items + len(self._others)

    def add(self, quads: Iterable[Quad]) -> None:
        for text in map(str, quads):
            if text.startswith(self._start_of_items):
                self._of_items += 1
            else:
                self._others.add(blake2b(text.encode(), digest_size=12).digest())


def of_snapshot(connection: Connection, snapshot: Snapshot, base: str) -> Iterator[str]:
    """For one that is at the archive's last change."""
    expected, is_whole = _Total(base), True
    for part in _parts(connection, base):
        # Counted as the store counts, which makes one of some spellings of a number or date.
        scratch = Store()
        for name, quads in part.items():
            scratch.extend(quads)
            if not all(quad in snapshot.store for quad in quads):
                is_whole = False
                yield f"it lacks triples of {name}"
        expected.add(scratch)
    size = len(snapshot.store)
    if size > len(expected) or (is_whole and size < len(expected)):
        yield f"it holds {size:,} triples, and the archive {len(expected):,}"


def of_outside_store(archive: Archive, graph: OutsideGraph) -> Iterator[str]:
    """Raises Oai2lodError if the store cannot be read. Nobody writes to it meanwhile."""
    for is_last in (False, True):
        with (
            archive.exclusive("triple-store", "verifying"),
            archive.reading() as connection,
        ):
            last, mark = last_change(connection), graph.mark() or Mark()
            if (mark.position, mark.token) == last:
                yield from _differences(connection, graph)
                return
            if not mark.position and not records.count(connection):
                return
        time.sleep(0 if is_last else _GRACE)
    yield "the triple store is not at the archive's last change"


def _differences(connection: Connection, graph: OutsideGraph) -> Iterator[str]:
    expected = _Total(graph.base)
    for part in _parts(connection, graph.base):
        every, held = set[Quad]().union(*part.values()), Store()
        held.extend(graph.about(sorted({str(quad.subject)[1:-1] for quad in every})))
        for name, quads in part.items():
            if not all(quad in held or _is_respelled(graph, quad) for quad in quads):
                yield f"it lacks triples of {name}"
        expected.add(every)
    # It may hold fewer, as a store may make one of two spellings of a number or date.
    if (size := graph.count()) > len(expected):
        yield f"it holds {size:,} triples, and the archive {len(expected):,}"


def _is_respelled(graph: OutsideGraph, quad: Quad) -> bool:
    """Only the store knows what it has made of a typed literal."""
    value = quad.object
    is_typed = isinstance(value, Literal) and value.datatype.value not in _TEXT
    try:
        return is_typed and graph.has(str(quad.triple))
    except Refused:
        return False


def _parts(connection: Connection, base: str) -> Iterator[dict[str, set[Quad]]]:
    """The archive's triples, a few sets or items at a time, by what to call each."""

    def parsed(triples: str) -> set[Quad]:
        return set(parse(triples, RdfFormat.N_TRIPLES, lenient=True))

    infos, after = sets.page(connection, "", None), 0
    yield {f"the set {info.spec}": parsed(rdf.set_ntriples(info, base)) for info in infos}
    while page := records.page(connection, "", after, 500):
        after = page[-1].id
        yield {each.record.identifier: parsed(rdf.ntriples(each.record, base)) for each in page}
