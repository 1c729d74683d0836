"""What a stretch of the archive's changes means for a graph, built in or outside."""

from collections.abc import Iterator, Sequence

from oai2lod import iris
from oai2lod.archive import records, sets
from oai2lod.archive.database import Archive
from oai2lod.formats import rdf

_READ_AT_ONCE = 100


def read(archive: Archive, ids: Sequence[int]) -> Iterator[records.Published]:
    """Each as it is now. What has changed again meanwhile comes again in the next round."""
    for start in range(0, len(ids), _READ_AT_ONCE):
        with archive.reading() as connection:
            published = records.by_id(connection, ids[start : start + _READ_AT_ONCE])
        yield from published


def sets_and_nodes(
    archive: Archive, base: str, after: int, until: int
) -> tuple[list[str], list[str]]:
    """The subjects to remove, and then the N-Triples to add."""
    with archive.reading() as connection:
        changed_sets = sets.changed(connection, after, until)
        retired = records.retired(connection, after, until) if after else []
        subjects = [base + iris.set_iri(info.spec) for info, _ in changed_sets]
        subjects += [iris.absolute(node, base) for node in retired]
        descriptions = [rdf.set_ntriples(info, base) for info, live in changed_sets if live]
        # Others may still say about a node what one item has taken back.
        describers: dict[int, list[str]] = {}
        for node, item in records.describing(connection, retired):
            describers.setdefault(item, []).append(node)
        for each in records.by_id(connection, list(describers)):
            own, nodes = base + iris.item_iri(each.record.identifier), each.record.nodes
            descriptions += [rdf.describe(n, nodes[n], base, own) for n in describers[each.id]]
    return subjects, descriptions
