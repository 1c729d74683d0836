import json
from urllib.parse import parse_qs, urlsplit

import pytest
from lxml import etree
from rdflib import URIRef
from rdflib.namespace import DCTERMS, SKOS

from tests.support.site import eventually
from tests.web.catalogue import HOSTILE, LIVE, find, item, page, words_of

BROWSER = "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8"
OLD_JAVA = "text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2"
OPENED = {"Upgrade-Insecure-Requests": "1"}


def follow(web, href, **options):
    assert href.startswith("/lod/")
    return page(web, href.removeprefix("/lod/"), **options)


def link(root, text):
    return find(root, f"//h:main//h:a[normalize-space() = '{text}']/@href")[0]


def test_home_says_what_is_here_from_where_and_how_fresh(pages):
    text = words_of(page(pages, ""))
    assert f"{LIVE} items from 2 sources, last changed on" in text
    assert f"Town Library {LIVE - 1} items Harvested on" in text
    assert "Old things 2" in text


def test_an_item_shows_its_original_picture_holders_and_sets(pages):
    root = page(pages, item("faust"))
    assert link(root, "View the original") == "https://library.example.org/faust"
    assert find(root, "//h:img/@src") == ["https://library.example.org/faust.jpg"]
    assert "Also held by Union Catalogue Sets Town Library Old things" in words_of(root)
    assert "Also held by Town Library" in words_of(follow(pages, link(root, "Union Catalogue")))


def test_a_value_is_a_link_if_other_items_share_it(pages):
    root = page(pages, item("faust"))
    assert "von 2 items Delacroix, Eugène Date" in words_of(root)
    for text in ("Goethe, Johann Wolfgang von", "German", "Book"):
        assert "2 items found" in words_of(follow(pages, link(root, text)))
    assert not find(root, "//h:a[contains(., 'Delacroix')]")


def test_an_item_with_coordinates_has_a_plot_and_its_neighbours(pages):
    root = page(pages, item("museum"))
    assert "Nearby items Stave church same place Fortress 2.9 km" in words_of(root)
    # The fortress lies due east, 2.9 of the outer ring's 5 km away.
    assert find(root, "//*[@class = 'leader']/@d")[1].startswith("M74.7 -0.0")
    assert "3 items found" in words_of(follow(pages, link(root, "All nearby items")))
    assert not page(pages, item("faust")).findall(".//{*}svg")


def test_a_shared_node_resolves_with_the_items_that_refer_to_it(pages):
    places = pages.graph(item("museum", "data")).objects(None, DCTERMS.spatial)
    (node,) = (place for place in places if isinstance(place, URIRef))
    graph = pages.graph(pages.get(str(node), "text/turtle").headers["Location"])
    assert str(graph.value(node, SKOS.prefLabel)) == "Bygdøy"
    assert len(set(graph.subjects(DCTERMS.spatial, node))) == 2
    text = words_of(page(pages, pages.get(str(node)).headers["Location"]))
    assert "2 items Folk museum" in text
    assert pages.get(f"{node}0").status_code == 404


@pytest.mark.parametrize("path", [item("hostile"), item("odd"), "search?q=script", "", "sparql"])
def test_hostile_text_stays_text_in_pages_json_ld_and_headers(pages, path):
    response, root = pages.get(path, "text/html"), page(pages, path)
    assert "<img src=x" not in response.text
    assert not find(root, "//@onerror | //@*[starts-with(., 'javascript')]")
    assert "set-cookie" not in response.headers
    assert "default-src 'none'" in response.headers["Content-Security-Policy"]
    assert "unsafe" not in response.headers["Content-Security-Policy"]
    if "item" in path:
        (script,) = find(root, "//h:script")
        assert json.loads(script.text)["name"].split() == HOSTILE.split()
        assert not {"<", '"'} & {c for each in response.links.values() for c in each["url"]}
        etree.fromstring(pages.get("ore/set/town?output=atom").content)


def test_every_example_class_and_property_on_the_query_page_finds_something(pages):
    eventually(lambda: "Classes (" in pages.get("sparql", "text/html").text)
    root = page(pages, "sparql")
    assert "Items about “Harbours”" in words_of(root)
    assert f"oai2lod:Item {LIVE}" in words_of(root)
    for href in find(root, "//*[@id = 'examples' or @id = 'terms']//h:a/@href"):
        (query,) = parse_qs(urlsplit(href).query)["query"]
        if query.startswith("DESCRIBE"):
            assert pages.get("sparql", query=query).text.strip()
        else:
            assert pages.select(query), query


def test_a_result_links_to_pages_and_downloads(pages):
    query = "SELECT ?s ?t { ?s dc:title 'Fortress' BIND(<javascript:alert(1)> AS ?t) }"
    root = page(pages, "sparql", query=query, output="html")
    assert find(root, "//h:td//@href") == [f"/lod/{item('fort')}"]
    assert pages.get(link(root, "CSV")[5:]).text.startswith("s,t")
    assert find(follow(pages, link(root, "Link to this result")), "//h:textarea/text()") == [query]


def test_a_wrong_query_is_shown_where_it_goes_wrong(pages):
    root = page(pages, "sparql", 400, query="SELECT * {\r\n ?s ?p ?o ?é }", output="html")
    assert "at line 2, column" in words_of(root)
    assert words_of(find(root, "//h:pre")[0]) == "?s ?p ?o ?é }"


def test_a_browser_can_click_through_oai(pages):
    def opened(href):
        response = pages.get(href.removeprefix("/lod/"), BROWSER, OPENED)
        assert response.headers["Content-Type"].startswith("text/html")
        return etree.fromstring(response.content)

    sets = opened(link(opened("oai"), "ListSets"))
    last = opened(link(opened(link(sets, "Town Library")), "Next page"))
    assert f"26–{LIVE - 1} of {LIVE - 1}" in words_of(last)
    record = opened(link(last, "View harbour"))
    assert "<dc:title>View harbour</dc:title>" in words_of(record)
    raw = pages.get(link(record, "the same reply as XML")[5:], BROWSER, OPENED)
    assert etree.fromstring(raw.content).findtext(".//{*}title") == "View harbour"
    assert "oai_dc" in words_of(opened(link(record, "formats")))
    assert "badResumptionToken" in words_of(opened("oai?verb=ListSets&resumptionToken=x"))


@pytest.mark.parametrize("accept", [None, OLD_JAVA, BROWSER])
def test_a_harvester_gets_xml_whatever_it_accepts(pages, accept):
    response = pages.get("oai", accept, verb="Identify")
    assert response.headers["Content-Type"].startswith("text/xml")
    assert "Upgrade-Insecure-Requests" in response.headers["Vary"]


def test_a_missing_page_offers_a_search_for_it(pages):
    root = page(pages, "page/item/old:fortress", 404)
    assert find(root, "//h:main//h:input/@value") == ["fortress"]
