"""Where workflows run: here at first, and in other processes once there is enough to do."""

import os
import pickle
import signal
from collections.abc import Sequence
from concurrent.futures import Executor, Future
from functools import lru_cache

from oai2lod.jobs.workflow import Done, Task, Workflow
from oai2lod.processes import end_with_parent

# Fewer records than this are done before a worker process could have started.
_WORTH_A_PROCESS = 3000
# The one process that writes cannot keep up with more.
_MOST_WORKERS = 4


def _start_worker(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    end_with_parent(parent)


@lru_cache(maxsize=2)
def _unpickled(workflow: bytes) -> Workflow:
    loaded: Workflow = pickle.loads(workflow)
    return loaded


def _work(workflow: bytes, tasks: Sequence[Task]) -> Done:
    return _unpickled(workflow)(tasks)


class Workers:
    def __init__(self) -> None:
        self._executor: Executor | None = None
        self._pickled: dict[tuple[str, str], bytes] = {}
        self._tasks = 0
        self.count = 1

    def submit(self, workflow: Workflow, tasks: Sequence[Task]) -> Future[Done]:
        self._tasks += len(tasks)
        if self._tasks < _WORTH_A_PROCESS or not tasks:
            future: Future[Done] = Future()
            future.set_result(workflow(tasks))
            return future
        key = workflow.source, workflow.recipe
        if key not in self._pickled:
            self._pickled[key] = pickle.dumps(workflow)
        return self._started().submit(_work, self._pickled[key], tasks)

    def _started(self) -> Executor:
        if self._executor is None:
            # Unlike multiprocessing's, loky's workers do not run the caller's script again.
            import loky

            self.count = max(1, min(_MOST_WORKERS, loky.cpu_count() - 1))
            self._executor = loky.ProcessPoolExecutor(
                self.count, initializer=_start_worker, initargs=(os.getpid(),)
            )
        return self._executor

    def close(self) -> None:
        if self._executor:
            self._executor.shutdown(kill_workers=True)  # type: ignore[call-arg]
            self._executor = None
