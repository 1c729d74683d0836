"""Reading a source in a thread, so that waiting for it holds up neither mapping nor commits."""

import queue
import threading
import time
from collections.abc import Callable, Generator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from operator import attrgetter

from oai2lod.config.plugins import is_foreign
from oai2lod.sources import foreign
from oai2lod.sources.base import Batch, Reading, Source

_MOST_BATCHES = 10
_MOST_RECORDS = 1000
_MOST_BYTES = 8 * 2**20
_TICK = 0.05
_PAYLOAD = attrgetter("payload")
# A batch waits this long for others to join it, as each commit has a fixed cost.
_LINGER = 0.2


def _size(batch: Batch) -> int:
    return sum(map(len, filter(None, map(_PAYLOAD, batch.records))))


class _Reader(threading.Thread):
    def __init__(self, source: Source, reading: Reading) -> None:
        super().__init__(name=f"reading {reading.name}", daemon=True)
        self._source, self._reading = source, reading
        # Ends with None or an exception.
        self.queue: queue.Queue[Batch | Callable[[], None] | BaseException | None] = queue.Queue()
        self._missing, reading.missing = reading.missing, self._ask_missing

    def _ask_missing(self, format: str, keys: list[str]) -> list[str]:
        """The question takes its place in the queue, and is answered by the thread that commits."""
        answers: queue.Queue[list[str]] = queue.Queue()
        self.queue.put(lambda: answers.put(self._missing(format, keys)))
        while not self._reading.stopped.is_set():
            with suppress(queue.Empty):
                return answers.get(timeout=_TICK)
        return []

    def run(self) -> None:
        source = self._source
        read = partial(foreign.batches, source) if is_foreign(source) else source.read
        try:
            for batch in read(self._reading):
                self.queue.put(batch)
                # Small pages may pile up a little; large batches may not.
                room = _MOST_BATCHES if _size(batch) < _MOST_BYTES / _MOST_BATCHES else 2
                with self.queue.not_full:
                    while len(self.queue.queue) >= room and not self._reading.stopped.is_set():
                        self.queue.not_full.wait(_TICK)
                if self._reading.stopped.is_set():
                    break
        except BaseException as error:
            self.queue.put(error)
        else:
            self.queue.put(None)


def batches(source: Source, reading: Reading, idle: Callable[[], None]) -> Generator[Batch]:
    """The source's batches, joined where they come quickly.

    `idle` is called again and again while there is none.
    """
    reader = _Reader(source, reading)
    reader.start()
    held: Batch | None = None
    due = 0.0
    try:
        while True:
            try:
                arrival = reader.queue.get(timeout=_TICK)
            except queue.Empty:
                if held and time.monotonic() >= due:
                    yield held
                    held = None
                idle()
                continue
            if held and isinstance(arrival, Batch) and _can_join(held, arrival):
                held = _joined(held, arrival)
                if time.monotonic() >= due and reader.queue.empty():
                    yield held
                    held = None
                continue
            if held:
                yield held
            if isinstance(arrival, BaseException):
                raise arrival
            if arrival is None:
                return
            held = arrival if isinstance(arrival, Batch) else None
            due = time.monotonic() + _LINGER
            if callable(arrival):
                arrival()
    finally:
        reading.stopped.set()
        # Long enough for it to close its files, and no longer: it may be waiting for a server.
        reader.join(1)


def _can_join(first: Batch, second: Batch) -> bool:
    return (
        first.format == second.format
        and not (first.complete or second.complete or second.starts)
        and sum(len(b.records) + len(b.present) for b in (first, second)) <= _MOST_RECORDS
        and _size(first) + _size(second) <= _MOST_BYTES
    )


def _joined(first: Batch, second: Batch) -> Batch:
    return replace(
        first,
        records=first.records + second.records,
        rejected=first.rejected + second.rejected,
        present=first.present + second.present,
        sets=first.sets + second.sets,
        state=first.state if second.state is None else second.state,
        expected=second.expected or first.expected,
    )
