"""One run: which lists are asked for, and what is remembered of them."""

import time
from collections import Counter
from collections.abc import Generator, Iterator
from hashlib import sha256
from typing import Any

from pydantic import ValidationError

from oai2lod.config import suggestion
from oai2lod.errors import SourceError
from oai2lod.sources.base import Batch, Reading
from oai2lod.sources.oai import dates
from oai2lod.sources.oai.listing import Listing
from oai2lod.sources.oai.repository import Refusal, Repository
from oai2lod.sources.oai.settings import OaiSettings
from oai2lod.sources.oai.state import Checkpoint, FormatState, ListState, State
from oai2lod.sources.oai.sweep import DOUBTED, Sweep, sweep_is_due
from oai2lod.text import printable


class Harvest:
    def __init__(self, settings: OaiSettings, repository: Repository, reading: Reading) -> None:
        self.settings, self.repository, self.reading = settings, repository, reading
        self.notes = reading.notes
        self.state = self._recalled(reading.state)
        # The specs that ListSets gave; None if it has not, or not in full.
        self._known_sets: set[str] | None = None
        # The newest datestamp among the records of the list that was read last.
        self._newest = ""
        self._listed: Counter[str] = Counter()

    def _recalled(self, stored: dict[str, Any]) -> State:
        try:
            known = State.model_validate(stored).formats
        except ValidationError:
            known = {}
        settings, state = self.settings, State()
        chosen = repr((settings.url, sorted(settings.sets), settings.from_, settings.until))
        selection = sha256(chosen.encode()).hexdigest()[:12]
        for format in settings.formats:
            if format in known and known[format].selection == selection:
                self.repository.client.trust(settings.url)
                state.formats[format] = known[format]
            else:
                lists = {spec: ListState() for spec in settings.sets or [""]}
                state.formats[format] = FormatState(selection=selection, lists=lists)
            if self.reading.full:
                state.formats[format].owe_everything()
        return state

    def batches(self) -> Iterator[Batch]:
        """One list that is refused holds up no other."""
        refusals: list[Refusal] = []
        has_sets = False
        for format in self.settings.formats:
            for number, batch in enumerate(self._format(format, refusals)):
                batch.starts |= number == 0
                batch.state = self.state.model_dump()
                yield batch
                # Only now, so that a wrong address fails once and the first records show at once.
                if not has_sets:
                    has_sets = True
                    yield from self._sets(format)
        if refusals:
            raise SourceError("; ".join(dict.fromkeys(map(str, refusals))))

    def _format(self, format: str, refusals: list[Refusal]) -> Iterator[Batch]:
        settings, state = self.settings, self.state.formats[format]
        is_complete, failures = not (settings.from_ or settings.until), len(refusals)
        for spec, memory in state.lists.items():
            try:
                is_complete &= yield from self._list(format, spec, memory)
            except Refusal as refusal:
                refusals.append(self._explained(refusal, format))
        if len(refusals) > failures:
            return
        # On the very first run there is nothing that a sweep could delete.
        if not is_complete and self.reading.state:
            if not sweep_is_due(settings, state, self.repository):
                return
            is_complete = yield from Sweep(
                settings, self.repository, self.reading, format
            ).batches()
        state.owes_sweep, state.swept = False, time.time()
        yield Batch(format, complete=is_complete)

    def _list(self, format: str, spec: str, memory: ListState) -> Generator[Batch, None, bool]:
        """Returns whether every selected record was sent."""
        listing: Listing | None
        if memory.checkpoint:
            listing = yield from self._read(format, memory, memory.checkpoint)
        else:
            since = "" if memory.owes_whole else memory.since
            listing = yield from self._ask(format, spec, memory, since)
        if listing is None:
            return False
        is_whole, was_resumed, doubt = listing.position.is_whole, listing.is_resumed, listing.doubt
        started, count = listing.position.started, listing.position.count
        if was_resumed:
            # The pages read before the interruption may have changed since. If anything has, a
            # list that is paged by offset has also shifted under its token.
            later = yield from self._ask(format, spec, None, started)
            has_shifted = listing.may_have_resized or dates.last_second(self._newest) >= started
            if has_shifted and memory.since:
                later = yield from self._ask(format, spec, None, memory.since)
            if later:
                started, doubt = later.position.started, doubt or later.doubt
        if doubt:
            self.notes.add(DOUBTED, doubt)
        # A doubtful list is asked for once more; a server that is always like that is believed.
        memory.was_doubted = bool(doubt) and not memory.was_doubted
        if not memory.was_doubted:
            memory.since, memory.owes_whole = started, False
        # A server that is rebuilding its index is empty now, and has old datestamps later.
        is_empty = is_whole and not count
        memory.owes_whole |= is_empty
        memory.checkpoint = None
        yield Batch(format)
        if spec and is_empty:
            self._check_set(spec)
        return is_whole and not was_resumed and not doubt

    def _ask(
        self, format: str, spec: str, memory: ListState | None, since: str
    ) -> Generator[Batch, None, Listing | None]:
        """Read what has changed since then, or all if `since` is "". None if nothing can have."""
        start = since and dates.from_seconds(dates.to_seconds(since) - self.settings.overlap)
        first = max(start, self.settings.from_ or "")
        if self.settings.until and first > dates.last_second(self.settings.until):
            return None
        selections = self.repository.selections(format, spec, first, self.settings.until or "")
        for number, arguments in enumerate(selections, 1):
            position = Checkpoint(arguments=arguments, is_whole=not since)
            try:
                listing = yield from self._read(format, memory, position)
            except Refusal as refusal:
                if refusal.code != "badArgument" or (number == len(selections) and not since):
                    raise
                self.notes.add("the server refused a date", arguments.get("from", ""))
                continue
            if position.started >= start:
                return listing
            self.notes.add("the server's clock was set back, so everything was asked for")
            break
        return (yield from self._ask(format, spec, memory, ""))

    def _read(
        self, format: str, memory: ListState | None, position: Checkpoint
    ) -> Generator[Batch, None, Listing]:
        """Checkpoints go into `memory`."""
        position = position.model_copy() if position.token else position
        listing = Listing(self.repository, "ListRecords", position, self.settings.check_list_size)
        self._newest = ""
        # What an interrupted run has read is not counted again.
        self._listed[format] -= position.count
        for page in listing:
            if memory and position.token:
                memory.checkpoint = position.model_copy()
            self._newest = max([self._newest, *(record.datestamp for record in page.records)])
            expected = position.announced and position.announced + self._listed[format]
            yield Batch(format, page.records, page.rejected, expected=expected)
        self._listed[format] += position.count
        return listing

    def _sets(self, format: str) -> Iterator[Batch]:
        specs: set[str] = set()
        try:
            for page in Listing(self.repository, "ListSets", Checkpoint(), check_size=False):
                specs.update(entry.spec for entry in page.sets)
                if page.rejected:
                    self.notes.add(
                        "a set could not be read", page.rejected[0].key, len(page.rejected)
                    )
                yield Batch(format, sets=page.sets)
        except SourceError as error:
            self.repository.do_without("ListSets", error)
        else:
            self._known_sets = specs

    def _check_set(self, spec: str) -> None:
        """A misspelled or renamed set is answered like an empty one, which would delete it all."""
        known = self._known_sets
        if known is None or any(f"{other}:".startswith(f"{spec}:") for other in known):
            self.notes.add("a selected set has no records", spec)
            return
        hint = suggestion(spec, known)
        hint = hint if len(hint) < 300 else "`oai2lod init` with its URL lists some"
        raise Refusal(f'{self.repository.public_url} has no set "{spec}"; {printable(hint)}')

    def _explained(self, refusal: Refusal, format: str) -> Refusal:
        if refusal.code == "noSetHierarchy":
            return Refusal(f"{refusal}; the repository has no sets, so remove `sets`")
        if refusal.code in ("cannotDisseminateFormat", "badArgument"):
            offered = self.repository.formats()
            if offered and format not in offered:
                hint = printable(suggestion(format, offered))
                return Refusal(f'{self.repository.public_url} has no format "{format}"; {hint}')
        return refusal
