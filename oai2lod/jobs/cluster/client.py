"""A cluster as jobs see it: functions go in, and ordinary futures come out."""

import asyncio
import pickle
import threading
from collections import deque
from collections.abc import Callable, Coroutine, Iterable, Iterator
from concurrent.futures import Future
from typing import Any, TypeVar

from oai2lod.config.cluster import ClusterSettings
from oai2lod.jobs.cluster.baggage import Baggage
from oai2lod.jobs.cluster.connection import Connection

S = TypeVar("S")
P = TypeVar("P")
T = TypeVar("T")

# Each batch in flight takes memory here, where one process must write them all.
_MOST_IN_FLIGHT = 64


class Cluster:
    """Connects when first needed. A loss stands until `close`, or each source would wait anew."""

    def __init__(self, settings: ClusterSettings) -> None:
        self._settings = settings
        self._open: _Open | None = None

    @property
    def width(self) -> int:
        """How many workers there are."""
        return len(self._connected().connection.workers)

    @property
    def in_flight(self) -> int:
        """For each worker, a task to work on and one on its way."""
        workers = len(self._open.connection.workers) if self._open else 0
        return min(2 * workers + 1, _MOST_IN_FLIGHT)

    def submit(
        self, function: Callable[[S, Any], Any], shared: S, part: object, what: str
    ) -> Future[Any]:
        """`function(shared, part)`. `shared` is sent once for as long as it is the same object."""
        link = self._connected()
        if link.shared is not shared:
            link.start(link.connection.share(pickle.dumps(Baggage.of(shared))))
            link.shared = shared
        errand = pickle.dumps((function, part), pickle.HIGHEST_PROTOCOL)

        async def result() -> Any:
            return pickle.loads(await link.connection.run(errand, what))

        return link.start(result())

    def map(self, function: Callable[[S, P], T], shared: S, parts: Iterable[P]) -> Iterator[T]:
        """In order, and taking parts only as there is room for them."""
        pending: deque[Future[T]] = deque()
        try:
            for part in parts:
                pending.append(self.submit(function, shared, part, "a part of the linking"))
                while len(pending) > self.in_flight:
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()
        finally:
            for future in pending:
                future.cancel()

    def _connected(self) -> "_Open":
        if self._open is None:
            self._open = _Open(Connection(self._settings))
            self._open.start(self._open.connection.open()).result()
        self._open.connection.check()
        return self._open

    def close(self) -> None:
        if self._open:
            self._open.close()
            self._open = None


class _Open:
    """A connection, and the thread that runs its event loop."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self.shared = object()
        self._loop = asyncio.new_event_loop()
        self._loop.set_exception_handler(lambda loop, context: None)
        self._closing = asyncio.Event()
        self._thread = threading.Thread(target=self._run, name="cluster", daemon=True)
        self._thread.start()

    def _run(self) -> None:
        with asyncio.Runner(loop_factory=lambda: self._loop) as runner:
            runner.run(self._closing.wait())
            runner.run(self.connection.close())

    def start(self, work: Coroutine[Any, Any, T]) -> Future[T]:
        return asyncio.run_coroutine_threadsafe(work, self._loop)

    def close(self) -> None:
        self._loop.call_soon_threadsafe(self._closing.set)
        self._thread.join(10)
