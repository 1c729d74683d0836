"""Making the next snapshot, in a private copy, so that a crash or a full disk spoils nothing."""

import json
import os
import shutil
from collections.abc import Iterable
from pathlib import Path
from uuid import uuid4

from pyoxigraph import NamedNode, RdfFormat, Store

from oai2lod.graph.snapshots import SNAPSHOT_PREFIX, GraphFolder, State

# Below this size, a bulk load's many small files cost more than it saves.
_BULK_BYTES = 200_000
_LARGEST_LOAD = 16 * 2**20
_MOST_LOOSE_SNAPSHOTS = 100


class Draft:
    """A copy of a snapshot to change and publish. The caller holds the graph's lock."""

    def __init__(self, folder: GraphFolder, start: State) -> None:
        self._folder, self._start = folder, start
        self._path = folder.path / "draft"
        self.subjects = start.loose_subjects
        shutil.rmtree(self._path, ignore_errors=True)
        if start.name:
            _clone(folder.path / start.name / "store", self._path)
        self._store = Store(str(self._path))

    def remove(self, subjects: Iterable[str]) -> None:
        """By what is really stored: the store may have changed the spelling of a literal."""
        for subject in subjects:
            for quad in list(self._store.quads_for_pattern(NamedNode(subject), None, None)):
                self._store.remove(quad)

    def add(self, descriptions: Iterable[str]) -> None:
        """Each is the N-Triples of one item, set or node."""
        triples = bytearray()
        for description in descriptions:
            self.subjects += 1
            triples += description.encode()
            if len(triples) > _LARGEST_LOAD:
                self._load(bytes(triples))
                triples.clear()
        self._load(bytes(triples))

    def _load(self, triples: bytes) -> None:
        load = self._store.bulk_load if len(triples) > _BULK_BYTES else self._store.load
        load(triples, RdfFormat.N_TRIPLES, lenient=True)

    def publish(self, position: int, token: str, compact: bool) -> None:
        name = SNAPSHOT_PREFIX + uuid4().hex[:12]
        state = State(name, position, token, self.subjects, self._start.loose_snapshots + 1)
        self._store.flush()
        if compact or state.loose_snapshots > _MOST_LOOSE_SNAPSHOTS:
            self._store.optimize()
            state = State(name, position, token)
        (self._folder.path / name).mkdir()
        self._store.backup(str(self._folder.path / name / "store"))
        self._folder.write("current", json.dumps(state._asdict()))

    def close(self) -> None:
        del self._store
        shutil.rmtree(self._path, ignore_errors=True)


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
