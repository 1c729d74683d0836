"""The jobs that write: harvest, remap and withdraw."""

import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from hashlib import sha256

from oai2lod import iris
from oai2lod.archive import events, items, outputs, runs, sets
from oai2lod.archive.database import Archive
from oai2lod.archive.outputs import Described
from oai2lod.archive.runs import Run
from oai2lod.config import suggestion
from oai2lod.config.reading import spelled
from oai2lod.errors import ConfigError, Oai2lodError, SourceError
from oai2lod.graph.snapshots import GraphFolder
from oai2lod.jobs import link, prefetch, recipes
from oai2lod.jobs.custody import ArchiveCustody
from oai2lod.jobs.indexing import mirror, sync
from oai2lod.jobs.indexing.handover import Handover
from oai2lod.jobs.intake import Intake, delete
from oai2lod.jobs.job import Job, Listener, running
from oai2lod.jobs.workers import Workers
from oai2lod.jobs.workflow import Workflow
from oai2lod.mapping.mapper import Mapper
from oai2lod.project import Project
from oai2lod.record import SetInfo
from oai2lod.sources.base import Source
from oai2lod.sources.package.custody import CustodialReading
from oai2lod.text import xml_safe

HARVEST, REMAP, WITHDRAW, ROLLBACK = "harvest", "remap", "withdraw", "rollback"


def settings_digest(source: Source) -> str:
    """Of the settings that decide which records a source gives. It reveals no secret."""
    own = source.model_dump(exclude=set(Source.model_fields), exclude_defaults=True)
    return sha256(repr(own).encode()).hexdigest()[:6]


def declare(project: Project, archive: Archive) -> None:
    """Tell the archive, which is all that the web reads, of the config's sets and formats."""
    config = project.config
    sources = {name: setup.reader for name, setup in config.sources.items()}
    with archive.writing() as transaction:
        sets.retire(transaction, "", keep=iris.with_ancestors(tuple(config.sets)))
        for virtual, described in ((False, sources), (True, config.sets)):
            infos = [
                SetInfo(spec, xml_safe(each.name or spec), xml_safe(each.description))
                for spec, each in described.items()
            ]
            sets.declare(transaction, infos, virtual=virtual)
        offer = [Described(name, *each.writer.describe()) for name, each in config.formats.items()]
        outputs.describe(transaction, "", offer)
        for name, source in sources.items():
            if not source.publish_native:
                outputs.describe(transaction, name, [])


def outdated_sources(project: Project, archive: Archive) -> list[str]:
    """The sources with items that today's config might publish differently."""
    with archive.reading() as connection:
        return [
            name
            for name in project.config.sources
            if items.outdated(connection, name, Workflow.of(project.config, name).recipe, 1)
        ]


def opened(project: Project) -> Archive:
    """The archive, for reading. One that is new gets the config's sets and formats."""
    is_new = not Archive.exists(project.storage)
    archive = Archive(project.storage)
    if is_new:
        declare(project, archive)
    return archive


def indexed(project: Project, base: str | None = None) -> GraphFolder:
    """The graph, brought up to date with the archive."""
    graph = sync.graph_of(project, base or project.bases()[0])
    graph.inspect()
    with closing(opened(project)) as archive:
        if sync.is_behind(archive, graph):
            sync.sync(archive, graph)
    return graph


def compact(project: Project) -> None:
    with closing(Archive(project.storage)) as archive:
        for graph in (sync.graph_of(project, base) for base in project.bases()):
            if sync.is_loose(archive, graph):
                sync.sync(archive, graph, compact=True)


class Session:
    """Jobs that share worker processes, and one catching-up of links and graph at their end."""

    def __init__(self, project: Project, archive: Archive, listener: Listener) -> None:
        self.project, self.archive, self.listener = project, archive, listener
        self.workers = Workers(project.config.cluster)
        self._handover = Handover(None if project.config.graph else project.data_dir)
        self._jobs: list[Job] = []
        self._store_errors: list[str] = []

    @property
    def runs(self) -> list[Run]:
        return [job.run for job in self._jobs]

    @property
    def errors(self) -> list[str]:
        return [f"{run.source}: {run.error}" for run in self.runs if run.error] + self._store_errors

    @property
    def is_misconfigured(self) -> bool:
        """Whether a run failed on a mistake in the config that only the data could show."""
        return any(isinstance(job.error, ConfigError) for job in self._jobs)

    @classmethod
    @contextmanager
    def open(
        cls, project: Project, listener: Listener | None = None, user: str = ""
    ) -> Iterator["Session"]:
        """On leaving, every view shows what the jobs did. `user` is who asked for them."""
        with closing(Archive(project.storage)) as archive, events.acting(user):
            session = cls(project, archive, listener or Listener())
            declare(project, archive)
            with archive.writing() as transaction:
                recipes.keep(project, transaction)
            with session._following(), closing(session.workers):
                yield session
                link.update(session)
                session.settle()

    def _following(self) -> AbstractContextManager[None]:
        if not self.project.config.graph:
            return sync.following(self.archive, self.project, self._handover)

        def failed(message: str) -> None:
            self._store_errors.append(message)
            self.listener.say(f"Error: {message}")

        return mirror.following(self.archive, self.project, failed, self.listener.say)

    def harvest(self, name: str, full: bool = False, allow_deletions: bool = False) -> None:
        source, server = self.project.config.sources[name].reader, self.project.config.server
        with self.job(name, HARVEST) as job:
            with self.archive.reading() as connection:
                state, retry_at = runs.state(connection, name), runs.retry_at(connection, name)
                # The state tells of records that are no longer the ones that we hold.
                was_rolled_back = bool(runs.rolled_back(connection, name))
            full = full or was_rolled_back
            reading = CustodialReading(name, state, full, server.admin_email, job.run.notes)
            reading.custody = ArchiveCustody(self.archive, job.run)
            intake = Intake(job, source, server.domain, allow_deletions)
            reading.missing = intake.missing
            try:
                if retry_at > time.time():
                    when = time.strftime("%Y-%m-%d %H:%M:%S", time.localtime(retry_at))
                    raise SourceError(f"the source asked not to be called before {when}")
                arriving = prefetch.batches(source, reading, lambda: job.commit(float("inf")))
                with closing(arriving):
                    for batch in arriving:
                        intake.take(batch)
            except SourceError:
                job.refresh()
                raise
            job.refresh()
            if was_rolled_back:
                with self.archive.writing() as transaction:
                    runs.remember(transaction, name, rolled_back=None)
            self._check(job)

    def remap(self, name: str, everything: bool = True) -> None:
        with self.job(name, REMAP) as job:
            with self.archive.reading() as connection:
                self.project.config.sources[name].reader.check_state(runs.state(connection, name))
            if everything:
                with self.archive.writing() as transaction:
                    items.mark_source(transaction, name, items.STALE)
            job.refresh()
            self._check(job)

    def withdraw(self, name: str) -> None:
        with self.archive.reading() as connection:
            known = runs.names(connection)
        if name in self.project.config.sources:
            raise ConfigError(
                f'"{name}" is still in {self.project.path.name}; remove it there first'
            )
        if name not in known:
            raise ConfigError(f'the archive has no source "{name}"; {suggestion(name, known)}')
        with self.job(name, WITHDRAW) as job:
            gone: dict[int, list[str]] = {}
            with self.archive.reading() as connection:
                for item, format in items.delivered(connection, name):
                    gone.setdefault(item, []).append(format)
            delete(job, gone)
            job.commit()
            with self.archive.writing(job.run.id) as transaction:
                sets.retire(transaction, name)
                runs.forget(transaction, name)

    def settle(self) -> None:
        """Redo the items that links or other items have made stale, which may make others so."""
        for _ in range(len(self.project.config.sets) + 1):
            failed = {run.source for run in self.runs if run.outcome != runs.COMPLETE}
            with self.archive.reading() as connection:
                stale = [
                    name
                    for name in self.project.config.sources
                    if name not in failed and items.outdated(connection, name, None, 1)
                ]
            for name in stale:
                self.remap(name, everything=False)

    def job(self, name: str, kind: str, undoes: int | None = None) -> AbstractContextManager[Job]:
        run = Run(name, kind, user=events.current_user(), undoes=undoes)
        if kind == WITHDRAW:
            workflow = Workflow(name, Mapper(), (), "", False, [], {}, {})
        else:
            workflow = Workflow.of(self.project.config, name)
            run.settings = settings_digest(self.project.config.sources[name].reader)
            run.recipe = workflow.recipe
        for warning in self.project.config.warnings(name) if kind in (HARVEST, REMAP) else ():
            run.notes.add(warning)
        job = Job(self.archive, self.workers, self._handover, self.listener, workflow, run)
        self._jobs.append(job)
        return running(job)

    def _check(self, job: Job) -> None:
        """Look for mistakes in the config that only the data can show."""
        with self.archive.reading() as connection:
            known = sets.specs_of(connection, job.run.source)
        for place, condition in self.project.config.conditions():
            for source, _, own in (spec.partition(":") for spec in condition.set or ()):
                if own and source == job.run.source and iris.source_set(source, own) not in known:
                    hint = suggestion(f"{source}:{own}", known)
                    job.run.notes.add(f'{spelled(place)}: there is no set "{source}:{own}"', hint)
        # A few bad records are set aside. When all of several are, the workflow is at fault.
        counts = job.run.counts
        if job.failures > 1 and counts["set_aside"] == sum(counts.values()):
            raise Oai2lodError("the stylesheet or steps failed on every record")
