import io
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest
import rdflib
from lxml import etree

from tests.support.site import Site, Web, eventually
from tests.web.collection import HOSTILE, LIVE

COUNT = "SELECT (COUNT(*) AS ?n) { ?item a oai2lod:Item }"
ENDLESS = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }"
LATIN = {"Content-Type": "application/sparql-query; charset=ISO-8859-1"}


def test_get_and_both_kinds_of_post(web):
    direct = {"Content-Type": "application/sparql-query; charset=utf-8"}
    for response in (
        web.get("sparql", query=COUNT),
        web.request("POST", "sparql", data={"query": COUNT}),
        web.request("POST", "sparql", headers=direct, data=COUNT),
    ):
        assert response.json()["results"]["bindings"][0]["n"]["value"] == str(LIVE)


@pytest.mark.parametrize(
    ("name", "media_type"),
    [
        ("json", "application/sparql-results+json"),
        ("xml", "application/sparql-results+xml"),
        ("csv", "text/csv"),
        ("tsv", "text/tab-separated-values"),
    ],
)
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_real_client_reads_each_result_format(web, name, media_type):
    query = "SELECT ?t { <resource/item/hostile> dc:title ?t }"
    for response in (
        web.get("sparql", media_type, query=query),
        web.get("sparql", query=query, output=name),
    ):
        assert response.headers["Content-Type"].startswith(media_type)
        rows = rdflib.query.Result.parse(io.BytesIO(response.content), name)
        assert [str(row[0]) for row in rows] == [HOSTILE]


def test_ask_and_the_dataset_parameters(web):
    ask = "ASK { ?s ?p ?o }"
    assert web.get("sparql", query=ask).json()["boolean"] is True
    assert web.get("sparql", query=ask, **{"default-graph-uri": "urn:x"}).json()["boolean"] is False
    assert web.get("sparql", query=ask, **{"named-graph-uri": "urn:x"}).json()["boolean"] is False
    assert web.get("sparql", **{"default-graph-uri": "urn:x"}).status_code == 400


def test_a_result_has_its_format_s_own_media_type(web):
    for query, asked, sent in (
        (COUNT, "application/json", "application/sparql-results+json"),
        (COUNT, "text/xml", "application/sparql-results+xml"),
        ("DESCRIBE <urn:x>", "application/xml", "application/rdf+xml"),
    ):
        assert web.get("sparql", asked, query=query).headers["Content-Type"] == sent


def test_a_large_result_arrives_whole(web):
    assert (
        len(web.select("SELECT * { ?s a oai2lod:Item . ?t a oai2lod:Item . VALUES ?n { 1 2 } }"))
        == 2 * LIVE**2
    )


@pytest.mark.parametrize(
    ("status", "options"),
    [
        (400, {"data": {"update": "DROP ALL"}}),
        (400, {"data": {"query": "DELETE WHERE { ?s ?p ?o }"}}),
        (400, {"data": "DROP ALL", "headers": {"Content-Type": "application/sparql-update"}}),
        (400, {"data": {"query": "SELECT * { SERVICE <urn:x> {} }"}}),
        (400, {"data": {"query": "SELECT"}}),
        (400, {"data": {"query": [COUNT, COUNT]}}),
        (400, {"data": {"query": COUNT, "default-graph-uri": "not one"}}),
        (400, {"data": {"query": "CONSTRUCT { <urn:a> <urn:x/245> 1 } {}", "output": "xml"}}),
        (400, {}),
        (406, {"data": {"query": COUNT}, "accept": "text/turtle"}),
        (413, {"data": {"query": " " * 2**20 + COUNT}}),
        (415, {"json": {"query": COUNT}}),
        (415, {"data": f"query={COUNT}"}),
        (415, {"data": "ASK { FILTER('Ã©') }".encode("latin-1"), "headers": LATIN}),
    ],
)
def test_refusals(web, status, options):
    assert web.request("POST", "sparql", **options).status_code == status
    assert web.select(COUNT) == [(str(LIVE),)]


def test_without_a_query_there_is_a_description_or_a_page(web):
    sd = rdflib.Namespace("http://www.w3.org/ns/sparql-service-description#")
    assert (None, sd.endpoint, rdflib.URIRef(f"{web.url}sparql")) in web.graph("sparql")
    assert len(list(web.graph("sparql").subjects(rdflib.RDF.type, sd.Graph))) == 1
    assert web.get("snorql/").headers["Location"] == f"{web.url}sparql"
    example = etree.fromstring(web.get("sparql", "text/html").content).findtext(".//{*}textarea")
    for query, rows in (example, 20), ("ASK {}", 1), ("CONSTRUCT { <urn:a> <urn:b> 1 } {}", 1):
        page = etree.fromstring(web.get("sparql", query=query, output="html").content)
        assert len(page.findall(".//{*}tr")) == 1 + rows


def limited(collection, tmp_path, limits):
    shutil.copytree(collection.folder / "data", tmp_path / "data")
    return Site(tmp_path, f"[sparql]\n{limits}").serving()


@pytest.mark.parametrize(
    ("limits", "query", "status", "message"),
    [
        ('timeout = "1s"', ENDLESS, 504, "time limit of 1 s"),
        ('max_result_size = "100kB"', "SELECT * { ?s ?p ?o }", 422, "size limit"),
        (
            'max_memory = "120MB"',
            "SELECT * { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i } ORDER BY ?c",
            422,
            "memory limit of 120 MB",
        ),
        ("", f"ASK {{ FILTER({'(' * 200_000}1{')' * 200_000}) }}", 422, "too complex"),
    ],
    ids=["time", "size", "memory", "depth"],
)
def test_a_query_past_a_limit_is_told_so_and_the_next_works(
    collection, tmp_path, limits, query, status, message
):
    with limited(collection, tmp_path, limits) as web:
        response = web.request(
            "POST", "sparql", headers={"Content-Type": "application/sparql-query"}, data=query
        )
        assert response.status_code == status
        assert message in response.text
        assert web.select(COUNT) == [(str(LIVE),)]


def test_a_runaway_query_holds_up_no_page_and_a_full_queue_answers_503(collection, tmp_path):
    def run_away(url):
        client = Web(url)
        with client.session:
            while (status := client.get("sparql", query=ENDLESS).status_code) == 503:
                pass
        return status

    limits = 'timeout = "3s"\nworkers = 1\nqueue = 0'
    with limited(collection, tmp_path, limits) as web, ThreadPoolExecutor() as threads:
        runaway = threads.submit(run_away, web.url)
        eventually(lambda: "Retry-After" in web.get("sparql", query="ASK {}").headers)
        assert web.get("page/item/book").ok
        assert web.get("oai", verb="Identify").ok
        assert not runaway.done()
        assert runaway.result() == 504


def test_only_queries_past_the_queue_s_limit_are_turned_away(collection, tmp_path):
    def ask(url):
        client = Web(url)
        with client.session:
            return client.get("sparql", query=ENDLESS)

    limits = 'timeout = "1s"\nworkers = 1\nqueue = 1'
    with limited(collection, tmp_path, limits) as web, ThreadPoolExecutor(5) as threads:
        assert web.select(COUNT)
        replies = list(threads.map(ask, [web.url] * 5))
    turned_away = [reply for reply in replies if "Too many queries are waiting" in reply.text]
    assert [(r.status_code, r.headers["Retry-After"]) for r in turned_away] == [(503, "5")] * 3
