"""Processes that work for another, and never outlive it."""

import ctypes
import gc
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from concurrent.futures import Future

T = TypeVar("T")

# Names the process that a command must end with.
PARENT_VARIABLE = "OAI2LOD_PARENT"
_QUIET_TRACKER = "ignore:resource_tracker:UserWarning"


def limit_heaps(count: int, largest_block: int, most_unused: int) -> None:
    """glibc's M_ARENA_MAX, M_MMAP_THRESHOLD and M_TRIM_THRESHOLD. Other systems have none."""
    with suppress(AttributeError, OSError, TypeError):
        for option in ((-8, count), (-3, largest_block), (-1, most_unused)):
            ctypes.CDLL(None).mallopt(*option)


def tune_for_batches() -> None:
    # Left to itself, glibc keeps what the triple store's many threads have freed.
    limit_heaps(count=2, largest_block=16 * 2**20, most_unused=64 * 2**20)
    # Batches are many small objects without cycles, and looking for cycles among them is slow.
    gc.set_threshold(500_000, 20, 20)
    # A thread that moves a batch through a pipe needs Python's lock again after every 64 kB.
    sys.setswitchinterval(0.0003)


def become_worker(parent: int) -> None:
    """Leave Ctrl-C to the parent, and end with it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    end_with_parent(parent)
    tune_for_batches()


def end_with_parent(parent: int) -> None:
    """End this process as soon as that one is gone, even if it was killed without warning."""
    import psutil

    def watch() -> None:
        with suppress(psutil.Error):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, name="parent watch", daemon=True).start()


def _load(module: str) -> None:
    import_module(module)


def _widen_pipes(executor: Any) -> None:
    """Where the system can: a batch goes through one in fewer turns."""
    with suppress(ImportError, AttributeError, OSError):
        from fcntl import F_SETPIPE_SZ, fcntl

        for queue in (executor._call_queue, executor._result_queue):
            fcntl(queue._reader.fileno(), F_SETPIPE_SZ, 2**20)


class Processes:
    """Worker processes that start when they are first needed, and again after `close`."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._executor: Any = None

    def submit(self, function: Callable[..., T], *arguments: object) -> "Future[T]":
        if self._executor is None:
            # Unlike multiprocessing's, loky's workers do not run the caller's script again.
            from loky import ProcessPoolExecutor

            # For the process that loky starts to tidy up after a kill, which is no news.
            if _QUIET_TRACKER not in sys.warnoptions:
                sys.warnoptions.append(_QUIET_TRACKER)
            self._executor = ProcessPoolExecutor(
                self._count, initializer=become_worker, initargs=(os.getpid(),)
            )
            _widen_pipes(self._executor)
        future: Future[T] = self._executor.submit(function, *arguments)
        return future

    def warm_up(self, module: str) -> None:
        """Start now, and import what the work will need."""
        if self._executor is None:
            self.submit(_load, module)

    def close(self) -> None:
        # Two threads may close it at once.
        executor, self._executor = self._executor, None
        if executor:
            executor.shutdown(kill_workers=True)
