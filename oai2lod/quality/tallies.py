"""Counting over any number of records in little memory."""

from array import array
from collections import Counter
from collections.abc import Iterable
from hashlib import sha256

from oai2lod.record import Record

MOST_EXAMPLES = 3
_LONGEST_VALUE = 200
_VALUES_KEPT = 1000


class Tally:
    """How many records have each mark, and the first few of them."""

    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()
        self.examples: dict[str, list[int]] = {}

    def add(self, item: int, marks: Iterable[str]) -> None:
        counts = self.counts
        for mark in marks:
            counts[mark] = count = counts.get(mark, 0) + 1
            if count <= MOST_EXAMPLES:
                self.examples.setdefault(mark, []).append(item)


class Commonest:
    """The likely commonest texts. Rare ones are forgotten on the way, so counts may be too low."""

    def __init__(self, kept: int = _VALUES_KEPT) -> None:
        self._kept = kept
        self._counts: Counter[str] = Counter()

    def add(self, texts: Iterable[str]) -> None:
        counts = self._counts
        for text in texts:
            counts[text] = counts.get(text, 0) + 1
        if len(counts) > 2 * self._kept:
            self._counts = Counter(dict(counts.most_common(self._kept)))

    def top(self, count: int) -> list[str]:
        return [text for text, _ in self._counts.most_common(count)]


class Repeats:
    """Which records share a key with others, at 16 bytes a record."""

    def __init__(self, least: int) -> None:
        self._least = least
        self._positions, self._hashes = array("q"), array("q")

    def add(self, position: int, key: object) -> None:
        self._positions.append(position)
        self._hashes.append(hash(key))

    def positions(self) -> list[int]:
        """In the order in which they came."""
        import numpy

        _, groups, sizes = numpy.unique(self._hashes, return_inverse=True, return_counts=True)
        return list(map(int, numpy.asarray(self._positions)[sizes[groups] >= self._least]))


def shown_values(record: Record, name: str) -> dict[str, None]:
    """A field's values as they are counted: once for each record, and links by their labels."""
    return dict.fromkeys(
        (record.label(value) if value.is_iri else value.text)[:_LONGEST_VALUE]
        for value in record.values(name)
    )


def text_mark(kind: str, text: str) -> str:
    """An id for a text, which may be long or unfit for an address."""
    return f"{kind}:{sha256(text.encode()).hexdigest()[:12]}"
