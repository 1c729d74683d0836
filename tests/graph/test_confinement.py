"""What is passed on to an outside triple store means what the visitor wrote, and no more."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyoxigraph import Store

from oai2lod.graph.confinement import confined
from oai2lod.graph.guard import BadQuery
from oai2lod.graph.tokens import joined, tokens

BASE, PREFIXES = "http://example.org/a/", {"x": "urn:x:", "": "http://example.org/e#"}
PIECES = [*"aé😀 #<>{}`", "\\\\", "\\n", "\\'", '\\"', "\\u0022", "\\U0001F600", "u0022", "GRAPH"]
texts = st.builds(
    lambda pieces, quote, end: f"{quote}{''.join(pieces)}{quote}{end}",
    st.lists(st.sampled_from(PIECES), max_size=6),
    st.sampled_from(['"', "'", '"""', "'''"]),
    st.sampled_from(["", "@en-GB", "^^x:t", "^^<t>"]),
)
others = st.sampled_from(
    [
        *("x:", ":a.b", "x:a\\#b", "x:%41", "x:1-:", "<>", "<../b#c>", "<#'>", "<\\u0062>"),
        *("1", "-1.5", "+.5e3", "1.e2", "true", "UNDEF", "'''a\n''b'''", '"""\'"a"""'),
    ]
)


def passed_on(query):
    return joined(confined(tokens(query, PREFIXES, BASE)))


@settings(max_examples=150)
@given(st.lists(st.tuples(texts | others, st.sampled_from([" ", "\t", " # '}\n"])), max_size=5))
def test_terms_keep_their_meaning(terms):
    query = f"select $v {{ values ?v {{ {''.join(term + gap for term, gap in terms)} }} }}"
    expected = [row[0] for row in Store().query(query, prefixes=PREFIXES, base_iri=BASE)]
    assert [row[0] for row in Store().query(passed_on(query))] == expected


@pytest.mark.parametrize(
    "rest",
    [
        "{ FILTER x:f(1) }",
        "{ FILTER(false && x:f #\n (1)) }",
        "{ x:s (x:p|x:q) ?o BIND(x:f() AS ?v) }",
        "{ ?s x:p (1) } ORDER BY x:f(?s)",
        "{ ?s <SQL:f> ?o }",
        "{ ?s ?p 'a'^^<bif:f> }",
        "{ ?s ?p `1` }",
        "{ ?s ?p '\\u0000' }",
        "{ ?s ?p ?o OPTION (TRANSITIVE) }",
        "{ SERVICE x:s {} }",
    ],
)
def test_what_is_not_standard_is_refused(rest):
    with pytest.raises(BadQuery):
        passed_on(f"SELECT * {rest}")


@pytest.mark.parametrize(
    "pattern", ["x:s (x:p|x:q)* ?o", "?s x:p (1 2)", "?s x:p ?o FILTER(?o < (1))"]
)
def test_a_bracket_after_an_iri_need_not_be_a_call(pattern):
    assert "<urn:x:p>" in passed_on(f"ASK {{ {pattern} }}")


def test_every_part_of_the_language_is_passed_on():
    calls = {
        0: "RAND NOW UUID STRUUID BNODE",
        1: "STR LANG DATATYPE BOUND IRI URI ABS CEIL FLOOR ROUND STRLEN UCASE LCASE ENCODE_FOR_URI"
        " YEAR MONTH DAY HOURS MINUTES SECONDS TIMEZONE TZ MD5 SHA1 SHA256 SHA384 SHA512 isIRI"
        " isURI isBLANK isLITERAL isNUMERIC",
        2: "LANGMATCHES CONTAINS STRSTARTS STRENDS STRBEFORE STRAFTER STRLANG STRDT sameTerm REGEX"
        " CONCAT COALESCE SUBSTR",
        3: "IF REPLACE",
    }
    filters = "".join(
        f"FILTER {name}({','.join(['?o'] * n)})" for n in calls for name in calls[n].split()
    )
    query = f"""SELECT DISTINCT ?s (GROUP_CONCAT(DISTINCT ?o;SEPARATOR=",") AS ?all)
        (SUM(?o)+MIN(?o)-MAX(?o)*AVG(?o)/COUNT(*) AS ?n) (SAMPLE(-?o) AS ?one)
        WHERE {{ ?s a [ ^x:p/x:q+|!(x:r|^x:s)? _:b.c ], (), [] ; x:p* ?o . {filters}
        FILTER(?o NOT IN (1,2) || !(?o IN ()) && ?o!=1 && ?o<=2 && ?o>=-1 && ?o-1)
        OPTIONAL {{}} MINUS {{}} {{}} UNION {{}} FILTER NOT EXISTS {{}} BIND(1 AS ?v) }}
        GROUP BY ?s HAVING(COUNT(?o)>1) ORDER BY DESC(?s) ASC(?n) LIMIT 1 OFFSET 1
        VALUES (?s ?t) {{ (x:a UNDEF) }}"""
    assert list(Store().query(query, prefixes=PREFIXES)) == list(Store().query(passed_on(query)))
