"""Where workflows run: here at first, and in other processes once there is enough to do."""

import os
import pickle
from collections.abc import Sequence
from concurrent.futures import Future
from functools import lru_cache

from oai2lod.jobs.workflow import Done, Task, Workflow
from oai2lod.processes import Processes

# Fewer records than this are done before a worker process could have started.
_WORTH_A_PROCESS = 2000
_USUAL_SIZE = 4000
# The one process that writes cannot keep up with more.
_MOST_WORKERS = 4


@lru_cache(maxsize=2)
def _unpickled(workflow: bytes) -> Workflow:
    loaded: Workflow = pickle.loads(workflow)
    return loaded


def _work(workflow: bytes, tasks: Sequence[Task]) -> Done:
    return _unpickled(workflow)(tasks)


class Workers:
    def __init__(self) -> None:
        self._pickled: dict[tuple[str, str], bytes] = {}
        self._tasks = 0
        self.count = max(1, min(_MOST_WORKERS, (os.cpu_count() or 1) - 1))
        self._processes = Processes(self.count)

    def submit(self, workflow: Workflow, tasks: Sequence[Task]) -> Future[Done]:
        size = sum(len(native.payload or b"") for task in tasks for native in task.arrived)
        self._tasks += max(len(tasks), size // _USUAL_SIZE)
        if self._tasks < _WORTH_A_PROCESS or not tasks:
            future: Future[Done] = Future()
            future.set_result(workflow(tasks))
            return future
        key = workflow.source, workflow.recipe
        if key not in self._pickled:
            self._pickled[key] = pickle.dumps(workflow)
        return self._processes.submit(_work, self._pickled[key], tasks)

    def close(self) -> None:
        self._processes.close()
