"""Running visitors' queries in worker processes, within limits of time, memory and size."""

import threading
from contextlib import suppress
from tempfile import SpooledTemporaryFile
from typing import IO, NamedTuple

from oai2lod.config.server import SparqlSettings
from oai2lod.errors import Oai2lodError
from oai2lod.graph.asking import TooLarge, TooSlow, Worker
from oai2lod.graph.failures import CutShort, OutOfTime, Refused, Unavailable
from oai2lod.graph.guard import BadQuery
from oai2lod.graph.outside import OutsideGraph
from oai2lod.graph.query import NotAcceptable, Query
from oai2lod.graph.snapshots import Damaged, GraphFolder

IN_MEMORY = 2**20


class Busy(Oai2lodError):
    pass


# What a worker's failure is raised as here, by the name of its class there.
_FAILURES: dict[str, type[Oai2lodError]] = {
    BadQuery.__name__: BadQuery,
    CutShort.__name__: TooLarge,
    Damaged.__name__: Busy,
    OutOfTime.__name__: TooSlow,
    Refused.__name__: Refused,
    Unavailable.__name__: Unavailable,
}


class Answer(NamedTuple):
    # Whole, and the receiver's to close.
    file: IO[bytes]
    size: int
    is_graph: bool


class QueryPool:
    """Workers start when they are first needed. Calls block, and may come from any thread."""

    def __init__(self, graph: GraphFolder, limits: SparqlSettings) -> None:
        self._data_dir, self._base, self._limits = graph.data_dir, graph.base, limits
        # It goes through the pipe, as anyone can read a command line.
        self._store = graph.settings.model_dump() if isinstance(graph, OutsideGraph) else None
        self._slots = threading.Semaphore(limits.workers)
        self._idle: list[Worker] = []
        self._all: set[Worker] = set()

    def ask(self, query: Query) -> Answer:
        """Raises BadQuery, NotAcceptable, TooSlow, TooLarge, Busy or Unavailable."""
        if not self._slots.acquire(timeout=self._limits.timeout + 1):
            raise Busy("other queries are taking all of the endpoint's time; try again soon")
        file = SpooledTemporaryFile(IN_MEMORY)  # noqa: SIM115
        try:
            is_graph, size = self._run(query, file), file.tell()
            file.seek(0)
            return Answer(file, size, is_graph)
        except BaseException:
            file.close()
            raise
        finally:
            self._slots.release()

    def close(self) -> None:
        self._idle.clear()
        for worker in list(self._all):
            self._end(worker)

    def _end(self, worker: Worker) -> None:
        self._all.discard(worker)
        worker.kill()

    def _take(self) -> Worker:
        with suppress(IndexError):
            while not (worker := self._idle.pop()).is_alive():
                self._end(worker)
            return worker
        worker = Worker(self._data_dir, self._base, self._limits)
        self._all.add(worker)
        return worker

    def _run(self, query: Query, file: IO[bytes]) -> bool:
        worker = self._take()
        try:
            standing = {"timeout": self._limits.timeout, "store": self._store}
            reply = worker.ask({"query": query, **standing}, file)
        except BaseException:
            self._end(worker)
            raise
        if worker.is_bloated():
            self._end(worker)
        else:
            self._idle.append(worker)
        if "failed" in reply:
            raise _FAILURES.get(reply["kind"], Oai2lodError)(reply["failed"])
        if "unacceptable" in reply:
            raise NotAcceptable(reply["is_graph"])
        return bool(reply["is_graph"])
