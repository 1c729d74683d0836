import gzip
import json
from collections import Counter

import pytest
import rdflib
from lxml import etree
from protego import Protego
from rdflib.namespace import DCAT, DCTERMS, RDF, VOID
from requests.utils import parse_header_links

from oai2lod.web import crawlers, signposts
from tests.support.site import Site, eventually, parsed
from tests.web.catalogue import LIVE, find, item, page, source, write

ORE = rdflib.Namespace("http://www.openarchives.org/ore/terms/")


def locations(web, address):
    return [each.text for each in etree.fromstring(web.get(address).content).iter("{*}loc")]


def test_robots_may_read_items_and_are_led_to_the_sitemap(pages):
    rules = Protego.parse(pages.get("robots.txt").text)
    paths = [item("faust"), "oai?verb=Identify", "dump.nt.gz", "admin/login", "search?q=a"]
    assert [rules.can_fetch(pages.url + path, "bot") for path in paths] == [True] * 3 + [False] * 2
    assert list(rules.sitemaps) == [f"{pages.url}sitemap.xml"]


@pytest.mark.parametrize("size", [2, 25])
def test_the_sitemaps_list_every_live_page_once(web, monkeypatch, size):
    monkeypatch.setattr(crawlers, "SITEMAP_SIZE", size)
    sitemaps = [locations(web, address) for address in locations(web, "sitemap.xml")]
    listed = [address for sitemap in sitemaps for address in sitemap]
    resources = web.select("SELECT ?s { ?s a ?c FILTER(?c IN (oai2lod:Item, oai2lod:Set)) }")
    expected = [iri.replace("/resource/", "/page/", 1) for (iri,) in resources]
    assert sorted(listed) == sorted([web.url, *expected])
    assert max(map(len, sitemaps[1:])) == size


def test_void_and_dcat_give_the_counts_of_what_is_published(town, pages):
    def counted():
        graph = pages.graph(".well-known/void")
        return (None, VOID.propertyPartition, None) in graph and graph

    dump, truth, void = pages.get("dump.nt.gz"), town.graph(), eventually(counted)
    assert gzip.decompress(dump.content).decode() == town.export()
    dataset = void.value(None, RDF.type, DCAT.Dataset)
    assert int(void.value(dataset, VOID.triples)) == len(truth)
    assert int(void.value(dataset, VOID.entities)) == LIVE
    for kind, unit, expected in (
        ("property", VOID.triples, Counter(truth.predicates())),
        ("class", VOID.entities, Counter(truth.objects(None, RDF.type))),
    ):
        parts = void.subject_objects(VOID[kind])
        assert {term: int(void.value(part, unit)) for part, term in parts} == expected
    assert int(void.value(rdflib.URIRef(f"{pages.url}resource/set/union"), VOID.entities)) == 1
    assert int(void.value(void.value(dataset, DCAT.distribution), DCAT.byteSize)) == len(
        dump.content
    )


def test_the_dump_is_made_once_for_each_change(tmp_path, monkeypatch):
    def made():
        return {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*.nt.gz")}

    site = Site(tmp_path, source("a"))
    write(tmp_path / "a.csv", [{"id": "1", "title": "Before"}])
    site.harvest()
    with site.serving() as web:
        with monkeypatch.context() as patch:
            patch.setattr(crawlers, "_PATIENCE", 0)
            assert web.get("dump.nt.gz").headers["Retry-After"]
        first, files = web.get("dump.nt.gz", headers={"Accept-Encoding": "gzip"}), made()
        held = {"If-None-Match": first.headers["ETag"]}
        assert web.get("dump.nt.gz", headers=held).status_code == 304
        assert web.get("dump.nt.gz", headers={"Range": "bytes=5-"}).content == first.content[5:]
        assert (len(files), made()) == (1, files)
        write(tmp_path / "a.csv", [{"id": "1", "title": "After"}])
        site.harvest()
        assert b"After" in gzip.decompress(web.get("dump.nt.gz", headers=held).content)


def test_an_item_is_signposted_and_summarised(pages):
    links = parse_header_links(pages.get(item("faust")).headers["Link"])
    assert {(each["rel"], each["url"]) for each in links} >= {
        ("cite-as", pages.url + item("faust", "resource")),
        ("type", "https://schema.org/Book"),
        ("license", "http://creativecommons.org/licenses/by/4.0/"),
        ("item", "https://library.example.org/Trag%C3%B6die.pdf"),
    }
    ours = [each for each in links if each["rel"] in ("describedby", "resourcemap")]
    assert len(ours) == 6
    for each in ours:
        assert pages.get(each["url"]).headers["Content-Type"].startswith(each["type"])
    assert pages.get(item("faust", "data")).links["describes"]["url"] == pages.url + item("faust")
    summary = json.loads(find(page(pages, item("faust")), "//h:script")[0].text)
    told = [summary[name] for name in ("@type", "name", "datePublished", "inLanguage")]
    assert told == ["Book", "Faust: eine Tragödie", "1828", ["de"]]


def test_the_link_header_stays_within_what_proxies_pass():
    files = [signposts.Link("item", f"http://x.org/{n}") for n in range(1000)]
    assert 2000 < len(signposts.header(files)["Link"]) < 3000


@pytest.mark.parametrize(
    ("path", "parts"),
    [
        (item("faust", "ore"), {"https://library.example.org/Tragödie.pdf"}),
        ("ore/set/old", {item("faust", "resource"), item("werther", "resource")}),
    ],
)
def test_resource_maps_say_the_same_in_rdf_and_atom(pages, path, parts):
    parts = {part if "//" in part else pages.url + part for part in parts}
    response = pages.get(path, "application/rdf+xml")
    graph, own = (
        parsed(response.content, "rdfxml"),
        rdflib.URIRef(response.headers["Content-Location"]),
    )
    aggregation = graph.value(own, ORE.describes)
    assert set(map(str, graph.objects(aggregation, ORE.aggregates))) == parts
    assert graph.value(own, DCTERMS.modified)
    assert graph.value(own, DCTERMS.creator)
    entry = etree.fromstring(pages.get(path, "application/atom+xml").content)
    assert {e.get("href") for e in entry.iterfind(f"*[@rel='{ORE.aggregates}']")} == parts
    assert entry.find(f"*[@rel='{ORE.describes}']").get("href") == str(aggregation)
    held = {"If-None-Match": response.headers["ETag"]}
    assert pages.get(path, "application/rdf+xml", held).status_code == 304


def test_an_item_without_files_has_no_map(pages):
    assert pages.get(item("fort", "ore")).status_code == 404
