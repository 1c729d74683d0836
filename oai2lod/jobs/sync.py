"""Keeping the graph in step with the archive."""

import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import closing, contextmanager, suppress

from oai2lod import iris
from oai2lod.archive import items, records, sets
from oai2lod.archive.database import Archive, change_token, position
from oai2lod.config.storage import Storage
from oai2lod.errors import Oai2lodError
from oai2lod.formats import rdf
from oai2lod.graph.snapshots import GraphFolder, State
from oai2lod.graph.writer import Draft
from oai2lod.locks import exclusive
from oai2lod.processes import Processes
from oai2lod.project import Project

_READ_AT_ONCE = 100
_LONGEST_WAIT = 2
_WORTH_A_PROCESS = 1000
# Past this share of all items, it is quicker to start afresh than to remove the old triples.
_REBUILD_SHARE = 0.4
# Compacting takes time in proportion to the whole store, so it waits for this share to be new.
_COMPACT_SHARE = 0.25


def usable_state(archive: Archive, folder: GraphFolder) -> State:
    """The graph's state, or an empty one if it follows another archive, or a future of this one."""
    state = folder.state()
    with archive.reading() as connection:
        return state if change_token(connection, state.position) == state.token else State()


def is_behind(archive: Archive, folder: GraphFolder) -> bool:
    with archive.reading() as connection:
        target = position(connection)
    state = folder.state()
    return state.position != target or state != usable_state(archive, folder)


def is_loose(archive: Archive, folder: GraphFolder) -> bool:
    """Whether compacting would speed up queries. It is left to a server with time on its hands."""
    if (loose := folder.state().loose_subjects) < _WORTH_A_PROCESS:
        return False
    with archive.reading() as connection:
        return loose > items.last_id(connection) * _COMPACT_SHARE


def sync(archive: Archive, folder: GraphFolder, final: bool = True, compact: bool = False) -> None:
    """Publish a snapshot with every change so far. `final` says that no more are about to come."""
    try:
        folder.claim()
        with exclusive(folder.path / "writer.lock", "indexing", lambda _: None):
            _sync(archive, folder, final, compact)
            folder.prune()
    except (OSError, RuntimeError) as error:
        raise Oai2lodError(
            f"cannot write the SPARQL index in {folder.path.parent}: {error}. The archive is"
            " whole; if the index is damaged, delete that folder and it is rebuilt"
        ) from error


def _sync(archive: Archive, folder: GraphFolder, final: bool, compact: bool) -> None:
    start = usable_state(archive, folder)
    with archive.reading() as connection:
        target = position(connection)
        token, total = change_token(connection, target), items.last_id(connection)
        changed = records.changed(connection, start.position, target)
        replaced = records.changed(connection, start.position, target, older=True)
        if final and len(replaced) > max(1000, total * _REBUILD_SHARE):
            start, changed, replaced = State(), records.changed(connection, 0, target), []
    if start == folder.state() and start.position == target and not compact:
        return
    with closing(Draft(folder, start)) as draft:
        _update_sets_and_nodes(archive, draft, folder.base, start.position, target)
        identifiers = (each.record.identifier for each in _read(archive, replaced))
        draft.remove(folder.base + iris.item_iri(identifier) for identifier in identifiers)
        draft.add(rdf.ntriples(p.record, folder.base) for p in _read(archive, changed) if p.live)
        draft.publish(target, token, compact)


def _read(archive: Archive, ids: Sequence[int]) -> Iterator[records.Published]:
    """Each as it is now. What has changed again meanwhile comes again in the next round."""
    for start in range(0, len(ids), _READ_AT_ONCE):
        with archive.reading() as connection:
            published = records.by_id(connection, ids[start : start + _READ_AT_ONCE])
        yield from published


def _update_sets_and_nodes(
    archive: Archive, draft: Draft, base: str, after: int, until: int
) -> None:
    with archive.reading() as connection:
        changed_sets = sets.changed(connection, after, until)
        retired = records.retired(connection, after, until) if after else []
        draft.remove(base + iris.set_iri(info.spec) for info, _ in changed_sets)
        draft.remove(iris.absolute(node, base) for node in retired)
        descriptions = [rdf.set_ntriples(info, base) for info, live in changed_sets if live]
        # Others may still say about a node what one item has taken back.
        describers: dict[int, list[str]] = {}
        for node, item in records.describing(connection, retired):
            describers.setdefault(item, []).append(node)
        for each in records.by_id(connection, list(describers)):
            own, nodes = base + iris.item_iri(each.record.identifier), each.record.nodes
            descriptions += [rdf.describe(n, nodes[n], base, own) for n in describers[each.id]]
    draft.add(descriptions)


def _sync_folder(storage: Storage, base: str, final: bool) -> None:
    with closing(Archive(storage)) as archive:
        sync(archive, GraphFolder(storage.folder, base), final)


@contextmanager
def following(archive: Archive, project: Project) -> Iterator[None]:
    """Index beside a job as it writes, and to the end once it has finished."""
    finished, abandoned, helper = threading.Event(), threading.Event(), Processes(1)
    is_helped, rounds = False, 0

    def catch_up(final: bool) -> None:
        nonlocal is_helped, rounds
        for folder in (GraphFolder(project.data_dir, base) for base in project.bases()):
            with archive.reading() as connection:
                changed = records.changed(connection, folder.state().position, position(connection))
            rounds += bool(changed)
            # In a thread, a long load would keep taking Python's lock from the job.
            is_helped |= not final and (len(changed) >= _WORTH_A_PROCESS or rounds > 2)
            if is_helped and changed and not abandoned.is_set():
                helper.submit(_sync_folder, project.storage, folder.base, final).result()
            elif final or (changed and not is_helped):
                sync(archive, folder, final)

    def follow() -> None:
        pause = 1.0
        # A failure is reported by the last round, if it lasts.
        with suppress(Exception):
            while not finished.wait(pause):
                catch_up(final=False)
                # The first records show at once, but each round has a fixed cost.
                pause = min(1 + rounds, _LONGEST_WAIT)

    thread = threading.Thread(target=follow, name="graph", daemon=True)
    thread.start()
    try:
        yield
        finished.set()
        thread.join()
        catch_up(final=True)
    except BrokenExecutor as error:
        raise Oai2lodError("the process that builds the SPARQL index ended suddenly") from error
    finally:
        finished.set()
        abandoned.set()
        helper.close()
        thread.join()
