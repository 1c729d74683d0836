"""Stylesheets of the OAI2LOD Server of 2008 work unchanged."""

import pytest
import rdflib
from rdflib import DC, RDFS, Literal, URIRef

from oai2lod import iris
from oai2lod.mapping.legacy import Origin
from oai2lod.mapping.mapper import Mapper
from oai2lod.notes import Notes
from oai2lod.record import Native, Value
from oai2lod.xslt import Stylesheet
from tests.moving import old
from tests.support import needs
from tests.support.site import Site, oai_source
from tests.support.stores import store_with
from tests.support.upstream import Upstream, dc, synthetic

URL = "https://example.org/oai?site=a&b='c'"


def mapped(folder, text, identifiers=("oai:a:1",), notes=None):
    (folder / "old.xsl").write_text(text)
    mapper = Mapper(Stylesheet.load(folder / "old.xsl"), origin=Origin("lib", URL))
    natives = [Native(key, dc(title=key), "oai_dc", "", ("s",), URL) for key in identifiers]
    return mapper.map([(each.key, each) for each in natives], notes or Notes())


def test_items_are_found_whatever_their_identifiers_hold(tmp_path):
    identifiers = ["oai:a:1", "a%20b", "a b", "a#b", "a?b", "a/../b", "a//b", "é", "a%"]
    text = old.stylesheet('<dc:relation rdf:resource="/resource/item/{$id}#part"/>')
    assert [record.fields for record in mapped(tmp_path, text, identifiers)] == [
        {"dc:title": [Value(each)], "dc:relation": [Value.iri("#part")]} for each in identifiers
    ]


@pytest.mark.parametrize(
    ("written", "stored"),
    [
        ("http://baseURI/about", "about"),
        ("http://baseURIabout", "about"),
        ("/resource/person/1", "resource/person/1"),
        ("resource/item/oai:a:2", "resource/item/oai:a:2"),
        ("/resource/set/s t", "resource/set/lib:s~20t"),
        ("http://baseURI#term", "vocab/term"),
        ("/a:b", "a%3Ab"),
        ("http://sourceURI/", "https://example.org/oai?site=a&b=%27c%27"),
        ("https://example.org/a", "https://example.org/a"),
    ],
)
def test_references_are_stored_without_the_base_url(tmp_path, written, stored):
    (record,) = mapped(tmp_path, old.stylesheet(f'<dc:relation rdf:resource="{written}"/>'))
    assert record.values("dc:relation") == [Value.iri(stored)]


def test_the_base_url_in_text(tmp_path):
    inside = "<dc:source>http://baseURI/resource/item/x</dc:source>"
    inside += "<dc:rights>See http://baseURI/terms</dc:rights>"
    (record,) = mapped(tmp_path, old.stylesheet(inside), notes=(notes := Notes()))
    assert record.values("dc:source") == [Value.iri("resource/item/x")]
    assert record.values("dc:rights") == [Value("See /terms")]
    assert list(notes.kinds) == ["http://baseURI within other text was written as /"]


def test_the_input_is_like_a_repository_s_page(tmp_path):
    select = "concat(name(), ' ', /*/o:request/@metadataPrefix, ' ', /*/o:request)"
    inside = f'<dc:type><xsl:value-of select="{select}"/></dc:type>'
    (record,) = mapped(tmp_path, old.stylesheet(inside))
    assert record.texts("dc:type") == [f"record oai_dc {URL}"]


def test_a_record_that_is_passed_over_costs_no_other(tmp_path):
    text = old.stylesheet().replace("o:record", "o:record[*/o:identifier != 'b']")
    a, b = mapped(tmp_path, text, "ab")
    assert a.title == "a"
    assert "old.xsl wrote nothing about /resource/item/" in str(b)


def test_xslt_2_is_run_as_that(tmp_path):
    needs.module("saxonche")
    inside = '<dc:type><xsl:value-of select="(1 to 2, empty(@a))"/></dc:type>'
    (record,) = mapped(tmp_path, old.stylesheet(inside, version="2.0"))
    assert record.texts("dc:type") == ["1 2 true"]


def test_what_is_published_follows_the_base_url(tmp_path):
    inside = '<own:maker rdf:resource="/resource/person/1"/><dc:source rdf:resource="/"/>'
    after = '<own:Person rdf:about="http://baseURI/resource/person/1" dc:title="Ann"/>'
    (tmp_path / "old.xsl").write_text(old.stylesheet(inside, after))
    with Upstream() as upstream:
        for number in "12":
            upstream.put(f"oai:a:{number}", dc(title="A"), sets=["s"])
        source = oai_source(upstream, more='stylesheet = "old.xsl"')
        site = Site(tmp_path, source)
        assert site.harvest() == {"new": 2}
    site.configure(f'{source}\n[server]\nbase_url = "https://example.org/lod/"')
    ours, graph = rdflib.Namespace("https://example.org/lod/"), site.graph()
    item, person = ours["resource/item/oai:a:1"], ours["resource/person/1"]
    assert {
        (item, ours["terms#maker"], person),
        (item, DC.source, ours[""]),
        (person, DC.title, Literal("Ann")),
        (person, rdflib.RDF.type, ours["terms#Person"]),
    } <= set(graph)
    vocabulary = rdflib.Namespace(old.ITEM.removesuffix("Item"))
    sets = {ours["resource/set/a"], ours["resource/set/a:s"]}
    assert set(graph.objects(item, vocabulary.set)) == sets
    (origin,) = graph.objects(item, vocabulary.origin)
    assert origin.startswith(f"{upstream.url}?verb=GetRecord")
    assert site.select("SELECT ?p { ?p ?q 'Ann' }") == [(str(person),)]
    site.configure(source)
    with site.serving() as web:
        for path in ("page/item/oai:a:1", "data/item/oai:a:1?output=rdfxml", ".well-known/void"):
            assert "baseURI" not in (response := web.get(path)).text
            assert response.ok


def test_a_converted_config_harvests_links_and_serves(tmp_path):
    labels = {"vienna": "Vienna", "mach": "Ernst Waldfried Mach", "graz": "Graz"}
    triples = "".join(
        f'<http://t.example/{key}> <{RDFS.label}> "{label}"@en .\n'
        f"<http://t.example/{key}> <{rdflib.RDF.type}> <http://t.example/Thing> .\n"
        for key, label in labels.items()
    )
    (tmp_path / "old.xsl").write_text(old.stylesheet())
    site = Site(tmp_path, "")
    site.path.unlink()
    with Upstream() as upstream, store_with("oxigraph", triples) as url:
        upstream.put("oai:a:1", dc(title="A", subject="Viennna", creator="Mach, Ernst"))
        upstream.put("oai:a:2", dc(title="B", subject="Linz", creator="Ernst Happel"))
        upstream.put("oai:a:3", dc(title="C", subject="Graz"))
        rules = old.rule(least=0.85), old.rule("a.NameSimilarity", 0.8, "dc:creator")
        server = f"c:port {site.port}; c:baseURI <{site.base}>"
        oai = 'c:styleSheet "old.xsl"; c:maxRecords 2'
        text = old.config(server, oai, old.endpoint(url, *rules), upstream.url)
        (tmp_path / "old.n3").write_text(text)
        site.run("init", tmp_path / "old.n3")
        assert site.harvest() == {"new": 2}
    links = {(str(s), o) for s, o in site.graph().subject_objects(RDFS.seeAlso)}
    item = site.base + iris.item_iri("oai:a:1")
    assert links == {(item, URIRef(f"http://t.example/{key}")) for key in ("vienna", "mach")}
    with site.serving() as web:
        assert (URIRef(item), DC.title, Literal("A")) in web.graph("data/item/oai:a:1")


@pytest.mark.parametrize("most", [10, 13])
def test_max_records_stops_early_and_deletes_nothing(tmp_path, most):
    with Upstream(synthetic(50), page_size=10) as upstream:
        site = Site(tmp_path, capped := oai_source(upstream, more=f"max_records = {most}"))
        assert site.harvest() == {"new": most}
        verbs = [request.verb for request in upstream.requests]
        assert verbs.count("ListRecords") <= 3
        assert "ListSets" in verbs
        site.configure(oai_source(upstream))
        assert site.harvest() == {"new": 50 - most, "unchanged": most}
        site.configure(capped)
        assert site.harvest() == {"unchanged": most}


def test_a_node_of_our_own_outlives_one_of_its_items(tmp_path):
    person = '<own:Person rdf:about="/person/1" dc:title="Ann"><own:home rdf:resource="/"/>'
    (tmp_path / "old.xsl").write_text(old.stylesheet(f"<own:by>{person}</own:Person></own:by>"))
    with Upstream(synthetic(3)) as upstream:
        site = Site(tmp_path, oai_source(upstream, more='stylesheet = "old.xsl"'))
        site.harvest()
        upstream.delete(next(iter(upstream.items)))
        assert site.harvest()["deleted"] == 1
    assert site.select("SELECT ?p { ?p ?q 'Ann' }") == [(f"{site.base}person/1",)]
    site.run("verify")


def test_a_node_that_points_to_the_base_url_has_its_data(tmp_path):
    home = '<own:home><own:Site rdf:about="/" dc:title="Here"/></own:home>'
    person = f'<own:Person rdf:about="/resource/node/ann">{home}</own:Person>'
    (tmp_path / "old.xsl").write_text(old.stylesheet(f"<own:by>{person}</own:by>"))
    with Upstream(synthetic(1)) as upstream:
        site = Site(tmp_path, oai_source(upstream, more='stylesheet = "old.xsl"'))
        site.harvest()
    with site.serving() as web:
        assert site.base in map(str, web.graph("data/node/ann").objects())
        assert web.get("page/node/ann").status_code == 200
    assert site.base in map(str, site.graph().subjects())
    site.configure("")
    assert site.run("withdraw", "a", "--json").json()[0]["deleted"] == 1


def test_a_set_s_old_address_leads_to_its_new_one(tmp_path):
    with Upstream() as upstream:
        upstream.put("oai:a:1", dc(title="A"), sets=["theses"])
        site = Site(tmp_path, oai_source(upstream))
        site.harvest()
    with site.serving() as web:
        moved = web.get("resource/set/theses")
        assert moved.status_code == 301
        assert moved.headers["Location"] == f"{site.base}resource/set/a:theses"
