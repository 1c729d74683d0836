"""Listing every identifier, to find what was deleted without a word and what was never received."""

import time
from collections.abc import Generator, Iterator

from oai2lod.errors import SourceError
from oai2lod.record import Native
from oai2lod.sources.base import Batch, Reading, Rejected
from oai2lod.sources.oai import dates
from oai2lod.sources.oai.listing import Listing
from oai2lod.sources.oai.repository import Repository
from oai2lod.sources.oai.settings import OaiSettings
from oai2lod.sources.oai.state import Checkpoint, FormatState

USUAL_PERIOD = 7 * 86400
# More missing records than this are cheaper to get as a list than one by one.
MAX_SINGLE = 200
DOUBTED = "a list may be incomplete, so nothing was deleted for being absent from it"


def sweep_is_due(settings: OaiSettings, state: FormatState, repository: Repository) -> bool:
    if state.owes_sweep:
        return True
    age = abs(time.time() - state.swept)
    if settings.sweep is not None:
        return age >= settings.sweep
    # No tombstone tells of a record that left a set, or that was deleted after `until`.
    is_partial = bool(settings.sets or settings.until)
    return age >= USUAL_PERIOD and (
        is_partial or repository.identity.deleted_record != "persistent"
    )


class Sweep:
    """It sends no dates: a record whose datestamp has left the selection still exists."""

    def __init__(
        self, settings: OaiSettings, repository: Repository, reading: Reading, format: str
    ) -> None:
        self.settings, self.repository, self.reading = settings, repository, reading
        self.format = format

    def batches(self) -> Generator[Batch, None, bool]:
        """Returns whether every key was sent."""
        yield Batch(self.format, starts=True)
        is_complete = True
        for spec in self.settings.sets or [""]:
            listing = yield from self._identifiers(spec)
            if listing is None:
                listing = self._listing("ListRecords", spec)
                for page in listing:
                    yield self._batch(page.records, page.rejected)
            if listing.doubt:
                self.reading.notes.add(DOUBTED, listing.doubt)
                is_complete = False
        return is_complete

    def _listing(self, verb: str, spec: str) -> Listing:
        position = Checkpoint(arguments=self.repository.selections(self.format, spec)[0])
        return Listing(self.repository, verb, position, self.settings.check_list_size)

    def _identifiers(self, spec: str) -> Generator[Batch, None, Listing | None]:
        """None if the records have to be listed after all."""
        listing = self._listing("ListIdentifiers", spec)
        missing: list[str] = []
        try:
            for page in listing:
                batch = self._batch(page.records, [])
                batch.present += [header.key for header in page.rejected if header.key]
                batch.expected = listing.position.announced
                yield batch
                live = [h.key for h in page.records if h.payload == b"" and self._is_selected(h)]
                missing += self.reading.missing(self.format, live)
                if len(missing) > MAX_SINGLE:
                    return None
        except SourceError as error:
            self.repository.do_without("ListIdentifiers", error)
            return None
        yield from self._fetched(missing)
        # Servers that do not implement the verb may answer that nothing matches.
        return listing if listing.position.count else None

    def _fetched(self, keys: list[str]) -> Iterator[Batch]:
        for key in keys:
            try:
                page = self.repository.harvest(
                    verb="GetRecord", metadataPrefix=self.format, identifier=key
                )
            except SourceError as error:
                self.repository.do_without("GetRecord", error)
                return
            if page.error:
                self.reading.notes.add("a listed record cannot be had", f"{key}: {page.error}")
            else:
                self.reading.notes.add("a record that the lists had skipped was fetched", key)
                yield Batch(self.format, page.records, page.rejected)

    def _batch(self, records: list[Native], rejected: list[Rejected]) -> Batch:
        batch = Batch(self.format, rejected=rejected)
        for record in records:
            if record.payload is None or (record.payload and self._is_selected(record)):
                batch.records.append(record)
            else:
                batch.present.append(record.key)
        return batch

    def _is_selected(self, record: Native) -> bool:
        first, last = self.settings.from_, self.settings.until
        too_early = first and dates.last_second(record.datestamp) < first
        too_late = last and dates.first_second(record.datestamp) > dates.last_second(last)
        return not (too_early or too_late)
