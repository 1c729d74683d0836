"""Catalogues that are read by searching them: what Z39.50 and SRU share."""

import hashlib
from abc import abstractmethod
from collections.abc import Generator, Iterator
from contextlib import closing
from typing import Any, NamedTuple

from lxml import etree
from pydantic import Field, field_validator, model_validator

from oai2lod import xpath
from oai2lod.config import Many, mistake
from oai2lod.errors import SourceError
from oai2lod.record import Native
from oai2lod.sources import rows
from oai2lod.sources.base import Batch, Reading, Rejected, Source
from oai2lod.sources.marc import marcxml
from oai2lod.sources.marc.reader import Reader
from oai2lod.sources.marc.record import FORMAT, checked_field_spec, is_field_spec

# Many catalogues count no further, and do not say so.
USUAL_HIT_LIMIT = 10_000
_OWN_NUMBERS = ("recordInfo/recordIdentifier", "identifier", "*/identifier")


class Hit(NamedTuple):
    """One position in a result set."""

    # ISO 2709 or XML; None where the server would not give the record.
    record: bytes | etree._Element | None
    # The server's own identifier for it, or why there is no record.
    remark: str = ""


class Chunk(NamedTuple):
    # How many hits the server counts at this moment.
    total: int
    hits: list[Hit]
    # Whether the server confirms that these are the positions that were asked for.
    is_in_place: bool = True
    # The first hit was asked for again: it is the last one before, unless the hits have shifted.
    overlaps: bool = False
    # The server says that its hits are only some of those that match.
    is_partial: bool = False


class SearchSource(Source):
    may_repeat = True

    query: Many[str] = Field(min_length=1)
    """The search, or a list of searches. A record that several of them find is taken once."""
    chunk_size: int = Field(default=100, ge=1, le=10_000)
    """How many records are asked for at a time."""
    id: rows.Id = None
    """A MARC field such as "999c", or an XPath for other records. By default, 001."""

    @model_validator(mode="before")
    @classmethod
    def _has_no_plural(cls, table: Any) -> Any:
        # The nearest known key would be `retries`.
        if isinstance(table, dict) and "queries" in table:
            raise mistake('unknown key; did you mean "query"? It takes a list too', "queries")
        return table

    @field_validator("query")
    @classmethod
    def _ask_something(cls, queries: list[str]) -> list[str]:
        if not all(query.strip() for query in queries):
            raise ValueError("a query is empty")
        return queries

    @field_validator("id")
    @classmethod
    def _can_be_followed(cls, specs: rows.Id) -> rows.Id:
        for spec in specs or ():
            if spec[:1].isdigit():
                checked_field_spec(spec)
            else:
                xpath.compiled(spec)
        return specs

    @property
    def format(self) -> str:
        return FORMAT

    @property
    def charset(self) -> str | None:
        """Of records in ISO 2709, if the settings name it."""
        return None

    @abstractmethod
    def search(self, query: str, reading: Reading) -> Generator[Chunk, None, None]:
        """The hits in order, until they or the server's patience end. Raises SourceError."""

    def read(self, reading: Reading) -> Iterator[Batch]:
        reader = Reader(self.id, self.charset, reading.notes)
        failures, provable, starts = [], True, True
        for query in self.query:
            tally = _Tally(query)
            try:
                with closing(self.search(query, reading)) as chunks:
                    for chunk in chunks:
                        batch = self._batch(chunk, tally, reader, reading)
                        batch.starts, starts = starts, False
                        yield batch
                tally.check()
            except SourceError as error:
                if not tally.totals:
                    raise
                failures.append(str(error))
            if doubt := tally.doubt():
                provable = False
                reading.notes.add(f"nothing was deleted, as {doubt}", query)
            elif tally.totals == [0]:
                reading.notes.add("a query found nothing", query)
        if failures:
            raise SourceError("; ".join(failures))
        yield Batch(self.format, complete=provable)

    def _batch(self, chunk: Chunk, tally: "_Tally", reader: Reader, reading: Reading) -> Batch:
        first = tally.received + 1 - chunk.overlaps
        places = [f"hit {n} of {tally.query}" for n in range(first, first + len(chunk.hits))]
        placed = list(zip(chunk.hits, places, strict=True))
        binary = iter(reader.binary([(h.record, p) for h, p in placed if type(h.record) is bytes]))
        batch = Batch(self.format, expected=chunk.total if len(self.query) == 1 else None)
        for position, (hit, place) in enumerate(placed):
            if hit.record is None:
                item: Native | Rejected = Rejected("", b"", hit.remark, place)
            elif isinstance(hit.record, bytes):
                item = next(binary)
            elif marc := marcxml.find(hit.record):
                item = reader.xml(marc, hit.record, place)
            else:
                item = self._other(hit.record, hit.remark, place, reading)
            if chunk.overlaps and not position:
                tally.has_shifted |= item.key != tally.last_key
                continue
            tally.last_key = item.key
            if isinstance(item, Native):
                batch.records.append(item._replace(format=self.format))
            else:
                batch.rejected.append(item)
        tally.add(chunk, batch)
        return batch

    def _other(
        self, record: etree._Element, identifier: str, place: str, reading: Reading
    ) -> Native | Rejected:
        """A record that is not MARC, such as MODS or Dublin Core."""
        payload = etree.tostring(record, encoding="utf-8", with_tail=False)
        if self.id:
            key = "" if any(map(is_field_spec, self.id)) else rows.key_of_element(record, self.id)
            return rows.keyed(key, self.id, payload, self.format, place)
        key = (identifier or rows.first_found(record, _OWN_NUMBERS)) if self.id is None else ""
        if not key and self.id is None:
            rows.note_keyless(reading.notes, place)
        return rows.keyed(key or rows.content_key(payload), (), payload, self.format, place)


class _Tally:
    """Whether one query's hits were all seen, each of them once."""

    def __init__(self, query: str) -> None:
        self.query = query
        self.totals: list[int] = []
        self.received = 0
        self.last_key = ""
        self.has_shifted = self._is_partial = False
        self._nameless = 0
        self._repeated = 0
        self._first_rejected: Rejected | None = None
        self._seen: set[bytes] = set()

    def add(self, chunk: Chunk, batch: Batch) -> None:
        """Raises SourceError if the server only repeats itself."""
        self.totals += [chunk.total] * (self.totals[-1:] != [chunk.total])
        self._is_partial |= chunk.is_partial
        self.received += len(batch.records) + len(batch.rejected)
        self._nameless += sum(not rejected.key for rejected in batch.rejected)
        self._first_rejected = self._first_rejected or next(iter(batch.rejected), None)
        digests = {
            hashlib.blake2b(record.key.encode() + (record.payload or b""), digest_size=8).digest()
            for record in batch.records
        }
        if digests and digests <= self._seen and not chunk.is_in_place:
            raise SourceError(
                f"the server sends the same records again for {self.query}, instead of those "
                "after them; split the query into smaller ones"
            )
        self._repeated += len(digests & self._seen)
        self._seen |= digests

    def check(self) -> None:
        if not self._seen and (rejected := self._first_rejected):
            raise SourceError(f"no record is usable; {rejected.place}: {rejected.reason}")
        if self.received < self.totals[-1]:
            raise SourceError(
                f"the server counts {self.totals[-1]:,} hits for {self.query} but gave only "
                f"{self.received:,}; split the query into smaller ones"
            )

    def doubt(self) -> str:
        """Why a record may have been missed; "" if none can have been."""
        if self._is_partial:
            return "the server says that it found only part of what a query matches"
        if len(self.totals) > 1 or self.has_shifted:
            return "the hits of a query changed while they were read"
        if self._repeated:
            return "a record came twice for one query, perhaps in place of another"
        if self._nameless:
            return "a hit could not be identified"
        if self.totals == [USUAL_HIT_LIMIT]:
            return f"a query has exactly {USUAL_HIT_LIMIT:,} hits, where many servers stop counting"
        return ""
