import rdflib
from hypothesis import given, settings
from lxml import etree

from oai2lod.formats import envelope, rdf
from oai2lod.formats.oai_dc import OaiDc
from oai2lod.record import Record, Value
from tests.support.records import RECORDS
from tests.support.site import parsed

BASE = "http://example.org/lod/"


@settings(max_examples=50)
@given(RECORDS)
def test_every_syntax_gives_the_same_graph_with_every_text(record):
    triples = rdf.ntriples(record, BASE)
    graphs = [set(parsed(rdf.convert(triples, name, BASE), name)) for name in rdf.SYNTAXES]
    assert all(graph == graphs[0] for graph in graphs)
    texts = {str(o) for _, _, o in graphs[0] if isinstance(o, rdflib.Literal)}
    assert texts == {
        value.text
        for fields in (record.fields, *record.nodes.values())
        for name, values in fields.items()
        for value in values
        if name != "own" and not value.is_iri
    }


def test_an_item_points_to_its_sets_and_those_above_with_both_properties():
    graph = parsed(rdf.ntriples(Record(identifier="1", sets=("a", "a:b:c")), BASE), "nt")
    vocabulary = rdflib.Namespace("http://www.mediaspaces.info/vocab/oai-pmh.rdf#")
    expected = {rdflib.URIRef(f"{BASE}resource/set/{spec}") for spec in ("a", "a:b", "a:b:c")}
    assert set(graph.objects(None, vocabulary.set)) == expected
    assert set(graph.objects(None, vocabulary.setSpec)) == expected


def simple(record):
    root = etree.fromstring(OaiDc().render(record, BASE))
    return [(etree.QName(element).localname, element.text) for element in root]


def test_oai_dc_keeps_order_and_adds_refinements_only_where_they_say_more():
    concept = "http://x.org/concept"
    fields = {
        "dc:creator": [Value("Wang, Y."), Value("Abel"), Value("Wang, Y.")],
        "dc:subject": [Value("Maps")],
        "dcterms:subject": [Value.iri(concept)],
        "dcterms:spatial": [Value.iri("#place-1"), Value.iri("#place-2")],
        "dcterms:license": [Value.iri("http://x.org/licence")],
        "working": [Value("private")],
    }
    nodes = {
        concept: {"skos:prefLabel": [Value("Maps")]},
        "#place-1": {"skos:prefLabel": [Value("Oslo")]},
    }
    assert simple(Record(fields, nodes)) == [
        *(("creator", name) for name in ("Wang, Y.", "Abel", "Wang, Y.")),
        ("subject", "Maps"),
        ("coverage", "Oslo"),
        ("rights", "http://x.org/licence"),
    ]


def test_a_payloads_namespace_and_schema_are_read_from_its_first_tag():
    payload = (
        b"<m:a b='>' xmlns='urn:o' xmlns:m = 'urn:m&amp;' x:schemaLocation='urn:o o urn:m&amp; s'/>"
    )
    assert envelope.namespace_and_schema(payload) == ("urn:m&", "s")
    assert envelope.namespace_and_schema(b"<a><b xmlns='urn:b'/></a>") == ("", "")
