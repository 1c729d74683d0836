"""The graph on disk: a series of snapshots, which never change once they are published.

graph/{digest of the base URL}/
    base        the base URL, since the graph's IRIs are absolute
    current     the newest snapshot's name, and how far it follows the archive
    servers/    a lease for each running server with this base URL
    {name}/     a snapshot: `store`, and `readers` with their leases
"""

import json
import shutil
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from pyoxigraph import Store

from oai2lod.errors import Oai2lodError
from oai2lod.locks import Lease, is_leased

SNAPSHOT_PREFIX = "snapshot-"
# Enough that serving on one port and querying offline do not rebuild each other's graph.
_GRAPHS_KEPT = 2


class State(NamedTuple):
    name: str = ""
    # The last change of the archive that it holds, and that change's token.
    position: int = 0
    token: str = ""
    # Since the store was last compacted: subjects written, and snapshots published.
    loose_subjects: int = 0
    loose_snapshots: int = 0


class GraphFolder:
    def __init__(self, data_dir: Path, base: str) -> None:
        self.data_dir, self.base = data_dir, base
        self.path = data_dir / "graph" / sha256(base.encode()).hexdigest()[:12]

    def state(self) -> State:
        """An empty state if there is no snapshot, or if it is damaged."""
        with suppress(OSError, ValueError, TypeError):
            state = State(**json.loads((self.path / "current").read_bytes()))
            if (self.path / state.name / "store" / "CURRENT").exists():
                return state
        return State()

    def claim(self) -> None:
        """Make the folder, and mark it as the one that was used last."""
        self.path.mkdir(parents=True, exist_ok=True)
        if not (self.path / "base").exists():
            self.write("base", self.base)
        (self.path / "base").touch()

    def write(self, name: str, text: str) -> None:
        partial = self.path / f"{name}.partial"
        partial.write_text(text, encoding="utf-8")
        partial.replace(self.path / name)

    def serve(self) -> Lease:
        """Have jobs keep this graph current, for as long as the lease is held."""
        self.claim()
        return Lease(self.path / "servers")

    def prune(self) -> None:
        """Remove what nobody reads any more. Only the holder of the graph's lock may."""
        current = self.state().name
        for snapshot in self.path.glob(f"{SNAPSHOT_PREFIX}*"):
            if snapshot.name != current and not is_leased(snapshot / "readers"):
                shutil.rmtree(snapshot, ignore_errors=True)
        for other in _folders(self.path.parent)[_GRAPHS_KEPT:]:
            in_use = [other / "servers", other, *other.glob("*/readers")]
            if not any(map(is_leased, in_use)):
                shutil.rmtree(other, ignore_errors=True)


def _folders(root: Path) -> list[Path]:
    """The graph for each base URL, the last used first."""
    used = []
    for marker in root.glob("*/base"):
        with suppress(OSError):
            used.append((marker.stat().st_mtime, marker.parent))
    return [folder for _, folder in sorted(used, reverse=True)]


def served_bases(data_dir: Path) -> list[str]:
    """The base URLs under which this data is being served right now."""
    folders = [f for f in _folders(data_dir / "graph") if is_leased(f / "servers")]
    return [(folder / "base").read_text(encoding="utf-8") for folder in folders]


class Snapshot:
    """The newest snapshot, read-only, and safe from being pruned until it is closed."""

    def __init__(self, folder: GraphFolder) -> None:
        self._lease: Lease | None = None
        while True:
            self.state = folder.state()
            if not self.state.name:
                self.store = Store()
                return
            try:
                self._open(folder.path / self.state.name)
            except (OSError, RuntimeError) as error:
                if folder.state() == self.state:
                    self.close()
                    raise Oai2lodError(
                        f"the SPARQL index cannot be opened ({error}); delete"
                        f" {folder.path.parent}, and it is rebuilt from the archive"
                    ) from error
            # If it is still the newest, it was leased before anyone could prune it.
            if folder.state() == self.state:
                return
            self.close()

    def _open(self, path: Path) -> None:
        self._lease = Lease(path / "readers")
        self.store = Store.read_only(str(path / "store"))

    def close(self) -> None:
        self.store = Store()
        if self._lease:
            self._lease.release()
            self._lease = None
