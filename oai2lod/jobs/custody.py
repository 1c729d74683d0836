"""The archive, as a package source sees it."""

from collections.abc import Sequence

from oai2lod.archive import documents, events, items
from oai2lod.archive.database import Archive
from oai2lod.archive.runs import Run
from oai2lod.record import Native
from oai2lod.sources.package.custody import Custody
from oai2lod.sources.package.delivery import FORMAT


class ArchiveCustody(Custody):
    def __init__(self, archive: Archive, run: Run) -> None:
        self._archive, self._run = archive, run

    def current(self, keys: Sequence[str]) -> dict[str, Native]:
        with self._archive.reading() as connection:
            found = items.by_key(connection, self._run.source, keys)
            stored = items.current_natives(connection, [item.id for item in found.values()])
        return {
            key: packed.unpacked(key)
            for key, item in found.items()
            for packed in stored.get(item.id, ())
            if packed.format == FORMAT
        }

    def members(self, spec: str) -> list[str]:
        with self._archive.reading() as connection:
            return items.in_own_set(connection, self._run.source, spec)

    def keep(self, document: bytes) -> None:
        with self._archive.writing() as transaction:
            documents.keep(transaction, document)

    def judged(self, report: str, accepted: bool) -> None:
        run, outcome = self._run, events.SUCCESS if accepted else events.FAIL
        with self._archive.writing(run.id) as transaction:
            kind = events.VALIDATION
            events.record(
                transaction, kind, report, user=run.user, source=run.source, outcome=outcome
            )
