"""Triples on their way from a job to the graph, which would otherwise make them a second time."""

import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import IO, NamedTuple

from oai2lod.archive.stretches import Tally

_MOST_IN_MEMORY = 32 * 2**20
_MOST_BYTES = 2 * 2**30


class _Held(NamedTuple):
    tally: Tally
    file: IO[bytes]
    start: int
    size: int


class Handover:
    """Only a short cut: what is not here, or has changed since, is read from the archive."""

    def __init__(self, folder: Path | None = None) -> None:
        """What does not fit into memory waits in the folder. Without one, nothing is held."""
        self._folder, self._lock = folder, threading.Lock()
        self._changes: dict[int, _Held] = {}
        # Each round has its own, so that its room is freed. The last is the one being filled.
        self._files: list[IO[bytes]] = []
        self._is_taken = True

    def add(self, change: int, triples: Mapping[int, bytes]) -> None:
        """By item, for at least every Record that this change has published."""
        with self._lock, suppress(OSError):
            if not self._folder or sum(h.size for h in self._changes.values()) > _MOST_BYTES:
                return
            if self._is_taken:
                folder = str(self._folder)
                self._files.append(SpooledTemporaryFile(_MOST_IN_MEMORY, dir=folder))  # noqa: SIM115
            # After a failed write, the file is not used again.
            file, self._is_taken = self._files[-1], True
            start, size = file.seek(0, 2), file.write(b"".join(triples.values()))
            file.flush()
            self._changes[change] = _Held(Tally(len(triples), sum(triples)), file, start, size)
            self._is_taken = False

    def matching(self, tallies: Mapping[int, Tally]) -> list[int]:
        """The changes whose records are all still as they were handed over."""
        with self._lock:
            self._is_taken = True
            return [n for n, held in self._changes.items() if tallies.get(n) == held.tally]

    def triples(self, changes: Iterable[int]) -> Iterator[bytes]:
        for change in changes:
            with self._lock:
                held = self._changes[change]
                held.file.seek(held.start)
                triples = held.file.read(held.size)
            yield triples

    def forget(self, until: float) -> None:
        with self._lock:
            self._changes = {n: held for n, held in self._changes.items() if n > until}
            for file in set(self._files) - {held.file for held in self._changes.values()}:
                self._is_taken |= file is self._files[-1]
                self._files.remove(file)
                with suppress(OSError):
                    file.close()

    def close(self) -> None:
        self.forget(float("inf"))
