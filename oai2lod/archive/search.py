"""Finding items by words and facets. Every count is exact."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from oai2lod.archive import facets, records, sets, words
from oai2lod.archive.database import Connection
from oai2lod.archive.facets import Point
from oai2lod.archive.finder import Mask, Postings, Reals, lowest

FACETS = ("source", "set", "year", *facets.FIELDS)
FILTERS = (*FACETS, "near")
NEAR_KM = 50
ORDERS = ("relevance", "newest", "oldest")
YEARS = re.compile(r"([0-9]{1,4})(?:-([0-9]{1,4}))?")
# BM25 takes a microsecond or two for each item that it weighs.
MOST_WEIGHED = 5000
_MOST_SPANS = 12


class Choice(NamedTuple):
    """A value of a facet."""

    value: str
    label: str
    items: int


class Search:
    """The items that have all the words, and every (facet, value) of the filters."""

    def __init__(
        self,
        connection: Connection,
        postings: Postings,
        text: str = "",
        filters: Sequence[tuple[str, str]] = (),
    ) -> None:
        self._connection, self._postings = connection, postings
        self._terms, self._words = words.terms(text), words.index(connection)
        self._mask = postings.live.copy()
        # Marks alone, such as "???", are a search that finds nothing.
        if text.strip():
            self._mask = self._matching()
            if named := records.get(connection, text.strip()):
                self._mask |= postings.among(np.array([named.id]))
        self._distances: Reals | None = None
        for facet, value in filters:
            if facet == "near" and (around := circle(value)):
                self._distances = postings.distances(*around)
                self._mask &= np.isfinite(self._distances)
            else:
                self._mask &= postings.having(*_keys(facet, value))
        self._ids = np.flatnonzero(self._mask)
        self.total = len(self._ids)

    @property
    def is_ranked_by_title(self) -> bool:
        """Whether there are too many items to weigh each, so that only their titles count."""
        return bool(self._terms) and self._distances is None and self.total > MOST_WEIGHED

    def page(self, order: str, start: int, limit: int) -> list[int]:
        ids, years = self._ids, self._postings.years
        if start >= self.total:
            return []
        if order != "relevance":
            dated = years[ids] if order == "oldest" else 9999 - years[ids]
            ranks = np.where(years[ids] > 0, dated, 10_000)
        elif self._distances is not None:
            ranks = (self._distances[ids] * 10_000).astype(np.int64)
        elif not self._terms:
            ranks = -ids
        elif self.is_ranked_by_title:
            lengths = self._postings.title_lengths[ids].clip(max=9999)
            ranks = np.where(self._matching(in_title=True)[ids], lengths, 10_000)
        else:
            live = int(np.count_nonzero(self._postings.live))
            ranked = self._words.ranked(self._connection, self._terms, ids.tolist(), live)
            return list(dict.fromkeys([*ranked, *ids.tolist()]))[start : start + limit]
        # The id breaks ties, so that pages neither overlap nor leave a gap.
        places = lowest(ranks * 2**32 + ids, start + limit)[start:]
        return [int(item) for item in ids[places]]

    def km(self, item: int) -> float | None:
        """How far an item that was found is from the place in the filter `near`."""
        return None if self._distances is None else round(float(self._distances[item]), 3)

    def choices(self, facet: str, limit: int) -> list[Choice]:
        """The commonest values among the items found; for the year, spans that cover them all."""
        if facet == "year":
            return _spans(self._postings.years[self._ids])
        tallies = self._postings.commonest(facet, self._mask, limit)
        values: dict[bytes, str] = {}
        for each in records.by_id(self._connection, sorted({t.example for t in tallies})):
            for name, text in (("source", each.record.source), *facets.texts(each.record)):
                if name == facet:
                    values.setdefault(facets.key(name, text), text)
        found = [(values[tally.key], tally.items) for tally in tallies if tally.key in values]
        names = labels(self._connection, facet, [value for value, _ in found])
        choices = [Choice(value, name, n) for (value, n), name in zip(found, names, strict=True)]
        return sorted(choices, key=lambda choice: (-choice.items, choice.label.casefold()))

    def _matching(self, in_title: bool = False) -> Mask:
        listed = self._words.matching(self._connection, self._terms, in_title)
        return self._postings.among(np.fromstring(listed, np.int64, sep=","))


def labels(connection: Connection, facet: str, values: Sequence[str]) -> list[str]:
    """What to call these values of a facet."""
    if facet in ("source", "set"):
        names = {info.spec: info.name for info in sets.get(connection, values)}
        return [names.get(spec, spec) for spec in values]
    if facet == "near":
        circles = filter(None, map(circle, values))
        return [f"{point.lat:g}, {point.long:g}, within {km:g} km" for point, km in circles]
    return [v.replace("-", "–") if facet == "year" else facets.caption(facet, v) for v in values]


def circle(value: str) -> tuple[Point, float] | None:
    """The centre and radius that `lat,long` or `lat,long,km` stands for."""
    try:
        lat, long, *rest = map(float, value.split(","))
        (km,) = rest or [NEAR_KM]
    except ValueError:
        return None
    is_on_earth = abs(lat) <= 90 and abs(long) <= 180 and 0 < km <= 40_000
    return (Point(lat, long), km) if is_on_earth else None


def _keys(facet: str, value: str) -> list[bytes]:
    if facet == "year" and (years := YEARS.fullmatch(value)):
        return [
            facets.number_key("year", year) for year in sorted(map(int, years.groups(years[1])))
        ]
    return [facets.key(facet, value)]


def _spans(years: NDArray[np.int64]) -> list[Choice]:
    """Years, decades or centuries: the finest of which there are few."""
    counts = np.bincount(years, minlength=3000)
    counts[0] = 0
    for width in (1, 10, 100):
        totals = counts.reshape(-1, width).sum(axis=1)
        if np.count_nonzero(totals) <= _MOST_SPANS:
            break
    spans = [
        (f"{n * width}-{(n + 1) * width - 1}" if width > 1 else str(n), int(totals[n]))
        for n in np.flatnonzero(totals)[::-1]
    ]
    return [Choice(span, span.replace("-", "–"), count) for span, count in spans]
