"""Checking the archive's fixity, and that all that is derived from it agrees with it."""

import time
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, field
from hashlib import blake2b

from pyoxigraph import RdfFormat, Store, parse

from oai2lod import iris
from oai2lod.archive import fixity, indexes, records, runs, sets, versions
from oai2lod.archive.database import Archive, Connection, change_token, position
from oai2lod.errors import Oai2lodError
from oai2lod.formats import rdf
from oai2lod.graph.outside import OutsideGraph
from oai2lod.graph.snapshots import GraphFolder, Snapshot, served_bases
from oai2lod.jobs import agreement, sync
from oai2lod.locks import is_held, of_source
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
    root = project.data_dir
    used = sorted(root.glob("graph/*/base"), key=lambda marker: marker.stat().st_mtime)
    last = [marker.read_text(encoding="utf-8", errors="replace") for marker in used[-1:]]
    bases = served_bases(root) or [base for base in last if iris.is_valid(base)] or project.bases()
    return [sync.graph_of(project, base) for base in bases]


def _graph(archive: Archive, folder: GraphFolder) -> Check:
    check = Check("graph", True)
    if isinstance(folder, OutsideGraph):
        try:
            return check.add(agreement.problems(archive, folder))
        except Oai2lodError as error:
            check.skipped = str(error)
            return check
    for is_last in (False, True):
        try:
            with closing(Snapshot(folder)) as snapshot, archive.reading() as connection:
                last, state = position(connection), snapshot.state
                if (state.position, state.token) == (last, change_token(connection, last)):
                    return check.add(_differences(connection, snapshot.store, folder.base))
                if not state.name and not records.count(connection):
                    return check
                locks = [*map(of_source, runs.names(connection)), "links"]
        except (Oai2lodError, OSError, RuntimeError) as error:
            return check.add([f"it cannot be read: {error}"])
        if is_held(folder.path / "writer.lock") or any(map(archive.is_held, locks)):
            check.skipped = "a job is at work on it; verify again once that has finished"
            return check
        time.sleep(0 if is_last else _GRACE)
    return check.add(["it is not at the archive's last change" if state.name else "there is none"])


def _differences(connection: Connection, store: Store, base: str) -> Iterator[str]:
    """Each triple is looked up, and then the totals show whether there are others."""
    expected, after, is_whole = 0, 0, True
    # Several items may say the same about a node.
    shared: set[bytes] = set()

    def lacks(triples: str) -> bool:
        return not all(quad in store for quad in parse(triples, RdfFormat.N_TRIPLES, lenient=True))

    def counted(triples: str) -> int:
        """As the store counts them, which makes one of some spellings of a number or date."""
        new, scratch = 0, Store()
        scratch.load(triples, RdfFormat.N_TRIPLES, lenient=True)
        for quad in scratch:
            if str(quad.subject).startswith(f"<{base}{iris.ITEM_PATH}"):
                new += 1
            elif (digest := blake2b(str(quad).encode(), digest_size=12).digest()) not in shared:
                shared.add(digest)
                new += 1
        return new

    def parts() -> Iterator[dict[str, str]]:
        nonlocal after
        infos = sets.page(connection, "", None)
        yield {f"the set {info.spec}": rdf.set_ntriples(info, base) for info in infos}
        while page := records.page(connection, "", after, 500):
            after = page[-1].id
            yield {each.record.identifier: rdf.ntriples(each.record, base) for each in page}

    for part in parts():
        expected += counted("".join(part.values()))
        for name, triples in part.items():
            if lacks(triples):
                is_whole = False
                yield f"it lacks triples of {name}"
    if (held := len(store)) != expected and (is_whole or held > expected):
        yield f"it holds {held:,} triples, and the archive {expected:,}"
