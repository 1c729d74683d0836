"""`/sparql` in front of an outside triple store."""

import pytest
import rdflib
import requests
from rdflib.compare import isomorphic

import oai2lod
from tests.graph.museum import HORSES, MOST_ROWS, ODD, Museum, subject, title
from tests.support.site import Site, eventually, parsed
from tests.support.stores import Virtuoso
from tests.support.upstream import Reply, Server

ITEMS = 150
TRIPLE = "?s ?p ?o"


@pytest.fixture(scope="module")
def site(store, tmp_path_factory):
    store.update('INSERT DATA { GRAPH <urn:other> { <urn:s> <urn:hidden> "private" } }')
    limits = '[sparql]\ntimeout = "4s"\nmax_result_size = "200kB"\n'
    museum = Museum(tmp_path_factory.mktemp("relay"), store, limits)
    things = {f"n{n}": title(f"T{n}") + subject("Horses", HORSES) for n in range(1, ITEMS)}
    museum.deliver(odd=title(ODD), **things)
    return museum


@pytest.fixture(scope="module")
def web(site):
    with site.serving() as client:
        yield client


@pytest.fixture(scope="module")
def built_in(site, tmp_path_factory):
    """The same archive under the same base URL, with the built-in store."""
    site.run("status")
    data = f"data_dir = '{site.folder / 'data'}'\n[server]\nbase_url = '{site.base}'"
    return Site(tmp_path_factory.mktemp("built-in"), data)


@pytest.mark.parametrize(
    "query",
    [
        "SELECT ?t { ?s dc:title ?t } ORDER BY STR(?t)",
        "select (count(*) as ?n) {?s ?p ?o}",
        "SELECT ?p (COUNT(DISTINCT ?o) AS ?n) { ?s ?p ?o } GROUP BY ?p ORDER BY ?p",
        f"SELECT ?s {{ ?s dc:title {rdflib.Literal(ODD, 'EN').n3()} }}",
        "SELECT ?l { ?s dc:title 'T7'@en ; dc:subject/skos:prefLabel ?l } # SERVICE <urn:x> {}",
        f"SELECT ?l {{ <{HORSES}> (skos:prefLabel|rdfs:label) $l }}",
        "BASE <resource/> PREFIX : <set/> SELECT ?n { :things oai2lod:setName ?n.}",
        "SELECT ?n { VALUES ?n { 1 2 3 } FILTER(?n<3&&?n>1) FILTER(xsd:integer('2') = ?n) }",
        "SELECT ?t { ?s dc:title ?t FILTER(regex(?t, '^t14', 'i')) } ORDER BY STR(?t) LIMIT 3",
        "ASK { ?s dc:title 'T7'@en }",
        "ASK { ?s dc:title 'none' }",
        f"SELECT ?g {{ GRAPH ?g {{ {TRIPLE} }} }}",
        f"SELECT (COUNT(*) AS ?n) {{ GRAPH <urn:other> {{ SELECT * {{ {TRIPLE} }} }} }}",
        "SELECT ?n ?g { ?s oai2lod:setName ?n OPTIONAL { GRAPH ?g { ?a ?b ?c } } }",
        f"SELECT * FROM <urn:other> {{ {TRIPLE} }}",
        f"ASK FROM NAMED <urn:other> {{ GRAPH ?g {{ {TRIPLE} }} }}",
        "SELECT ?o { { SELECT ?o { ?s <urn:hidden> ?o } } UNION { <urn:s> <urn:hidden>+ ?o } }",
        "SELECT ?n { ?s oai2lod:setName ?n FILTER EXISTS { ?a <urn:hidden> ?b } }",
        "SELECT ?o { <urn:s> !rdf:type ?o }",
    ],
)
def test_a_table_is_what_the_built_in_store_gives(web, built_in, query):
    answer = web.get("sparql", query=query, output="csv")
    assert answer.text == built_in.run("query", query).out


@pytest.mark.parametrize(
    "query",
    [
        "CONSTRUCT WHERE { ?s dc:title ?t }",
        "CONSTRUCT { ?s a ?t, [ rdf:value ?u ] } { ?s dc:title ?t } ORDER BY ?s LIMIT 3",
        "CONSTRUCT { <urn:a> <urn:b> 1 } {}",
        "CONSTRUCT { ?s a <urn:A>, <urn:B>, <urn:C>, <urn:D> } { ?s dc:title ?t }",
        f"DESCRIBE <{HORSES}> <urn:s>",
        "DESCRIBE ?s { ?s a oai2lod:Item }",
        "DESCRIBE * WHERE { ?s dc:title 'T7'@en ; dc:subject ?c }",
    ],
)
def test_a_graph_is_what_the_built_in_store_gives(web, built_in, query):
    answer = web.get("sparql", query=query, output="nt")
    expected = built_in.run("query", "--format", "nt", query).out
    assert expected
    assert isomorphic(parsed(answer.content, "nt"), parsed(expected, "nt"))


def test_every_format_and_page(web, site):
    one = "{ ?s dc:title 'T7'@en }"
    for output in ("json", "xml", "csv", "tsv", "html"):
        assert "resource/item/" in web.get("sparql", query=f"SELECT * {one}", output=output).text
    for output in ("ttl", "nt", "rdfxml", "jsonld", "n3"):
        assert len(
            parsed(web.get("sparql", query=f"DESCRIBE ?s {one}", output=output).text, output)
        )
    assert web.get("sparql", "text/turtle", query="ASK {}").status_code == 406
    for parameter in ("default-graph-uri", "named-graph-uri"):
        ask = f"ASK {{ {{ {TRIPLE} }} UNION {{ GRAPH ?g {{ {TRIPLE} }} }} }}"
        assert web.get("sparql", query=ask, **{parameter: "urn:other"}).json()["boolean"] is False
    dataset, size = rdflib.URIRef(f"{site.base}.well-known/void#dataset"), len(site.graph())
    counted = eventually(lambda: web.graph(".well-known/void").value(dataset, rdflib.VOID.triples))
    assert int(counted) == size
    assert "skos:prefLabel" in web.get("sparql", "text/html").text


def test_the_store_s_own_extensions_are_refused(web, store):
    """The store itself would answer several of these."""
    with Server(lambda _: Reply(b"")) as elsewhere:
        queries = [
            "SELECT (bif:length('abc') AS ?n) {}",
            "SELECT (<bif:length>('abc') AS ?n) {}",
            "PREFIX b: <bif> SELECT (<\\u0062if:length>('abc') AS ?n) {}",
            "PREFIX s: <sql:> SELECT (s:rdf_strsqlval('a') AS ?n) {}",
            "SELECT ?o { ?s ?p ?o . ?o <bif:contains> 'private' }",
            "SELECT * { ?s ?p ?o FILTER(false && <urn:f>(?o)) }",
            "SELECT * { ?s ?p ?o } ORDER BY <urn:f>(?o)",
            f"define input:default-graph-uri <urn:other> SELECT * {{ {TRIPLE} }}",
            f'define get:soft "soft" SELECT * FROM <{elsewhere.url}> {{ {TRIPLE} }}',
            f"SELECT * {{ SERVICE <{elsewhere.url}> {{ {TRIPLE} }} }}",
            f"SELECT * {{ {TRIPLE} LATERAL {{ {TRIPLE} }} }}",
            "CLEAR GRAPH <urn:other>",
        ]
        for query in queries:
            assert web.get("sparql", query=query).status_code == 400, query
        sponge = {"default-graph-uri": elsewhere.url, "should-sponge": "soft"}
        assert web.get("sparql", query=f"ASK {{ {TRIPLE} }}", **sponge).json()["boolean"] is False
        assert elsewhere.requests == []
    if isinstance(store, Virtuoso):
        assert requests.get(store.urls[0], {"query": queries[1]}).ok
        assert "private" in requests.get(store.urls[0], {"query": queries[7]}).text


def test_no_result_is_cut_short_in_silence(web, site, store):
    for query in (f"SELECT ?p {{ {TRIPLE} }}", f"CONSTRUCT WHERE {{ {TRIPLE} }}"):
        answer = web.get("sparql", query=query, output="text/csv,application/n-triples")
        if isinstance(store, Virtuoso):
            assert (answer.status_code, f"limit of {MOST_ROWS} rows" in answer.text) == (422, True)
        else:
            assert answer.text.count("\n") >= len(site.graph()) > MOST_ROWS
    assert len(web.select(f"SELECT ?p {{ {TRIPLE} }} LIMIT {MOST_ROWS}")) == MOST_ROWS
    large = f"SELECT ('{'x' * 3000}' AS ?x) {{ ?s dc:title ?t }}"
    assert "size limit" in web.get("sparql", query=large).text
    endless = """SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i
        FILTER(STRLEN(CONCAT(STR(?c), STR(?f), STR(?i))) = 7) }"""
    answer = web.get("sparql", query=endless)
    assert answer.status_code == 504, answer.text
    if not isinstance(store, Virtuoso):
        # At its own time limit it breaks off a reply that has begun with 200.
        ran = site.run("query", endless.replace("(COUNT(*) AS ?n)", "?c"), status=1)
        assert "the triple store's `query_url`" in ran.err


def test_an_emptied_store_is_not_taken_for_an_empty_collection(store, tmp_path):
    museum = Museum(tmp_path, store, '[sparql]\ntimeout = "300ms"\n')
    with museum.serving() as web:
        museum.deliver(a=title("A"))
        store.update(f"CLEAR GRAPH <{museum.name}>")
        assert web.get("sparql", query=f"ASK {{ {TRIPLE} }}").status_code == 503


def test_the_graph_in_python(site):
    graph = oai2lod.open(site.path).graph()
    assert len(graph) == len(site.graph())
    assert len(list(graph.subjects(rdflib.DC.title))) == ITEMS
    item = graph.value(None, rdflib.DC.title, rdflib.Literal(ODD, "en"))
    assert (item, rdflib.DC.title, rdflib.Literal(ODD, "en")) in graph
    assert (None, rdflib.URIRef("urn:hidden"), None) not in graph
    query = "SELECT ?t { ?s dc:title ?t }"
    assert len(graph.query(query)) == ITEMS
    assert [row.t.value for row in graph.query(query, initBindings={"s": item})] == [ODD]
    assert len(graph.query(f"DESCRIBE <{HORSES}>")) == 2
    with pytest.raises(oai2lod.Oai2lodError, match="read-only"):
        graph.remove((None, None, None))
