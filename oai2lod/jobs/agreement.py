"""Comparing an outside triple store with the archive."""

import time
from collections.abc import Iterator
from hashlib import blake2b

from pyoxigraph import Literal, Quad, RdfFormat, Store, parse

from oai2lod import iris
from oai2lod.archive import records, sets
from oai2lod.archive.database import Archive, Connection, change_token, position
from oai2lod.formats import rdf
from oai2lod.graph.failures import Refused
from oai2lod.graph.outside import Mark, OutsideGraph
from oai2lod.namespaces import PREFIXES

_TEXT = (PREFIXES["xsd"] + "string", PREFIXES["rdf"] + "langString")
# A job that has just written to the archive is about to bring the store up.
_GRACE = 2


def problems(archive: Archive, graph: OutsideGraph) -> Iterator[str]:
    """Raises Oai2lodError if the store cannot be read. Nobody writes to it meanwhile."""
    for is_last in (False, True):
        with (
            archive.exclusive("triple-store", "verifying", lambda _: None),
            archive.reading() as connection,
        ):
            last, mark = position(connection), graph.mark() or Mark()
            if (mark.position, mark.token) == (last, change_token(connection, last)):
                yield from _differences(connection, graph)
                return
            if not mark.position and not records.count(connection):
                return
        time.sleep(0 if is_last else _GRACE)
    yield "the triple store is not at the archive's last change"


def _differences(connection: Connection, graph: OutsideGraph) -> Iterator[str]:
    """Each triple is looked up, and then the totals show whether there are others."""
    expected, own = 0, f"<{graph.base}{iris.ITEM_PATH}"
    # Several items may say the same about a node.
    shared: set[bytes] = set()
    for part in _parts(connection, graph.base):
        wanted = {
            name: set(parse(triples, RdfFormat.N_TRIPLES, lenient=True))
            for name, triples in part.items()
        }
        every, held = set[Quad]().union(*wanted.values()), Store()
        held.extend(graph.about(sorted({str(quad.subject)[1:-1] for quad in every})))
        for name, quads in wanted.items():
            if not all(quad in held or _is_respelled(graph, quad) for quad in quads):
                yield f"it lacks triples of {name}"
        for text in map(str, every):
            if text.startswith(own):
                expected += 1
            else:
                shared.add(blake2b(text.encode(), digest_size=12).digest())
    # It may hold fewer, as a store may make one of two spellings of a number or date.
    if (size := graph.count()) > (expected := expected + len(shared)):
        yield f"it holds {size:,} triples, and the archive {expected:,}"


def _is_respelled(graph: OutsideGraph, quad: Quad) -> bool:
    """Only the store knows what it has made of a typed literal."""
    value = quad.object
    is_typed = isinstance(value, Literal) and value.datatype.value not in _TEXT
    try:
        return is_typed and graph.has(str(quad.triple))
    except Refused:
        return False


def _parts(connection: Connection, base: str) -> Iterator[dict[str, str]]:
    infos, after = sets.page(connection, "", None), 0
    yield {f"the set {info.spec}": rdf.set_ntriples(info, base) for info in infos}
    while page := records.page(connection, "", after, 500):
        after = page[-1].id
        yield {each.record.identifier: rdf.ntriples(each.record, base) for each in page}
