"""The built-in matcher: weighs each pair, and then each pair against its rivals."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence, Set
from zlib import crc32

from oai2lod.linking.candidates import Candidates
from oai2lod.linking.evidence import LINK, REVIEW, Background, Evidence, weigh
from oai2lod.linking.pairs import Found, Pair
from oai2lod.linking.profile import Profile, profile
from oai2lod.linking.spelling import Vocabulary
from oai2lod.record import Record

# How many records are asked whether their partners come in several copies.
SAMPLE = 1000
MAX_RIVALRY = 2.5


def match(
    sources: Iterable[Record], targets: Iterable[Record] | None, changed: Set[str] | None = None
) -> Found:
    """Without `targets`, duplicates among the sources. With `changed`, only what those affect."""
    profiles = list(map(profile, sources))
    split = None if targets is None else len(profiles)
    profiles += map(profile, targets or ())
    matcher = _Matcher(profiles, split)
    if changed is None:
        return Found(sorted(matcher.all_pairs()))
    # A changed record is a new rival to the other partners of its partners.
    places = [place for place, each in enumerate(profiles) if each.identifier in changed]
    redone = frozenset(changed) | {profiles[p].identifier for p in matcher.neighbours(places)}
    places = [place for place, each in enumerate(profiles) if each.identifier in redone]
    return Found(sorted(matcher.pairs_of(places)), redone)


class _Matcher:
    def __init__(self, profiles: list[Profile], split: int | None) -> None:
        self.profiles = profiles
        everyone = range(len(profiles))
        self.sides = [everyone] if split is None else [everyone[:split], everyone[split:]]
        self.background = _background(profiles, self.sides)
        self.candidates = Candidates(profiles, split)
        self.partners: defaultdict[int, dict[int, Evidence]] = defaultdict(dict)
        # The records all of whose partners are known.
        self.weighed: set[int] = set()
        self.rivalry: list[float] = []
        self.standings: dict[int, _Standing] = {}

    def all_pairs(self) -> Iterator[Pair]:
        self._weigh(self.sides[0])
        self.weighed.update(self.sides[-1])
        return self.pairs_of(self.sides[0])

    def neighbours(self, places: Sequence[int]) -> set[int]:
        self._weigh(places)
        return {partner for place in places for partner in self.partners.get(place, ())}

    def pairs_of(self, places: Sequence[int]) -> Iterator[Pair]:
        self._weigh(sorted(self.neighbours(places)))
        self.rivalry = [self._rivalry(side) for side in self.sides]
        wanted = set(places)
        for one in places:
            for other in self.partners.get(one, ()):
                if (one < other or other not in wanted) and (pair := self._decided(one, other)):
                    yield pair

    def _weigh(self, places: Sequence[int]) -> None:
        todo = [place for place in places if place not in self.weighed]
        now = set(todo)
        for one, other in self.candidates.of(todo):
            if other in self.weighed or (other in now and other < one):
                continue
            if evidence := weigh(self.profiles[one], self.profiles[other], self.background):
                self.partners[one][other] = self.partners[other][one] = evidence
        self.weighed |= now

    def _rivalry(self, side: range) -> float:
        """What it costs not to be the best partner of one of these records.

        Where a record seldom has two good partners, a second is probably another work. Where that
        is common, it is probably a copy.
        """
        sample = sorted(side, key=lambda place: _shuffled(self.profiles[place].identifier))[:SAMPLE]
        self._weigh(sample)
        counts = [sum(map(_is_good, self.partners.get(place, {}).values())) for place in sample]
        # One of each is assumed, so that a few records decide little.
        copied = (sum(count > 1 for count in counts) + 1) / (sum(map(bool, counts)) + 2)
        return min(max(-math.log2(4 * copied), 0), MAX_RIVALRY)

    def _decided(self, one: int, other: int) -> Pair | None:
        weighed = self.partners[one][other]
        evidence = Evidence(weighed.points, list(weighed.remarks), weighed.doubtful)
        if not weighed.identified:
            objections = [*self._objections(one, other), *self._objections(other, one)]
            for remark, points, doubtful in sorted(objections):
                evidence.add(points, remark, doubtful)
        if evidence.points < REVIEW:
            return None
        ends = [self.profiles[place].identifier for place in sorted((one, other))]
        source, target = ends if len(self.sides) == 2 else sorted(ends)
        # What a person must decide never ranks above a link.
        points = min(evidence.points, LINK - 0.1) if evidence.doubtful else evidence.points
        score = round(1 / (1 + 3 ** (REVIEW - points)), 3)
        text = "; ".join(dict.fromkeys(evidence.remarks))
        return Pair(source, target, score, text, "link" if points >= LINK else "review")

    def _objections(self, one: int, other: int) -> Iterator[tuple[str, float, bool]]:
        """What the other partners of `one` say against `other`."""
        if len(self.partners[one]) == 1:
            return
        if one not in self.standings:
            self.standings[one] = _Standing(self.partners[one], self.profiles)
        standing, evidence = self.standings[one], self.partners[one][other]
        year, their_year = self.profiles[one].year, self.profiles[other].year
        if year and their_year and year != their_year and standing.years[year]:
            yield "another record matches in the same year", -1.5, True
        elif (
            not year and their_year and 3 * standing.years[their_year] < 2 * standing.years.total()
        ):
            yield "records of several years match", 0, True
        cost = self.rivalry[0 if one in self.sides[0] else 1]
        if cost and (rival := standing.best_but(other)) >= evidence.points:
            better = rival > evidence.points
            yield f"another record matches {'better' if better else 'as well'}", -cost, False


class _Standing:
    """A record's partners, summed up once so that a large cluster stays quick."""

    def __init__(self, partners: dict[int, Evidence], profiles: list[Profile]) -> None:
        ranked = sorted(((each.points, place) for place, each in partners.items()), reverse=True)
        self._best = ranked[:2]
        # The years of the partners that are about as good as the best.
        self.years = Counter(
            profiles[place].year
            for points, place in ranked
            if profiles[place].year and _is_good(partners[place]) and points >= ranked[0][0] - 2
        )

    def best_but(self, partner: int) -> float:
        return next(points for points, place in self._best if place != partner)


def _is_good(evidence: Evidence) -> bool:
    return evidence.points >= LINK and not evidence.doubtful


def _shuffled(identifier: str) -> tuple[int, str]:
    return crc32(identifier.encode(errors="replace")), identifier


def _background(profiles: list[Profile], sides: list[range]) -> Background:
    vocabulary = Vocabulary(title for each in profiles for title in each.titles)
    recurring: set[str] = set()
    inherited: set[str] = set()
    for side in sides:
        bearers: defaultdict[str, list[Profile]] = defaultdict(list)
        carriers: defaultdict[str, list[Profile]] = defaultdict(list)
        for each in map(profiles.__getitem__, side):
            for title in each.titles:
                bearers[title.letters].append(each)
            for identifier in each.identifiers:
                carriers[identifier].append(each)
        recurring.update(key for key, group in bearers.items() if len(group) > 2 and _varied(group))
        inherited.update(
            key
            for key, group in carriers.items()
            if len(group) > 2
            and _scattered([each.titles[0].letters[:12] for each in group if each.titles])
        )
    return Background(vocabulary, recurring, inherited)


def _varied(group: list[Profile]) -> bool:
    """Copies of a work mostly agree on its date and a creator. Works that share a title do not."""
    named = [each for each in group if each.creators]
    families = Counter(family for each in named for family in {n.family for n in each.creators})
    return (
        _scattered([each.year for each in group if each.year])
        or _scattered([each.day for each in group if each.day])
        or (len(named) > 2 and 2 * max(families.values()) <= len(named))
    )


def _scattered(values: Sequence[object]) -> bool:
    counts = Counter(values)
    return len(counts) > 2 and 2 * max(counts.values()) <= len(values)
