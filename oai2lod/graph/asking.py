"""One worker process, seen from the server: asking it, and ending it at a limit."""

import json
import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from typing import IO, Any

import psutil

from oai2lod.config.server import SparqlSettings
from oai2lod.errors import Oai2lodError

_LOOK_EVERY = 0.05
# So many looks without a query, and the watch sleeps until the next.
_IDLE_LOOKS = 40
_LONGEST_START = 60


class TooSlow(Oai2lodError):
    pass


class TooLarge(Oai2lodError):
    pass


class Worker:
    """The asking thread reads the reply itself. Another keeps watch, and kills what overruns."""

    def __init__(self, data_dir: Path, base: str, limits: SparqlSettings) -> None:
        command = [sys.executable, "-P", "-m", "oai2lod.graph.worker"]
        self._process = subprocess.Popen(
            [*command, str(data_dir), base, str(os.getpid())],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        self._limits, self._lock, self._wanted = limits, threading.Lock(), threading.Event()
        self._deadline: float | None = None
        self._stopped: Oai2lodError | None = None
        self._weighed, self._is_started = 0.0, False
        threading.Thread(target=self._watch, name="query watch", daemon=True).start()
        try:
            self._reply(BytesIO(), _LONGEST_START)
        except Oai2lodError:
            self.kill()
            raise Oai2lodError("a process for answering queries could not be started") from None
        self._is_started = True

    def ask(self, request: dict[str, Any], output: IO[bytes]) -> dict[str, Any]:
        """Raises TooSlow and TooLarge, after which it is of no more use."""
        assert self._process.stdin
        with suppress(OSError):
            self._process.stdin.write(json.dumps(request).encode() + b"\n")
            self._process.stdin.flush()
        try:
            return self._reply(output, self._limits.timeout)
        except OSError as error:
            raise Oai2lodError(f"cannot keep the result of a query: {error}") from error

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def is_bloated(self) -> bool:
        """Memory that one query left behind would count against the next."""
        if time.monotonic() < self._weighed + 1:
            return False
        self._weighed = time.monotonic()
        return self._memory() > self._limits.max_memory / 2

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()
        self._wanted.set()
        for pipe in (self._process.stdin, self._process.stdout):
            assert pipe
            with suppress(OSError):
                pipe.close()

    def _reply(self, output: IO[bytes], seconds: float) -> dict[str, Any]:
        self._deadline = time.monotonic() + seconds
        self._wanted.set()
        try:
            line = self._copy(output)
        finally:
            with self._lock:
                self._deadline = None
        if self._stopped:
            raise self._stopped
        if not line.endswith(b"}\n"):
            raise TooLarge("the query is too complex: the process that ran it gave up")
        return dict(json.loads(line))

    def _copy(self, output: IO[bytes]) -> bytes:
        """Write the pieces of the result, and give the line that follows them."""
        assert self._process.stdout
        pipe, room = self._process.stdout, self._limits.max_result_size
        # The pipe is closed under a query when the server stops.
        with suppress(ValueError):
            while (line := pipe.readline()).strip().isdigit():
                if (room := room - int(line)) < 0:
                    limit = _megabytes(self._limits.max_result_size)
                    raise TooLarge(
                        f"the result is over the size limit of {limit};"
                        " ask for it in parts with LIMIT and OFFSET"
                    )
                output.write(pipe.read(int(line)))
            return line
        return b""

    def _watch(self) -> None:
        while self.is_alive():
            for _ in range(_IDLE_LOOKS):
                time.sleep(_LOOK_EVERY)
                with self._lock:
                    if self._deadline and (reason := self._overrun(self._deadline)):
                        self._stopped = reason
                        self._process.kill()
                        return
            self._wanted.clear()
            if not self._deadline and self.is_alive():
                self._wanted.wait()

    def _overrun(self, deadline: float) -> Oai2lodError | None:
        limits, self._weighed = self._limits, 0
        if time.monotonic() > deadline:
            return TooSlow(f"the query was stopped at the time limit of {limits.timeout:g} s")
        if self._is_started and self._memory() > limits.max_memory:
            limit = _megabytes(limits.max_memory)
            return TooLarge(f"the query was stopped at the memory limit of {limit}")
        return None

    def _memory(self) -> int:
        """With its children: on Windows, a virtual environment's Python is only a launcher."""
        with suppress(psutil.Error):
            process = psutil.Process(self._process.pid)
            family = [process, *(process.children() if os.name == "nt" else ())]
            return sum(member.memory_info().rss for member in family)
        return 0


def _megabytes(size: int) -> str:
    return f"{size / 2**20:.4g} MB"
