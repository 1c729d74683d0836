"""Running harvests when they are due, and remaps when the config changes, each in a process."""

import logging
import threading
import time
from contextlib import suppress
from datetime import UTC, datetime

from apscheduler.executors.pool import ThreadPoolExecutor
from apscheduler.jobstores.base import JobLookupError
from apscheduler.schedulers.background import BackgroundScheduler

from oai2lod.archive.database import Archive
from oai2lod.archive.runs import RUNNING
from oai2lod.errors import Oai2lodError
from oai2lod.graph.snapshots import GraphFolder
from oai2lod.jobs import link, sync
from oai2lod.jobs.launcher import Launcher
from oai2lod.jobs.session import outdated_sources
from oai2lod.jobs.status import status_of
from oai2lod.jobs.watching import WatchedProject
from oai2lod.locks import is_held, lock_of

log = logging.getLogger("oai2lod")

PLAN_EVERY = 1
# Most of a harvest is waiting for its server, so one that hangs should not hold up the others.
_HARVESTS_AT_ONCE = 8
# How long to leave a job alone that failed before it could record why.
_REST = 60
# The job's id among those of the sources, whose names have no spaces.
_UPKEEP = " upkeep"


class Scheduler:
    """The archive says what is due, so a restart, or a harvest by hand, needs no special care."""

    def __init__(self, watched: WatchedProject, graph: GraphFolder, harvest: bool) -> None:
        self._watched, self._graph, self._harvest = watched, graph, harvest
        self._project = watched.current()
        self._archive = Archive(self._project.storage)
        self._needs_remap = link.is_outdated(self._project, self._archive) or bool(
            outdated_sources(self._project, self._archive)
        )
        self._launcher = Launcher(self._project.path)
        self._running: set[str] = set()
        self._not_before: dict[str, float] = {}
        self._lock = threading.Lock()
        logging.getLogger("apscheduler").setLevel(logging.ERROR)
        self._scheduler = BackgroundScheduler(
            timezone=UTC,
            executors={
                "default": ThreadPoolExecutor(2),
                "sources": ThreadPoolExecutor(_HARVESTS_AT_ONCE),
            },
            job_defaults={"misfire_grace_time": None, "coalesce": True},
        )

    def start(self) -> None:
        now = datetime.now(UTC)
        self._scheduler.add_job(self._plan, "interval", seconds=PLAN_EVERY, next_run_time=now)
        self._scheduler.start()

    def stop(self) -> None:
        self._launcher.stop()
        self._scheduler.shutdown()
        self._archive.close()

    def _plan(self) -> None:
        if (project := self._watched.current()) is not self._project:
            self._project, self._needs_remap = project, True
        try:
            for name in project.config.sources if self._harvest else ():
                self._plan_source(name)
            if self._needs_remap or self._graph_is_neglected():
                self._add(_UPKEEP, time.time(), "default")
        except Oai2lodError as error:
            if time.time() > self._not_before.get("log", 0):
                self._not_before["log"] = time.time() + _REST
                log.error("%s", error)

    def _plan_source(self, name: str) -> None:
        if (due := self._due(name)) is None:
            with suppress(JobLookupError):
                self._scheduler.remove_job(name)
        else:
            self._add(name, due, "sources")

    def _due(self, name: str) -> float | None:
        status = status_of(self._project, self._archive, name)
        return None if status.last and status.last.outcome == RUNNING else status.due

    def _graph_is_neglected(self) -> bool:
        """Behind the archive, or in need of compacting, with no job at work on it."""
        locks = [lock_of(self._project.data_dir, name) for name in self._project.config.sources]
        return (
            any(needs(self._archive, self._graph) for needs in (sync.is_behind, sync.is_loose))
            and not (self._graph.state().name and (self._running or any(map(is_held, locks))))
            and not is_held(self._graph.path / "writer.lock")
        )

    def _add(self, name: str, due: float, executor: str) -> None:
        if name not in self._running and not self._launcher.is_stopped:
            when = datetime.fromtimestamp(max(due, self._not_before.get(name, 0)), UTC)
            self._scheduler.add_job(
                self._run,
                "date",
                [name],
                id=name,
                run_date=when,
                executor=executor,
                replace_existing=True,
            )

    def _run(self, name: str) -> None:
        started = time.time()
        if name == _UPKEEP:
            self._needs_remap, arguments = False, ["remap", "--outdated"]
        elif (due := self._due(name)) is not None and due <= time.time():
            arguments = ["harvest", name]
        else:
            return
        with self._lock:
            if name in self._running:
                return
            self._running.add(name)
        try:
            failed = not self._launcher.run(arguments, len(self._project.config.sources) > 1)
            last = None if name == _UPKEEP else status_of(self._project, self._archive, name).last
            if failed and not (last and last.finished and last.finished > started):
                self._not_before[name] = time.time() + _REST
        finally:
            self._running.remove(name)
