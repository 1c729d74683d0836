"""One connection to a scheduler, on an event loop of its own. Nothing here waits for ever."""

import asyncio
import logging
import operator
import time
import uuid
import warnings
from collections import Counter
from contextlib import suppress
from pkgutil import resolve_name
from typing import Any

from dask import config
from dask.task_spec import Task
from distributed import Client, KilledWorker

from oai2lod.config.cluster import ClusterSettings
from oai2lod.errors import Oai2lodError
from oai2lod.jobs.cluster.baggage import release

# By name, so that the scheduler needs no oai2lod.
_ENTRY = "oai2lod.jobs.cluster.worker:run"
_PULSE = 0.5


class Connection:
    def __init__(self, settings: ClusterSettings) -> None:
        self._settings = settings
        self._client: Any = None
        self._watch: asyncio.Task[None] | None = None
        self._problem = ""
        self._baggage: Any = None
        self._busy: Counter[str] = Counter()
        self.workers: list[str] = []

    def check(self) -> None:
        """Raises if the cluster could not be had, or has been lost."""
        if self._problem:
            raise self._error(self._problem)

    def _error(self, message: str) -> Oai2lodError:
        return Oai2lodError(f"cluster {self._settings.scheduler}: {message}")

    async def open(self) -> None:
        address, timeout = self._settings.scheduler, self._settings.timeout
        # Dask would log, with tracebacks, what we say in a sentence.
        logging.getLogger("distributed").setLevel(logging.CRITICAL)
        warnings.filterwarnings("ignore", "Sending large graph")
        try:
            if address.startswith("tls:") and not config.get("distributed.comm.tls.ca-file", None):
                raise ValueError("Dask's config has no distributed.comm.tls.ca-file")
            self._client = Client(  # type: ignore[no-untyped-call, unused-ignore]
                address, timeout=timeout, asynchronous=True, set_as_default=False
            )
            # Later than Dask's own limit, whose error has the cause.
            await asyncio.wait_for(self._client, timeout + 2)
        except Exception as error:
            self._problem = f"the scheduler cannot be reached: {_cause(error)}"
            return
        self._problem = await self._look_for_workers(f"there is no worker after {timeout:g} s")
        self._watch = asyncio.create_task(self._watching())

    async def _look_for_workers(self, otherwise: str) -> str:
        """What is wrong, if anything."""
        timeout = self._settings.timeout
        deadline = time.monotonic() + timeout
        while True:
            try:
                # One that has been restarted answers, but has forgotten our work.
                if self._client.status != "running":
                    raise ConnectionError("the connection was closed")
                found = await asyncio.wait_for(self._client.scheduler.ncores(), timeout)
            except Exception as error:
                return f"the scheduler was lost: {_cause(error)}"
            if found:
                self.workers = list(found)
                return ""
            if time.monotonic() > deadline:
                return otherwise
            await asyncio.sleep(_PULSE)

    async def _watching(self) -> None:
        gone = (
            f"every worker has gone, and none came in {self._settings.timeout:g} s; "
            "if a batch ended them, their logs say why"
        )
        while not self._problem:
            await asyncio.sleep(_PULSE)
            self._problem = await self._look_for_workers(gone)

    async def share(self, baggage: bytes) -> None:
        """For the tasks that follow. The scheduler keeps it, so it survives any worker."""
        with suppress(Exception):
            # If this fails the connection is lost, which the next task says.
            self._baggage = None
            self._baggage = self._client.submit(bytes, baggage, key=_key("baggage"))

    async def run(self, errand: bytes, what: str) -> bytes:
        assert self._watch
        # Left to itself, Dask would crowd the workers that have the baggage already.
        worker = min(self.workers, key=self._busy.__getitem__)
        self._busy[worker] += 1
        work = asyncio.ensure_future(self._result(self._baggage, errand, worker))
        try:
            await asyncio.wait((work, self._watch), return_when=asyncio.FIRST_COMPLETED)
            if not work.done():
                self.check()
            outcome = work.result()
        finally:
            work.cancel()
            self._busy[worker] -= 1
        if isinstance(outcome, bytes):
            return outcome
        if isinstance(outcome, KilledWorker):
            raise self._error(
                f"{outcome.allowed_failures + 1} workers died while they had {what}; "
                "they may have run out of memory, and their logs say why"
            )
        if isinstance(outcome, ImportError):
            raise self._error(f"a worker lacks oai2lod {release()}; install it there ({outcome})")
        if isinstance(outcome, str):
            raise self._error(outcome)
        await asyncio.wait([self._watch], timeout=2 * _PULSE)
        self.check()
        raise self._error(f"the work on {what} was lost: {_cause(outcome)}")

    async def _result(self, baggage: Any, errand: bytes, worker: str) -> Any:
        future = None
        try:
            future = self._client.submit(
                operator.call,
                *(Task(None, resolve_name, _ENTRY), release(), baggage.key, baggage, errand),
                key=_key("work"),
                workers=[worker],
                allow_other_workers=True,
            )
            return await future
        except Exception as error:
            return error
        finally:
            if future is not None:
                future.release()

    async def close(self) -> None:
        if self._client is not None:
            with suppress(Exception):
                await asyncio.wait_for(self._client.close(), 2)


def _key(kind: str) -> str:
    return f"oai2lod-{kind}-{uuid.uuid4().hex}"


def _cause(error: BaseException) -> str:
    while error.__cause__ and str(error.__cause__):
        error = error.__cause__
    if isinstance(error, TimeoutError):
        return "it does not answer"
    # Dask puts the object that noticed before the reason.
    return " ".join(str(error).rpartition(">: ")[2].split()) or type(error).__name__
