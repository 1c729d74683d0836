"""How alike two values are, from 0 to 1, and how to find the alike ones without trying all."""

import math
from abc import ABC, abstractmethod
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import product

from rapidfuzz import distance

from oai2lod.linking import names
from oai2lod.linking.words import words
from oai2lod.text import fold

# 1 - 2/10 is less than 0.8 in floating point.
TOLERANCE = 1e-9

Places = Iterable[tuple[int, int]]


class Metric(ABC):
    """Subclass this and register it in the entry point group `oai2lod.metrics`."""

    def prepare(self, text: str) -> str:
        """The form in which a value is compared. An empty one matches nothing."""
        return " ".join(fold(text).split())

    @abstractmethod
    def similarity(self, one: str, other: str) -> float:
        """From 0 to 1, and the same both ways."""

    def candidates(self, ones: Sequence[str], others: Sequence[str], threshold: float) -> Places:
        """The places of every pair that reaches the threshold, and perhaps of some more."""
        return product(range(len(ones)), range(len(others)))


class Levenshtein(Metric):
    """1, less the edits that turn one into the other as a share of the longer."""

    def similarity(self, one: str, other: str) -> float:
        return distance.Levenshtein.normalized_similarity(one, other)

    def candidates(self, ones: Sequence[str], others: Sequence[str], threshold: float) -> Places:
        # Not at the top: `import oai2lod` loads this module, and should not load numpy.
        from oai2lod.linking.edits import within_edits

        return within_edits(ones, others, 1 - threshold + 2 * TOLERANCE)


class JaroWinkler(Metric):
    """For short values whose start matters most."""

    def similarity(self, one: str, other: str) -> float:
        return distance.JaroWinkler.normalized_similarity(one, other)

    def candidates(self, ones: Sequence[str], others: Sequence[str], threshold: float) -> Places:
        from oai2lod.linking.edits import all_pairs

        scorer = distance.JaroWinkler.normalized_similarity
        # RapidFuzz keeps these scores in single precision.
        cutoff = max(threshold - 1e-5, 1e-12)
        return all_pairs(ones, others, scorer, cutoff, lambda scores: scores > 0)


class Tokens(Metric):
    """The words that both have, as a share of the words that either has."""

    def prepare(self, text: str) -> str:
        return " ".join(sorted(set(words(text))))

    def similarity(self, one: str, other: str) -> float:
        first, second = set(one.split()), set(other.split())
        return len(first & second) / len(first | second)

    def candidates(self, ones: Sequence[str], others: Sequence[str], threshold: float) -> Places:
        counts = Counter(word for text in (*ones, *others) for word in text.split())

        def rarest(text: str) -> list[str]:
            """Two texts that lack few of each other's words share one of their rarest."""
            ranked = sorted(text.split(), key=lambda word: (counts[word], word))
            return ranked[: len(ranked) + 1 - math.ceil((threshold - 2 * TOLERANCE) * len(ranked))]

        return _sharing_a_key(ones, others, rarest, rarest)


class PersonName(Metric):
    """The share of the people in the shorter list who are in the other, however written."""

    def prepare(self, text: str) -> str:
        return text if names.read_names([text]) else ""

    def similarity(self, one: str, other: str) -> float:
        first, second = names.read_names([one]), names.read_names([other])
        return names.agreement(first, second) / min(len(first), len(second))

    def candidates(self, ones: Sequence[str], others: Sequence[str], threshold: float) -> Places:
        def spellings(text: str, families_only: bool) -> Iterator[str]:
            """Words that are one slip apart are equal once either or both lose a letter."""
            for name in names.read_names([text]):
                for part in (name.family,) if families_only else name.parts:
                    yield part
                    if len(part) >= names.MISSPELT_LENGTH:
                        yield from (part[:at] + part[at + 1 :] for at in range(len(part)))

        # One side's family name is some part of the other's name.
        def ours(text: str) -> list[Hashable]:
            return [(side, key) for side in (True, False) for key in spellings(text, side)]

        def theirs(text: str) -> list[Hashable]:
            return [(not side, key) for side in (True, False) for key in spellings(text, side)]

        return _sharing_a_key(ones, others, ours, theirs)


class Exact(Metric):
    """The same characters, but for spaces at either end."""

    def prepare(self, text: str) -> str:
        return text.strip()

    def similarity(self, one: str, other: str) -> float:
        return float(one == other)

    def candidates(self, ones: Sequence[str], others: Sequence[str], threshold: float) -> Places:
        return _sharing_a_key(ones, others, lambda text: [text], lambda text: [text])


Keys = Callable[[str], Iterable[Hashable]]


def _sharing_a_key(ones: Sequence[str], others: Sequence[str], ours: Keys, theirs: Keys) -> Places:
    holders = defaultdict(list)
    for place, text in enumerate(others):
        for key in theirs(text):
            holders[key].append(place)
    for place, text in enumerate(ones):
        for other in {other for key in ours(text) for other in holders.get(key, ())}:
            yield place, other
