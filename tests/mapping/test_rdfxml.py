import pytest
import rdflib
from hypothesis import given, settings
from lxml import etree
from rdflib.compare import isomorphic

from oai2lod.errors import RecordError
from oai2lod.formats import rdf
from oai2lod.iris import PLACEHOLDER_BASE as BASE
from oai2lod.mapping.merge import merged
from oai2lod.mapping.rdfxml import Reader
from oai2lod.mapping.stylesheets import map_by_stylesheet
from oai2lod.namespaces import PREFIXES
from oai2lod.notes import Notes
from oai2lod.record import Native, Record, Value
from oai2lod.xslt import XSL, Stylesheet
from tests.support.records import RECORDS
from tests.support.site import parsed
from tests.support.upstream import dc

DECLARED = " ".join(f'xmlns:{p}="{PREFIXES[p]}"' for p in ("rdf", "dc", "skos"))
ITEM = f"{BASE}resource/item/1"


def document(properties):
    described = f'<rdf:Description rdf:about="{ITEM}">{properties}</rdf:Description>'
    return f"<rdf:RDF {DECLARED}>{described}</rdf:RDF>"


def read(xml, identifier="1", notes=None):
    reader = Reader(identifier, notes or Notes())
    for description in etree.fromstring(xml):
        reader.read(description)
    return reader.finished()


@settings(max_examples=50)
@given(RECORDS)
def test_it_reads_what_a_real_writer_wrote(record):
    triples = rdf.ntriples(record, BASE)
    back = read(rdf.convert(triples, "rdfxml", BASE), record.identifier)
    assert set(parsed(rdf.ntriples(back, BASE), "nt")) == set(parsed(triples, "nt"))


def test_it_agrees_with_rdflib_on_the_short_forms():
    xml = document(
        '<dc:creator rdf:parseType="Resource"><dc:title xml:lang="de">A</dc:title></dc:creator>'
        '<dc:subject xml:lang="en"><skos:Concept skos:prefLabel="B"><skos:note xml:lang="">C'
        '</skos:note><skos:broader rdf:nodeID="n"/></skos:Concept></dc:subject>'
        '<dc:subject><rdf:Description rdf:nodeID="n" dc:title="D"/></dc:subject>'
        '<dc:source rdf:resource="http://x.org/s" dc:title="E"/><dc:rights dc:title="F"/>'
        '<dc:relation xml:base="http://x.org/a/b" rdf:resource="c"/>'
        "<dc:type><rdf:Seq><rdf:li>G</rdf:li><rdf:li>H</rdf:li></rdf:Seq></dc:type>"
    )
    ours = rdflib.Graph()
    for triple in parsed(rdf.ntriples(read(xml), BASE), "nt"):
        if not triple[2].endswith("#Item"):
            ours.add([rdflib.BNode(t) if t.startswith(f"{ITEM}#") else t for t in triple])
    assert isomorphic(ours, parsed(xml, "rdfxml"))


def test_a_bad_iri_or_tag_costs_nothing_but_itself():
    notes = Notes()
    properties = (
        '<dc:source rdf:resource="http://x.org/a b"/><dc:source rdf:resource="not one"/>'
        '<dc:title xml:lang="en_US">A</dc:title><dc:title xml:lang="?!">B</dc:title><dc:type/>'
    )
    assert read(document(properties), notes=notes).fields == {
        "dc:source": [Value.iri("http://x.org/a%20b"), Value("not one")],
        "dc:title": [Value("A", "en-US"), Value("B")],
    }
    assert sum(note.count for note in notes.kinds.values()) == 3


def test_a_record_cannot_describe_another_item():
    other = f'<rdf:Description rdf:about="{BASE}resource/item/2" dc:title="Forged"/>'
    record = read(document(f"<dc:relation>{other}</dc:relation>"))
    assert record.fields == {"dc:relation": [Value.iri("resource/item/2")]}
    assert record.nodes == {}


@pytest.mark.parametrize("path", ["#a", "mailto:a", "./mailto:a"])
def test_a_link_below_the_placeholder_never_becomes_another_kind_of_link(path):
    record = read(document(f'<dc:relation rdf:resource="{BASE}{path}"/>'))
    assert record.texts("dc:relation") == [BASE + path.removeprefix("./")]


def mapped(tmp_path, template, titles):
    path = tmp_path / "own.xsl"
    path.write_text(
        f'<xsl:stylesheet version="1.0" xmlns:xsl="{XSL}" {DECLARED}>'
        '<xsl:template match="/"><rdf:RDF><xsl:for-each select="*/*/*">'
        f"{template}</xsl:for-each></rdf:RDF></xsl:template></xsl:stylesheet>"
    )
    entries = [(title, Native(title, dc(title=title))) for title in titles]
    return map_by_stylesheet(entries, Notes(), Stylesheet.load(path))


def test_one_bad_record_costs_one_record(tmp_path):
    template = (
        "<xsl:if test=\".//dc:title = 'b'\"><xsl:message terminate='yes'>No</xsl:message></xsl:if>"
        '<rdf:Description rdf:about="{@iri}" dc:title="{.//dc:title}"/>'
    )
    a, b, c = mapped(tmp_path, template, "abc")
    assert (a.title, c.title) == ("a", "c")
    assert isinstance(b, RecordError)
    assert "own.xsl failed: No" in str(b)


def test_a_shared_node_at_the_top_level_stays_with_the_record_that_described_it(tmp_path):
    template = (
        '<rdf:Description rdf:about="{@iri}"><dc:subject rdf:resource="urn:c"/></rdf:Description>'
        '<rdf:Description rdf:about="urn:c" skos:prefLabel="{.//dc:title}"/>'
    )
    labels = [
        record.nodes["urn:c"]["skos:prefLabel"] for record in mapped(tmp_path, template, "ab")
    ]
    assert labels == [[Value("a")], [Value("b")]]


@pytest.mark.parametrize("template", ["", '<rdf:Description rdf:about="urn:x" dc:title="x"/>'])
def test_a_stylesheet_that_forgets_the_item_is_told_so(tmp_path, template):
    assert "rdf:about" in str(mapped(tmp_path, template, "a")[0])


def test_merging_adds_what_is_new_and_keeps_unlike_nodes_apart():
    def record(title, creators, label):
        fields = {"dc:title": [title], "dc:creator": [*map(Value, creators)]}
        fields["dc:subject"] = [Value.iri("#n")]
        return Record(fields, {"#n": {"skos:prefLabel": [Value(label)]}})

    whole = merged([record(Value("T"), "ba", "x"), record(Value("T", "en"), "acb", "y")])
    assert whole.values("dc:title") == [Value("T", "en")]
    assert whole.texts("dc:creator") == ["b", "a", "c"]
    assert [whole.label(value) for value in whole.values("dc:subject")] == ["x", "y"]
