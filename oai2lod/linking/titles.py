"""How two titles differ, and whether the difference is noise or another work."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise, product
from operator import add
from typing import NamedTuple

from rapidfuzz.distance import Indel, LCSseq

from oai2lod.linking.lexicon import CITATION, DIRECTED, FILLERS, GENERIC, NEGATIONS, PARTS, SEQUELS
from oai2lod.linking.spelling import Vocabulary
from oai2lod.linking.words import UNSPACED, Title, is_generic, number

# How many words of each title may make up one misspelt or wrongly spaced word.
_JOINS = ((1, 1), (1, 2), (2, 1), (1, 3), (3, 1))


class Difference(NamedTuple):
    # The weight of the words that both titles have.
    shared: float
    # What the differences take from the evidence, in points.
    cost: float
    text: str
    # Only a person can tell whether these are two works.
    doubtful: bool = False
    # The shared words could stand over anything: "Editorial".
    generic: bool = False
    # The first telling word that only one title has.
    added: str = ""
    # Some such word stands before the end, so that the other title is not just cut short.
    inserted: bool = False


NUMBERED_APART = Difference(0, math.inf, "different numbers in the title", doubtful=True)
SEQUEL = Difference(0, math.inf, "one title answers or corrects the other", doubtful=True)


class _Gap(NamedTuple):
    """What each title has between two stretches that agree."""

    words: tuple[list[str], list[str]]
    first: bool
    last: bool
    # Whether punctuation sets it off from the rest, in each title.
    set_off: tuple[bool, bool]


def numbers_clash(one: Title, other: Title) -> bool:
    """Part 1 and part 2. A number that only one title has may have been cut off the other."""
    if one.parts != other.parts:
        theirs = dict(other.parts)
        if any(theirs.get(name, value) != value for name, value in one.parts):
            return True
    first, second = one.numbers, other.numbers
    return first != second and LCSseq.similarity(first, second) < min(len(first), len(second))


def compare(one: Title, other: Title, known: Vocabulary, strays: set[str]) -> Difference | None:
    """None if they are unrelated. `strays` may have slipped in from the record's other fields."""
    if one.letters == other.letters and not numbers_clash(one, other):
        shared = min(known.weight(one.words), known.weight(other.words))
        generic = _all_generic(one.words) or _all_generic(other.words)
        return Difference(shared, 0, "same title", generic=generic)
    # The alignment depends on which comes first, and the answer must not.
    if one.words > other.words:
        one, other = other, one
    gaps, slips = _gaps(one, other, known)
    is_sequel = any(_names_sequel(gap, one, other) for gap in gaps)
    swapped, moved = _drop_moved(gaps, known)
    common, rest = [list(one.words), list(other.words)], [0.0, 0.0]
    for gap in gaps:
        for side, words in enumerate(gap.words):
            rest[side] += known.weight(words)
            for word in words:
                common[side].remove(word)
    shared = min(map(known.weight, common))
    if shared <= min(rest):
        return None
    if is_sequel or numbers_clash(one, other):
        return SEQUEL if is_sequel else NUMBERED_APART
    cost, doubtful, remarks = 0.25 * (bool(slips) + moved), swapped, ["words swapped"] * swapped
    added, inserted = ["", ""], False
    for gap in gaps:
        first, second = _telling(gap, 0, strays), _telling(gap, 1, strays)
        if first and second and slips > 1 and _look_alike(gap):
            cost += 0.5
        elif (first and second) or _letters_differ(gap):
            cost += 1 + min(known.weight(first + second), 4)
            doubtful = True
            remarks.append(" against ".join(map(_quoted, gap.words)))
        elif extra := first or second:
            side = 0 if first else 1
            cost += _cost_of_extra(gap, side, known.weight(extra))
            if not GENERIC.issuperset(extra):
                added[side] = added[side] or extra[0]
                inserted |= not gap.last
            doubtful |= _changes_sense(gap, side, extra)
            remarks.append(f"only one has {_quoted(gap.words[side])}")
        elif any(gap.words):
            cost += 0.1
    text = f"similar title ({', '.join(remarks)})" if remarks else "nearly the same title"
    # Copies lose words, but seldom does each keep what the other lost.
    doubtful |= all(added)
    generic = any(map(_all_generic, common))
    return Difference(shared, cost, text, doubtful, generic, max(added), inserted)


def _all_generic(words: Sequence[str]) -> bool:
    return all(word in FILLERS or is_generic(word) for word in words)


def _quoted(words: list[str]) -> str:
    return "“" + " ".join(words[:5]) + ("…”" if len(words) > 5 else "”")


def _gaps(one: Title, other: Title, known: Vocabulary) -> tuple[list[_Gap], int]:
    """The differences that spelling does not explain, and the number that it does."""
    gaps, slips = [], 0
    for a, a_end, b, b_end in _unaligned(one.words, other.words):
        while taken := _slip(one.words[a:a_end], other.words[b:b_end], known, from_end=False):
            a, b, slips = a + taken[0], b + taken[1], slips + 1
        while taken := _slip(one.words[a:a_end], other.words[b:b_end], known, from_end=True):
            a_end, b_end, slips = a_end - taken[0], b_end - taken[1], slips + 1
        first, last = a == b == 0, (a_end, b_end) == (len(one.words), len(other.words))
        if last and (taken := _cut_short(one.words[a:], other.words[b:])):
            a, b, first = a + taken[0], b + taken[1], False
        if a < a_end or b < b_end:
            edges = (a_end, b_end) if first else (a, b)
            set_off = (bool(one.breaks >> edges[0] & 1), bool(other.breaks >> edges[1] & 1))
            words = (list(one.words[a:a_end]), list(other.words[b:b_end]))
            gaps.append(_Gap(words, first, last, set_off))
    return gaps, slips


def _unaligned(one: Sequence[str], other: Sequence[str]) -> Iterator[tuple[int, int, int, int]]:
    a = b = 0
    for block in Indel.opcodes(one, other).as_matching_blocks():
        # A lone "of" in both may be chance, and would cut one difference in two.
        if block.size == 1 and one[block.a] in FILLERS and (block.a - a) != (block.b - b):
            continue
        if block.a > a or block.b > b:
            yield a, block.a, b, block.b
        a, b = block.a + block.size, block.b + block.size


def _slip(
    one: Sequence[str], other: Sequence[str], known: Vocabulary, from_end: bool
) -> tuple[int, int] | None:
    """How many words of each, at one end, are the same but for spelling and spaces."""
    if not one or not other:
        return None
    step = -1 if from_end else 1
    ours, theirs = (
        list(accumulate(words[::step], (lambda a, b: b + a) if from_end else add))
        for words in (one, other)
    )
    for i, joined in enumerate(ours):
        if joined in theirs:
            return i + 1, theirs.index(joined) + 1
    for i, j in _JOINS:
        # A short word must not vanish as a slip in its neighbour: "part" and "part 2".
        if i <= len(one) and j <= len(other) and known.same_word(ours[i - 1], theirs[j - 1]):
            words = (*one[::step][:i], *other[::step][:j])
            if i == j or not any(word in NEGATIONS or number(word) for word in words):
                return i, j
    return None


def _cut_short(one: Sequence[str], other: Sequence[str]) -> tuple[int, int] | None:
    """If one title ends in the middle of the other's word, how many words of each that takes."""
    for step in (1, -1):
        short, long = (one, other)[::step]
        stump = "".join(short)
        for count, joined in enumerate(accumulate(long) if stump else (), 1):
            if joined.startswith(stump) and not number(long[count - 1]):
                return (len(short), count) if step == 1 else (count, len(short))
    return None


def _drop_moved(gaps: list[_Gap], known: Vocabulary) -> tuple[bool, bool]:
    """Take out what both titles have in different places. Says: (two changed places, any moved)."""
    replacing = [all(gap.words) for gap in gaps]
    turned = any(_turns_round(one.words[0], other.words[1]) for one in gaps for other in gaps)
    moves = set()
    for (here, one), (there, other) in product(enumerate(gaps), repeat=2):
        for word, twin in product(list(one.words[0]), list(other.words[1])):
            alike = word == twin or (len(word) > 4 and known.same_word(word, twin))
            if alike and word in one.words[0] and twin in other.words[1]:
                one.words[0].remove(word)
                other.words[1].remove(twin)
                if word not in FILLERS:
                    moves.add((here, there))
    swapped = any(a != b and (b, a) in moves and replacing[a] for a, b in moves)
    return turned or swapped, bool(moves)


def _turns_round(one: list[str], other: list[str]) -> bool:
    """What is left of "Ann to Bob" and "Bob to Ann" once they agree on Bob."""
    return len(one) > 1 and any(
        words[-1] in DIRECTED and turned == [words[-1], *words[:-1]]
        for words, turned in ((one, other), (other, one))
        if words
    )


def _names_sequel(gap: _Gap, one: Title, other: Title) -> bool:
    """Whether the gap is the label in "Erratum to: X", "X - Reply" or "Data from: X"."""
    for side, plain in ((0, other), (1, one)):
        words = gap.words[side]
        if gap.first and words[:2] == ["data", "from"]:
            return True
        # Elsewhere, "response" and its like are ordinary words.
        if gap.first and words and (gap.set_off[side] or words[-1] in FILLERS or len(words) == 1):
            label = words[:4]
        elif gap.last and gap.set_off[side]:
            label = words if len(words) <= 3 else words[:1]
        else:
            label = [word for word in words if word.startswith(("errat", "corrigend"))]
        if SEQUELS.intersection(label) and not SEQUELS.intersection(gap.words[1 - side]):
            return gap.first or not SEQUELS.intersection(plain.words[:4])
    return False


def _telling(gap: _Gap, side: int, strays: set[str]) -> list[str]:
    """The words of a gap that say something about the work."""
    words = gap.words[side]
    if gap.first or gap.last:
        cited = words[:4] if gap.set_off[side] else words[:2]
        if gap.last and CITATION.intersection(cited):
            return []
        words = [word for word in words if word not in strays]
    return [
        word
        for word in words
        if word not in FILLERS and (len(word) > 1 or number(word) or UNSPACED.match(word))
    ]


def _look_alike(gap: _Gap) -> bool:
    return Indel.normalized_similarity(*map("".join, gap.words)) >= 0.6


def _letters_differ(gap: _Gap) -> bool:
    """Vitamin A and vitamin D."""
    return all(len(words) == 1 and len(words[0]) == 1 for words in gap.words)


def _cost_of_extra(gap: _Gap, side: int, weight: float) -> float:
    """Subtitles are often dropped and ends cut off. A word in the middle narrows the subject."""
    if not (gap.first or gap.last):
        return 0.5 + 2 * weight
    if gap.set_off[side]:
        return 0.75
    return min(0.75 + weight, 1.5 if gap.last else 2.5)


def _changes_sense(gap: _Gap, side: int, extra: list[str]) -> bool:
    """Whether words that only one title has number it or negate it."""
    words = gap.words[side]
    if number(extra[0]) and (len(extra) == 1 or (gap.last and gap.set_off[side])):
        return True
    if any(word in PARTS and (number(then) or len(then) == 1) for word, then in pairwise(words)):
        return True
    return not gap.last and extra[-1] in NEGATIONS
