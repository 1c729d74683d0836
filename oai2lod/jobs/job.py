"""One run on one source: its lock, its record in the archive, and its work in flight."""

import os
import time
from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future
from contextlib import AbstractContextManager, contextmanager, suppress

from oai2lod.archive import items, outputs, runs
from oai2lod.archive.database import Archive, Transaction
from oai2lod.archive.items import Item
from oai2lod.archive.publish import Outcome, publish
from oai2lod.archive.runs import Run
from oai2lod.errors import DEBUG_VARIABLE, Oai2lodError, SourceError, unexpected
from oai2lod.jobs.indexing.handover import Handover
from oai2lod.jobs.workers import Workers
from oai2lod.jobs.workflow import Done, Task, Workflow
from oai2lod.locks import of_source

BATCH_SIZE = 500

Commit = Callable[[Transaction], None]


class Listener:
    """Hears how jobs are getting on. This one keeps quiet about it."""

    def progress(self, run: Run, done: int, expected: int | None) -> None:
        """So many records of the current list have been read."""

    def finished(self, run: Run) -> None:
        """The run has ended, well or badly."""

    def say(self, message: str) -> None:
        """Something that a waiting user would like to know."""


class _Recording(Listener):
    """Notes on the run how far it is, so that other processes can see that too."""

    def __init__(self, listener: Listener) -> None:
        self._listener = listener

    def progress(self, run: Run, done: int, expected: int | None) -> None:
        # A source may announce any number.
        run.done, run.expected = done, expected and min(expected, 2**62)
        self._listener.progress(run, done, expected)

    def finished(self, run: Run) -> None:
        self._listener.finished(run)

    def say(self, message: str) -> None:
        self._listener.say(message)


class Marks:
    """A small number for each item, in a byte, so that a million items take a megabyte."""

    def __init__(self) -> None:
        self._bytes = bytearray()

    def __getitem__(self, item: int) -> int:
        return self._bytes[item] if item < len(self._bytes) else 0

    def __setitem__(self, item: int, mark: int) -> None:
        if item >= len(self._bytes):
            self._bytes.extend(bytes(item + 4096 - len(self._bytes)))
        self._bytes[item] = mark

    def total(self) -> int:
        """How many items have a mark."""
        return len(self._bytes) - self._bytes.count(0)


class Job:
    def __init__(
        self,
        archive: Archive,
        workers: Workers,
        handover: Handover,
        listener: Listener,
        workflow: Workflow,
        run: Run,
    ) -> None:
        self._handover = handover
        self.archive, self.workers, self.workflow, self.run = archive, workers, workflow, run
        self.listener: Listener = _Recording(listener)
        # How many items the workflow failed on.
        self.failures = 0
        self.error: Exception | None = None
        self._pending: deque[tuple[Future[Done], list[int], Commit | None]] = deque()
        self._outcomes = Marks()
        self._counts: Counter[int] = Counter()

    def count(self, item: int | None, outcome: Outcome, *, is_result: bool = False) -> None:
        """Each item counts once, however many formats and rounds it takes."""
        before = self._outcomes[item] if item else 0
        is_reversed = outcome == Outcome.NEW or (is_result and before == Outcome.SET_ASIDE)
        if outcome <= before and not is_reversed:
            return
        self._counts[before] -= 1
        self._counts[outcome] += 1
        if item:
            self._outcomes[item] = outcome

    def tasks(self, found: Sequence[Item]) -> list[Task]:
        """With what the archive has for each."""
        known = [item.id for item in found if item.known]
        with self.archive.reading() as connection:
            stored = items.current_natives(connection, known)
            lost = items.lost_claims(connection, known)
        now = int(time.time())
        return [Task(i, [], now, stored.get(i.id, []), lost.get(i.id, {})) for i in found]

    def submit(self, tasks: Sequence[Task], along: Commit | None = None) -> None:
        """Have tasks worked on. They are committed in order, each batch together with `along`."""
        future = self.workers.submit(self.workflow, tasks)
        self._pending.append((future, [task.item.id for task in tasks], along))
        self.commit(leave=self.workers.in_flight)

    def is_working_on(self, ids: Sequence[int]) -> bool:
        wanted = set(ids)
        return any(not wanted.isdisjoint(busy) for _, busy, _ in self._pending)

    def commit(self, leave: float = 0) -> None:
        """Commit what is ready, and wait for more until no more than `leave` batches are left."""
        while self._pending and (len(self._pending) > leave or self._pending[0][0].done()):
            future, _, along = self._pending.popleft()
            try:
                self._store(future.result(), along)
            except BaseException:
                # A later batch's checkpoint would skip this one.
                self._pending.clear()
                raise

    def _store(self, done: Done, along: Commit | None) -> None:
        source = self.workflow.source
        with self.archive.writing(self.run.id) as transaction:
            if along:
                along(transaction)
            outcomes = publish(transaction, done.results, self.workflow.recipe)
            if done.formats:
                offer = done.formats | outputs.described(transaction.connection, source)
                outputs.describe(transaction, source, list(offer.values()))
            for item, outcome in outcomes.items():
                self.count(item, outcome, is_result=True)
            self.failures += sum(bool(result.problem) for result in done.results)
            self.run.notes.merge(done.notes)
            self.save(transaction)
        if transaction.change_id:
            triples = {
                result.item.id: result.entry.triples
                for result in done.results
                if result.entry and outcomes.get(result.item.id) in (Outcome.NEW, Outcome.CHANGED)
            }
            self._handover.add(transaction.change_id, triples)

    def save(self, transaction: Transaction) -> None:
        self.run.counts = {outcome.name.lower(): self._counts[outcome] for outcome in _REPORTED}
        runs.save(transaction, self.run)

    def refresh(self, only_stale: bool = False) -> None:
        """Put every item that is stale, or was made by another recipe, through the workflow."""
        done, recipe = 0, None if only_stale else self.workflow.recipe
        while True:
            self.commit()
            with self.archive.reading() as connection:
                ids = items.outdated(connection, self.workflow.source, recipe, 20_000)
            if not ids:
                return
            for start in range(0, len(ids), BATCH_SIZE):
                with self.archive.reading() as connection:
                    found = items.by_id(connection, ids[start : start + BATCH_SIZE])
                self.submit(self.tasks(found))
                done += len(found)
                self.listener.progress(self.run, done, None)


_REPORTED = (
    *(Outcome.NEW, Outcome.CHANGED, Outcome.UNCHANGED),
    *(Outcome.DELETED, Outcome.DROPPED, Outcome.SET_ASIDE),
)


def holding(
    archive: Archive, source: str, work: str, listener: Listener
) -> AbstractContextManager[None]:
    """The source's lock."""

    def waiting(holder: str) -> None:
        listener.say(f"{source}: waiting for {holder}, which holds the source's lock")

    return archive.exclusive(of_source(source), f"{work} of {source}", waiting)


@contextmanager
def running(job: Job) -> Iterator[Job]:
    """Hold the source's lock, and record how the run ends. A failure ends only this run."""
    run, archive = job.run, job.archive

    with holding(archive, run.source, run.kind, job.listener):
        run.started = time.time()
        with archive.writing() as transaction:
            dead = runs.start(transaction, run)
        for killed in dead:
            archive.restamp(killed)
        try:
            with _failing(job):
                yield job
        finally:
            run.finished = time.time()
            run.outcome = runs.INTERRUPTED if run.outcome == runs.RUNNING else run.outcome
            # On a full disk even this fails. The run then counts as interrupted.
            with suppress(Oai2lodError), archive.writing() as transaction:
                job.save(transaction)
            job.listener.finished(run)


@contextmanager
def _failing(job: Job) -> Iterator[None]:
    run = job.run
    try:
        yield
    except Exception as error:
        if os.environ.get(DEBUG_VARIABLE) and not isinstance(error, Oai2lodError):
            raise
        job.error, run.outcome, run.error = error, runs.FAILED, str(error)
        if isinstance(error, BrokenExecutor):
            job.workers.close()
            run.error = "a worker process ended suddenly; it may have run out of memory"
        elif not isinstance(error, Oai2lodError):
            run.error = unexpected(error)
        elif isinstance(error, SourceError) and error.retry_at:
            with suppress(Oai2lodError), job.archive.writing() as transaction:
                runs.remember(transaction, run.source, retry_at=error.retry_at)
    else:
        run.outcome = runs.COMPLETE
