"""Making the next snapshot, in a private copy, so that a crash or a full disk spoils nothing."""

import os
import shutil
from collections.abc import Iterable
from itertools import islice
from pathlib import Path
from threading import Event
from uuid import uuid4

from pyoxigraph import NamedNode, RdfFormat, Store

from oai2lod.errors import Oai2lodError
from oai2lod.graph.snapshots import SNAPSHOT_PREFIX, GraphFolder, State
from oai2lod.locks import Lease

# Below this size, a bulk load's many small files cost more than it saves.
_BULK_BYTES = 200_000
_LARGEST_LOAD = 32 * 2**20
_REMOVED_AT_ONCE = 500
# A draft that is soon closed leaves its files untidied, and so many of them slow queries down.
_MOST_LOOSE_DRAFTS = 100


class Draft:
    """A copy of a snapshot to change and publish, which the caller does under the graph's lock."""

    def __init__(self, folder: GraphFolder, start: State, abandoned: Event) -> None:
        self._folder, self._abandoned = folder, abandoned
        self._state, self._is_changed = start, False
        self._loose_drafts = start.loose_drafts + 1
        # Named and leased as a snapshot is, so that it is pruned if its process dies.
        self._path = folder.path / f"{SNAPSHOT_PREFIX}draft-{uuid4().hex[:12]}"
        self._lease = Lease(self._path / "readers")
        try:
            if start.name:
                _clone(folder.path / start.name / "store", self._path / "store")
            self._store = Store(str(self._path / "store"))
        except BaseException:
            self._discard()
            raise

    def equals(self, state: State) -> bool:
        return state == self._state and not self._is_changed

    def remove(self, subjects: Iterable[str]) -> None:
        """By what is really stored: the store may have changed the spelling of a literal."""
        nodes = (str(NamedNode(subject)) for subject in subjects)
        while some := " ".join(islice(nodes, _REMOVED_AT_ONCE)):
            self._go_on()
            self._store.update(f"DELETE {{ ?s ?p ?o }} WHERE {{ VALUES ?s {{ {some} }} ?s ?p ?o }}")

    def add(self, descriptions: Iterable[bytes]) -> None:
        """Each is whole lines of N-Triples."""
        held, size = [], 0
        for description in descriptions:
            held.append(description)
            size += len(description)
            if size > _LARGEST_LOAD:
                self._load(b"".join(held))
                held, size = [], 0
        self._load(b"".join(held))

    def publish(self, position: int, token: str, written: int, compact: bool) -> None:
        """`written` is how many subjects were added."""
        loose = self._state.loose_subjects + written
        self._store.flush()
        if compact or self._loose_drafts > _MOST_LOOSE_DRAFTS:
            self._store.optimize()
            loose = self._loose_drafts = 0
        name = SNAPSHOT_PREFIX + uuid4().hex[:12]
        state = State(name, position, token, loose, self._loose_drafts)
        (self._folder.path / name).mkdir()
        self._store.backup(str(self._folder.path / name / "store"))
        self._folder.make_current(state)
        self._state, self._is_changed = state, False

    def close(self) -> None:
        del self._store
        self._discard()

    def _discard(self) -> None:
        self._lease.release()
        shutil.rmtree(self._path, ignore_errors=True)

    def _go_on(self) -> None:
        if self._abandoned.is_set():
            raise Oai2lodError("the work on the SPARQL index was given up")
        self._is_changed = True

    def _load(self, triples: bytes) -> None:
        self._go_on()
        load = self._store.bulk_load if len(triples) > _BULK_BYTES else self._store.load
        load(triples, RdfFormat.N_TRIPLES, lenient=True)


def _clone(snapshot: Path, target: Path) -> None:
    """The store never rewrites an `.sst` file, so those are shared where the file system can."""
    target.mkdir()
    for file in snapshot.iterdir():
        if file.suffix == ".sst":
            try:
                os.link(file, target / file.name)
                continue
            except OSError:
                pass
        shutil.copyfile(file, target / file.name)
