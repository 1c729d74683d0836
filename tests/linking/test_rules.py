import random
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rapidfuzz.distance import Levenshtein

from oai2lod.config import plugin, plugin_names
from oai2lod.linking import edits
from oai2lod.linking.rules import apply_rules
from oai2lod.linking.settings import Rule
from oai2lod.record import Value
from tests.linking.records import dblp_acm, links, work, works

LETTERS = "ab c\0é𝔸"


def rule(field="dc:title", **more):
    return Rule(source=field, **more)


@st.composite
def relatives(draw, text, most):
    for _ in range(draw(st.integers(0, most))):
        at, cut = draw(st.integers(0, len(text))), draw(st.integers(0, 1))
        text = text[:at] + draw(st.text(LETTERS, max_size=1)) + text[at + cut :]
    return text


@given(st.data(), st.text(LETTERS, min_size=1, max_size=40), st.integers(0, 8))
def test_pieces_find_exactly_the_pairs_that_trying_all_would(data, seed, most):
    most = min(most, len(seed) - 1)
    family = data.draw(st.lists(relatives(seed, most + 2), min_size=5, max_size=20))
    ones = [seed, *(text for text in family if len(text) == len(seed))]
    others = [seed, *(text for text in family if 0 <= len(seed) - len(text) <= most)]
    found = edits.by_pieces(np.array(ones, object), np.array(others, object), most)
    assert sorted(found) == [
        (a, b)
        for a, b in product(range(len(ones)), range(len(others)))
        if Levenshtein.distance(ones[a], others[b]) <= most
    ]


@pytest.mark.parametrize("threshold", [0.5, 0.7, 0.8, 0.9, 1])
def test_levenshtein_rules_link_exactly_what_comparing_all_would(threshold, monkeypatch):
    chance, taken = random.Random(threshold), []
    stems = ["".join(chance.choices("abcd", k=chance.randint(18, 22))) for _ in range(25)]

    def relative():
        text = list(chance.choice(stems))
        for _ in range(chance.randint(0, 3)):
            at = chance.randrange(len(text))
            text[at : at + chance.randint(0, 1)] = chance.choice(["", "a", "e"])
        return "".join(text)

    ones, others = ([relative() for _ in range(400)] for _ in range(2))
    by_pieces = edits.by_pieces
    monkeypatch.setattr(edits, "by_pieces", lambda *a: taken.append(1) or by_pieces(*a))
    monkeypatch.setattr(edits, "_BATCH", 2000)
    found = apply_rules([rule(threshold=threshold)], *map(works, map(enumerate, (ones, others))))
    assert links(found) == {
        (str(a), str(b))
        for (a, one), (b, other) in product(enumerate(ones), enumerate(others))
        if 10 * Levenshtein.distance(one, other)
        <= round(10 - 10 * threshold) * max(len(one), len(other))
    }
    assert taken or threshold == 0.5


WORDS = st.sampled_from(["Ann", "Anna", "A.", "Smith", "Smyth", "Smiths", "JA", ",", ";", "Müller"])
TEXTS = st.lists(st.lists(WORDS, min_size=1, max_size=5).map(" ".join), max_size=8)


@pytest.mark.parametrize("name", plugin_names("metrics"))
@given(TEXTS, TEXTS, st.sampled_from([0.1, 0.5, 2 / 3, 0.8, 0.9, 1]))
def test_no_metric_overlooks_a_pair(name, ones, others, threshold):
    metric = plugin("metrics", name, "metric")()
    records = [[work(n, text) for n, text in enumerate(side)] for side in (ones, others)]
    assert links(apply_rules([rule(metric=name, threshold=threshold)], *records)) == {
        (str(a), str(b))
        for (a, one), (b, other) in product(enumerate(ones), enumerate(others))
        if (first := metric.prepare(one))
        and (second := metric.prepare(other))
        and metric.similarity(second, first) >= threshold - 1e-9
    }


@pytest.mark.parametrize(
    ("metric", "one", "other", "score"),
    [
        ("levenshtein", "Café  Society", "cafe society", 1),
        ("levenshtein", "abcdefghij", "abcdefghXY", 0.8),
        ("jaro_winkler", "MARTHA", "MARHTA", 0.961),
        ("tokens", "Mann, Thomas", "Thomas Mann", 1),
        ("tokens", "a b c", "b c d", 0.5),
        ("name", "Mann, Thomas, 1875-1955", "T. Mann", 1),
        ("name", "Thomas Mann", "Heinrich Mann", 0.5),
        ("name", "Thomas Mann", "Thomas Hardy", None),
        ("exact", " A-1 ", "A-1", 1),
        ("exact", "A-1", "a-1", None),
    ],
)
def test_what_each_metric_gives(metric, one, other, score):
    found = apply_rules([rule(metric=metric, threshold=0.5)], [work(1, one)], [work(2, other)])
    assert [pair.score for pair in found.pairs] == ([score] if score else [])


def test_all_rules_must_hold_and_a_missing_field_fails_its_rule():
    rules = [rule(), rule("dc:date", metric="exact")]
    targets = [
        work("same", "Faust", "", 1808),
        work("later", "Faust", "", 1832),
        work("x", "Faust"),
    ]
    (pair,) = apply_rules(rules, [work("a", ["Urfaust", "Faust"], "", 1808)], targets).pairs
    assert pair[:4] == ("a", "same", 1, "dc:title levenshtein 1.00; dc:date exact 1.00")


def test_duplicates_come_once_and_no_record_is_its_own():
    found = apply_rules([rule()], [work("b", "Faust"), work("a", "Faust")], None)
    assert [pair[:2] for pair in found.pairs] == [("a", "b")]


def test_a_rule_between_two_fields_of_one_source_keeps_its_direction():
    records = [work("part", dc_relation="x1"), work("book", ids="x1")]
    found = apply_rules([rule("dc:relation", target="dc:identifier")], records, None)
    assert links(found) == {("part", "book")}


def test_iris_that_are_nearly_the_same_are_not_alike():
    records = [work(name) for name in "abc"]
    for record, end in zip(records, "112", strict=True):
        record.add("dc:subject", Value.iri(f"http://example.org/subjects/{end}"))
    assert not apply_rules([rule("dc:subject")], records, None).pairs
    assert links(apply_rules([rule("dc:subject", metric="exact")], records, None)) == {("a", "b")}


def test_an_update_gives_the_pairs_of_changed_records_on_either_side():
    ones, others = ([work(side + name, name * 5) for name in "xyz"] for side in "st")
    found = apply_rules([rule()], ones, others, {"sx", "ty", "gone"})
    assert (links(found), found.redone) == ({("sx", "tx"), ("sy", "ty")}, {"sx", "ty", "gone"})


def test_the_rule_of_2008_scores_as_it_did():
    dblp, acm, true = dblp_acm()
    found = links(apply_rules([rule(threshold=0.8)], works(dblp), works(acm)))
    assert 2 * len(found & true) / (len(found) + len(true)) == pytest.approx(0.91, abs=0.01)
