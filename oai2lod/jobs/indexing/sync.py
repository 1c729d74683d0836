"""Keeping the graph in step with the archive."""

import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import chain

from oai2lod import iris
from oai2lod.archive import items, records, stretches
from oai2lod.archive.database import Archive, change_token, last_change
from oai2lod.errors import Oai2lodError
from oai2lod.formats import rdf
from oai2lod.graph.outside import OutsideGraph
from oai2lod.graph.snapshots import GraphFolder, State
from oai2lod.graph.writer import Draft
from oai2lod.jobs.indexing import mirror
from oai2lod.jobs.indexing.changes import read, sets_and_nodes
from oai2lod.jobs.indexing.handover import Handover
from oai2lod.jobs.indexing.rounds import in_rounds
from oai2lod.project import Project

_SHORTEST_WAIT, _LONGEST_WAIT = 1.0, 60.0
# After each round the store rewrites much of itself, so a large one has fewer rounds.
_ITEMS_FOR_A_SECONDS_WAIT = 12_000
_WORTH_COMPACTING = 1000
# Past this share of all items, it is quicker to start afresh than to remove the old triples.
_REBUILD_SHARE = 0.4
# Compacting takes time in proportion to the whole store, so it waits for this share to be new.
_COMPACT_SHARE = 0.25


def graph_of(project: Project, base: str) -> GraphFolder:
    """The one that the config asks for."""
    if settings := project.config.graph:
        return OutsideGraph(project.data_dir, base, settings)
    return GraphFolder(project.data_dir, base)


def usable_state(archive: Archive, folder: GraphFolder) -> State:
    """The graph's state, or an empty one if it follows another archive, or a future of this one."""
    state = folder.state()
    with archive.glancing() as connection:
        return state if change_token(connection, state.position) == state.token else State()


def is_behind(archive: Archive, folder: GraphFolder) -> bool:
    with archive.reading() as connection:
        last = last_change(connection)
    state = folder.state()
    return (state.position, state.token) != last


def is_loose(archive: Archive, folder: GraphFolder) -> bool:
    """Whether compacting would speed up queries. It is left to a server with time on its hands."""
    if isinstance(folder, OutsideGraph):
        return False
    if (loose := folder.state().loose_subjects) < _WORTH_COMPACTING:
        return False
    with archive.reading() as connection:
        return loose > items.last_id(connection) * _COMPACT_SHARE


def sync(archive: Archive, folder: GraphFolder, compact: bool = False) -> None:
    """Bring the graph up to every change so far."""
    if isinstance(folder, OutsideGraph):
        mirror.sync(archive, folder)
        return
    with closing(_Indexer(archive, Handover())) as indexer:
        indexer.catch_up(folder, compact=compact)


def rebuild(archive: Archive, folder: GraphFolder) -> None:
    if isinstance(folder, OutsideGraph):
        mirror.sync(archive, folder, afresh=True)
        return
    with folder.writing():
        # It then follows no change of this archive, and is served until the new one is whole.
        folder.make_current(folder.state()._replace(token="-"))
    sync(archive, folder)


class _Indexer:
    """Keeps its drafts between rounds, as closing one stops the store from tidying its files."""

    def __init__(self, archive: Archive, handover: Handover) -> None:
        self._archive, self._handover = archive, handover
        self._drafts: dict[str, Draft] = {}
        self.abandoned = threading.Event()

    def catch_up(self, folder: GraphFolder, final: bool = True, compact: bool = False) -> None:
        """Publish a snapshot. `final` says that no more changes are about to come."""
        try:
            with folder.writing():
                if folder.base not in self._drafts:
                    folder.inspect()
                self._catch_up(folder, final, compact)
                folder.prune()
        except (OSError, RuntimeError) as error:
            raise Oai2lodError(
                f"cannot write the SPARQL index in {folder.path.parent}: {error}. The archive is"
                " whole; if the index is damaged, delete that folder and it is rebuilt"
            ) from error

    def close(self) -> None:
        while self._drafts:
            self._drafts.popitem()[1].close()

    def _catch_up(self, folder: GraphFolder, final: bool, compact: bool) -> None:
        archive, base = self._archive, folder.base
        start = usable_state(archive, folder)
        with archive.reading() as connection:
            (target, token), total = last_change(connection), items.last_id(connection)
            replaced = []
            if start.position:
                replaced = records.changed(connection, start.position, target, older=True)
            if final and len(replaced) > max(1000, total * _REBUILD_SHARE):
                start, replaced = State(), []
            tallies = stretches.tallies(connection, start.position, target)
            ready = self._handover.matching(tallies)
            unready = stretches.items_of(connection, sorted(tallies.keys() - ready))
        if start == folder.state() and start.position == target and not compact:
            return
        draft = self._draft(folder, start)
        subjects, descriptions = sets_and_nodes(archive, base, start.position, target)
        identifiers = (each.record.identifier for each in read(archive, replaced))
        draft.remove(chain(subjects, (base + iris.item_iri(each) for each in identifiers)))
        others = (rdf.ntriples(p.record, base) for p in read(archive, unready) if p.live)
        placed = (rdf.placed(triples, base) for triples in self._handover.triples(ready))
        draft.add(chain(placed, map(str.encode, chain(descriptions, others))))
        written = len(descriptions) + sum(tally.items for tally in tallies.values())
        draft.publish(target, token, written, compact)

    def _draft(self, folder: GraphFolder, start: State) -> Draft:
        if (kept := self._drafts.get(folder.base)) and not kept.equals(start):
            self._drafts.pop(folder.base).close()
        if folder.base not in self._drafts:
            self._drafts[folder.base] = Draft(folder, start, self.abandoned)
        return self._drafts[folder.base]


@contextmanager
def following(archive: Archive, project: Project, handover: Handover) -> Iterator[None]:
    """Index beside a job as it writes, and to the end once it has finished."""
    indexer = _Indexer(archive, handover)

    def catch_up(final: bool = False) -> None:
        folders = [GraphFolder(project.data_dir, base) for base in project.bases()]
        for folder in folders:
            if final or (is_behind(archive, folder) and not folder.is_being_written()):
                indexer.catch_up(folder, final)
        handover.forget(min(folder.state().position for folder in folders))

    def pause() -> float:
        with archive.reading() as connection:
            seconds = items.last_id(connection) / _ITEMS_FOR_A_SECONDS_WAIT
        return max(min(seconds, _LONGEST_WAIT), _SHORTEST_WAIT)

    with closing(handover), closing(indexer):
        with in_rounds(catch_up, pause, indexer.abandoned):
            yield
        catch_up(final=True)
