"""Which records are worth comparing: those that share enough features that few others have.

Whether two records are candidates depends on those two and on the counts alone. So the answer is
the same from either side, and for a few changed records as for all.
"""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from zlib import crc32

import numpy as np

from oai2lod.linking.arrays import Ints, spans
from oai2lod.linking.lexicon import FILLERS
from oai2lod.linking.profile import Profile

# A feature of more records than this is ignored, which bounds the work for each record.
MAX_HOLDERS = 500
# The share of either record's features, by weight, that the other must have.
MIN_SHARE = 0.2
# These are enough by themselves.
_DECISIVE = 2**31
_MAX_WORDS = 24
_BATCH = 1_000_000


def _features(profile: Profile) -> set[int]:
    families = sorted({name.family for name in profile.creators[:6]})
    common = [f"{family} {profile.year}" for family in families] if profile.year else []
    common += [f"{one} {other}" for one, other in pairwise(families)]
    decisive = list(profile.identifiers)
    if len(families) > 1:
        decisive.append(" ".join(families))
    for title in profile.titles:
        words = [word for word in title.words[:_MAX_WORDS] if word not in FILLERS]
        common += words
        # Joined, a pair of words also meets the same two with the space lost.
        common += [one + other for one, other in pairwise(words)]
        # Damage seldom reaches both ends of a title.
        ends = (title.letters[:10], title.letters[-10:])
        decisive += [f"{end} {family}" for end in ends for family in families]
        decisive += [title.letters, f"{title.letters} {profile.year}"]
        decisive += [f"{title.letters} {profile.year} {family}" for family in families[:1]]
    found = {crc32(text.encode()) >> 1 for text in common}
    found.update(crc32(text.encode()) | _DECISIVE for text in decisive)
    return found


class Features:
    """Those of many records, end to end."""

    def __init__(self, profiles: Iterable[Profile] = ()) -> None:
        self.hashes, self.sizes = array("I"), array("I")
        for features in map(_features, profiles):
            self.hashes.extend(features)
            self.sizes.append(len(features))

    def extend(self, more: "Features") -> None:
        self.hashes += more.hashes
        self.sizes += more.sizes


class Candidates:
    """The first `split` records are the source's and the rest the target's, if there is one."""

    def __init__(self, features: Features, split: int | None) -> None:
        hashes, sizes = features.hashes, features.sizes
        self._count, self._split = len(sizes), split
        owners = np.repeat(np.arange(self._count, dtype=np.int32), np.asarray(sizes))
        distinct, features_of, holders = np.unique(hashes, return_inverse=True, return_counts=True)
        # Whole numbers add up the same in any order.
        weights = np.rint(8 * np.log(8 * MAX_HOLDERS / np.minimum(holders, MAX_HOLDERS)))
        weights[holders > MAX_HOLDERS] = 0
        decisive = distinct >= _DECISIVE
        totals = np.bincount(owners, np.where(decisive, 0, weights)[features_of], self._count)
        self._needed = np.maximum(MIN_SHARE * totals, 1)
        self._weights = np.where(decisive, 2**15, weights).astype(np.int64)
        useful = ((holders > 1) & (holders <= MAX_HOLDERS))[features_of]
        owners, self._features = owners[useful], features_of[useful]
        self._starts = np.searchsorted(owners, np.arange(self._count + 1))
        # Each feature's holders in the source, then those in the target.
        lists = 2 * self._features + (0 if split is None else owners >= split)
        self._holders = owners[np.argsort(lists, kind="stable")]
        self._list_starts = np.append(0, np.cumsum(np.bincount(lists, minlength=2 * len(distinct))))

    def of(self, records: Sequence[int]) -> Iterator[tuple[int, int]]:
        """Each of these records with each of its candidates."""
        for start in range(0, len(records), 4096):
            some = np.asarray(records[start : start + 4096], dtype=np.int64)
            sizes = self._starts[some + 1] - self._starts[some]
            owners = np.repeat(some, sizes)
            features = self._features[spans(self._starts[some], sizes)]
            lists = 2 * features + (0 if self._split is None else owners < self._split)
            lengths = self._list_starts[lists + 1] - self._list_starts[lists]
            # Batches end between records, and are small enough to sort in the processor's cache.
            before = np.append(0, np.cumsum(lengths))
            edges = np.append(0, np.cumsum(sizes))
            cuts = edges[np.unique(before[edges] // _BATCH, return_index=True)[1]]
            for low, high in pairwise([*cuts.tolist(), len(owners)]):
                part = slice(low, high)
                yield from self._sharing(owners[part], features[part], lists[part], lengths[part])

    def _sharing(
        self, owners: Ints, features: Ints, lists: Ints, lengths: Ints
    ) -> Iterator[tuple[int, int]]:
        others = self._holders[spans(self._list_starts[lists], lengths)]
        if not len(others):
            return
        # One number holds the pair and the feature's weight, as sorting numbers is fastest.
        packed = np.repeat((owners * self._count << 16) + self._weights[features], lengths)
        packed += others.astype(np.int64) << 16
        packed.sort()
        pairs = packed >> 16
        firsts = np.flatnonzero(np.append(True, pairs[1:] != pairs[:-1]))
        shared = np.add.reduceat(packed & 0xFFFF, firsts)
        ones, partners = np.divmod(pairs[firsts], self._count)
        enough = shared >= np.minimum(self._needed[ones], self._needed[partners])
        enough &= ones != partners
        yield from zip(ones[enough].tolist(), partners[enough].tolist(), strict=True)
