"""Linking by a user's rules, all of which must hold."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence, Set
from typing import NamedTuple

from oai2lod.iris import is_absolute
from oai2lod.linking.metrics import TOLERANCE, Exact, Metric
from oai2lod.linking.pairs import Found, Pair
from oai2lod.linking.settings import Rule
from oai2lod.linking.spread import HERE, Spread, in_parts
from oai2lod.record import Record


class _Entry(NamedTuple):
    identifier: str
    # For each rule, the values as its metric compares them.
    values: tuple[tuple[str, ...], ...]


def apply_rules(
    rules: Sequence[Rule],
    sources: Iterable[Record],
    targets: Iterable[Record] | None,
    changed: Set[str] | None = None,
    spread: Spread = HERE,
) -> Found:
    """Without `targets`, duplicates among the sources. With `changed`, only their pairs."""
    metrics = [rule.load_metric() for rule in rules]
    ours, theirs = [rule.source for rule in rules], [rule.target for rule in rules]
    ones: list[_Entry] = []
    others: list[_Entry] = []
    for record in sources:
        ones += _entry(record, ours, metrics)
        if targets is None:
            others += _entry(record, theirs, metrics)
    for record in targets or ():
        others += _entry(record, theirs, metrics)
    parts = [(ones, others)]
    if changed is not None:
        parts = [
            ([one for one in ones if one.identifier in changed], others),
            (ones, [other for other in others if other.identifier in changed]),
        ]
    best: dict[tuple[str, str], Pair] = {}
    for part in parts:
        for pair in _pairs(rules, metrics, *part, spread):
            if targets is None and ours == theirs and pair.source > pair.target:
                pair = pair._replace(source=pair.target, target=pair.source)
            if targets is not None or pair.source != pair.target:
                best[pair[:2]] = max(pair, best.get(pair[:2], pair))
    return Found(sorted(best.values()), None if changed is None else frozenset(changed))


def _entry(record: Record, fields: list[str], metrics: list[Metric]) -> list[_Entry]:
    """No entry for a record that lacks a field, since no rule about that can hold."""
    values = tuple(
        tuple(set(map(metric.prepare, _texts(record, field, metric))) - {""})
        for field, metric in zip(fields, metrics, strict=True)
    )
    return [_Entry(record.identifier, values)] if all(values) else []


def _texts(record: Record, field: str, metric: Metric) -> Iterator[str]:
    """A link counts by its label. IRIs that are nearly the same name different things."""
    for value in record.values(field):
        label = record.label(value)
        if not value.is_iri or label != value.text:
            yield label
        if value.is_iri and is_absolute(value.text) and isinstance(metric, Exact):
            yield value.text


def _pairs(
    rules: Sequence[Rule],
    metrics: list[Metric],
    ones: list[_Entry],
    others: list[_Entry],
    spread: Spread,
) -> Iterator[Pair]:
    if not ones or not others:
        return
    # The rule with the most varied values finds the candidates, and the rest check them.
    indexes = [(_by_value(ones, n), _by_value(others, n)) for n in range(len(rules))]
    lead = max(range(len(rules)), key=lambda n: len(indexes[n][0]) * len(indexes[n][1]))
    ours, theirs = indexes[lead]
    # Each part indexes the others anew, so parts are few. Texts of one length share that work.
    count = 1 if spread.width == 1 else 2 * spread.width
    texts = in_parts(sorted(ours, key=len), len(ours) // count + 1)
    parts = ({text: ours[text] for text in some} for some in texts)
    for found in spread.map(_Search.pairs, _Search(rules, metrics, lead, theirs), parts):
        yield from found


class _Search(NamedTuple):
    rules: Sequence[Rule]
    metrics: list[Metric]
    lead: int
    # By their values for the leading rule.
    theirs: dict[str, list[_Entry]]

    def pairs(self, ours: dict[str, list[_Entry]]) -> list[Pair]:
        rules, metrics, lead, theirs = self
        our_texts, their_texts = list(ours), list(theirs)
        metric, threshold = metrics[lead], rules[lead].threshold
        return [
            pair
            for a, b in metric.candidates(our_texts, their_texts, threshold)
            if metric.similarity(our_texts[a], their_texts[b]) >= threshold - TOLERANCE
            for one in ours[our_texts[a]]
            for other in theirs[their_texts[b]]
            if (pair := _checked(rules, metrics, one, other))
        ]


def _by_value(entries: list[_Entry], rule: int) -> dict[str, list[_Entry]]:
    holders = defaultdict(list)
    for entry in entries:
        for text in entry.values[rule]:
            holders[text].append(entry)
    return holders


def _checked(
    rules: Sequence[Rule], metrics: list[Metric], one: _Entry, other: _Entry
) -> Pair | None:
    scores = []
    for rule, metric, ours, theirs in zip(rules, metrics, one.values, other.values, strict=True):
        scores.append(max(metric.similarity(a, b) for a in ours for b in theirs))
        if scores[-1] < rule.threshold - TOLERANCE:
            return None
    evidence = "; ".join(
        f"{rule.source} {rule.metric} {score:.2f}"
        for rule, score in zip(rules, scores, strict=True)
    )
    return Pair(one.identifier, other.identifier, round(min(scores), 3), evidence, "link")
