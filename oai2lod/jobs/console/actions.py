"""Doing what was asked for in the console. This runs in a process of its own."""

from collections.abc import Callable
from contextlib import closing
from itertools import groupby
from pathlib import Path
from typing import Any

from oai2lod.archive import actions, events
from oai2lod.archive.actions import WAITING, Action
from oai2lod.archive.database import Archive
from oai2lod.archive.runs import COMPLETE, FAILED, RUNNING
from oai2lod.errors import Oai2lodError
from oai2lod.jobs import review
from oai2lod.jobs.job import Listener
from oai2lod.jobs.preservation import rollback
from oai2lod.jobs.session import HARVEST, ROLLBACK, Session
from oai2lod.project import Project
from oai2lod.sources.package import PackageSource

UPLOAD, DECIDE = "upload", "decide"


def perform(project: Project, numbers: list[int], listener: Listener) -> None:
    """An action counts as complete once every view shows it."""
    with closing(Archive(project.storage)) as archive:
        with archive.reading() as connection:
            found = [actions.get(connection, number) for number in numbers]
        waiting = [action for action in found if action and action.state == WAITING]
        for owner, own in groupby(waiting, lambda action: action.owner):
            with Session.open(project, listener, user=owner) as session:
                done = [action.id for action in own if _succeeds(session, action)]
            _update(archive, done, state=COMPLETE)


def _succeeds(session: Session, action: Action) -> bool:
    _update(session.archive, [action.id], state=RUNNING)
    try:
        _WORK[action.kind](session, action)
    except Oai2lodError as error:
        _update(session.archive, [action.id], state=FAILED, error=str(error))
        return False
    return True


def _update(archive: Archive, numbers: list[int], **columns: Any) -> None:
    with archive.writing() as transaction:
        actions.update(transaction, numbers, **columns)


def _ran(session: Session, action: Action) -> None:
    run = session.runs[-1]
    with session.archive.writing(run.id) as transaction:
        actions.update(transaction, [action.id], run=run.id)
        undoing = f", which takes back run {run.undoes}" if run.undoes else ""
        detail = f"run {run.id} of {run.source}{undoing}"
        outcome = events.FAIL if run.error else events.SUCCESS
        events.record(transaction, run.kind, detail, source=run.source, outcome=outcome)
    if run.error:
        raise Oai2lodError(run.error)


def _source(session: Session, action: Action) -> object:
    if action.source not in session.project.config.sources:
        raise Oai2lodError(f"{action.source} is no longer in the config")
    return session.project.config.sources[action.source].reader


def _harvest(session: Session, action: Action) -> None:
    _source(session, action)
    full, allow = (action.arguments.get(name, False) for name in ("full", "allow_deletions"))
    session.harvest(action.source, full, allow)
    _ran(session, action)


def _upload(session: Session, action: Action) -> None:
    if not isinstance(source := _source(session, action), PackageSource):
        raise Oai2lodError(f"{action.source} no longer takes packages")
    name = action.arguments["name"]
    report = source.submit(Path(action.arguments["file"]), name)
    with session.archive.writing() as transaction:
        actions.update(transaction, [action.id], report=report.as_json())
        outcome = events.SUCCESS if report.accepted else events.FAIL
        events.record(
            transaction, events.UPLOAD, report.summary, source=action.source, outcome=outcome
        )
    if not report.accepted:
        raise Oai2lodError(report.summary)
    _harvest(session, action)


def _roll_back(session: Session, action: Action) -> None:
    rollback.roll_back(session, action.arguments["run"])
    _ran(session, action)


def _decide(session: Session, action: Action) -> None:
    (first, second), state = action.arguments["pair"], action.arguments["state"]
    review.decide(session, first, second, state)
    review.log_decision(session, first, second, state)


_WORK: dict[str, Callable[[Session, Action], None]] = {
    HARVEST: _harvest,
    UPLOAD: _upload,
    ROLLBACK: _roll_back,
    DECIDE: _decide,
}
