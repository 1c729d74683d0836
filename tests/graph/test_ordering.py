import random

import pytest
from pyoxigraph import BlankNode, Literal, NamedNode, Quad, Store

from oai2lod.graph.guard import BadQuery
from oai2lod.graph.ordering import with_keys
from oai2lod.graph.query import Query, evaluate

BASE = "http://example.org/"
XSD = "http://www.w3.org/2001/XMLSchema#"
ALL = "SELECT ?s ?a ?b { ?s <p> ?a OPTIONAL { ?s <q> ?b } }"


def term(rng):
    # Few letters, so that many texts are equal or begin with one another.
    text = "x" * rng.choice((0, 14, 20)) + "".join(
        rng.choices("a\0 \té𝔞\uffee", k=rng.randrange(3))
    )
    return rng.choice(
        [
            Literal(text),
            Literal(text, language=rng.choice(("en", "el"))),
            Literal(f"typed {text}", datatype=NamedNode(BASE + "type")),
            Literal(rng.randrange(1, 10)),
            Literal(f"200{rng.randrange(4)}-01-01", datatype=NamedNode(XSD + "date")),
            NamedNode("http://[::1]/" + "".join(rng.choices("a/é𝔞豈~", k=rng.randrange(4)))),
            BlankNode(f"b{rng.randrange(3)}"),
        ]
    )


@pytest.fixture(scope="module")
def store():
    rng, store = random.Random(1), Store()
    for n in range(400):
        for name in "pq"[: rng.choice((1, 2, 2))]:
            store.add(Quad(NamedNode(f"{BASE}{n}"), NamedNode(BASE + name), term(rng)))
    return store


def both(store, query):
    own = store.query(query, base_iri=BASE)
    return [tuple(row) for row in evaluate(store, Query(query, BASE))], [tuple(row) for row in own]


@pytest.mark.parametrize(
    "query",
    [
        f"{ALL} ORDER BY ?a ?s",
        f"{ALL} ORDER BY DESC(?a) DESC($s)",
        f"{ALL}order by?b asc( ?a )?s offset 90 limit 200\n",
        f"{ALL} # A remark\nORDER BY\n STR(?b)\n DESC(str(?a)) ?s",
        f"PREFIX x: <{XSD}> {ALL} ORDER BY ?nothing ?b ?s",
        "SELECT DISTINCT ?a { ?s <p> ?a } ORDER BY ?a",
        "SELECT ?a (COUNT(*) AS ?n) { ?s <p> ?a } GROUP BY ?a ORDER BY DESC(?n) ?a LIMIT 50",
    ],
)
def test_keys_give_the_stores_own_order(store, query):
    assert with_keys(query) != query
    ours, own = both(store, query)
    assert ours == own and len(own) >= 50


@pytest.mark.parametrize(
    "query",
    [
        'SELECT ?t { BIND(" ORDER BY ?t" AS ?t) }',
        "SELECT ?t { BIND('''\nORDER BY ?t\n''' AS ?t) }",
        "SELECT ?a ?s { ?s <p> ?a } GROUP BY ?s # ORDER BY\n?a",
        f"{ALL} ORDER BY ?s # ORDER BY DESC(?s)",
        f"{ALL} ORDER BY STRLEN(STR(?a)) ?s",
        "SELECT ?aé { ?aé <p> ?a } ORDER BY ?aé",
    ],
)
def test_what_only_looks_like_a_plain_order_keeps_its_meaning(store, query):
    ours, own = both(store, query)
    assert own and (ours == own if "GROUP" not in query else set(ours) == set(own))


def test_a_mistake_is_reported_for_the_query_as_it_was_written(store):
    query = f"{ALL} ORDER BY ?a LIMIT 1 LIMIT 2"
    with pytest.raises(SyntaxError) as own:
        store.query(query, base_iri=BASE)
    with pytest.raises(BadQuery) as ours:
        evaluate(store, Query(query, BASE))
    assert str(ours.value.__cause__) == str(own.value)
