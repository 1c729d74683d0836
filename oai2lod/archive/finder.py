"""The keys of all live items, sorted in memory, where counting them takes milliseconds."""

import threading
from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import select

from oai2lod.archive import facets, records
from oai2lod.archive.database import Archive, Connection, change_token, last_change, streamed
from oai2lod.archive.facets import KINDS, STEPS, Point
from oai2lod.archive.schema import core, indexes

# By item id: whether the item is among those meant.
Mask = NDArray[np.bool_]
Reals = NDArray[np.float64]

_EARTH_KM = 6371.0


class Tally(NamedTuple):
    key: bytes
    items: int
    # An item that has it, from which to read what the key stands for.
    example: int


class Neighbour(NamedTuple):
    item: int
    km: float
    point: Point


class Postings:
    """Pairs of a key and an item, in the order of the keys. It never changes once made."""

    def __init__(self, keys: NDArray[np.uint64], items: NDArray[np.int32]) -> None:
        self._keys, self._items = keys, items
        self._size = int(items.max(initial=0)) + 1
        self.title_lengths, self.years = self._numbers("title length"), self._numbers("year")
        self.live = self._mask(self._kind("title length"))

    def updated(self, stale: Sequence[int], rows: Iterable[Sequence[Any]]) -> "Postings":
        """Without the stale items, and with these rows of an item and its keys."""
        new, items = _sorted(rows)
        kept = ~self.among(np.array(stale, np.int64))[self._items]
        if not len(held := self._keys[kept]):
            return Postings(new, items)
        places = np.searchsorted(held, new)
        return Postings(np.insert(held, places, new), np.insert(self._items[kept], places, items))

    def among(self, items: NDArray[np.int64]) -> Mask:
        mask = np.zeros(self._size, np.bool_)
        mask[items[items < self._size]] = True
        return mask & self.live

    def having(self, first: bytes, last: bytes | None = None) -> Mask:
        """The items with this key, or with one from the first to the last."""
        return self._mask(self._span(first, last or first))

    def count(self, key: bytes) -> int:
        # For one key, this is several times as quick as numpy's own search.
        keys, number = self._keys.data, int.from_bytes(key)
        start = bisect_left(keys, number)
        return bisect_right(keys, number, start) - start

    def commonest(self, facet: str, among: Mask, limit: int) -> list[Tally]:
        span = self._kind(facet)
        chosen = np.flatnonzero(among.take(self._items[span]))
        if not len(chosen):
            return []
        keys, items = self._keys[span].take(chosen), self._items[span].take(chosen)
        starts = np.flatnonzero(np.concatenate(([True], keys[1:] != keys[:-1])))
        counts = np.diff(starts, append=len(keys))
        # The earliest item spells the value, however the index was filled.
        return [
            Tally(int(keys[start]).to_bytes(8), count, int(items[start : start + count].min()))
            for n in lowest(np.arange(len(counts)) - counts * len(counts), limit)
            for start, count in [(int(starts[n]), int(counts[n]))]
        ]

    def near(self, point: Point, km: float, limit: int) -> list[Neighbour]:
        """Items within this distance, nearest first, each by its nearest point."""
        items, away, lats, longs = self._around(point, km)
        found: dict[int, Neighbour] = {}
        for n in np.lexsort((items, away)):
            if len(found) == limit:
                break
            there = Point(float(lats[n]), float(longs[n]))
            found.setdefault(int(items[n]), Neighbour(int(items[n]), float(away[n]), there))
        return list(found.values())

    def distances(self, point: Point, km: float) -> Reals:
        """By item id, in km; infinite for an item with no point within this distance."""
        items, away, _, _ = self._around(point, km)
        distances = np.full(self._size, np.inf)
        np.minimum.at(distances, items, away)
        return distances

    def _around(self, point: Point, km: float) -> tuple[NDArray[np.int32], Reals, Reals, Reals]:
        """The item, distance, latitude and longitude of each point within this distance."""
        reach = np.degrees(km / _EARTH_KM)
        edges = (int((lat + 180) / 360 * STEPS) for lat in (point.lat - reach, point.lat + reach))
        south, north = (min(max(edge, 0), STEPS - 2) for edge in edges)
        span = self._span(*(facets.number_key("point", n * STEPS) for n in (south, north + 1)))
        steps = np.divmod(_number(self._keys[span]), STEPS)
        lats, longs = ((each + 0.5) * (360 / STEPS) - 180 for each in steps)
        across = np.cos(np.radians(lats)) * np.cos(np.radians(point.lat))
        haversine = np.sin(np.radians(lats - point.lat) / 2) ** 2
        haversine += across * np.sin(np.radians(longs - point.long) / 2) ** 2
        away = 2 * _EARTH_KM * np.arcsin(np.sqrt(haversine.clip(0, 1)))
        within = away <= km
        return self._items[span][within], away[within], lats[within], longs[within]

    def _span(self, first: bytes, last: bytes) -> slice:
        low, high = (np.uint64(int.from_bytes(key)) for key in (first, last))
        return slice(self._keys.searchsorted(low), self._keys.searchsorted(high, "right"))

    def _kind(self, kind: str) -> slice:
        first = bytes([KINDS.index(kind)])
        return self._span(first + b"\x00" * 7, first + b"\xff" * 7)

    def _mask(self, span: slice) -> Mask:
        mask = np.zeros(self._size, np.bool_)
        mask[self._items[span]] = True
        return mask

    def _numbers(self, kind: str) -> NDArray[np.int64]:
        """By item id; 0 for an item without one."""
        span, numbers = self._kind(kind), np.zeros(self._size, np.int64)
        numbers[self._items[span]] = _number(self._keys[span])
        return numbers


def _sorted(rows: Iterable[Sequence[Any]]) -> tuple[NDArray[np.uint64], NDArray[np.int32]]:
    """With as few copies as can be, for this is the most memory that a server ever needs."""
    joined, ids, counts = bytearray(), array("i"), array("i")
    for item, stored in rows:
        joined += stored
        ids.append(item)
        counts.append(len(stored) // 8)
    keys = np.frombuffer(joined, ">u8").astype(np.uint64)
    del joined
    items = np.repeat(np.array(ids, np.int32), counts)[np.argsort(keys)]
    keys.sort()
    return keys, items


def _number(keys: NDArray[np.uint64]) -> NDArray[np.int64]:
    return (keys & np.uint64(2**56 - 1)).astype(np.int64)


def lowest(ranks: NDArray[np.int64], count: int) -> NDArray[np.intp]:
    """The places of the lowest ranks, in order, without sorting the rest."""
    places = np.argpartition(ranks, count)[:count] if count < len(ranks) else np.arange(len(ranks))
    return places[np.argsort(ranks[places])]


class Finder:
    """Keeps the postings in step with an archive, reading only the rows that have changed."""

    def __init__(self, archive: Archive) -> None:
        self._archive, self._lock = archive, threading.Lock()
        self._empty = self._postings = Postings(np.empty(0, np.uint64), np.empty(0, np.int32))
        # The change that the postings stand at, and its token.
        self._last = 0, ""

    @contextmanager
    def reading(self) -> Iterator[tuple[Connection, Postings]]:
        """A view of the archive, with the postings of that very moment."""
        with self._archive.reading() as connection:
            # The view begins with its first query. Under the lock, none is older than the last.
            with self._lock:
                self._follow(connection)
                postings = self._postings
            yield connection, postings

    @contextmanager
    def glancing(self, before_work: Callable[[], None]) -> Iterator[tuple[Connection, Postings]]:
        """The same, but while another brings the postings up to date, with those of before."""
        with self._archive.glancing() as connection:
            if last_change(connection) == self._last or (self._last[0] and self._lock.locked()):
                yield connection, self._postings
                return
        before_work()
        with self.reading() as view:
            yield view

    def _follow(self, connection: Connection) -> None:
        last, (held, token) = last_change(connection), self._last
        if last == self._last:
            return
        every = select(indexes.facets)
        if not held or change_token(connection, held) != token:
            self._postings = self._empty.updated([], connection.execute(streamed(every)))
        else:
            changed = select(core.records.c.item).where(core.records.c.change > held)
            rows = connection.execute(every.where(indexes.facets.c.item.in_(changed))).all()
            stale = records.changed(connection, held, last[0])
            self._postings = self._postings.updated(stale, rows)
        self._last = last
