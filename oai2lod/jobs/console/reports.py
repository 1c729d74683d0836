"""Reports that read every record, worked out beside the web process and kept while they hold."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future
from contextlib import closing
from dataclasses import dataclass
from typing import Any, TypeVar

from oai2lod.archive.database import Archive, position
from oai2lod.errors import Oai2lodError
from oai2lod.processes import Processes
from oai2lod.project import Project

T = TypeVar("T")

_MOST_KEPT = 32
# Seconds. After that the caller is told to come back, before a proxy gives up on it.
_PATIENCE = 10


@dataclass
class _Kept:
    project: Project
    position: int
    future: Future[Any]
    # During a harvest each result is out of date when it arrives, and is still worth seeing by
    # whoever has been waiting for it. This is when they last asked; 0 once they have seen it.
    awaited: float = 0

    def serves(self, project: Project, position: int) -> bool:
        is_awaited = not self.future.done() or time.time() - self.awaited < 3 * _PATIENCE
        return self.project is project and (self.position == position or is_awaited)


def _work_out(function: Callable[..., T], project: Project, *arguments: object) -> T:
    with closing(Archive(project.storage)) as archive:
        return function(project, archive, *arguments)


class Reports:
    def __init__(self, archive: Archive) -> None:
        self._archive, self._processes = archive, Processes(1)
        self._kept: dict[object, _Kept] = {}
        self._lock = threading.Lock()

    def get(self, function: Callable[..., T], project: Project, *arguments: object) -> T:
        """`function(project, archive, *arguments)`. Raises TimeoutError while it is under way."""
        with self._archive.reading() as connection:
            now = position(connection)
        try:
            with self._lock:
                kept = self._kept.pop(key := (function, *arguments), None)
                if not (kept and kept.serves(project, now)):
                    future = self._processes.submit(_work_out, function, project, *arguments)
                    kept = _Kept(project, now, future)
                self._kept[key], kept.awaited = kept, time.time()
                if len(self._kept) > _MOST_KEPT:
                    del self._kept[next(iter(self._kept))]
            if kept.future.exception(_PATIENCE):
                self._kept.pop(key, None)
            kept.awaited = 0
            result: T = kept.future.result()
        except BrokenExecutor:
            self.close()
            raise Oai2lodError("a report's process ended; it may have run out of memory") from None
        return result

    def close(self) -> None:
        with self._lock:
            self._processes.close()
            self._kept.clear()
