"""Keeping an outside triple store in step with the archive.

Such a store has no snapshots. So each round is announced in its mark before anything is written,
and one that broke off is made good by the next, which removes whatever that may have left.
"""

import logging
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any

from oai2lod import iris
from oai2lod.archive import records
from oai2lod.archive.database import Archive, change_token, last_change, position
from oai2lod.errors import Oai2lodError
from oai2lod.formats import rdf
from oai2lod.graph.failures import CutShort, OutOfTime, Refused, Unavailable
from oai2lod.graph.outside import Mark, OutsideGraph
from oai2lod.jobs.indexing.changes import read, sets_and_nodes
from oai2lod.jobs.indexing.rounds import in_rounds
from oai2lod.project import Project
from oai2lod.text import counted

log = logging.getLogger("oai2lod")

Warn = Callable[[str], None]
# Subjects to remove, and the N-Triples to add after that.
Step = tuple[list[str], str]

# An item that is being replaced is absent from its removal until its load, so these come in few.
_REPLACED_AT_ONCE, _ADDED_AT_ONCE = 200, 1000
_PAUSE = 1
# Seconds. A store may stand still for a while, as Virtuoso does at a checkpoint.
_PATIENCE = 30


def graphs(project: Project) -> list[OutsideGraph]:
    """None, unless the config names an outside store."""
    settings = project.config.graph
    return (
        [OutsideGraph(project.data_dir, b, settings) for b in project.bases()] if settings else []
    )


def sync(
    archive: Archive,
    graph: OutsideGraph,
    afresh: bool = False,
    warn: Warn = log.warning,
    abandoned: Callable[[], bool] = bool,
) -> None:
    """Bring in every change so far. Raises Unavailable."""
    # The second lock is for other nodes, and the first is where this one's schedule looks.
    with (
        graph.writing(),
        archive.exclusive("triple-store", "indexing"),
    ):
        mark = None if afresh else _usable(archive, graph.mark(_PATIENCE))
        with archive.reading() as connection:
            target, token = last_change(connection)
            after = mark.position if mark else 0
            changed = records.changed(connection, after, target)
            replaced = records.changed(connection, after, target, older=True)
        if mark and after == target:
            return
        if not mark or not after:
            mark = graph.reset()
        elif mark.until > after:
            replaced = changed
        graph.move(mark, begun := mark._replace(until=target, until_token=token))
        steps = _steps(archive, graph.base, after, target, changed, replaced)
        for subjects, triples in _ahead(steps):
            if abandoned():
                return
            graph.remove(subjects)
            _add(graph, triples, warn)
        graph.move(begun, Mark(target, token, target, token, graph.has("?s ?p ?o")))


def _usable(archive: Archive, mark: Mark | None) -> Mark | None:
    """None if the store follows another archive, or a future of this one."""
    if mark:
        with archive.reading() as connection:
            tokens = [change_token(connection, change) for change in (mark.position, mark.until)]
        if tokens == [mark.token, mark.until_token]:
            return mark
    return None


def _steps(
    archive: Archive, base: str, after: int, until: int, changed: list[int], replaced: list[int]
) -> Iterator[Step]:
    subjects, descriptions = sets_and_nodes(archive, base, after, until)
    yield subjects, ""
    for start in range(0, len(descriptions), _ADDED_AT_ONCE):
        yield [], "".join(descriptions[start : start + _ADDED_AT_ONCE])
    new = sorted(set(changed).difference(replaced))
    for ids, size in ((replaced, _REPLACED_AT_ONCE), (new, _ADDED_AT_ONCE)):
        for start in range(0, len(ids), size):
            some = list(read(archive, ids[start : start + size]))
            old = [base + iris.item_iri(p.record.identifier) for p in some if ids is replaced]
            yield old, "".join(rdf.ntriples(p.record, base) for p in some if p.live)


def _ahead(steps: Iterator[Step]) -> Iterator[Step]:
    """Each is made while the store is busy with the one before."""
    with ThreadPoolExecutor(1) as thread:
        coming = thread.submit(next, steps, None)
        while step := coming.result():
            coming = thread.submit(next, steps, None)
            yield step


def _add(graph: OutsideGraph, triples: str, warn: Warn) -> None:
    """A store may refuse a whole load for its size, or for one literal that is not of its type."""
    try:
        if triples:
            graph.add(triples)
    except Refused as error:
        lines = [f"{line}\n" for line in triples.split("\n")[:-1]]
        if len(lines) > 1:
            for half in (lines[: len(lines) // 2], lines[len(lines) // 2 :]):
                _add(graph, "".join(half), warn)
        elif not triples.endswith("> .\n") or '"^^<' not in triples:
            raise
        else:
            subject, predicate, _ = triples.split(" ", 2)
            # Only a store that takes other triples can be said to object to this one.
            graph.try_adding()
            try:
                graph.add(triples)
            except Refused:
                warn(f"A {predicate} of {subject} is left out of SPARQL: {error}")


@contextmanager
def following(archive: Archive, project: Project, failed: Warn, warn: Warn) -> Iterator[None]:
    """Write to the store beside a job, and to the end once it has finished."""
    abandoned = threading.Event()
    known: dict[str, OutsideGraph] = {}

    def catch_up() -> None:
        for graph in graphs(project):
            sync(archive, known.setdefault(graph.base, graph), False, warn, abandoned.is_set)

    def try_to_catch_up() -> None:
        # The store may be back for the next round.
        with suppress(Oai2lodError):
            catch_up()

    # A store that hangs must not hold up Ctrl-C, and a round may break off at any point.
    with in_rounds(try_to_catch_up, lambda: _PAUSE, abandoned, patience=_PAUSE):
        yield
    try:
        catch_up()
    except (Unavailable, CutShort, OutOfTime) as error:
        failed(
            f"{error}. The archive has everything, but SPARQL lags until the store can be"
            " used again; `oai2lod serve` or the next harvest then catches up"
        )


def standing(project: Project, archive: Archive) -> dict[str, Any] | None:
    """How the outside store is doing, for `status` and `/health`; None if there is none."""
    for graph in graphs(project)[:1]:
        try:
            mark = _usable(archive, graph.mark()) or Mark()
        except Oai2lodError as error:
            return {"graph": graph.name, "changes_behind": None, "error": str(error)}
        with archive.reading() as connection:
            behind = position(connection) - mark.position
        return {"graph": graph.name, "changes_behind": behind, "error": None}
    return None


def standing_in_words(report: dict[str, Any]) -> str:
    behind = report["changes_behind"]
    lag = f"{counted(behind, 'change')} behind the archive" if behind else "up to date"
    return f"triple store: {report['error'] or lag} (graph {report['graph']})"
