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
    ours = _prefix_hashes(ones, length)
    bounds = [length * piece // (edits + 1) for piece in range(edits + 2)]
    pieces = []
    for start, end in pairwise(bounds):
        hashes = _hashes(ours, np.arange(len(ones)), start, end - start)
        order = np.argsort(hashes)
        pieces.append((start, end - start, hashes[order], order))
    step = _BATCH // max(length, len(ones) // 16) + 1
    for first in range(0, len(others), step):
        some = others[first : first + step]
        theirs = _prefix_hashes(some, length)
        lacking = length - np.fromiter(map(len, some), np.int64, len(some))
        found = []
        for piece, (start, size, hashes, order) in enumerate(pieces):
            # Some whole piece has no more edits before it than pieces, nor more after it.
            low = np.maximum(start - piece, start - lacking - (edits - piece)).clip(0)
            high = np.minimum(start + piece, start - lacking + (edits - piece))
            counts = (np.minimum(high, length - lacking - size) - low + 1).clip(0)
            rows = np.repeat(np.arange(len(some)), counts)
            sought = _hashes(theirs, rows, spans(low, counts), size)
            begin = np.searchsorted(hashes, sought)
            hit = np.flatnonzero(hashes[np.minimum(begin, len(ones) - 1)] == sought)
            sizes = np.searchsorted(hashes, sought[hit], "right") - begin[hit]
            found.append(np.repeat(rows[hit], sizes) * len(ones) + order[spans(begin[hit], sizes)])
        pairs = np.sort(np.concatenate(found))
        if len(pairs):
            other, one = np.divmod(pairs[np.append(True, pairs[1:] != pairs[:-1])], len(ones))
            distances = cpdist(
                ones[one].tolist(),
                some[other].tolist(),
                scorer=Levenshtein.distance,
                score_cutoff=edits,
            )
            near = distances <= edits
            yield from zip(one[near].tolist(), (other[near] + first).tolist(), strict=True)


def _prefix_hashes(texts: Texts, length: int) -> NDArray[np.uint64]:
    """Row n has the hash of each text's first n characters. A collision costs only a comparison."""
    characters = np.array(texts, dtype=f"U{length}").view(np.uint32).reshape(-1, length).T
    hashes = np.zeros((length + 1, len(texts)), np.uint64)
    for place in range(length):
        hashes[place + 1] = hashes[place] * np.uint64(_BASE) + characters[place]
    return hashes


def _hashes(
    prefixes: NDArray[np.uint64], texts: Ints, starts: Ints | int, size: int
) -> NDArray[np.uint64]:
    shift = np.uint64(pow(_BASE, size, 2**64))
    hashes: NDArray[np.uint64] = prefixes[starts + size, texts] - prefixes[starts, texts] * shift
    return hashes
