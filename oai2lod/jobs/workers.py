"""Where workflows run: here at first, and in other processes once there is enough to do.

With a `[cluster]`, they all run on its workers.
"""

import os
import pickle
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, fields
from functools import lru_cache
from io import BytesIO
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from oai2lod.archive.entry import Entry, Output
from oai2lod.archive.items import Item, Packed
from oai2lod.archive.publish import Result
from oai2lod.config.cluster import ClusterSettings
from oai2lod.jobs.workflow import Done, Task, Workflow
from oai2lod.processes import Processes
from oai2lod.record import Native

if TYPE_CHECKING:
    from oai2lod.jobs.cluster.client import Cluster

# Fewer records than this are done before a worker process could have started.
_WORTH_A_PROCESS = 2000
_USUAL_SIZE = 4000
# The one process that writes cannot keep up with more.
_MOST_WORKERS = 4


@lru_cache(maxsize=2)
def _unpickled(workflow: bytes) -> Workflow:
    loaded: Workflow = pickle.loads(workflow)
    return loaded


def _work(workflow: bytes, tasks: Sequence[Task]) -> Any:
    return _apply(_unpickled(workflow), tasks)


def _apply(workflow: Workflow, tasks: Sequence[Task]) -> Any:
    return _Parcel(workflow(tasks))


def _as_arguments(kind: type[Any]) -> Callable[[Any], tuple[Any, ...]]:
    values = attrgetter(*(each.name for each in fields(kind)))
    return lambda instance: (kind, values(instance))


# The executor's own way of pickling these would take a tenth of a harvest.
_REDUCERS: dict[type, Any] = {kind: _as_arguments(kind) for kind in (Task, Item, Result, Entry)} | {
    kind: lambda instance: (type(instance), tuple(instance)) for kind in (Native, Packed, Output)
}


@dataclass
class _Parcel:
    """Arrives in the other process as its content."""

    content: object

    def __reduce__(self) -> tuple[Any, ...]:
        pickler = pickle.Pickler(buffer := BytesIO(), pickle.HIGHEST_PROTOCOL)
        pickler.dispatch_table = _REDUCERS
        pickler.dump(self.content)
        return pickle.loads, (buffer.getvalue(),)


class Workers:
    def __init__(self, cluster: ClusterSettings | None = None) -> None:
        self._pickled: dict[tuple[str, str], bytes] = {}
        self._tasks = 0
        self.count = max(1, min(_MOST_WORKERS, (os.cpu_count() or 1) - 1))
        self._processes = Processes(self.count)
        self.cluster: Cluster | None = None
        if cluster:
            from oai2lod.jobs.cluster import client

            self.cluster = client.Cluster(cluster)

    @property
    def in_flight(self) -> int:
        """How many batches must be under way to keep every worker busy."""
        return self.cluster.in_flight if self.cluster else self.count + 1

    def submit(self, workflow: Workflow, tasks: Sequence[Task]) -> Future[Done]:
        if self.cluster and tasks:
            what = f"the records from {tasks[0].item.key} to {tasks[-1].item.key}"
            return self.cluster.submit(_apply, workflow, _Parcel(tasks), what)
        size = sum(len(native.payload or b"") for task in tasks for native in task.arrived)
        self._tasks += max(len(tasks), size // _USUAL_SIZE)
        if self._tasks < _WORTH_A_PROCESS or not tasks:
            future: Future[Done] = Future()
            future.set_result(workflow(tasks))
            return future
        key = workflow.source, workflow.recipe
        if key not in self._pickled:
            self._pickled[key] = pickle.dumps(workflow)
        return self._processes.submit(_work, self._pickled[key], _Parcel(tasks))

    def expect(self, tasks: int) -> None:
        if tasks > _WORTH_A_PROCESS and not self.cluster:
            self._processes.warm_up(__name__)

    def close(self) -> None:
        self._processes.close()
        if self.cluster:
            self.cluster.close()
