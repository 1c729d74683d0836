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
from oai2lod.graph.failures import Unavailable
from oai2lod.graph.snapshots import GraphFolder
from oai2lod.jobs import link
from oai2lod.jobs.indexing import catching_up, sync
from oai2lod.jobs.serving.launcher import Launcher
from oai2lod.jobs.serving.watching import WatchedProject
from oai2lod.jobs.session import outdated_sources
from oai2lod.jobs.status import status_of
from oai2lod.locks import is_held, of_source

log = logging.getLogger("oai2lod")

PLAN_EVERY = 1
# Most of a harvest is waiting for its server, so one that hangs should not hold up the others.
_HARVESTS_AT_ONCE = 8
# How long to leave a job alone that failed before it could record why.
_REST = 60
# The job's id among those of the sources, whose names have no spaces.
_UPKEEP = " upkeep"


class Scheduler:
    """The archive says what is due, so a restart, or a harvest by hand, needs no special care.

    Of several servers on one archive, the one with the lock `schedule` starts the harvests.
    """

    def __init__(self, watched: WatchedProject, graph: GraphFolder, harvest: bool) -> None:
        self._watched, self._graph, self._harvest = watched, graph, harvest
        self._project = watched.current()
        self._archive = Archive(self._project.storage)
        self._needs_remap = self._is_outdated()
        self._lead, self._leads = self._archive.claim("schedule"), harvest
        self._launcher = Launcher(self._project.path)
        self._running: set[str] = set()
        self._not_before: dict[str, float] = {}
        self._quiet_until = 0.0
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
        self._lead.release()
        self._archive.close()

    def _is_outdated(self) -> bool:
        project, archive = self._project, self._archive
        return link.is_outdated(project, archive) or bool(outdated_sources(project, archive))

    def _plan(self) -> None:
        if (project := self._watched.current()) is not self._project:
            self._project, self._needs_remap = project, True
        try:
            leads = self._harvest and self._lead.take()
            if leads and not self._leads:
                # The one before may have died in the middle of a remap.
                self._needs_remap |= self._is_outdated()
            self._leads = leads
            for name in project.config.sources if leads else ():
                self._plan_source(name)
            if self._needs_remap or self._graph_is_neglected():
                self._add(_UPKEEP, time.time(), "default")
        except Oai2lodError as error:
            if isinstance(error, Unavailable):
                # Catch up as soon as the triple store is back.
                self._not_before.pop(_UPKEEP, None)
            self._complain(error)

    def _complain(self, error: Oai2lodError) -> None:
        if time.time() > self._quiet_until:
            self._quiet_until = time.time() + _REST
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
        project, archive, graph = self._project, self._archive, self._graph
        is_behind = sync.is_behind(archive, graph)
        if not (is_behind or sync.is_loose(archive, graph)) or graph.is_being_written():
            return False
        if not graph.state().name and not project.config.graph:
            return True
        if self._running - {_UPKEEP}:
            return False
        if is_behind and not project.config.graph:
            # A job on another node brings up only that node's graph.
            locks = (archive.storage.lock(of_source(name)) for name in project.config.sources)
            return not any(map(is_held, locks))
        return not catching_up.is_anyone_at_work(project, archive)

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
        with self._lock:
            if name in self._running:
                return
            self._running.add(name)
        try:
            if not (self._keep_up() if name == _UPKEEP else self._harvest_if_due(name)):
                self._not_before[name] = time.time() + _REST
        except Oai2lodError as error:
            self._complain(error)
        finally:
            self._running.remove(name)

    def _launch(self, *arguments: str) -> bool:
        return self._launcher.run(list(arguments), len(self._project.config.sources) > 1)

    def _harvest_if_due(self, name: str) -> bool:
        """False if it failed before it could record why."""
        started, due = time.time(), self._due(name)
        if not self._leads or due is None or due > time.time() or self._launch("harvest", name):
            return True
        last = status_of(self._project, self._archive, name).last
        return bool(last and last.finished and last.finished > started)

    def _keep_up(self) -> bool:
        is_shared, turn = self._archive.is_shared, self._archive.claim("upkeep")
        try:
            # A node that only lags must not remap: its config may be the last to be updated.
            if (self._needs_remap or not is_shared) and turn.take():
                self._needs_remap = False
                return self._launch("remap", "--outdated")
        finally:
            turn.release()
        return not self._graph_is_neglected() or self._launch(catching_up.COMMAND)
