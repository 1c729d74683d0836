"""People's names in any order and shortening, alone or in a list that nobody split."""

import re
from functools import lru_cache
from sys import intern
from typing import NamedTuple

from rapidfuzz.distance import OSA

from oai2lod.linking.lexicon import NO_NAME, PARTICLES
from oai2lod.linking.words import UNSPACED, without_markup, words

# Enough to tell any two lists apart; some papers name thousands.
MAX_NAMES = 30
# Shorter words that differ by one letter are different names.
MISSPELT_LENGTH = 5

_ASIDE = re.compile(r"\([^()]*\)|\bet\.? al\b|\bn/a\b|\S+@\S+|https?://\S+|\d[\d?-]*", re.I)
_BETWEEN_NAMES = re.compile(r"[;&|\n、]|//|\sand\s", re.I)
# Exports lose the line ends between names: "Smith, JohnJones, B.Brown, C."
_RUN_TOGETHER = re.compile(r"(?:(?<=[a-z]{3})|(?<=[ .][A-Z]\.)|(?<= [A-Z]))(?=[A-Z][a-z]+,)")
_INVERTED_FIRST = re.compile(r"[^\s.,]+, ")
_CHUNK = re.compile(r"[^\s.]+")


class Name(NamedTuple):
    # Whole words and single initials, given names first where the order is known.
    parts: tuple[str, ...]
    # The best guess at the family name.
    family: str


def read_names(texts: list[str]) -> tuple[Name, ...]:
    names = dict.fromkeys(name for text in texts[:MAX_NAMES] for name in _read(text))
    return tuple(names)[:MAX_NAMES]


@lru_cache(maxsize=2**14)
def _read(text: str) -> tuple[Name, ...]:
    found: list[Name] = []
    text = _ASIDE.sub(" ", without_markup(text))
    if _INVERTED_FIRST.match(text):
        text = _RUN_TOGETHER.sub(";", text)
    for stretch in _BETWEEN_NAMES.split(text):
        capitals = stretch.isupper()
        pieces = [parts for piece in stretch.split(",") if (parts := _parts(piece, capitals))]
        if len(pieces) == 2 and UNSPACED.match(pieces[0][0]) and len(pieces[0][0]) <= 2:
            # "夏目, 漱石" is elsewhere written with no comma.
            pieces = [["".join(pieces[0] + pieces[1])]]
        place = 0
        while place < len(pieces):
            piece, following = pieces[place], pieces[place + 1 : place + 2]
            if following and _is_inverted(piece, following[0], len(pieces)):
                found.append(Name((*following[0], *piece), piece[-1]))
                place += 1
            else:
                found += _uninverted(piece)
            place += 1
    return tuple(name for name in found if len(name.family) > 1)


def _parts(piece: str, capitals: bool) -> list[str]:
    if UNSPACED.search(piece):
        return ["".join(found)] if (found := words(piece)) else []
    chunks = _CHUNK.findall(piece)
    parts: list[str] = []
    most_initials = 3 if not capitals else 1 if "." in piece[:-1] or len(chunks) == 1 else 2
    for chunk in chunks:
        if len(chunk) <= most_initials and chunk.isupper():
            parts += "".join(words(chunk))
        else:
            parts += _words_of(chunk)
    # "Le" and "Du" are also whole family names.
    kept = [part for part in parts if len(part) == 1 or part not in PARTICLES]
    whole = _whole(kept)
    if whole > (len(chunks) == 2) or (whole and parts[-1] not in PARTICLES):
        return kept
    # In "LI X", the capitals are not all initials.
    return parts if _whole(parts) or len(chunks) < 2 or "." in piece else words(piece)


@lru_cache(maxsize=2**16)
def _words_of(chunk: str) -> tuple[str, ...]:
    return tuple(intern(word) for word in words(chunk) if word not in NO_NAME)


def _whole(parts: list[str]) -> int:
    return len(parts) - list(map(len, parts)).count(1)


def _is_inverted(before: list[str], after: list[str], pieces: int) -> bool:
    """Whether a comma stands inside "Smith, John", and not between two people."""
    if len(before[-1]) == 1 or UNSPACED.match(before[0]):
        return False
    if not _whole(after):
        return True
    if _whole(before) < len(before):
        return False
    return len(before) == 1 or len(after) == 1 or (pieces == 2 and len(after[-1]) == 1)


def _uninverted(parts: list[str]) -> list[Name]:
    """ "John Smith", "Smith JA", or several such with nothing between them."""
    initials_last = len(parts[-1]) == 1 and len(parts[0]) > 1
    if not initials_last and len(parts[0]) > 1:
        return [Name(tuple(parts), parts[-1])]
    groups = [[parts[0]]]
    for part in parts[1:]:
        if (len(groups[-1][-1]) == 1) == initials_last and (len(part) > 1) == initials_last:
            groups.append([])
        groups[-1].append(part)
    ordered = [sorted(group, key=lambda part: len(part) > 1) for group in groups]
    return [Name(tuple(group), group[-1]) for group in ordered]


def likeness(one: Name, other: Name) -> float:
    """1 if they can be one person, 0.5 if only the family name agrees, or else 0."""
    if one.parts == other.parts:
        return 1.0
    if UNSPACED.match(one.family):
        return float(one.family in other.family or other.family in one.family)
    best = 0.0
    for first, second in ((one, other), (other, one)):
        for place, part in enumerate(second.parts):
            if _same_word(first.family, part):
                rest = second.parts[:place] + second.parts[place + 1 :]
                if _given_names_fit(first.parts[:-1], rest):
                    return 1.0
                if part == second.family:
                    best = 0.5
    return best


def _same_word(one: str, other: str) -> bool:
    return one == other or (
        len(other) > 1
        and max(len(one), len(other)) >= MISSPELT_LENGTH
        and OSA.distance(one, other, score_cutoff=1) <= 1
    )


def _given_names_fit(one: tuple[str, ...], other: tuple[str, ...]) -> bool:
    """The first given name of either stands in the other: people drop first and middle names."""
    if not one or not other:
        return True
    return any(
        _same_given_name(first, part)
        for first, parts in ((one[0], other), (other[0], one))
        for part in parts
    )


def _same_given_name(one: str, other: str) -> bool:
    """Two letters may be initials that have lost their capitals."""
    shorter, longer = sorted((one, other), key=len)
    if one[0] != other[0]:
        return len(shorter) > 1 and _same_word(one, other)
    if longer.startswith(shorter) or (len(shorter) == 2 and shorter.isascii()):
        return True
    return OSA.distance(one, other) <= len(longer) // 3


def agreement(one: tuple[Name, ...], other: tuple[Name, ...]) -> float:
    """How many people the lists share."""
    if one == other:
        return len(one)
    # A fixed order keeps the greedy pairing symmetric.
    fewer, more = sorted((one, other), key=lambda names: (len(names), names))
    left = list(more)
    total = 0.0
    for name in fewer:
        best, partner = 0.0, None
        for candidate in sorted(left, key=lambda each: each.family != name.family):
            if (alike := likeness(name, candidate)) > best:
                best, partner = alike, candidate
                if alike == 1:
                    break
        if partner:
            left.remove(partner)
            total += best
    return total
