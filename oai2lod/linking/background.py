"""What the records as a whole say about titles, creators and identifiers."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import TypeVar

from oai2lod.linking.lexicon import FILLERS
from oai2lod.linking.profile import Profile
from oai2lod.linking.spelling import Vocabulary

# Creators with this many works in a year, such as an agency, write series of titles much alike.
PROLIFIC = 5

Key = TypeVar("Key", bound=Hashable)


class Background:
    def __init__(self, sides: Sequence[Sequence[Profile]]) -> None:
        self.one_source = len(sides) == 1
        self.vocabulary = Vocabulary(t for side in sides for each in side for t in each.titles)
        # The letters of titles that several works bear.
        self.recurring = {
            letters
            for letters, group in _groups(sides, lambda each: (t.letters for t in each.titles), 2)
            if _several_works(group)
        }
        # Identifiers that several works carry: a book's, on each of its chapters.
        self.inherited = {
            identifier
            for identifier, group in _groups(sides, lambda each: each.identifiers, 3)
            if _has_titles(group, 3)
        }
        self.prolific = {
            key
            for key, group in _groups(sides, lambda each: [team(each)], PROLIFIC)
            if group[0].creators and _has_titles(group, PROLIFIC)
        }


def team(profile: Profile) -> str:
    return " ".join([str(profile.year), *sorted(name.family for name in profile.creators)])


def _groups(
    sides: Sequence[Sequence[Profile]], keys: Callable[[Profile], Iterable[Key]], least: int
) -> Iterator[tuple[Key, list[Profile]]]:
    for side in sides:
        groups = defaultdict(list)
        for each in side:
            for key in keys(each):
                groups[key].append(each)
        yield from ((key, group) for key, group in groups.items() if len(group) >= least)


def _several_works(group: list[Profile]) -> bool:
    """Copies of a work mostly agree on its date and a creator. Works that share a title do not."""
    if sum(each.depicts for each in group) > 1:
        return True
    families = Counter(family for each in group for family in {n.family for n in each.creators})
    named = sum(bool(each.creators) for each in group)
    return len(group) > 2 and (
        not named
        or (named > 2 and 2 * max(families.values()) <= named)
        or _scattered([each.year for each in group if each.year])
        or _scattered([each.day for each in group if each.day])
    )


def _scattered(values: Sequence[Hashable]) -> bool:
    counts = Counter(values)
    return len(counts) > 2 and 2 * max(counts.values()) <= len(values)


def _has_titles(group: list[Profile], least: int) -> bool:
    """Whether so many of the titles are too unlike each other to be damaged copies."""
    unlike: list[set[str]] = []
    for title in sorted({each.titles[0].words for each in group if each.titles}):
        words = set(title) - FILLERS
        if all(2 * len(words & other) < min(len(words), len(other)) for other in unlike):
            unlike.append(words)
            if len(unlike) == least:
                return True
    return False
