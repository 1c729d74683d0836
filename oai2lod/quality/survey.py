"""The counts for a source, set or package. It reads the records twice, and keeps none."""

from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from oai2lod.iris import with_ancestors
from oai2lod.namespaces import is_published
from oai2lod.quality.evidence import Evidence
from oai2lod.quality.inspection import REPEATS, Inspection
from oai2lod.quality.tallies import Commonest, Repeats, Tally, shown_values, text_mark
from oai2lod.record import Record

# What the table of sets has a column for.
HEADLINES = ("ready:ese", "ready:edm", "ready:tier-a")
_CANDIDATES = 10


def value_mark(name: str, text: str) -> str:
    return f"{text_mark('value', text)}:{name}"


class Alike:
    """The marks of REPEATS."""

    def __init__(self) -> None:
        self._repeats = {mark: Repeats(least) for mark, least in REPEATS.items()}
        self._items, self._sources = array("q"), array("I")
        self._numbers: dict[str, int] = {}

    def add(self, item: int, source: str, inspection: Inspection) -> None:
        for mark, key in inspection.keys.items():
            if key:
                self._repeats[mark].add(len(self._items), key)
        self._items.append(item)
        self._sources.append(self._numbers.setdefault(source, len(self._numbers)))

    def having(self, mark: str) -> Iterator[tuple[int, str]]:
        """Each item and its source."""
        names = list(self._numbers)
        for position in self._repeats[mark].positions():
            yield self._items[position], names[self._sources[position]]


class Survey:
    def __init__(self) -> None:
        self.records, self.completeness = 0, 0.0
        self.tallies: dict[str, Tally] = defaultdict(Tally)
        self.evidence: dict[str, Evidence] = defaultdict(Evidence)
        # By set: "records", "completeness" (a sum) and HEADLINES.
        self.sets: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        # By field, the commonest values with their marks.
        self.values: dict[str, dict[str, str]] = {}
        self._commonest: dict[str, Commonest] = defaultdict(Commonest)
        self._alike = Alike()

    def add(self, item: int, record: Record, inspection: Inspection) -> None:
        self.records += 1
        self.completeness += inspection.completeness
        names = [name for name in record.fields if name != "oai2lod:origin"]
        self.tallies[record.source].add(item, [*inspection.marks, *(f"field:{n}" for n in names)])
        self.evidence[record.source].add(record, inspection)
        self._alike.add(item, record.source, inspection)
        for name in names:
            self._commonest[name].add(shown_values(record, name))
        headlines = ["records", *inspection.marks.intersection(HEADLINES)]
        for spec in with_ancestors(record.sets):
            row = self.sets[spec]
            row["completeness"] += inspection.completeness
            for mark in headlines:
                row[mark] += 1

    def finish(self, again: Iterable[tuple[int, Record]]) -> None:
        """Given the same records once more, to count the commonest values exactly."""
        for mark in REPEATS:
            for item, source in self._alike.having(mark):
                self.tallies[source].add(item, [mark])
        for name in sorted(self._commonest, key=lambda name: (not is_published(name), name)):
            texts = self._commonest.pop(name).top(_CANDIDATES)
            self.values[name] = {text: value_mark(name, text) for text in texts}
        for item, record in again:
            marks = [
                counted[text]
                for name in record.fields
                if (counted := self.values.get(name))
                for text in shown_values(record, name)
                if text in counted
            ]
            self.tallies[record.source].add(item, marks)

    def total(self) -> Tally:
        whole = Tally()
        whole.counts = sum((tally.counts for tally in self.tallies.values()), Counter())
        for tally in self.tallies.values():
            for mark, items in tally.examples.items():
                whole.examples.setdefault(mark, []).extend(items)
        return whole
