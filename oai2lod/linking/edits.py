"""Every pair of texts within a number of edits of each other, without comparing all.

Cut a text into k + 1 pieces, and k edits leave one piece whole and close to where it was. So only
texts that hold one of the pieces near that place are compared. The method is known as Pass-Join.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist, cpdist

from oai2lod.linking.arrays import Ints, spans

# Shorter pieces are in too many texts to rule anything out.
_SHORTEST_PIECE = 3
# How many pairs, or characters, are held at once.
_BATCH = 2_000_000
_BASE = 0x9E3779B97F4A7C15

Texts = NDArray[np.object_]
Hashes = NDArray[np.uint64]
Places = Iterator[tuple[int, int]]


def all_pairs(
    ones: Sequence[str],
    others: Sequence[str],
    scorer: Callable[..., Any],
    cutoff: float,
    passes: Callable[[NDArray[Any]], NDArray[np.bool_]],
) -> Places:
    """The places of the pairs whose score passes, by trying each."""
    step = _BATCH // max(len(others), 1) + 1
    for start in range(0, len(ones), step):
        scores = cdist(ones[start : start + step], others, scorer=scorer, score_cutoff=cutoff)
        rows, columns = np.nonzero(passes(scores))
        yield from zip((rows + start).tolist(), columns.tolist(), strict=True)


def within_edits(ones: Sequence[str], others: Sequence[str], share: float) -> Places:
    """The places of the pairs whose distance is at most `share` of the longer text's length."""
    first, second = _ByLength(ones), _ByLength(others)
    yield from _with_shorter(first, second, share, ties=True)
    yield from ((one, other) for other, one in _with_shorter(second, first, share, ties=False))


class _ByLength:
    def __init__(self, texts: Sequence[str]) -> None:
        lengths = np.fromiter(map(len, texts), np.int64, len(texts))
        self.places = np.argsort(lengths)
        self.lengths = lengths[self.places]
        self.texts: Texts = np.array(texts, dtype=object)[self.places]

    def between(self, shortest: int, longest: int) -> slice:
        return slice(*np.searchsorted(self.lengths, (shortest, longest + 1)).tolist())


def _with_shorter(long: _ByLength, short: _ByLength, share: float, ties: bool) -> Places:
    for length in np.unique(long.lengths).tolist():
        edits = int(share * length)
        ours, theirs = (
            long.between(length, length),
            short.between(length - edits, length - 1 + ties),
        )
        ones, others = long.texts[ours], short.texts[theirs]
        join = by_pieces if _pieces_pay(length, edits, len(ones), len(others)) else _by_trying
        for one, other in join(ones, others, edits):
            yield int(long.places[ours.start + one]), int(short.places[theirs.start + other])


def _pieces_pay(length: int, edits: int, ones: int, others: int) -> bool:
    """Each of the others is looked up about edits² / 2 times, and each piece has a fixed cost."""
    long_enough = length // (edits + 1) >= _SHORTEST_PIECE
    return long_enough and ones * others > 500 * (edits + 1) + others * edits**2 // 4


def _by_trying(ones: Texts, others: Texts, edits: int) -> Places:
    return all_pairs(
        ones.tolist(), others.tolist(), Levenshtein.distance, edits, lambda found: found <= edits
    )


def by_pieces(ones: Texts, others: Texts, edits: int) -> Places:
    """`ones` have one length, above `edits`. `others` are from 0 to `edits` shorter."""
    length = len(ones[0])
    ours = _Hashed(ones, length)
    bounds = [length * piece // (edits + 1) for piece in range(edits + 2)]
    pieces = [_Piece(ours, start, end - start) for start, end in pairwise(bounds)]
    step = _BATCH // max(4 * length, len(ones) // 16) + 1
    for first in range(0, len(others), step):
        some = others[first : first + step]
        theirs = _Hashed(some, length)
        lacking = length - np.fromiter(map(len, some), np.int64, len(some))
        found = []
        for number, piece in enumerate(pieces):
            # Some whole piece has no more edits before it than pieces, nor more after it.
            start, after = piece.start, edits - number
            low = np.maximum(start - number, start - lacking - after).clip(0)
            high = np.minimum(start + number, start - lacking + after)
            counts = (np.minimum(high, length - lacking - piece.size) - low + 1).clip(0)
            rows = np.repeat(np.arange(len(some)), counts)
            asked, one = piece.holders(theirs.hashes(rows, spans(low, counts), piece.size))
            other = rows[asked]
            # An edit spoils two pairs of letters at most.
            lost = np.bitwise_count(ours.letter_pairs[one] & ~theirs.letter_pairs[other])
            found.append((other * len(ones) + one)[lost.sum(axis=1) <= 2 * edits])
        other, one = np.divmod(np.unique(np.concatenate(found)), len(ones))
        if len(one):
            texts = ones[one].tolist(), some[other].tolist()
            near = cpdist(*texts, scorer=Levenshtein.distance, score_cutoff=edits) <= edits
            yield from zip(one[near].tolist(), (other[near] + first).tolist(), strict=True)


class _Hashed:
    """Texts, padded to one length. Hashes that collide cost a comparison, and lose nothing."""

    def __init__(self, texts: Texts, length: int) -> None:
        self.count = len(texts)
        letters = np.array(texts, dtype=f"U{length}").view(np.uint32).reshape(-1, length).T
        self._prefixes = np.zeros((length + 1, self.count), np.uint64)
        for place in range(length):
            self._prefixes[place + 1] = (self._prefixes[place] + letters[place]) * np.uint64(_BASE)
        # For each text, 512 bits that tell which pairs of letters it has.
        pairs = self._prefixes[2:] - self._prefixes[:-2] * np.uint64(_BASE**2 % 2**64)
        present = np.zeros((self.count, 512), np.bool_)
        present[np.arange(self.count), pairs >> np.uint64(55)] = True
        self.letter_pairs = np.packbits(present, axis=1).view(np.uint64)

    def hashes(self, texts: Ints, starts: Ints | int, size: int) -> Hashes:
        """Of `size` letters of each of these texts."""
        flat, places = self._prefixes.ravel(), starts * self.count + texts
        shift = np.uint64(pow(_BASE, size, 2**64))
        hashes: Hashes = flat[places + size * self.count] - flat[places] * shift
        return hashes


class _Piece:
    """The same stretch of each of many texts."""

    def __init__(self, texts: _Hashed, start: int, size: int) -> None:
        self.start, self.size = start, size
        # A hash table, whose slots are the hashes' first bits.
        bits = texts.count.bit_length() + 4
        self._shift = np.uint64(64 - bits)
        self._hashes = texts.hashes(np.arange(texts.count), start, size)
        slots = (self._hashes >> self._shift).astype(np.int64)
        self._order = np.argsort(slots)
        self._counts = np.bincount(slots, minlength=2**bits).astype(np.int32)
        self._starts = np.cumsum(self._counts, dtype=np.int32) - self._counts

    def holders(self, sought: Hashes) -> tuple[Ints, Ints]:
        """Places in `sought`, and for each a text that has this piece."""
        slots = (sought >> self._shift).view(np.int64)
        hit = np.flatnonzero(self._counts[slots])
        counts = self._counts[slots[hit]]
        asked, texts = np.repeat(hit, counts), self._order[spans(self._starts[slots[hit]], counts)]
        same = self._hashes[texts] == sought[asked]
        return asked[same], texts[same]
