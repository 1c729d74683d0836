"""Files that take a read of everything: made once for each change, in a process of their own."""

import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path
from typing import IO

import anyio

from oai2lod.errors import Oai2lodError, unexpected
from oai2lod.locks import exclusive
from oai2lod.processes import Processes

Writer = Callable[[IO[bytes]], None]

# The one before the newest may be just about to be sent.
_KEPT = 2


class Product:
    """Use it from one event loop. Other processes may share its folder."""

    def __init__(self, folder: Path, suffix: str, write: Writer) -> None:
        self._folder, self._suffix, self._write = folder, suffix, write
        self._processes, self._thread = Processes(1), ThreadPoolExecutor(1)
        self._making: Future[None] | None = None

    def path(self, token: str) -> Path:
        return self._folder / f"{token or 'empty'}{self._suffix}"

    def newest(self) -> Path | None:
        return next(iter(_made(self._folder, self._suffix)), None)

    async def get(self, token: str, patience: float) -> Path | None:
        """The file for the change with this token; None if it is still being made after so long."""
        path, deadline = self.path(token), time.monotonic() + patience
        while not path.exists():
            if self._making and self._making.done():
                ended, self._making = self._making, None
                ended.result()
                continue
            self._making = self._making or self._thread.submit(self._make_apart, path)
            if time.monotonic() >= deadline:
                return None
            await anyio.sleep(0.05)
        return path

    def close(self) -> None:
        self._processes.close()
        self._thread.shutdown(cancel_futures=True)

    def _make_apart(self, path: Path) -> None:
        try:
            with closing(self._processes):
                self._processes.submit(_make, path, self._suffix, self._write).result()
        except (OSError, BrokenExecutor) as error:
            raise Oai2lodError(f"cannot write {path}: {unexpected(error)}") from error


def _make(path: Path, suffix: str, write: Writer) -> None:
    with exclusive(path.parent / "writer.lock", "writing"):
        if path.exists():
            return
        partial = path.parent / "partial"
        try:
            with partial.open("wb") as output:
                write(output)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
        for old in _made(path.parent, suffix)[_KEPT:]:
            with suppress(OSError):
                old.unlink()


def _made(folder: Path, suffix: str) -> list[Path]:
    """The newest first."""
    times = {}
    for path in folder.glob(f"*{suffix}"):
        with suppress(OSError):
            times[path] = path.stat().st_mtime_ns
    return sorted(times, key=times.__getitem__, reverse=True)
