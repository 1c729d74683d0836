"""Locks between processes. The system frees them when their holder dies, however it dies."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import uuid4

from filelock import FileLock, Timeout

# Hears who holds the lock that is being waited for.
Waiting = Callable[[str], None]


def quietly(holder: str) -> None:
    pass


def _lock(path: Path) -> FileLock:
    path.parent.mkdir(parents=True, exist_ok=True)
    return FileLock(path, thread_local=False)


def of_source(source: str) -> str:
    """The name of the archive's lock that a job on this source holds."""
    return f"source-{source}"


def is_held(path: Path) -> bool:
    if not path.exists():
        return False
    try:
        with _lock(path).acquire(timeout=0):
            return False
    except Timeout:
        return True


@contextmanager
def exclusive(path: Path, purpose: str, waiting: Waiting = quietly) -> Iterator[None]:
    """Hold the lock. If another process has it, tell `waiting` who, and wait."""
    lock, holder = _lock(path), path.with_suffix(".holder")
    try:
        lock.acquire(timeout=0.5)
    except Timeout:
        with suppress(OSError):
            waiting(holder.read_text(encoding="utf-8"))
        lock.acquire()
    try:
        since = time.strftime("%Y-%m-%d %H:%M:%S")
        holder.write_text(f"process {os.getpid()} ({purpose}, since {since})", encoding="utf-8")
        yield
    finally:
        lock.release()


class Claim:
    """A lock that is not waited for."""

    def __init__(self, path: Path) -> None:
        self._lock = _lock(path)

    def take(self) -> bool:
        if not self._lock.is_locked:
            with suppress(Timeout):
                self._lock.acquire(timeout=0)
        return self._lock.is_locked

    def release(self) -> None:
        self._lock.release()


class Lease:
    """Marks something as in use. Any number of processes can hold a lease in the same folder."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / f"{uuid4().hex}.lock"
        self._lock = _lock(self._path)
        self._lock.acquire()

    def release(self) -> None:
        self._lock.release()
        with suppress(OSError):
            self._path.unlink()


def is_leased(folder: Path) -> bool:
    return any(is_held(path) for path in folder.glob("*.lock"))
