"""The graph on disk: a series of snapshots, which never change once they are published.

graph/{digest of the base URL}/
    base        the base URL, since the graph's IRIs are absolute
    current     the newest snapshot's name, and how far it follows the archive
    servers/    a lease for each running server with this base URL
    {name}/     a snapshot: `store`, `readers` with their leases, and `damaged` if it would not open
"""

import json
import os
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple, TypeVar
from uuid import uuid4

from pyoxigraph import Store

from oai2lod.errors import Oai2lodError
from oai2lod.locks import Lease, exclusive, is_held, is_leased

T = TypeVar("T")

SNAPSHOT_PREFIX = "snapshot-"
# Enough that serving on one port and querying offline do not rebuild each other's graph.
_GRAPHS_KEPT = 2
# Windows does not replace a file while it is being read, nor read one while it is being replaced.
_RETRIES = 200 if os.name == "nt" else 0


class Damaged(Oai2lodError):
    """The newest snapshot would not open, and counts as missing from now on."""


class State(NamedTuple):
    name: str = ""
    # The last change of the archive that it holds, and that change's token.
    position: int = 0
    token: str = ""
    # Since the store was last compacted: subjects written, and drafts opened.
    loose_subjects: int = 0
    loose_drafts: int = 0


class GraphFolder:
    def __init__(self, data_dir: Path, base: str) -> None:
        self.data_dir, self.base = data_dir, base
        self.path = data_dir / "graph" / sha256(base.encode()).hexdigest()[:12]

    def current(self) -> State:
        """The snapshot that was published last, whatever has become of it."""
        with suppress(OSError, ValueError, TypeError):
            return State(**json.loads(_patiently((self.path / "current").read_bytes)))
        return State()

    def state(self) -> State:
        """An empty state if there is no snapshot, or if it is damaged."""
        tried = State()
        # One that is gone may just have made way for the next.
        while (state := self.current()) != tried:
            tried, snapshot = state, self.path / state.name
            if (snapshot / "store" / "CURRENT").exists() and not (snapshot / "damaged").exists():
                return state
        return State()

    def make_current(self, state: State) -> None:
        self._write("current", json.dumps(state._asdict()))

    def inspect(self) -> None:
        """Have `state` tell if the snapshot no longer opens, as after an upgrade of the store."""
        with suppress(Oai2lodError):
            Snapshot(self).close()

    def claim(self) -> None:
        """Make the folder, and mark it as the one that was used last."""
        self.path.mkdir(parents=True, exist_ok=True)
        if not (self.path / "base").exists():
            self._write("base", self.base)
        (self.path / "base").touch()

    def _write(self, name: str, text: str) -> None:
        partial = self.path / f"{name}.{uuid4().hex[:8]}.partial"
        try:
            partial.write_text(text, encoding="utf-8")
            _patiently(lambda: partial.replace(self.path / name))
        finally:
            partial.unlink(missing_ok=True)

    def serve(self) -> Lease:
        """Have jobs keep this graph current, for as long as the lease is held."""
        self.claim()
        self.inspect()
        return Lease(self.path / "servers")

    @contextmanager
    def writing(self) -> Iterator[None]:
        """Hold the graph's lock."""
        self.claim()
        with exclusive(self.path / "writer.lock", "indexing"):
            yield

    def is_being_written(self) -> bool:
        return is_held(self.path / "writer.lock")

    def prune(self) -> None:
        """Remove what nobody reads any more. Only the holder of the graph's lock may."""
        current = self.current().name
        for snapshot in self.path.glob(f"{SNAPSHOT_PREFIX}*"):
            if snapshot.name != current and not is_leased(snapshot / "readers"):
                shutil.rmtree(snapshot, ignore_errors=True)
        for other in _folders(self.path.parent)[_GRAPHS_KEPT:]:
            in_use = [other / "servers", other, *other.glob("*/readers")]
            if not any(map(is_leased, in_use)):
                shutil.rmtree(other, ignore_errors=True)


def _patiently(action: Callable[[], T]) -> T:
    for _ in range(_RETRIES):
        with suppress(PermissionError):
            return action()
        time.sleep(0.01)
    return action()


def _folders(root: Path) -> list[Path]:
    """The graph for each base URL, the last used first."""
    used = []
    for marker in root.glob("*/base"):
        with suppress(OSError):
            used.append((marker.stat().st_mtime, marker.parent))
    return [folder for _, folder in sorted(used, reverse=True)]


def _bases(folders: list[Path]) -> list[str]:
    return [_patiently((each / "base").read_bytes).decode(errors="replace") for each in folders]


def served_bases(data_dir: Path) -> list[str]:
    """The base URLs under which this data is being served right now."""
    return _bases([each for each in _folders(data_dir / "graph") if is_leased(each / "servers")])


def last_base(data_dir: Path) -> str:
    """That of the graph that was used last; "" if there is none."""
    return "".join(_bases(_folders(data_dir / "graph")[:1]))


class Snapshot:
    """The newest snapshot, read-only, and safe from being pruned until it is closed."""

    def __init__(self, folder: GraphFolder) -> None:
        """Raises Damaged."""
        self._lease: Lease | None = None
        while True:
            self.state = folder.current()
            if not self.state.name:
                self.store = Store()
                return
            failure = self._open(folder.path / self.state.name)
            # If it is still the newest, it was leased before anyone could prune it.
            is_newest = folder.current() == self.state
            if is_newest and not failure:
                return
            self.close()
            if is_newest and failure:
                raise failure

    def _open(self, path: Path) -> Oai2lodError | None:
        try:
            self._lease = Lease(path / "readers")
        except OSError as error:
            return Oai2lodError(f"cannot use the SPARQL index in {path.parent}: {error.strerror}")
        try:
            self.store = Store.read_only(str(path / "store"))
        except (OSError, RuntimeError):
            with suppress(OSError):
                (path / "damaged").touch()
            # This reaches visitors, and the store's own words would name its files.
            return Damaged("the SPARQL index cannot be opened, and is going to be rebuilt")
        return None

    def close(self) -> None:
        self.store = Store()
        if self._lease:
            self._lease.release()
            self._lease = None
