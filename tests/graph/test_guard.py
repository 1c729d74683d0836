from io import BytesIO

import pytest
from lxml import etree
from pyoxigraph import Store

from oai2lod.graph.guard import BadQuery
from oai2lod.graph.query import Query, answer
from tests.support.upstream import Reply, Server

EMPTY = b'{"head": {"vars": []}, "results": {"bindings": [{}]}}'
CALLS = [
    "SELECT * { SERVICE <URL> {} }",
    "SELECT * { sErViCe<URL>{} }",
    "SELECT * { SERVICESILENT<URL>{} }",
    "PREFIX x: <URL> SELECT * { SERVICEx: {} }",
    "PREFIX : <URL> SELECT * { SERVICE: {} }",
    "PREFIX : <URL> SELECT * { OPTIONAL { ?s ?p true}SERVICE: {} }",
    "SELECT * { # it's\n SERVICE <URL> {} # it's\n }",
    "SELECT * { FILTER(1<2)SERVICE#>\n<URL> {} }",
    "SELECT * { BIND('''a''' AS ?service) FILTER EXISTS { SERVICE <URL> {} } }",
]


def ask(text):
    output = BytesIO()
    answer(Store(), Query(text, "http://example.org/", "csv"), output)
    return output.getvalue().decode()


@pytest.fixture
def listener():
    headers = {"Content-Type": "application/sparql-results+json"}
    with Server(lambda _: Reply(EMPTY, 200, headers)) as server:
        yield server


@pytest.mark.parametrize("text", CALLS)
def test_every_spelling_that_would_call_a_server_is_refused(listener, text):
    text = text.replace("URL", listener.url)
    list(Store().query(text))
    assert listener.requests, "the unguarded store makes the call"
    listener.requests.clear()
    with pytest.raises(BadQuery):
        ask(text)
    assert listener.requests == []


@pytest.mark.parametrize(
    "text",
    [
        "SELECT * { \\u0053ERVICE <URL> {} }",
        "PREFIX : <URL> PREFIX trueservice: <urn:x> SELECT * { ?s ?p trueSERVICE: {} }",
    ],
)
def test_disguises_are_refused(listener, text):
    with pytest.raises(BadQuery):
        ask(text.replace("URL", listener.url))
    assert listener.requests == []


def test_the_word_is_legal_where_it_is_no_keyword():
    text = """PREFIX service: <http://x.org/service#> # SERVICE <a> {}
        SELECT ?service ?b { BIND("SERVICE <a> {}" AS ?service) BIND(service:Service AS ?b) }"""
    assert ask(text).split("\r\n")[1] == "SERVICE <a> {},http://x.org/service#Service"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("SELECT * { SERVICE <urn:x> {} }", "SERVICE is refused"),
        ("INSERT DATA { <urn:a> <urn:b> 1 }", "updates are refused"),
        ("LOAD <urn:x>", "updates are refused"),
        ('SELECT ?service {\n ?a "delete" }', "not valid SPARQL: error at 2:"),
    ],
)
def test_a_refusal_says_why(text, message):
    with pytest.raises(BadQuery, match=message):
        ask(text)


def test_a_csv_result_cannot_run_as_a_formula():
    assert ask('SELECT * { VALUES ?a { "=1+1" -5 } }').split() == ["a", "'=1+1", "-5"]


@pytest.mark.parametrize(
    "text", ['SELECT ("a\\rb" AS ?x) {}', 'CONSTRUCT { <urn:a> <urn:x:p> "a\\rb" } {}']
)
def test_xml_results_keep_a_carriage_return(text):
    output = BytesIO()
    answer(Store(), Query(text, "http://example.org/", "xml", "rdfxml"), output)
    assert "a\rb" in etree.fromstring(output.getvalue()).itertext()
