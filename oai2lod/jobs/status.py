"""How each source is doing, and when it is next due."""

import time
from dataclasses import dataclass
from typing import Any

from oai2lod.archive import runs, sets
from oai2lod.archive.database import Archive
from oai2lod.archive.runs import Run
from oai2lod.config.schedule import next_time
from oai2lod.formats.envelope import datestamp
from oai2lod.jobs.session import HARVEST, settings_digest
from oai2lod.locks import of_source
from oai2lod.project import Project
from oai2lod.sources.base import Source

# After a failure the wait doubles, between these bounds, unless the schedule comes round sooner.
_FIRST_RETRY, _LONGEST_RETRY = 300, 86400
_FAILURES_COUNTED = 10


@dataclass
class Status:
    name: str
    # False for a source that has left the config, but has not been withdrawn.
    configured: bool
    last: Run | None
    last_complete: Run | None
    # In seconds since the epoch; None if it is not going to be harvested again by itself.
    due: float | None
    # A rollback has paused its schedule.
    rests: bool = False

    @property
    def is_failing(self) -> bool:
        return self.configured and self.last is not None and self.last.outcome == runs.FAILED


def status_of(project: Project, archive: Archive, name: str) -> Status:
    setup = project.config.sources.get(name)
    with archive.reading() as connection:
        recent = runs.latest(connection, name, HARVEST, _FAILURES_COUNTED)
        complete = runs.latest(connection, name, HARVEST, outcome=runs.COMPLETE)
        retry_at, is_known = runs.retry_at(connection, name), name in runs.names(connection)
        rests = runs.rests(connection, name)
    last = recent[0] if recent else None
    if last and last.outcome == runs.RUNNING and not archive.is_held(of_source(name)):
        # It may have ended well since it was read.
        with archive.reading() as connection:
            last = recent[0] = runs.latest(connection, name, HARVEST)[0]
        last.outcome = runs.INTERRUPTED if last.outcome == runs.RUNNING else last.outcome
    due = _due(setup.reader, recent if is_known else [], rests) if setup else None
    due = due and max(due, retry_at)
    return Status(name, setup is not None, last, complete[0] if complete else None, due, rests)


def _due(source: Source, recent: list[Run], rests: bool) -> float | None:
    if not recent:
        return time.time()
    last = recent[0]
    if (
        last.settings != settings_digest(source)
        or last.started < source.changed_at() <= time.time()
    ):
        return time.time()
    # Nothing shows that the source has been mended, so a harvest would undo the rollback.
    if rests:
        return None
    if last.outcome == runs.INTERRUPTED:
        return time.time()
    times = [next_time(source.every, last.started)] if source.every else []
    if last.outcome == runs.FAILED:
        failures = next((n for n, r in enumerate(recent) if r.outcome != runs.FAILED), len(recent))
        times.append((last.finished or 0) + min(_FIRST_RETRY * 2 ** (failures - 1), _LONGEST_RETRY))
    return min(times, default=None)


def statuses(project: Project, archive: Archive) -> list[Status]:
    with archive.reading() as connection:
        names = dict.fromkeys([*project.config.sources, *runs.names(connection)])
    return [status_of(project, archive, name) for name in names]


def run_as_json(run: Run, notes: bool = True) -> dict[str, Any]:
    """Notes quote records that may not be public."""
    told = {"run": run.id, "source": run.source, "kind": run.kind, "outcome": run.outcome}
    times = {
        "started": datestamp(run.started),
        "finished": run.finished and datestamp(run.finished),
    }
    listed = [
        {"note": kind, "count": note.count, "examples": note.examples}
        for kind, note in run.notes.kinds.items()
    ]
    return (
        told
        | times
        | run.counts
        | {"error": run.error or None}
        | ({"undoes": run.undoes} if run.undoes else {})
        | ({"notes": listed} if notes else {})
    )


def as_json(status: Status, archive: Archive, notes: bool = True) -> dict[str, Any]:
    with archive.reading() as connection:
        records = sets.size(connection, status.name)
    complete = status.last_complete
    return {
        "configured": status.configured,
        "records": records,
        "last_run": status.last and run_as_json(status.last, notes),
        "last_complete": complete and datestamp(complete.finished or 0),
        "next_run": status.due and datestamp(status.due),
        "paused": status.rests and status.due is None,
    }
