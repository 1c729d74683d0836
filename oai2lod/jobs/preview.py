"""What a source's workflow does to a few records, step by step. Nothing is stored."""

import time
from contextlib import closing
from dataclasses import dataclass, field

from oai2lod import iris
from oai2lod.archive import items
from oai2lod.archive.database import Archive
from oai2lod.archive.items import Item
from oai2lod.archive.publish import Result
from oai2lod.errors import SourceError
from oai2lod.jobs import prefetch
from oai2lod.jobs.intake import identifier_for
from oai2lod.jobs.workflow import Task, Workflow
from oai2lod.notes import Notes
from oai2lod.project import Project
from oai2lod.record import Native, Record
from oai2lod.sources.base import Reading, Source


@dataclass
class Trace:
    result: Result
    # "mapped", and then the place of each step, with the record after it.
    stages: list[tuple[str, Record]] = field(default_factory=list)


def preview(project: Project, name: str, limit: int, notes: Notes) -> list[Trace]:
    source = project.config.sources[name].reader
    for warning in project.config.warnings(name):
        notes.add(warning)
    try:
        tasks = _from_source(project, name, source, limit, notes)
    except SourceError as error:
        if not (tasks := _from_archive(project, name, limit)):
            raise
        notes.add("these are stored records, as the source could not be read", str(error))
    workflow, traces, taken = Workflow.of(project.config, name), [], dict[str, str]()
    for task in sorted(tasks, key=lambda task: task.item.key):
        task.lost, stages = taken, list[tuple[str, Record]]()
        done = workflow([task], lambda place, record, to=stages: to.append((place, record)))  # type: ignore[misc]
        taken = dict.fromkeys(done.results[0].claims, task.item.key) | taken
        notes.merge(done.notes)
        traces.append(Trace(done.results[0], stages))
    order = {task.item.key: number for number, task in enumerate(tasks)}
    return sorted(traces, key=lambda trace: order[trace.result.item.key])


def _from_source(
    project: Project, name: str, source: Source, limit: int, notes: Notes
) -> list[Task]:
    """Other formats are merged in where the start of their lists has the same records."""
    server = project.config.server
    # Somebody is waiting.
    quick = {"retries": 0} if "retries" in type(source).model_fields else {}
    readers = [source.model_copy(update={"formats": [f], **quick}) for f in source.format_names]
    tasks: dict[str, Task] = {}
    for reader in readers or [source.model_copy(update=quick)]:
        for native in _first(reader, Reading(name, {}, True, server.admin_email, notes), limit):
            key = native.key
            if key not in tasks and len(tasks) < limit:
                minted = iris.mint_identifier(server.domain, name, key)
                item = Item(0, name, key, identifier_for(native, source) or minted)
                tasks[key] = Task(item, now=int(time.time()))
            if key in tasks:
                tasks[key].arrived.append(native)
    return list(tasks.values())


def _first(source: Source, reading: Reading, limit: int) -> list[Native]:
    natives: dict[str, Native] = {}
    with closing(prefetch.batches(source, reading, lambda: None)) as batches:
        for batch in batches:
            for rejected in batch.rejected:
                reading.notes.add(f"set aside: {rejected.reason}", rejected.place or rejected.key)
            for native in batch.records:
                if native.payload is not None:
                    natives.setdefault(native.key, native._replace(format=batch.format))
            if len(natives) >= limit:
                break
    return list(natives.values())


def _from_archive(project: Project, name: str, limit: int) -> list[Task]:
    if not Archive.exists(project.storage):
        return []
    with closing(Archive(project.storage)) as archive, archive.reading() as connection:
        ids: dict[int, None] = {}
        for item, _ in items.delivered(connection, name):
            if len(ids) < limit:
                ids[item] = None
        stored = items.current_natives(connection, list(ids))
        return [Task(item, stored=stored[item.id]) for item in items.by_id(connection, list(ids))]
