"""Keeping links up to date."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass
from hashlib import sha256
from typing import TYPE_CHECKING

from oai2lod import iris
from oai2lod.archive import links, linksets, records
from oai2lod.archive.database import Archive, Connection, Transaction, position
from oai2lod.archive.linksets import Linkset
from oai2lod.errors import SourceError
from oai2lod.fetch import Client
from oai2lod.linking.pairs import Found
from oai2lod.linking.settings import LinkSettings
from oai2lod.linking.spread import HERE
from oai2lod.project import Project
from oai2lod.record import Record, from_stored, to_stored
from oai2lod.text import counted

if TYPE_CHECKING:
    from oai2lod.jobs.session import Session


@dataclass(slots=True)
class Report:
    linkset: Linkset
    # By state.
    counts: Counter[str]
    added: int = 0
    removed: int = 0

    @property
    def _published(self) -> int:
        return sum(self.counts[state] for state in links.PUBLISHED)

    def as_json(self) -> dict[str, str | int | None]:
        return {
            "source": self.linkset.source,
            "target": self.linkset.target,
            "property": self.linkset.field,
            "links": self._published,
            "added": self.added,
            "removed": self.removed,
            **{
                state: self.counts[state]
                for state in (links.REVIEW, links.ACCEPTED, links.REJECTED)
            },
            "error": self.linkset.error or None,
        }

    def __str__(self) -> str:
        moved = (
            f" ({self.added:,} new, {self.removed:,} gone)" if self.added or self.removed else ""
        )
        total, review = self._published, self.counts[links.REVIEW]
        return f"{self.linkset.name}: {counted(total, 'link')}{moved}, {review:,} to review"


def configured(project: Project) -> list[tuple[LinkSettings, Linkset]]:
    """Each table, and its linkset as it should be. Editing rules changes the recipe, not the id."""
    seen: Counter[tuple[str, ...]] = Counter()
    found = []
    for table in project.config.links:
        what = (table.source, table.shown_target, table.predicate)
        seen[what] += 1
        back = "" if table.is_remote else table.inverse
        recipe = _digest(table.model_dump(include={"rules", "target_class", "query"}))
        found.append(
            (table, Linkset(_digest((what, seen[what])), *what, back, table.merges, recipe))
        )
    return found


def _digest(value: object) -> str:
    return sha256(repr(value).encode()).hexdigest()[:12]


def is_outdated(project: Project, archive: Archive) -> bool:
    """Whether the `[[links]]` or the records have changed since the links were made."""
    tables = [linkset for _, linkset in configured(project)]
    with archive.reading() as connection:
        stored = linksets.stored(connection)
        return stored.keys() != {each.id for each in tables} or any(
            _is_behind(connection, stored[each.id], each) for each in tables
        )


def _is_behind(connection: Connection, old: Linkset, wanted: Linkset) -> bool:
    # After a failure, only a harvest or `link` tries the target again.
    if old.recipe != wanted.recipe and not old.error:
        return True
    return bool(linksets.edited(connection, old, 1))


def reports(archive: Archive) -> list[Report]:
    with archive.reading() as connection:
        stored = linksets.stored(connection).values()
        return [Report(each, links.counts(connection, each)) for each in stored]


def empty_sources(session: "Session") -> list[str]:
    named = {
        name for table in session.project.config.links for name in (table.source, table.target)
    }
    with session.archive.reading() as connection:
        return [
            name
            for name in session.project.config.sources
            if name in named and not records.page(connection, name, 0, 1)
        ]


def locked(session: "Session") -> AbstractContextManager[None]:
    def waiting(holder: str) -> None:
        session.listener.say(f"links: waiting for {holder}")

    return session.archive.exclusive("links", "linking", waiting)


def recluster(project: Project, transaction: Transaction) -> None:
    links.recluster(transaction, any(s.one_per_cluster for s in project.config.sets.values()))


def update(session: "Session") -> None:
    """Called at the end of every session, before stale items and the graph are brought up."""
    project = session.project
    harvested = {run.source for run in session.runs if run.kind == "harvest"}
    asks = any(table.is_remote and table.source in harvested for table in project.config.links)
    # What the first round makes stale can change records in its turn.
    for ask in (asks, False):
        if ask or is_outdated(project, session.archive):
            for report in _run(session, harvested if ask else set(), everything=False):
                if report.added or report.removed:
                    session.listener.say(str(report))
            session.settle()


def relink(session: "Session") -> list[Report]:
    """Read every target again, and compare everything."""
    done = _run(session, set(session.project.config.sources), everything=True)
    session.settle()
    return done


def _run(session: "Session", harvested: set[str], everything: bool) -> list[Report]:
    archive, tables = session.archive, configured(session.project)
    with locked(session):
        with archive.reading() as connection:
            stored = linksets.stored(connection)
        done = []
        for table, wanted in tables:
            old = stored.pop(wanted.id, None) or wanted._replace(recipe="")
            asks = table.is_remote and table.source in harvested
            with archive.reading() as connection:
                due = everything or asks or _is_behind(connection, old, wanted)
            if due:
                done.append(_Update(session, table, old, wanted).run(asks, everything))
        # Last, so that a link which only moves to another table never goes.
        for linkset in stored.values():
            with archive.writing() as transaction:
                gone = links.clear(transaction, linkset)
                linksets.remove(transaction, linkset)
                recluster(session.project, transaction)
            session.listener.say(f"{linkset.name}: no longer in the config; {gone:,} links removed")
    return done


class _Update:
    def __init__(
        self, session: "Session", table: LinkSettings, old: Linkset, wanted: Linkset
    ) -> None:
        self.session, self.table, self.old, self.wanted = session, table, old, wanted

    def run(self, asks: bool, everything: bool) -> Report:
        archive, old = self.session.archive, self.old
        same_recipe = old.recipe == self.wanted.recipe
        fresh, error = None, old.error
        if self.table.is_remote and (asks or not (same_recipe or error)):
            fresh, error = self._read_target()
        # Our copy of a target that cannot be read serves, unless it was made for other rules.
        usable = not self.table.is_remote or fresh is not None or same_recipe
        with archive.reading() as connection:
            linkset = self.wanted._replace(position=position(connection), error=error)
            edited = linksets.edited(connection, old)
            copy = linksets.remote(connection, old)
            targets = copy if fresh is None else fresh
            differing = {
                iri: targets.get(iri)
                for iri in copy.keys() | targets.keys()
                if copy.get(iri) != targets.get(iri)
            }
            changed = None
            if same_recipe and not everything:
                changed = (edited.keys() - linksets.only_resorted(connection, old)) | set(differing)
            found = self._compare(connection, targets, changed) if usable else None
        with archive.writing() as transaction:
            if found is None:
                linkset = linkset._replace(recipe=old.recipe and "unread")
            linksets.save(transaction, linkset)
            linksets.keep_remote(transaction, linkset, differing)
            if found is None:
                dead = [identifier for identifier, live in edited.items() if not live]
                moved = 0, links.clear(transaction, linkset, dead)
            else:
                moved = links.replace(transaction, linkset, found.pairs, found.redone)
            if any(moved) or old.merges != linkset.merges:
                recluster(self.session.project, transaction)
            return Report(linkset, links.counts(transaction.connection, linkset), *moved)

    def _warn(self, message: str) -> None:
        self.session.listener.say(f"Warning: {self.old.name}: {message}")

    def _read_target(self) -> tuple[dict[str, bytes] | None, str]:
        from oai2lod.linking.find import target_fields
        from oai2lod.linking.remote import read_remote

        project = self.session.project
        # Our own items, where the target holds a copy of our data.
        own = tuple(base + iris.ITEM_PATH for base in project.bases())
        try:
            with Client(self.table, project.config.server.admin_email) as client:
                found = read_remote(self.table, target_fields(self.table), client)
                # The copy frees orjson's buffer, which is many times as large.
                read = {r.identifier: bytes(memoryview(to_stored(r))) for r in found}
        except SourceError as error:
            self._warn(f"the target could not be read, so its links are kept: {error}")
            return None, str(error)
        for kind, note in client.notes.kinds.items():
            self._warn(f"{note.count:,} × {kind}")
        theirs = {iri: body for iri, body in read.items() if not iri.startswith(own)}
        if len(theirs) < len(read):
            self._warn(
                f"{len(read) - len(theirs):,} of the target's items are passed over, as they have "
                "our own base URL; each instance needs a `base_url` of its own"
            )
        return theirs, ""

    def _compare(
        self, connection: Connection, remote: dict[str, bytes], changed: set[str] | None
    ) -> Found:
        if changed is not None and not changed:
            return Found([], frozenset())
        from oai2lod.linking.find import find_pairs, needed_fields

        table, spread = self.table, self.session.workers.cluster or HERE
        if changed and not table.rules:
            # They may have lost a rival.
            changed |= {end for link in links.of(connection, self.old, changed) for end in link[:2]}
        ours, theirs = needed_fields(table)
        sources = self._checked(linksets.local(connection, table.source), ours, table.source)
        if table.target == table.source:
            return find_pairs(table, sources, None, changed, spread)
        targets: Iterable[Record] = linksets.local(connection, table.target)
        if table.is_remote:
            targets = (from_stored(body, iri) for iri, body in remote.items())
        targets = self._checked(targets, theirs, self.old.target)
        return find_pairs(table, sources, targets, changed, spread)

    def _checked(
        self, given: Iterable[Record], needed: list[tuple[str, ...]], name: str
    ) -> Iterator[Record]:
        """Says so if a field is missing from every record, which would silently link nothing."""
        record = None
        for record in given:
            if needed:
                needed = [fields for fields in needed if record.fields.keys().isdisjoint(fields)]
            yield record
        for fields in needed if record else ():
            self._warn(f"no record of {name} has the field {fields[0]}")
