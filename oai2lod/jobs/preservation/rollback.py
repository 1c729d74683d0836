"""Taking a run back, as a new change."""

import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum

from oai2lod import iris
from oai2lod.archive import items, runs, sets, versions
from oai2lod.archive.database import Archive, Connection, Transaction
from oai2lod.archive.entry import Entry
from oai2lod.archive.items import PRUNED, Item, Packed
from oai2lod.archive.publish import Result, publish
from oai2lod.archive.runs import Run
from oai2lod.archive.versions import Past
from oai2lod.errors import ConfigError, Oai2lodError
from oai2lod.jobs.job import Job
from oai2lod.jobs.session import ROLLBACK, Session
from oai2lod.project import Project
from oai2lod.record import Native, SetInfo, from_stored


class Way(Enum):
    """How one item is taken back."""

    # Exactly what was published before.
    RESTORE = "restored"
    # The native records of before, through the recipe that has been applied since.
    REMAP = "remapped"
    # A later run has replaced what this one did.
    LEAVE = "left"
    PRUNED = "pruned"


@dataclass(slots=True)
class Undoing:
    past: Past
    way: Way
    # The number of the version before the run.
    before: int
    natives: list[Packed]


@dataclass
class Plan:
    run: Run
    counts: Counter[Way] = field(default_factory=Counter)
    # The runs that are the reason for leaving items alone.
    later: set[int] = field(default_factory=set)
    # Each set that the run added (None) or renamed, as it was.
    sets: dict[str, SetInfo | None] = field(default_factory=dict)

    def as_json(self) -> dict[str, object]:
        told = {way.value: self.counts[way] for way in (Way.RESTORE, Way.REMAP, Way.LEAVE)}
        about = {"run": self.run.id, "source": self.run.source, "kind": self.run.kind}
        return about | told | {"sets": len(self.sets), "later_runs": sorted(self.later)}

    @property
    def left(self) -> str:
        """A sentence about the items that stay as they are; "" if none does."""
        if not self.later:
            return ""
        numbers = ", ".join(map(str, sorted(self.later, reverse=True)))
        return (
            f"{self.counts[Way.LEAVE]:,} of its items changed again later, and stay as they are;"
            f" to take those back too, first roll back run {numbers}"
        )


def plan(project: Project, archive: Archive, number: int) -> Plan:
    """What a rollback would do. It only reads, and raises Oai2lodError where one is refused."""
    with archive.reading() as connection:
        found = Plan(run := _run(project, connection, number))
        for undoings in _undoings(connection, run):
            found.counts.update(each.way for each in undoings)
            for each in undoings:
                if each.way is Way.LEAVE:
                    found.later.update(_since(each.past, run))
        found.sets = _sets(connection, run)
    if pruned := found.counts[Way.PRUNED]:
        raise Oai2lodError(
            f"run {number} cannot be rolled back: what came before it has been pruned"
            f" for {pruned:,} of its items"
        )
    if not (found.counts[Way.RESTORE] or found.counts[Way.REMAP] or found.sets):
        reason = found.left or "it changed nothing, or has been rolled back already"
        raise Oai2lodError(f"there is nothing to take back of run {number}: {reason}")
    return found


def _run(project: Project, connection: Connection, number: int) -> Run:
    run = runs.get(connection, number)
    if run is None:
        raise ConfigError(f"there is no run {number}; `oai2lod history` lists the runs")
    if run.source not in project.config.sources:
        raise ConfigError(
            f'run {number} is of "{run.source}", which is not in {project.path.name};'
            " put it back there first"
        )
    return run


def _since(past: Past, run: Run) -> Iterator[int]:
    """The later runs whose work on the item still stands."""
    version = past.version(past.versions[-1].original)
    while version.run > run.id:
        yield version.run
        version = past.version(past.version(version.number - 1).original)
    if version.run != run.id:
        # A rollback has gone back beyond this run.
        yield past.versions[-1].run


def _undoings(connection: Connection, run: Run) -> Iterator[list[Undoing]]:
    # These say nothing of how the native records of before should be mapped.
    passing = {run.recipe, items.STALE}
    for number in runs.undone(connection):
        if number > run.id and (other := runs.get(connection, number)):
            passing.add(other.recipe)
    for pasts in versions.made_by(connection, run.id):
        yield [each for past in pasts if (each := _undoing(past, run, passing))]


def _digest(natives: dict[str, Packed], format: str) -> bytes:
    return natives[format].digest if format in natives else b""


def _undoing(past: Past, run: Run, passing: set[str]) -> Undoing | None:
    """None if there is nothing to take back."""
    own = [version for version in past.versions if version.run == run.id]
    before, after, now = past.version(own[0].number - 1), own[-1], past.versions[-1]
    old, new, current = (past.natives_at(each.number) for each in (before, after, now))
    brought = [format for format in new if _digest(old, format) != _digest(new, format)]
    natives = [
        old.get(format) or Packed.of(Native(past.key, None, format), int(time.time()))
        for format in brought
        if _digest(current, format) == _digest(new, format)
    ]
    is_untouched = now.original == after.original
    is_back = now.original == before.original or (
        brought and all(_digest(current, format) == _digest(old, format) for format in brought)
    )
    # Such as a record that was deleted before it was ever seen.
    is_void = not (natives or before.digest or now.digest) and (
        (before.problem, before.dropped) == (now.problem, now.dropped)
    )
    if is_back or is_void:
        return None
    if is_untouched and (not natives or past.recipe in passing):
        way = Way.RESTORE
    else:
        way = Way.REMAP if natives else Way.LEAVE
    if any(packed.payload == PRUNED for packed in natives) or (
        way is Way.RESTORE and before.content == PRUNED
    ):
        way = Way.PRUNED
    return Undoing(past, way, before.number, natives)


def _sets(connection: Connection, run: Run) -> dict[str, SetInfo | None]:
    before, after, now = (
        {info.spec: info for info in runs.sets_before(connection, moment, run.source)}
        for moment in (run, runs.following(connection, run), None)
    )
    return {
        spec: before.get(spec)
        for spec in before.keys() | after.keys()
        if before.get(spec) != after.get(spec) == now.get(spec)
    }


def roll_back(session: Session, number: int) -> None:
    """A rollback that is interrupted is finished by running it again."""
    project, archive = session.project, session.archive
    planned, found = time.time(), plan(project, archive, number)
    with session.job(found.run.source, ROLLBACK, undoes=number) as job:
        with archive.reading() as connection:
            [last] = runs.recent(connection, [job.run.source], job.run.id, 1)
        # Another run may have been at work until this one got the lock.
        if last.finished is None or last.finished >= planned:
            found = plan(project, archive, number)
        _Rollback(job, found).perform()


class _Rollback:
    def __init__(self, job: Job, found: Plan) -> None:
        self._job, self._plan, self._run = job, found, found.run
        with job.archive.reading() as connection:
            earlier = runs.recent(connection, [self._run.source], self._run.id, 1)
        self._brought_recipe = bool(earlier) and earlier[0].recipe != self._run.recipe

    def perform(self) -> None:
        job, run = self._job, self._run
        is_in_config = self._brought_recipe and run.recipe == job.workflow.recipe
        with job.archive.writing(job.run.id) as transaction:
            if is_in_config and run.outcome != runs.COMPLETE:
                # Or else the next run would apply the recipe to the items that it had not reached.
                items.mark_source(transaction, run.source, run.recipe)
            sets.declare(transaction, filter(None, self._plan.sets.values()))
        done, total = 0, sum(self._plan.counts.values())
        for undoings in self._batches():
            with job.archive.writing(job.run.id) as transaction:
                self._take_back(transaction, [e for e in undoings if e.way is not Way.LEAVE])
                done += len(undoings)
                job.listener.progress(job.run, done, total)
                job.save(transaction)
        job.refresh(only_stale=True)
        with job.archive.writing(job.run.id) as transaction:
            self._retire_sets(transaction)
            rests = runs.rests(transaction.connection, run.source)
        told = [self._plan.left]
        if is_in_config:
            told.append(
                f"the config still has the recipe that run {run.id} brought; what is restored"
                " stays until the config changes, `remap` is run, or its record changes"
            )
        if rests:
            told.append(
                f"its schedule is paused; once the source is mended, `oai2lod harvest {run.source}`"
                " reads it whole and resumes the schedule"
            )
        for message in filter(None, told):
            job.run.notes.add(message)

    def _batches(self) -> Iterator[list[Undoing]]:
        """From one view of the archive. Our lock keeps other runs from adding versions."""
        with self._job.archive.reading() as connection:
            yield from _undoings(connection, self._run)

    def _take_back(self, transaction: Transaction, undoings: list[Undoing]) -> None:
        found = {
            i.id: i for i in items.by_id(transaction.connection, [e.past.id for e in undoings])
        }
        # An item goes on counting as done by its last recipe, so that no run redoes it unasked.
        by_recipe: dict[str, list[Result]] = {}
        for each in undoings:
            result = _result(each, found[each.past.id])
            by_recipe.setdefault(each.past.recipe or self._run.recipe, []).append(result)
        results = [result for alike in by_recipe.values() for result in alike]
        named = {spec for result in results if result.entry for spec in result.entry.sets}
        virtual = {
            s for s in iris.with_ancestors(tuple(named)) if s.split(":")[0] != self._run.source
        }
        sets.ensure(transaction, virtual, virtual=True)
        for recipe, alike in by_recipe.items():
            for item, outcome in publish(transaction, alike, recipe).items():
                self._job.count(item, outcome, is_result=True)
        workflow = self._job.workflow
        # The records of before contest their keys again, unless the recipe is being taken back too.
        is_steady = not self._brought_recipe and self._run.recipe == workflow.recipe
        contest = is_steady and workflow.makes_claims
        unmapped = [r for r in results if (v := r.restores) and v.original and not v.recipe]
        items.mark_stale(transaction, [r.item.id for r in (results if contest else unmapped)])
        if any(each.natives for each in undoings):
            runs.remember(transaction, self._run.source, rolled_back=self._job.run.id)

    def _retire_sets(self, transaction: Transaction) -> None:
        connection, source = transaction.connection, self._run.source
        added = [spec for spec, before in self._plan.sets.items() if before is None]
        empty = {spec for spec in added if not sets.size(connection, spec)}
        kept = tuple(spec for spec in sets.specs_of(connection, source) if spec not in empty)
        sets.retire(transaction, source, keep=set(iris.with_ancestors(kept)))


def _result(undoing: Undoing, item: Item) -> Result:
    past, result = undoing.past, Result(item, undoing.natives)
    content = past.content(undoing.before) if undoing.way is Way.RESTORE else None
    if content is None:
        # Out of date from the start: its native records are stored, and the item is left stale.
        item.revision = -1
        return result
    version = result.restores = past.version(undoing.before)
    result.problem, result.dropped = version.problem, version.dropped
    if content.body:
        result.entry = Entry.of(from_stored(content.body, item.identifier, item.source))
        result.entry.outputs = content.outputs
    return result
