import random

import pytest
from lxml import etree

from tests.support.site import OAI, Site, is_deleted, oai_source, stamps
from tests.support.upstream import Upstream, dc

EDM = """[formats.edm]
steps = [
  { do = "add", field = "edm:provider", value = "P" },
  { do = "add", field = "edm:dataProvider", value = "D" },
  { do = "add", field = "edm:type", value = "IMAGE" },
]
"""
LICENCE = "http://creativecommons.org/licenses/by/4.0/"


@pytest.fixture
def upstream():
    with Upstream() as server:
        for name, kind, language in (
            ("1", "Thesis", "el"),
            ("2", "Thesis", "en"),
            ("3", "Map", "el"),
        ):
            described = dc(
                title=f"T{name}",
                type=kind,
                language=language,
                rights=LICENCE,
                identifier=f"http://x.org/{name}",
            )
            server.put(name, described, sets=[kind], datestamp="2020-01-01T00:00:00Z")
        yield server


def keep(kind):
    return f'steps = [{{ do = "keep", where = {{ field = "dc:type", matches = "{kind}" }} }}]'


def live(web, **arguments):
    return {name for name, record in web.records(**arguments).items() if not is_deleted(record)}


def test_filters_are_changed_offline_and_only_what_changed_moves(upstream, tmp_path):
    site = Site(tmp_path, oai_source(upstream, more=keep("Thesis")))
    assert site.harvest() == {"new": 2, "dropped": 1}
    upstream.forget_requests()
    with site.serving() as web:
        assert web.get("page/item/3").status_code == 404
        before = stamps(web)
        assert set(before) == {"1", "2"}
        site.configure(oai_source(upstream, more=keep("Thesis|Map")))
        assert site.remap() == {"new": 1, "unchanged": 2}
        assert before.items() < stamps(web).items()
        site.configure(oai_source(upstream, more=keep("Map")))
        assert site.remap() == {"dropped": 2, "unchanged": 1}
        assert site.remap() == {"dropped": 2, "unchanged": 1}
        assert (live(web), web.get("page/item/1").status_code) == ({"3"}, 410)
    assert upstream.requests == []


def test_a_harvest_notices_an_edited_table_or_stylesheet(upstream, tmp_path):
    def edit(word, property):
        (tmp_path / "types.csv").write_text(f"from,to\nMap,{word}\n")
        (tmp_path / "own.xsl").write_text(
            '<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"'
            f' xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:dc="{OAI["dc"]}">'
            '<xsl:template match="/"><rdf:RDF><xsl:for-each select="*/*/*">'
            f'<rdf:Description rdf:about="{{@iri}}" dc:type="{{.//dc:type}}"><{property}'
            ' rdf:resource="/resource/item/1"/></rdf:Description></xsl:for-each></rdf:RDF>'
            "</xsl:template></xsl:stylesheet>"
        )

    steps = 'steps = [{ do = "lookup", field = "dc:type", table = "types.csv" }]'
    site = Site(tmp_path, oai_source(upstream, more=f'stylesheet = "own.xsl"\n{steps}'))
    edit("Chart", "dc:source")
    site.harvest()
    assert site.harvest() == {}
    edit("Plan", "dc:source")
    assert site.harvest() == {"changed": 1, "unchanged": 2}
    edit("Plan", "dc:relation")
    assert site.harvest() == {"changed": 3}
    with site.serving() as web:
        assert len(list(web.graph("data/item/1").triples((None, None, web.iri("1"))))) == 3


def test_virtual_sets_span_sources_nest_and_come_and_go(upstream, tmp_path):
    sources = oai_source(upstream, "a", keep("Thesis")) + oai_source(upstream, "b", keep("Map"))
    sets = """
        [sets."greek:theses"]
        where = { set = "a:Thesis" }
        [sets.greek]
        name = "In Greek"
        where = { field = "dc:language", equals = "el" }
        [sets."kinds:maps"]
        where = { field = "dc:type", equals = "Map" }
    """
    site = Site(tmp_path, sources + sets)
    site.harvest()
    map_of_b = "oai:oai2lod.local:b/3"
    with site.serving() as web:
        assert live(web, set="greek") == {"1", map_of_b}
        assert live(web, set="greek:theses") == {"1"}
        assert live(web, set="kinds") == {map_of_b}
        header = web.records()["1"].xpath("*/o:setSpec/text()", namespaces=OAI)
        assert header == ["a", "a:Thesis", "greek", "greek:theses"]
        assert "In Greek" in web.oai("ListSets").xpath("//o:setName/text()", namespaces=OAI)
        assert "T3" in web.get("page/set/greek").text
        assert len(web.select("SELECT ?i { ?i oai2lod:set/oai2lod:setName 'In Greek' }")) == 2
        site.configure(sources)
        site.remap()
        assert web.get("page/set/greek").status_code == 410
        assert live(web) == {"1", "2", map_of_b}
        assert web.select("SELECT * { ?s ?p ?o FILTER CONTAINS(STR(?o), 'greek') }") == []


def test_a_record_that_breaks_a_formats_rules_gets_a_tombstone_there_alone(upstream, tmp_path):
    upstream.put("never", dc(title="No rights"))
    site = Site(tmp_path, oai_source(upstream) + EDM)
    site.harvest()
    with site.serving() as web:
        assert set(web.records(metadataPrefix="edm")) == {"1", "2", "3"}
        assert web.url.encode() in etree.tostring(web.records(metadataPrefix="edm")["1"])
        upstream.put("1", dc(title="T1", type="Thesis", identifier="http://x.org/1"))
        site.harvest()
        assert is_deleted(web.records(metadataPrefix="edm")["1"])
        assert "1" in live(web)
        assert web.oai("ListMetadataFormats", identifier="1").xpath(
            "//o:metadataPrefix/text()", namespaces=OAI
        ) == ["oai_dc"]
        assert "Not offered as edm" in web.get("page/item/1").text
        assert "rights" in web.oai("GetRecord", identifier="never", metadataPrefix="edm")[2].text
    assert "2 × not offered as edm: edm:rights is missing" in site.run("status").out
    assert site.export("--format", "edm").count("<record>") == 2
    assert '"P"' not in site.export()


def test_native_records_are_public_only_when_the_source_says_so(upstream, tmp_path):
    native = b'<x:y xmlns:x="urn:x"><x:title>Own</x:title></x:y>'
    upstream.put("1", native, format="own")
    site = Site(tmp_path, oai_source(upstream, more='formats = "own"\npublish_native = true'))
    site.harvest()
    with site.serving() as web:
        assert native in web.get("oai", verb="ListRecords", metadataPrefix="own").content
        site.configure(oai_source(upstream, more='formats = "own"'))
        site.remap()
        assert (
            web.oai("ListRecords", metadataPrefix="own")[2].get("code") == "cannotDisseminateFormat"
        )


@pytest.mark.parametrize("seed", range(3))
def test_unique_has_the_same_winner_in_any_order_and_a_successor(tmp_path, seed):
    names = [f"{number:02}" for number in range(12)]
    random.Random(seed).shuffle(names)
    query = "SELECT ?n { ?s dc:identifier ?n } ORDER BY ?n"
    with Upstream(page_size=2) as upstream:
        site = Site(
            tmp_path, oai_source(upstream, more='steps = [{ do = "unique", field = "dc:title" }]')
        )
        for part in names[:5], names[5:]:
            for name in part:
                upstream.put(name, dc(title=f"Title {int(name) % 2}", identifier=name))
            site.harvest()
        assert site.select(query) == [("00",), ("01",)]
        [(reason,)] = site.sql("SELECT dropped FROM items WHERE key = ?", "03")
        assert reason.endswith("(unique): a repeat of 01")
        upstream.delete("00")
        upstream.put("01", dc(title="Another", identifier="01"))
        site.harvest()
        assert site.select(query) == [("01",), ("02",), ("03",)]


def test_harvested_text_is_never_taken_for_the_base_url(tmp_path):
    quoted = "http://oai2lod.invalid/"
    title = f"On {quoted}vocab/ and {quoted[:-1]}x/"
    with Upstream() as upstream:
        upstream.put(f"{quoted}1", dc(title=title))
        site = Site(tmp_path, oai_source(upstream) + "[formats.rdf]")
        site.harvest()
    with site.serving() as web:
        [record] = web.records(metadataPrefix="rdf").values()
    assert record.findtext(".//{*}title") == title
    assert record.findtext(".//{*}originDescription/{*}identifier") == f"{quoted}1"
    assert record.find(".//{*}Item").values() == [f"{site.base}resource/item/{quoted}1"]


def test_a_failing_step_costs_one_record_until_it_is_mended(upstream, tmp_path):
    (tmp_path / "fussy.py").write_text(
        "def step(record, bad):\n    assert record.title not in bad\n"
    )

    def config(bad):
        return oai_source(upstream, more=f'steps = [{{ do = "fussy:step", bad = "{bad}" }}]')

    site = Site(tmp_path, config("T2"))
    assert site.harvest() == {"new": 2, "set_aside": 1}
    assert "steps[1] (fussy:step)" in site.run("status").out
    site.configure(config("T1 T2 T3"))
    assert "failed on every record" in site.run("remap", status=1).err
    site.configure(config(""))
    assert site.harvest("--full") == {"new": 1, "unchanged": 2}


def test_a_condition_on_a_set_that_the_source_lacks_is_pointed_out(upstream, tmp_path):
    site = Site(tmp_path, oai_source(upstream) + '[sets.x]\nwhere = { set = "a:Theses" }')
    assert (
        'sets.x.where: there is no set "a:Theses"\n      did you mean "a:Thesis"?'
        in site.run("harvest").err
    )


def test_preview_shows_each_step_and_stores_nothing(upstream, tmp_path):
    steps = '{ do = "replace", field = "dc:title", text = "T", with = "Title " }, '
    site = Site(tmp_path, oai_source(upstream, more=keep("Thesis").replace("[", "[" + steps)) + EDM)
    shown = site.run("preview", "a").out
    assert "(replace)\n  - dc:title: T1\n  + dc:title: Title 1\n" in shown
    assert "  + edm:provider: P\n" in shown
    assert "Offered as edm" in shown
    assert "Dropped by sources.a.steps[2] (keep)" in shown
    assert len(site.run("preview", "a", "--limit", "1", "--json").json()) == 1
    assert not (tmp_path / "data").exists()
