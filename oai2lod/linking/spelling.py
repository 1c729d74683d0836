"""How rare a word is among the titles, and whether two spellings are one word."""

import math
from collections import Counter
from collections.abc import Iterable

from rapidfuzz.distance import OSA

from oai2lod.linking.lexicon import FILLERS
from oai2lod.linking.words import Title, is_generic, number

# A handful of titles says little about which words are rare: each is taken to be in one title of
# the first number, and only one that is alone among the second has the full weight.
UNSEEN_TITLES = 200
TELLING_COLLECTION = 5000
# A spelling that this many different titles use is a word of its own.
ESTABLISHED = 4
# Unless one that is a letter away has this many times as many.
DWARFED = 20

_OPPOSITES = (
    {"hypo", "hype"},
    {"intr", "inte"},
    {"micr", "macr"},
    {"mate", "pate"},
    {"uplo", "unlo"},
)
_NEGATING = ("a", "an", "ab", "un", "in", "im", "ir", "il", "de", "re", "fe", "wo")


class Vocabulary:
    def __init__(self, titles: Iterable[Title]) -> None:
        # Copies of one work must not make its words look common.
        distinct = {title.words for title in titles}
        self._counts = Counter(word for words in distinct for word in set(words))
        size = len(distinct) + UNSEEN_TITLES
        scale = math.log(max(size, TELLING_COLLECTION))
        self._weights = {
            word: _share(word) * math.log(size / count) / scale
            for word, count in self._counts.items()
        }

    def weight(self, words: Iterable[str]) -> float:
        """A word weighs 1 if a single title has it, and less the more titles do."""
        return math.fsum(map(self._weights.__getitem__, words))

    def same_word(self, one: str, other: str) -> bool:
        """Whether they differ only by a slip, an ending or a national spelling."""
        if one == other:
            return True
        if number(one) and number(other):
            return number(one) == number(other)
        shorter, longer = sorted((one, other), key=len)
        edits = OSA.distance(one, other)
        if len(longer) == 1 or edits > 1 + len(longer) // 5 or _are_opposites(shorter, longer):
            return False
        rarer, commoner = sorted((self._counts[one], self._counts[other]))
        if edits == 1 and len(longer) >= 3 and commoner >= DWARFED * max(rarer, 1):
            return len(one) != len(other) or len(one) >= 5 or rarer < ESTABLISHED
        if rarer >= ESTABLISHED:
            # "model" and "models", or "tumor" and "tumour", but not "cats" and "rats".
            if longer.startswith(shorter):
                return len(shorter) >= 3
            return edits == 1 and len(shorter) >= 5 and one[0] == other[0]
        if rarer <= 1 and (commoner >= ESTABLISHED or FILLERS.intersection((one, other))):
            return True
        # With nothing known of either, "eastern" must not pass for "western".
        if edits == 1:
            return len(longer) >= 4 or (len(longer) == 3 and sorted(one) == sorted(other))
        return one[0] == other[0] and edits <= 1 + len(longer) // 7


def _share(word: str) -> float:
    if word in FILLERS:
        return 0.1
    return 0.5 if len(word) == 1 or is_generic(word) else 1.0


def _are_opposites(shorter: str, longer: str) -> bool:
    if {shorter[:4], longer[:4]} in _OPPOSITES:
        return True
    # A lost first letter can look like a prefix, as in "nalysis", but seldom does.
    return longer.removesuffix(shorter) in _NEGATING and len(shorter) >= 3
