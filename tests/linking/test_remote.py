import json

import pytest
import requests
from pydantic import ValidationError

from oai2lod.errors import SourceError
from oai2lod.fetch import Client
from oai2lod.linking import remote
from oai2lod.linking.find import target_fields
from oai2lod.linking.settings import LinkSettings
from oai2lod.namespaces import PREFIXES
from tests.support.stores import store_with
from tests.support.upstream import Reply, Server

DC, CAP = PREFIXES["dc"], 25
BOOKS = {f"http://books.example/{kind}{n}": f"Bóok {kind}{n}" for kind in "aZé" for n in range(30)}
CROWDED = "http://books.example/a7"
TRIPLES = "".join(
    f"<{iri}> <{PREFIXES['rdf']}type> <{PREFIXES['bibo']}Book> .\n"
    f'<{iri}> <{DC}title> "{title}"@en .\n'
    for iri, title in BOOKS.items()
)
TRIPLES += "".join(f'<{CROWDED}> <{DC}creator> "Author {n:02}" .\n' for n in range(60))
TRIPLES += f"""<http://books.example/a1> <{DC}creator> _:ann .
_:ann <{PREFIXES["foaf"]}name> "Ann Blank" .
<http://books.example/a2> <{DC}creator> <http://people.example/bo> .
<http://people.example/bo> <{PREFIXES["rdfs"]}label> "Bo Named" .
_:book <{PREFIXES["rdf"]}type> <{PREFIXES["bibo"]}Book> .
"""
COLUMNS = f"""# The books.
PREFIX dc: <{DC}>
select ?item ?title ?creator
WHERE {{ ?item dc:title ?title OPTIONAL {{ ?item dc:creator ?creator }} }} # That is all."""


@pytest.fixture(scope="module")
def oxigraph():
    with store_with("oxigraph", TRIPLES) as url:
        yield url


@pytest.fixture(scope="module")
def virtuoso():
    with store_with("virtuoso", TRIPLES, CAP) as url:
        asked = {"query": "SELECT * { ?s ?p ?o }", "format": "json"}
        assert len(requests.get(url, asked).json()["results"]["bindings"]) == CAP
        yield url


@pytest.fixture(params=["oxigraph", "virtuoso"])
def endpoint(request, monkeypatch):
    monkeypatch.setattr(remote, "PAGE", 40)
    return request.getfixturevalue(request.param)


def table(target="http://127.0.0.1/sparql", **more):
    return LinkSettings.model_validate({"source": "a", "target": target, **more})


def read(url, **more):
    settings = table(url, retries=1, retry_wait="1ms", **more)
    with Client(settings) as client:
        records = list(remote.read_remote(settings, target_fields(settings), client))
    assert len({record.identifier for record in records}) == len(records)
    return {record.identifier: record for record in records}


@pytest.mark.parametrize(
    "choice",
    [
        {"class": "bibo:Book"},
        {"query": f"SELECT ?item {{ ?item <{DC}title> [] }}"},
        {"query": COLUMNS},
    ],
)
def test_everything_is_read_whatever_the_server_caps(endpoint, choice):
    records = read(endpoint, **choice)
    assert {iri: record.title for iri, record in records.items()} == BOOKS
    assert records[CROWDED].texts("dc:creator") == [f"Author {n:02}" for n in range(60)]


def test_creators_that_are_resources_are_known_by_their_labels(endpoint):
    records = read(endpoint, **{"class": "bibo:Book"})
    for end, name in (("a1", "Ann Blank"), ("a2", "Bo Named")):
        record = records[f"http://books.example/{end}"]
        assert list(map(record.label, record.values("dc:creator"))) == [name]


def test_a_query_may_name_its_graph(virtuoso):
    query = "SELECT ?item FROM <urn:test:%s> { ?item a <" + PREFIXES["bibo"] + "Book> }"
    assert read(virtuoso, query=query % "graph").keys() == BOOKS.keys()
    with pytest.raises(SourceError, match="finds no"):
        read(virtuoso, query=query % "other")


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({}, "set `class` or `query`"),
        ({"class": "bibo:Map"}, "nothing has the class"),
        ({"query": "SELECT ?item { ?item oops }"}, "400"),
        ({"query": "SELECT ?item ?name { ?item ?p ?name }"}, r"selects nothing for \?title"),
    ],
)
def test_a_choice_that_gives_nothing_is_explained(oxigraph, choice, message):
    with pytest.raises(SourceError, match=message):
        read(oxigraph, **choice)


def _no_later_pages(query, reply):
    if "ORDER BY ?oai2lod_key" in query and '> ""' not in query:
        reply["results"]["bindings"] = []
    return Reply(json.dumps(reply).encode())


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (_no_later_pages, "counts 90 items but listed 40"),
        (lambda _, reply: Reply(json.dumps(reply).encode()[:-3]), "not a whole SPARQL result"),
        (lambda _, r: Reply(json.dumps(r).encode(), 200, {"X-SQL-State": "S1TAT"}), "out of time"),
    ],
)
def test_part_of_an_answer_is_never_taken_for_the_whole(oxigraph, monkeypatch, spoil, message):
    def relay(request):
        return spoil(request.query["query"], requests.post(oxigraph, request.query).json())

    monkeypatch.setattr(remote, "PAGE", 40)
    with Server(relay) as server, pytest.raises(SourceError, match=message):
        read(server.url + "/sparql", **{"class": "bibo:Book"})


def test_results_in_xml_are_read_too(oxigraph):
    def relay(request):
        accept = {"Accept": "application/sparql-results+xml"}
        return Reply(requests.post(oxigraph, request.query, headers=accept).content)

    with Server(relay) as server:
        records = read(server.url, **{"class": "bibo:Book"})
    assert {iri: record.title for iri, record in records.items()} == BOOKS


def test_a_web_site_is_no_target():
    with Server(lambda _: Reply(b"<html></html>")) as server, pytest.raises(SourceError) as raised:
        read(server.url + "?key=sesame")
    assert "neither an oai2lod instance nor a SPARQL endpoint" in str(raised.value)
    assert "sesame" not in str(raised.value)


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"rules": [{"source": "dc:title", "metric": "levenstein"}]}, 'did you mean "levenshtein"'),
        ({"rules": [{"source": "dc:title", "threshold": 80}]}, "less than or equal to 1"),
        ({"rules": [{"source": "shelfmark"}]}, "name a property, or use `query`"),
        ({"property": "sameAs"}, "needs a prefix"),
        ({"class": "Book"}, "known prefix"),
        ({"class": "bibo:Book", "query": COLUMNS}, "not both"),
        ({"query": "ASK { ?item ?p ?o }"}, "not a SELECT query"),
        ({"query": "SELECT ?s { ?s ?p ?o }"}, r"must select \?item"),
        ({"target": "b", "class": "bibo:Book"}, "only when `target` is a web address"),
        ({"target": "example.org/sparql"}, "neither a source's name nor an address"),
    ],
)
def test_a_mistake_in_the_table_says_the_fix(more, message):
    with pytest.raises(ValidationError, match=message):
        table(**more)
