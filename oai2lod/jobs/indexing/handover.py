"""Triples on their way from a job to the graph, which would otherwise make them a second time."""

import threading
from collections.abc import Mapping

from oai2lod.archive.stretches import Tally

_MOST_BYTES = 128 * 2**20


class Handover:
    """Only a short cut: what is not here, or has changed since, is read from the archive."""

    def __init__(self) -> None:
        self._changes: dict[int, tuple[Tally, bytes]] = {}
        self._lock = threading.Lock()

    def add(self, change: int, triples: Mapping[int, bytes]) -> None:
        """By item, for at least every Record that this change has published."""
        entry = Tally(len(triples), sum(triples)), b"".join(triples.values())
        with self._lock:
            if sum(len(held) for _, held in self._changes.values()) < _MOST_BYTES:
                self._changes[change] = entry

    def matching(self, tallies: Mapping[int, Tally]) -> dict[int, bytes]:
        """The triples of each change whose records are all still as they were handed over."""
        with self._lock:
            held = self._changes.items()
            return {n: triples for n, (tally, triples) in held if tallies.get(n) == tally}

    def forget(self, until: int) -> None:
        with self._lock:
            self._changes = {n: entry for n, entry in self._changes.items() if n > until}
