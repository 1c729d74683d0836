"""The built-in matcher: weighs each pair, and then each pair against its rivals."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence, Set
from heapq import nsmallest
from typing import NamedTuple
from zlib import crc32

from oai2lod.linking.background import Background
from oai2lod.linking.candidates import Candidates, Features
from oai2lod.linking.evidence import LINK, REVIEW, Evidence, weigh
from oai2lod.linking.identifiers import DISTINCTIVE, of_kind
from oai2lod.linking.pairs import Found, Pair
from oai2lod.linking.profile import Profile, profile
from oai2lod.linking.spread import HERE, Records, Spread, in_parts
from oai2lod.record import Record

# How many records are asked whether their partners come in several copies.
SAMPLE = 1000
MAX_RIVALRY = 2.5
RARE_MATCHES = 0.1
BRIDGE = 2.0
# Records that each resemble more than this many are a series, which nobody can review by pairs.
CROWD = 10
# How many records are read or weighed at a time.
_PART = 1000


def match(
    sources: Iterable[Record],
    targets: Iterable[Record] | None,
    changed: Set[str] | None = None,
    spread: Spread = HERE,
) -> Found:
    """Without `targets`, duplicates among the sources. With `changed`, only what those affect."""
    matcher = _Matcher(*_read(sources, targets, spread), spread)
    profiles = matcher.profiles
    if changed is None:
        return Found(sorted(matcher.all_pairs()))
    # A changed record is a new rival to the other partners of its partners.
    places = [place for place, each in enumerate(profiles) if each.identifier in changed]
    redone = frozenset(changed) | {profiles[p].identifier for p in matcher.neighbours(places)}
    places = [place for place, each in enumerate(profiles) if each.identifier in redone]
    return Found(sorted(matcher.pairs_of(places)), redone)


def _read(
    sources: Iterable[Record], targets: Iterable[Record] | None, spread: Spread
) -> tuple[list[Profile], Candidates, int | None]:
    """With the place of the first target."""
    profiles: list[Profile] = []
    features = Features()
    for side in (sources, targets or ()):
        split = None if targets is None else len(profiles)
        for some, theirs in spread.map(_profiled, None, map(Records, in_parts(side, _PART))):
            profiles += some
            features.extend(theirs)
    return profiles, Candidates(features, split), split


def _profiled(_: None, records: Records) -> tuple[list[Profile], Features]:
    profiles = list(map(profile, records))
    return profiles, Features(profiles)


class _Round(NamedTuple):
    """All that it takes to weigh some records against their candidates."""

    profiles: list[Profile]
    background: Background
    candidates: Candidates
    before: set[int]
    now: set[int]

    def weighed(self, places: list[int]) -> list[tuple[int, int, Evidence]]:
        profiles, background, candidates, before, now = self
        return [
            (one, other, evidence)
            for one, other in candidates.of(places)
            if other not in before and not (other in now and other < one)
            if (evidence := weigh(profiles[one], profiles[other], background))
        ]


class _Matcher:
    def __init__(
        self, profiles: list[Profile], candidates: Candidates, split: int | None, spread: Spread
    ) -> None:
        self.profiles, self.candidates, self.spread = profiles, candidates, spread
        everyone = range(len(profiles))
        self.sides = [everyone] if split is None else [everyone[:split], everyone[split:]]
        self.background = Background([profiles[side.start : side.stop] for side in self.sides])
        self.partners: defaultdict[int, dict[int, Evidence]] = defaultdict(dict)
        # The records all of whose partners are known.
        self.weighed: set[int] = set()
        self.rivalry: list[float] = []
        self.matches_are_rare = False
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
        samples = list(map(self._sample, self.sides))
        self.rivalry = list(map(_rivalry, samples))
        self.matches_are_rare = all(map(_seldom_match, samples))
        wanted = set(places)
        for one in places:
            for other in self.partners.get(one, ()):
                if (one < other or other not in wanted) and (pair := self._decided(one, other)):
                    yield pair

    def _weigh(self, places: Sequence[int]) -> None:
        todo = [place for place in places if place not in self.weighed]
        shared = _Round(self.profiles, self.background, self.candidates, self.weighed, set(todo))
        # Weighing a few records takes less than sending all of them.
        spread = self.spread if 10 * len(todo) > len(self.profiles) else HERE
        for found in spread.map(_Round.weighed, shared, in_parts(todo, _PART)):
            for one, other, evidence in found:
                self.partners[one][other] = self.partners[other][one] = evidence
        self.weighed |= shared.now

    def _sample(self, side: range) -> list[dict[int, Evidence]]:
        """The partners of some records, which are the same ones in whatever order they came."""
        sample = nsmallest(SAMPLE, side, lambda place: _shuffled(self.profiles[place].identifier))
        self._weigh(sample)
        return [self.partners.get(place, {}) for place in sample]

    def _decided(self, one: int, other: int) -> Pair | None:
        weighed = self.partners[one][other]
        evidence = Evidence(weighed.points, list(weighed.remarks), weighed.doubtful)
        if not weighed.identified:
            objections = [*self._objections(one, other), *self._objections(other, one)]
            for remark, points, doubtful in sorted(objections):
                evidence.add(points, remark, doubtful)
            if weighed.added and self.matches_are_rare:
                evidence.add(-1.5, "few of these records have any match", weighed.inserted)
        if evidence.points < LINK and not evidence.doubtful and self._bridged(one, other):
            evidence.add(BRIDGE, "a third record matches both")
        if evidence.points < REVIEW:
            return None
        ends = [self.profiles[place].identifier for place in sorted((one, other))]
        source, target = ends if len(self.sides) == 2 else sorted(ends)
        # What a person must decide never ranks above a link.
        points = min(evidence.points, LINK - 0.1) if evidence.doubtful else evidence.points
        score = round(1 / (1 + 3 ** (REVIEW - points)), 3)
        if points < LINK and min(len(self.partners[one]), len(self.partners[other])) > CROWD:
            return None
        text = "; ".join(dict.fromkeys(evidence.remarks))
        return Pair(source, target, score, text, "link" if points >= LINK else "review")

    def _bridged(self, one: int, other: int) -> bool:
        """Two poor copies, one with no year and one with no creators, meet in a good one."""
        ours, theirs = self.partners[one], self.partners[other]
        return any(_is_good(ours[both]) and _is_good(theirs[both]) for both in ours.keys() & theirs)

    def _objections(self, one: int, other: int) -> Iterator[tuple[str, float, bool]]:
        """What the other partners of `one` say against `other`."""
        if len(self.partners[one]) == 1:
            return
        if one not in self.standings:
            self.standings[one] = _Standing(self.profiles[one], self.partners[one], self.profiles)
        standing, evidence = self.standings[one], self.partners[one][other]
        year, their_year = self.profiles[one].year, self.profiles[other].year
        if year and their_year and year != their_year and standing.years[year]:
            yield "another record matches in the same year", -1.5, True
        elif (
            not year and their_year and 3 * standing.years[their_year] < 2 * standing.years.total()
        ):
            yield "records of several years match", 0, True
        if standing.rival_identifiers and not self.profiles[one].identifiers:
            yield "records with different identifiers match", 0, True
        if evidence.added in standing.rival_endings:
            yield "the shorter title fits several longer ones", -1, True
        cost = self.rivalry[0 if one in self.sides[0] else 1]
        if cost and (rival := standing.best_but(other)) >= evidence.points:
            better = rival > evidence.points
            yield f"another record matches {'better' if better else 'as well'}", -cost, False


class _Standing:
    """A record's partners, summed up once so that a large cluster stays quick."""

    def __init__(
        self, own: Profile, partners: dict[int, Evidence], profiles: list[Profile]
    ) -> None:
        ranked = sorted(((each.points, place) for place, each in partners.items()), reverse=True)
        self._best = ranked[:2]
        near = [p for points, p in ranked if _is_good(partners[p]) and points >= ranked[0][0] - 2]
        best = [profiles[place] for place in near]
        self.years = Counter(each.year for each in best if each.year)
        self.rival_identifiers = False
        for kind in DISTINCTIVE:
            held = [found for each in best if (found := of_kind(each.identifiers, kind))]
            self.rival_identifiers |= len(held) > 1 and not set.intersection(*held)
        words = {word for title in own.titles for word in title.words}
        # Where some record has just this title, it is a whole one, and what others add is noise.
        endings = {partners[p].added for p in near if not partners[p].inserted} - words - {""}
        differ = len({ending[:2] for ending in endings}) > 1
        self.rival_endings = endings if differ and not _has_twin(partners) else set()

    def best_but(self, partner: int) -> float:
        return next(points for points, place in self._best if place != partner)


def _rivalry(sample: list[dict[int, Evidence]]) -> float:
    """What it costs not to be the best partner of one of these records.

    Where a record seldom has two good partners, a second is probably another work. Where that is
    common, it is probably a copy.
    """
    counts = [sum(map(_is_good, partners.values())) for partners in sample]
    # One of each is assumed, so that a few records decide little.
    copied = (sum(count > 1 for count in counts) + 1) / (sum(map(bool, counts)) + 2)
    return min(max(-math.log2(4 * copied), 0), MAX_RIVALRY)


def _seldom_match(sample: list[dict[int, Evidence]]) -> bool:
    """Then titles that merely resemble each other are siblings more often than damaged copies."""
    return (sum(map(_has_twin, sample)) + 5) / (len(sample) + 10) < RARE_MATCHES


def _has_twin(partners: dict[int, Evidence]) -> bool:
    return any(_is_good(each) and not each.added for each in partners.values())


def _is_good(evidence: Evidence) -> bool:
    return evidence.points >= LINK and not evidence.doubtful


def _shuffled(identifier: str) -> tuple[int, str]:
    return crc32(identifier.encode(errors="replace")), identifier
