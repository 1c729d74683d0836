import shutil
from urllib.parse import quote

import pytest
import rdflib
from rdflib.namespace import DC, RDF

from oai2lod import iris
from oai2lod.formats.rdf import SYNTAXES
from oai2lod.web import listings
from tests.support.site import Site, parsed
from tests.web.catalogue import XHTML, page, words_of
from tests.web.collection import AWKWARD, HOSTILE, LIVE


def text_of(web, path, **params):
    return words_of(page(web, path, **params))


@pytest.mark.parametrize(
    ("accept", "view"), [(None, "page"), ("*/*", "page"), ("text/turtle", "data")]
)
@pytest.mark.parametrize("name", ["item/book", "set/lib:a"])
def test_a_resource_leads_to_its_page_or_data(web, accept, view, name):
    response = web.get(f"resource/{name}", accept)
    assert (response.status_code, response.headers["Location"]) == (303, f"{web.url}{view}/{name}")
    assert "Accept" in response.headers["Vary"]


@pytest.mark.parametrize("view", ["resource", "page", "data"])
def test_unknown_is_404_and_deleted_is_410(web, view):
    statuses = [
        web.get(f"{view}/{name}").status_code for name in ("item/no", "set/no", "item/gone")
    ]
    assert statuses == [404, 404, 410]


def test_406_lists_the_types(web):
    response = web.get("resource/item/book", "image/png")
    assert response.status_code == 406
    assert "text/turtle" in response.text


@pytest.mark.parametrize("identifier", AWKWARD)
def test_every_identifier_resolves_in_both_spellings(web, identifier):
    iri = web.url + iris.item_iri(identifier)
    for address in (iri, f"{web.url}resource/item/{quote(identifier, safe='')}"):
        response = web.request("GET", address, "text/turtle", allow_redirects=True)
        title = parsed(response.content, "ttl").value(rdflib.URIRef(iri), DC.title)
        assert str(title) == f"Title of {identifier}"


def test_data_and_sparql_give_one_graph_in_every_syntax(web):
    expected = set(web.graph("data/item/book"))
    assert rdflib.Literal("Αθήνα 東京大学", lang="el-gr") in {o for _, _, o in expected}
    for name, syntax in SYNTAXES.items():
        for response in (
            web.get("data/item/book", output=name),
            *(web.get("data/item/book", media_type) for media_type in syntax.media_types),
            web.get("sparql", syntax.media_types[0], query="DESCRIBE <resource/item/book>"),
        ):
            assert response.headers["Content-Type"].startswith(syntax.media_types)
            assert set(parsed(response.content, name)) == expected
    assert web.get("data/item/book", output="pdf").status_code == 400


def test_rdflib_follows_an_iri_by_itself(web):
    iri = f"{web.url}resource/item/chapter"
    assert str(rdflib.Graph().parse(iri).value(rdflib.URIRef(iri), DC.title)) == "A chapter"


@pytest.mark.parametrize("path", ["page/item/book", "data/item/book", "all/Item", "vocab", ""])
def test_etag_head_cors_and_gzip(web, path):
    response = web.get(path, headers={"Accept-Encoding": "gzip"})
    assert response.headers["Content-Encoding"] == "gzip"
    assert response.headers["Access-Control-Allow-Origin"] == "*"
    again = web.get(path, headers={"If-None-Match": response.headers["ETag"]})
    assert (again.status_code, again.content) == (304, b"")
    assert "Content-Security-Policy" not in again.headers
    head = web.request("HEAD", path)
    assert (head.status_code, head.content, head.headers["ETag"]) == (
        200,
        b"",
        again.headers["ETag"],
    )


def test_each_syntax_has_its_own_etag(web):
    assert len({web.get("data/item/book", output=name).headers["ETag"] for name in SYNTAXES}) == 5


def test_a_preflight_is_allowed(web):
    headers = {"Origin": "http://x.org", "Access-Control-Request-Headers": "content-type"}
    response = web.request("OPTIONS", "sparql", headers=headers)
    assert response.headers["Access-Control-Allow-Headers"] == "content-type"


def test_a_page_keeps_the_order_of_authors_and_shows_incoming_links(web):
    text = text_of(web, "page/item/book")
    assert "Creator Zorn Abel" in text
    assert "Linked from A chapter" in text


def test_harvested_and_typed_text_stays_text(web):
    for root in (
        page(web, "page/item/hostile"),
        page(web, "search", q=HOSTILE + "\x01"),
        page(web, "page/item/" + quote(HOSTILE + "\x01"), 404),
    ):
        assert HOSTILE in "".join(root.itertext())
        scripts = "//h:script[not(@type = 'application/ld+json')]"
        assert not root.xpath(
            f"{scripts} | //@href[starts-with(., 'javascript')]", namespaces=XHTML
        )


@pytest.mark.parametrize("path", ["data/set/lib", "all/Item"])
def test_rdf_lists_are_paged_by_link_headers(web, monkeypatch, path):
    monkeypatch.setattr(listings, "RDF_PAGE", 20)
    items, address = [], f"{path}?output=nt"
    while address:
        response = web.get(address)
        items += [s for s, _, o in parsed(response.content, "nt") if o.endswith("#Item")]
        address = response.links.get("next", {}).get("url")
    assert len(items) == len(set(items)) == LIVE


@pytest.mark.parametrize("path", ["page/set/lib", "directory/Item"])
def test_html_lists_are_paged(web, path):
    pages, links = 0, []
    while path:
        root, pages = page(web, path), pages + 1
        links += root.xpath("//@href[contains(., '/page/item/')]")
        path = "".join(root.xpath("//h:a[@rel='next']/@href", namespaces=XHTML))[1:]
    assert (pages, len(links), len(set(links))) == (2, LIVE, LIVE)


def test_every_link_on_the_main_pages_works(web):
    paths = ["", "directory/Set", "page/item/book", "page/set/lib:a", "vocab", "sparql"]
    links = {
        link for path in paths for link in page(web, path).xpath("//@href[starts-with(., '/')]")
    }
    assert {link for link in links if web.get(link[1:]).status_code != 200} == set()


def test_a_generic_mappings_properties_resolve(web):
    graph = web.graph("data/item/strange")
    (colour,) = graph.predicates(None, rdflib.Literal("red"))
    assert (colour, RDF.type, RDF.Property) in web.graph(str(colour))
    assert (colour, RDF.type, RDF.Property) in web.graph("vocab")
    assert web.get("vocab/never").status_code == 404


@pytest.mark.parametrize(
    ("words", "found"),
    [("ΑΘΗΝΑ zorn", 1), ("東京", 1), ("京東", 0), ("vanishing", 0), ('"chapter* (', 1), ("NOT", 0)],
)
def test_search_takes_words_and_never_syntax(web, words, found):
    assert f" {found} item" in text_of(web, "search", q=words)


def test_the_same_data_moves_under_a_prefix_behind_a_proxy(collection, tmp_path):
    shutil.copytree(collection.folder / "data", tmp_path / "data")
    base = "https://data.example.org/data/"
    with Site(tmp_path, f'[server]\nbase_url = "{base}"').serving() as web:
        for prefix in ("", "data/"):
            moved = web.get(f"{prefix}resource/item/book", headers={"Host": "other.example"})
            assert moved.headers["Location"] == f"{base}page/item/book"
            subjects = set(web.graph(f"{prefix}data/item/book").subjects())
            assert subjects == {rdflib.URIRef(f"{base}resource/item/book")}
            links = page(web, prefix).xpath("//@href | //@action")
            assert all(link.startswith(("/data/", base, "#")) for link in links)
        assert web.select("SELECT ?s { ?s dc:creator 'Zorn' }") == [(f"{base}resource/item/book",)]
        assert web.oai("Identify").findtext("*/{*}baseURL") == f"{base}oai"
