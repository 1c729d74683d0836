"""Taking in a source's batches: what is new, what is repeated, and what is gone."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from oai2lod import iris
from oai2lod.archive import items, runs, sets
from oai2lod.archive.database import Transaction
from oai2lod.archive.items import Item, Known
from oai2lod.archive.publish import Outcome
from oai2lod.archive.runs import SetAside
from oai2lod.errors import Oai2lodError
from oai2lod.jobs.job import BATCH_SIZE, Job, Marks
from oai2lod.record import Native, SetInfo
from oai2lod.sources.base import Batch, Source
from oai2lod.text import xml_safe

LONGEST_KEY = 2000
# How an item has appeared in the current list.
_NAMED, _DELIVERED = 1, 2
_TAKEN = (
    "another source holds the identifier, so the item got a new one; if you renamed the source,"
    " go back to its old name to keep its identifiers"
)


@dataclass
class _List:
    """What one list has held since its start."""

    seen: Marks = field(default_factory=Marks)
    length: int = 0
    # Keys set aside by an earlier run that are still there, though not sent again.
    still_rejected: set[str] = field(default_factory=set)
    # Records that were counted as set aside, so that a list that starts over counts them once.
    counted: set[tuple[str, str, int]] = field(default_factory=set)


class Intake:
    def __init__(self, job: Job, source: Source, domain: str, allow_deletions: bool) -> None:
        self._job, self._source, self._domain = job, source, domain
        self._allow_deletions = allow_deletions
        self._name = job.run.source
        self._lists: dict[str, _List] = {}
        with job.archive.reading() as connection:
            self._rejected = runs.rejected_keys(connection, self._name)
            self._last_old_item = items.last_id(connection)

    def take(self, batch: Batch) -> None:
        listing = self._lists.setdefault(batch.format, _List())
        if batch.starts:
            listing = self._lists[batch.format] = _List(counted=listing.counted)
        aside = [SetAside(r.key[:LONGEST_KEY], r.place, r.reason, r.raw) for r in batch.rejected]
        natives = []
        for native in batch.records:
            if fault := _fault_in_key(native.key):
                aside.append(SetAside("", native.place, fault, native.payload or b""))
            elif native.format == batch.format:
                natives.append(native)
            else:
                natives.append(native._replace(format=batch.format))
        named = [*batch.present, *(each.key for each in aside if each.key)]
        found = self._items(natives, named)
        changed = self._changed(natives, found, listing, aside)
        for key in named:
            if key in found:
                listing.seen[found[key].id] = listing.seen[found[key].id] or _NAMED
        listing.still_rejected.update(
            k for k in batch.present if (batch.format, k) in self._rejected
        )
        aside = self._counted(aside, listing)
        if changed and len(changed) == len(natives):
            self._job.workers.expect((batch.expected or 0) - listing.length)
        tasks = self._job.tasks([found[key] for key in changed])
        for task in tasks:
            task.arrived = [changed[task.item.key]]
        keys = [record.key for record in natives] + [each.key for each in aside if each.key]
        mended = [key for key in keys if (batch.format, key) in self._rejected]

        def along(transaction: Transaction) -> None:
            sets.declare(transaction, map(self._our_set, batch.sets))
            runs.unreject(transaction, self._name, batch.format, mended)
            runs.reject(transaction, self._name, batch.format, aside)
            if not batch.complete:
                self._remember(transaction, batch)

        listing.length += len(batch.records) + len(batch.rejected) + len(batch.present)
        self._job.listener.progress(self._job.run, listing.length, batch.expected)
        self._job.submit(tasks, along)
        if batch.complete:
            self._sweep(batch, listing)

    def missing(self, format: str, keys: list[str]) -> list[str]:
        self._job.commit()
        with self._job.archive.reading() as connection:
            found = items.by_key(connection, self._name, keys)
            rejected = runs.rejected_keys(connection, self._name)
        known = {key: item.known.get(format) for key, item in found.items()}
        held = {key for key, native in known.items() if native and not native.deleted}
        return [key for key in keys if key not in held and (format, key) not in rejected]

    def _remember(self, transaction: Transaction, batch: Batch) -> None:
        if batch.state is not None:
            runs.remember(transaction, self._name, state=batch.state, retry_at=None)

    def _our_set(self, info: SetInfo) -> SetInfo:
        name, description = (xml_safe(text).strip() for text in (info.name, info.description))
        return SetInfo(
            iris.source_set(self._name, info.spec), name or xml_safe(info.spec), description
        )

    def _items(self, delivered: list[Native], named: list[str]) -> dict[str, Item]:
        """The items with these keys, making those that were delivered for the first time."""
        job, keys = self._job, [*(native.key for native in delivered), *named]
        with job.archive.reading() as connection:
            found = items.by_key(connection, self._name, keys)
        if job.is_working_on([item.id for item in found.values()]):
            job.commit()
            return self._items(delivered, named)
        if wanted := {
            native.key: identifier_for(native, self._source) or self._minted(native.key)
            for native in delivered
            if native.key not in found
        }:
            with job.archive.writing() as transaction:
                found |= items.register(transaction, self._name, wanted, self._minted)
            for key, identifier in wanted.items():
                if found[key].identifier != identifier:
                    job.run.notes.add(_TAKEN, f"{identifier} is {found[key].identifier}")
        return found

    def _minted(self, key: str) -> str:
        return iris.mint_identifier(self._domain, self._name, key)

    def _changed(
        self, natives: list[Native], found: dict[str, Item], listing: _List, aside: list[SetAside]
    ) -> dict[str, Native]:
        """The records that differ from what is stored, by key."""
        changed: dict[str, Native] = {}
        for native in natives:
            item, digest = found[native.key], items.digest(native)
            known = item.known.get(native.format)
            if earlier := changed.get(native.key):
                known = Known(items.digest(earlier), earlier.datestamp, earlier.payload is None)
            is_repeat = listing.seen[item.id] == _DELIVERED
            listing.seen[item.id] = _DELIVERED
            if known and known.digest == digest:
                self._job.count(item.id, _as_before(item))
                if is_repeat and not self._source.may_repeat:
                    self._job.run.notes.add("the same record came twice", _place(native))
            elif is_repeat and known and not _supersedes(native, known):
                reason = (
                    "its identifier is on another, different record, which is the one published"
                )
                aside.append(SetAside(native.key, native.place, reason, native.payload or b""))
            else:
                if is_repeat and native.payload and known and not known.deleted:
                    kind = "one identifier came on different records, and the latest is published"
                    self._job.run.notes.add(kind, _place(native))
                changed[native.key] = native
        return changed

    def _counted(self, aside: list[SetAside], listing: _List) -> list[SetAside]:
        fresh = []
        for each in aside:
            if (mark := (each.key, each.place, hash(each.raw))) not in listing.counted:
                listing.counted.add(mark)
                fresh.append(each)
                self._job.count(None, Outcome.SET_ASIDE)
                where = ", ".join(filter(None, (each.place, each.key)))
                kind, _, detail = each.reason.partition(": ")
                self._job.run.notes.add(
                    f"set aside: {kind}", ": ".join(filter(None, (where, detail)))
                )
        return fresh

    def _sweep(self, batch: Batch, listing: _List) -> None:
        """Delete what a complete list did not hold."""
        job = self._job
        job.commit()
        formats = self._source.format_names or tuple(self._lists)
        gone: dict[int, list[str]] = {}
        before, absent = Marks(), 0
        with job.archive.reading() as connection:
            for item, format in items.delivered(connection, self._name):
                # A format that has left the config goes once the others have all been read.
                is_obsolete = format not in formats and batch.format == formats[-1]
                if format == batch.format or is_obsolete:
                    before[item] = item <= self._last_old_item
                    if is_obsolete or not listing.seen[item]:
                        absent += item not in gone and not listing.seen[item]
                        gone.setdefault(item, []).append(format)
        if absent * 2 > before.total() and not self._allow_deletions:
            raise Oai2lodError(
                f"{absent:,} of its {before.total():,} records are no longer there, which is over"
                " half, so none of them was deleted. If they are really gone, run"
                f" `oai2lod harvest {self._name} --full --allow-deletions`"
            )
        delete(job, gone)

        def along(transaction: Transaction) -> None:
            earlier = {key for format, key in self._rejected if format == batch.format}
            runs.unreject(transaction, self._name, batch.format, earlier - listing.still_rejected)
            self._remember(transaction, batch)

        job.submit([], along)


def identifier_for(native: Native, source: Source) -> str | None:
    """The identifier that a record keeps, if it does."""
    key = native.key
    # No URL can end in a path segment that is only dots, and XML cannot hold every character.
    is_usable = key not in (".", "..") and xml_safe(key) == key
    return key if is_usable and (source.keeps_identifiers or native.keeps_identifier) else None


def delete(job: Job, gone: dict[int, list[str]]) -> None:
    """Delete these items' native records in these formats."""
    ids: Sequence[int] = list(gone)
    for start in range(0, len(ids), BATCH_SIZE):
        with job.archive.reading() as connection:
            tasks = job.tasks(items.by_id(connection, ids[start : start + BATCH_SIZE]))
        for task in tasks:
            task.arrived = [Native(task.item.key, None, format) for format in gone[task.item.id]]
        job.submit(tasks)


def _as_before(item: Item) -> Outcome:
    if item.has_problem:
        return Outcome.SET_ASIDE
    return Outcome.DROPPED if item.is_dropped else Outcome.UNCHANGED


def _supersedes(native: Native, known: Known) -> bool:
    """Whether a record that comes again in one list is a later version, and not another record."""
    if native.datestamp != known.datestamp:
        return native.datestamp > known.datestamp
    return native.payload is None or known.deleted


def _place(native: Native) -> str:
    return f"{native.place}, {native.key}" if native.place else native.key


def _fault_in_key(key: str) -> str:
    if not key.strip():
        return "it has no identifier"
    if len(key) > LONGEST_KEY:
        return f"its identifier is longer than {LONGEST_KEY:,} characters"
    return ""
