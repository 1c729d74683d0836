"""Keeping the graph in step with the archive."""

import json
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor
from contextlib import closing, contextmanager, suppress

from oai2lod import iris
from oai2lod.archive import items, records
from oai2lod.archive.database import Archive, change_token, position
from oai2lod.config.storage import Storage
from oai2lod.errors import Oai2lodError
from oai2lod.formats import rdf
from oai2lod.graph.outside import OutsideGraph
from oai2lod.graph.snapshots import GraphFolder, State
from oai2lod.graph.writer import Draft
from oai2lod.jobs import mirror
from oai2lod.jobs.changes import read, sets_and_nodes
from oai2lod.locks import exclusive
from oai2lod.processes import Processes
from oai2lod.project import Project

_LONGEST_WAIT = 2
_WORTH_A_PROCESS = 1000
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
    with archive.reading() as connection:
        return state if change_token(connection, state.position) == state.token else State()


def is_behind(archive: Archive, folder: GraphFolder) -> bool:
    with archive.reading() as connection:
        target = position(connection)
        token = change_token(connection, target)
    state = folder.state()
    return (state.position, state.token) != (target, token)


def is_loose(archive: Archive, folder: GraphFolder) -> bool:
    """Whether compacting would speed up queries. It is left to a server with time on its hands."""
    if isinstance(folder, OutsideGraph):
        return False
    if (loose := folder.state().loose_subjects) < _WORTH_A_PROCESS:
        return False
    with archive.reading() as connection:
        return loose > items.last_id(connection) * _COMPACT_SHARE


def sync(archive: Archive, folder: GraphFolder, final: bool = True, compact: bool = False) -> None:
    """Publish a snapshot with every change so far. `final` says that no more are about to come."""
    if isinstance(folder, OutsideGraph):
        mirror.sync(archive, folder)
        return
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


def rebuild(archive: Archive, folder: GraphFolder) -> None:
    if isinstance(folder, OutsideGraph):
        mirror.sync(archive, folder, afresh=True)
        return
    folder.claim()
    with exclusive(folder.path / "writer.lock", "indexing", lambda _: None):
        # It then follows no change of this archive, and is served until the new one is whole.
        folder.write("current", json.dumps(folder.state()._replace(token="-")._asdict()))
    sync(archive, folder)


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
        subjects, descriptions = sets_and_nodes(archive, folder.base, start.position, target)
        draft.remove(subjects)
        draft.add(descriptions)
        identifiers = (each.record.identifier for each in read(archive, replaced))
        draft.remove(folder.base + iris.item_iri(identifier) for identifier in identifiers)
        draft.add(rdf.ntriples(p.record, folder.base) for p in read(archive, changed) if p.live)
        draft.publish(target, token, compact)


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
