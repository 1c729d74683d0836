"""Checking the archive's fixity, and that all that is derived from it agrees with it."""

import time
from collections.abc import Iterable
from contextlib import closing, suppress
from dataclasses import dataclass, field

from oai2lod import iris
from oai2lod.archive import fixity, indexes, records, runs, versions
from oai2lod.archive.database import Archive, last_change
from oai2lod.errors import Oai2lodError
from oai2lod.graph.outside import OutsideGraph
from oai2lod.graph.snapshots import GraphFolder, Snapshot, last_base, served_bases
from oai2lod.jobs.indexing import agreement, sync
from oai2lod.locks import of_source
from oai2lod.project import Project

_LISTED = 100
# A job that has let go of its source may be about to bring the graph up.
_GRACE = 1.0


@dataclass
class Check:
    name: str
    # Whether what it checks can be made again from the archive.
    is_derived: bool
    count: int = 0
    problems: list[str] = field(default_factory=list)
    # Why it could not be made.
    skipped: str = ""

    def add(self, problems: Iterable[str]) -> "Check":
        for problem in problems:
            self.count += 1
            if len(self.problems) < _LISTED:
                self.problems.append(problem)
        return self


@dataclass
class Verdict:
    items: int = 0
    native_records: int = 0
    versions: int = 0
    checks: list[Check] = field(default_factory=list)

    @property
    def is_sound(self) -> bool:
        return not any(check.count or check.skipped for check in self.checks)


def stored(archive: Archive) -> Verdict:
    """Check what cannot be made again."""
    verdict = Verdict(checks=[Check("database", False).add(archive.damage())])
    check = Check("fixity", False)
    try:
        with archive.reading() as connection:
            for pasts in versions.every(connection):
                for past in pasts:
                    verdict.items += 1
                    verdict.native_records += len(past.natives)
                    verdict.versions += len(past.versions)
                    check.add(f"{past.identifier}: {p} is damaged" for p in fixity.of_item(past))
            gone = fixity.of_documents(connection)
            check.add(f"the stored file {digest} is damaged or missing" for digest in gone)
    except Oai2lodError as error:
        check.add([str(error)])
    verdict.checks.append(check)
    return verdict


def derived(project: Project, archive: Archive) -> list[Check]:
    """Call this only on a sound archive."""
    lists = Check("search and lists", True)
    try:
        with archive.reading() as connection:
            lists.add(indexes.check(connection))
            if not fixity.listings_agree(connection):
                lists.add(["the lists of /oai differ from the records"])
    except Oai2lodError as error:
        lists.add([str(error)])
    if archive.is_shared and not project.config.graph:
        _follow_other_nodes(project, archive)
    return [lists, *(_graph(archive, folder) for folder in _graphs(project))]


def _follow_other_nodes(project: Project, archive: Archive) -> None:
    """It is no fault in this node's graph that it lacks their changes."""
    for folder in _graphs(project):
        # The check says what is wrong with it.
        with suppress(Oai2lodError):
            sync.sync(archive, folder)


def rebuild(project: Project, archive: Archive) -> None:
    with archive.writing() as transaction:
        indexes.rebuild(transaction)
        fixity.rebuild_listings(transaction)
    for folder in _graphs(project):
        sync.rebuild(archive, folder)


def _graphs(project: Project) -> list[GraphFolder]:
    """Those that are served, or else the last used: `serve -p` has a graph of its own."""
    last = last_base(project.data_dir)
    bases = served_bases(project.data_dir) or ([last] if iris.is_valid(last) else project.bases())
    return [sync.graph_of(project, base) for base in bases]


def _graph(archive: Archive, folder: GraphFolder) -> Check:
    check = Check("graph", True)
    if isinstance(folder, OutsideGraph):
        try:
            return check.add(agreement.of_outside_store(archive, folder))
        except Oai2lodError as error:
            check.skipped = str(error)
            return check
    for is_last in (False, True):
        try:
            with closing(Snapshot(folder)) as snapshot, archive.reading() as connection:
                state = snapshot.state
                if (state.position, state.token) == last_change(connection):
                    return check.add(agreement.of_snapshot(connection, snapshot, folder.base))
                if not state.name and not records.count(connection):
                    return check
                locks = [*map(of_source, runs.names(connection)), "links"]
        except (Oai2lodError, OSError, RuntimeError) as error:
            return check.add([f"it cannot be read: {error}"])
        if folder.is_being_written() or any(map(archive.is_held, locks)):
            check.skipped = "a job is at work on it; verify again once that has finished"
            return check
        time.sleep(0 if is_last else _GRACE)
    return check.add(["it is not at the archive's last change" if state.name else "there is none"])
