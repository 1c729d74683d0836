"""Running visitors' queries in worker processes, within limits of time, memory and size."""

import json
import os
import queue
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from tempfile import mkstemp
from typing import Any, NamedTuple

import psutil

from oai2lod.config.server import SparqlSettings
from oai2lod.errors import Oai2lodError
from oai2lod.graph.failures import CutShort, OutOfTime, Refused, Unavailable
from oai2lod.graph.guard import BadQuery
from oai2lod.graph.outside import OutsideGraph
from oai2lod.graph.query import NotAcceptable, Query
from oai2lod.graph.snapshots import GraphFolder

_LOOK_EVERY = 0.05
_LONGEST_START = 60


class TooSlow(Oai2lodError):
    pass


class TooLarge(Oai2lodError):
    pass


class Busy(Oai2lodError):
    pass


# What a worker's failure is raised as here, by the name of its class there.
_FAILURES: dict[str, type[Oai2lodError]] = {
    BadQuery.__name__: BadQuery,
    CutShort.__name__: TooLarge,
    OutOfTime.__name__: TooSlow,
    Refused.__name__: Refused,
    Unavailable.__name__: Unavailable,
}


class Answer(NamedTuple):
    # Whole, and the receiver's to delete.
    file: Path
    is_graph: bool


class _Worker:
    def __init__(self, data_dir: Path, base: str) -> None:
        command = [sys.executable, "-P", "-m", "oai2lod.graph.worker"]
        self.process = subprocess.Popen(
            [*command, str(data_dir), base, str(os.getpid())],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        self.replies: queue.Queue[bytes] = queue.Queue()
        threading.Thread(target=self._listen, name="query worker", daemon=True).start()
        with suppress(queue.Empty):
            if self.replies.get(timeout=_LONGEST_START):
                return
        self.kill()
        raise Oai2lodError("a process for answering queries could not be started")

    def _listen(self) -> None:
        assert self.process.stdout
        with self.process.stdout as lines:
            for line in lines:
                self.replies.put(line)
        self.replies.put(b"")

    def send(self, request: dict[str, Any]) -> None:
        assert self.process.stdin
        with suppress(OSError):
            self.process.stdin.write(json.dumps(request).encode() + b"\n")
            self.process.stdin.flush()

    def memory(self) -> int:
        """With its children: on Windows, a virtual environment's Python is only a launcher."""
        with suppress(psutil.Error):
            process = psutil.Process(self.process.pid)
            family = [process, *(process.children() if os.name == "nt" else ())]
            return sum(member.memory_info().rss for member in family)
        return 0

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()
        assert self.process.stdin
        with suppress(OSError):
            self.process.stdin.close()


class QueryPool:
    """Workers start when they are first needed. Calls block, and may come from any thread."""

    def __init__(self, graph: GraphFolder, limits: SparqlSettings) -> None:
        self._data_dir, self._base, self._limits = graph.data_dir, graph.base, limits
        # It goes through the pipe, as anyone can read a command line.
        self._store = graph.settings.model_dump() if isinstance(graph, OutsideGraph) else None
        self._slots = threading.Semaphore(limits.workers)
        self._idle: list[_Worker] = []
        self._all: set[_Worker] = set()

    def ask(self, query: Query) -> Answer:
        """Raises BadQuery, NotAcceptable, TooSlow, TooLarge, Busy or Unavailable."""
        if not self._slots.acquire(timeout=self._limits.timeout + 1):
            raise Busy("other queries are taking all of the endpoint's time; try again soon")
        try:
            descriptor, name = mkstemp(prefix="oai2lod-result-")
            os.close(descriptor)
            try:
                return Answer(Path(name), self._run(query, Path(name)))
            except BaseException:
                Path(name).unlink()
                raise
        finally:
            self._slots.release()

    def close(self) -> None:
        self._idle.clear()
        for worker in list(self._all):
            self._end(worker)

    def _end(self, worker: _Worker) -> None:
        self._all.discard(worker)
        worker.kill()

    def _take(self) -> _Worker:
        with suppress(IndexError):
            while (worker := self._idle.pop()).process.poll() is not None:
                self._end(worker)
            return worker
        worker = _Worker(self._data_dir, self._base)
        self._all.add(worker)
        return worker

    def _run(self, query: Query, file: Path) -> bool:
        worker = self._take()
        try:
            standing = {"timeout": self._limits.timeout, "store": self._store}
            worker.send({"query": query, "file": str(file), **standing})
            reply = self._watch(worker, file)
        except BaseException:
            self._end(worker)
            raise
        # Memory that one query left behind would count against the next.
        if worker.memory() > self._limits.max_memory / 2:
            self._end(worker)
        else:
            self._idle.append(worker)
        if "failed" in reply:
            raise _FAILURES.get(reply["kind"], Oai2lodError)(reply["failed"])
        if "unacceptable" in reply:
            raise NotAcceptable(reply["is_graph"])
        return bool(reply["is_graph"])

    def _watch(self, worker: _Worker, file: Path) -> dict[str, Any]:
        limits = self._limits
        deadline = time.monotonic() + limits.timeout
        while True:
            line = None
            with suppress(queue.Empty):
                line = worker.replies.get(timeout=_LOOK_EVERY)
            if file.stat().st_size > limits.max_result_size:
                raise TooLarge(
                    f"the result is over the size limit of {_megabytes(limits.max_result_size)};"
                    " ask for it in parts with LIMIT and OFFSET"
                )
            if line:
                return dict(json.loads(line))
            if time.monotonic() > deadline:
                raise TooSlow(f"the query was stopped at the time limit of {limits.timeout:g} s")
            if line is not None:
                raise TooLarge("the query is too complex: the process that ran it gave up")
            if worker.memory() > limits.max_memory:
                limit = _megabytes(limits.max_memory)
                raise TooLarge(f"the query was stopped at the memory limit of {limit}")


def _megabytes(size: int) -> str:
    return f"{size / 2**20:.4g} MB"
