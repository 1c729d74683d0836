import pytest
import rdflib
from hypothesis import example, given, settings
from hypothesis import strategies as st
from lxml import etree

from oai2lod.formats.base import NotOffered
from oai2lod.formats.edm import _RULES, Edm
from oai2lod.formats.ese import Ese
from oai2lod.namespaces import PREFIXES
from oai2lod.record import Value
from tests.formats.europeana_rules import check, found
from tests.steps.notation import record
from tests.support import needs

BASE = "https://data.example.org/"
ITEM = f"{BASE}resource/item/oai:example.org:1"
BY = "http://creativecommons.org/licenses/by/4.0/"
FORMATS = {"edm": Edm(), "ese": Ese()}
ENOUGH = {
    "dc:title": "Olive mills",
    "dc:type": "info:eu-repo/semantics/doctoralThesis",
    "dc:language": "en",
    "dc:identifier": "<https://example.org/1>",
    "dc:rights": "CC BY 4.0",
    "edm:provider": "Aggregator",
    "edm:dataProvider": "Library",
}


def sample(*lines, without=""):
    """A record that is just enough, but for the fields in `without` and those in the lines."""
    replaced = {*without.split(), *(line.partition(" = ")[0] for line in lines)}
    return record(*(f"{k} = {v}" for k, v in ENOUGH.items() if k not in replaced), *lines)


def written(prefix, *lines, without=""):
    root = etree.fromstring(FORMATS[prefix].render(sample(*lines, without=without), BASE))
    check(prefix, root)
    return root


def test_plain_dublin_core_is_enough():
    assert found(written("ese"), "ese:*/text()") == [
        *("Aggregator", "TEXT", BY, "Library", "https://example.org/1")
    ]
    graph = rdflib.Graph().parse(data=etree.tostring(written("edm")), format="xml")
    said = graph.predicate_objects(rdflib.URIRef(f"{ITEM}#aggregation"))
    assert {p.removeprefix(PREFIXES["edm"]): str(o) for p, o in said if p != rdflib.RDF.type} == {
        "aggregatedCHO": ITEM,
        "dataProvider": "Library",
        "provider": "Aggregator",
        "isShownAt": "https://example.org/1",
        "rights": BY,
    }


@pytest.mark.parametrize("prefix", FORMATS)
@pytest.mark.parametrize(
    ("lines", "without", "reason"),
    [
        ([], "edm:provider", '{ do = "fill", field = "edm:provider"'),
        ([], "edm:provider edm:dataProvider", "edm:provider is missing.*edm:dataProvider is"),
        (["edm:dataProvider = A", "edm:dataProvider = B"], "", "several edm:dataProvider"),
        (["dc:title = \x01 "], "", "dc:title or dc:description"),
        (["edm:type = IMAGE"], "dc:type", "one of dc:subject, dc:type"),
        ([], "dc:language", "a TEXT needs dc:language"),
        (["dc:type = Dataset"], "", "dc:type does not tell"),
        (["dc:type = Text; Image"], "", "dc:type suits several"),
        (["edm:type = BOOK"], "", "exactly one of TEXT"),
        (["edm:type = TEXT", "edm:type = IMAGE"], "", "exactly one of TEXT"),
        (["dc:rights = Open access"], "", '"fill", field = "edm:rights"'),
        (["dc:rights = CC0", "dcterms:license = CC BY 4.0"], "", "several rights"),
        (["dc:rights = No Copyright - United States"], "", "not one that Europeana accepts"),
        (["edm:rights = <https://example.org/terms>"], "", "not one that Europeana accepts"),
        (["dc:identifier = <urn:isbn:1>", "edm:isShownAt = shelf 4"], "", "edm:isShownAt or"),
        (["dc:identifier = <https://example.org/thumbnail/1.jpg>"], "", "edm:isShownAt or"),
    ],
)
def test_a_record_that_falls_short_is_refused_with_the_fix(prefix, lines, without, reason):
    with pytest.raises(NotOffered, match=reason):
        FORMATS[prefix].render(sample(*lines, without=without), BASE)


@pytest.mark.parametrize(
    ("field", "counts_in", "not_in"),
    [("dc:coverage", "ese", "edm"), ("dcterms:temporal", "edm", "ese")],
)
def test_the_formats_differ_in_what_counts_as_a_topic(field, counts_in, not_in):
    lines = f"{field} = 1900", "edm:type = image"
    assert found(written(counts_in, *lines, without="dc:type"), f"//{field}/text()") == ["1900"]
    with pytest.raises(NotOffered, match="one of dc:subject"):
        written(not_in, *lines, without="dc:type")


def test_identifiers_are_sorted_into_page_file_and_thumbnail():
    urls = [
        "https://doi.org/10.1/1",
        "https://example.org/handle/1/2/thesis.PDF?sequence=1",
        "https://example.org/utils/getthumbnail/2",
        "https://hdl.handle.net/1/2",
    ]
    root = written("ese", *(f"dc:identifier = {url}" for url in urls))
    assert found(root, "(ese:object | ese:isShownBy | ese:isShownAt)/text()") == [
        *(urls[2], urls[1], urls[3])
    ]


def test_what_the_record_states_comes_before_what_can_be_inferred():
    root = written(
        "edm",
        *("edm:type = SOUND", "edm:rights = CC0", "edm:provider = Earlier", "edm:provider = Ours"),
        *(f"edm:isShownBy = <https://example.org/{n}.mp3>" for n in "ab"),
        "edm:isShownAt = https://example.org/page",
    )
    assert found(root, "*/edm:type/text() | */edm:provider/text()") == ["SOUND", "Ours"]
    assert found(root, "ore:Aggregation/*/@rdf:resource")[1:] == [
        *(f"https://example.org/{end}" for end in ("b.mp3", "page", "a.mp3")),
        "http://creativecommons.org/publicdomain/zero/1.0/",
    ]


LINKED = (
    "dc:creator = Doe",
    "dcterms:creator = <urn:doe>",
    "<urn:doe> skos:prefLabel = Doe",
    "<urn:doe> skos:prefLabel = Doe, J.",
    "<urn:doe> foaf:mbox = <mailto:doe@example.org>",
    "dcterms:spatial = <#place>",
    "<#place> skos:prefLabel = Oslo @no",
    "<#place> wgs84_pos:lat = 6648000",
    "<#place> wgs84_pos:long = 10.7",
    "dcterms:isPartOf = <#series>",
    "<#series> dc:title = Studies",
    "dc:relation = <#nothing>",
    "shelf = secret",
)


def test_nodes_become_contextual_entities_in_edm():
    root = written("edm", *LINKED)
    assert found(root, "*/dc:creator/@rdf:resource") == found(root, "edm:Agent/@*") == ["urn:doe"]
    assert [(etree.QName(e).localname, e.text) for e in found(root, "(edm:Agent|edm:Place)/*")] == [
        *(("prefLabel", "Doe"), ("altLabel", "Doe, J."), ("prefLabel", "Oslo"))
    ]
    assert found(root, "edm:Place/@rdf:about") == [f"{ITEM}#place"]
    assert found(root, "*/dcterms:isPartOf/text() | */dc:relation | //*[. = 'secret']") == [
        "Studies"
    ]


def test_nodes_become_their_labels_in_ese():
    path = "(dc:creator | dcterms:* | dc:relation)/text()"
    assert found(written("ese", *LINKED), path) == ["Doe", "Oslo", "Studies"]


IRIS = [
    "#a",
    "#b",
    "#aggregation",
    "urn:a",
    "https://example.org/1",
    "resource/item/oai:example.org:1",
]
ODD_IRIS = [
    *("http://a:/", "http://a:99999999999/", "http://[::1]/é?a&b'", "x:", "x://:", "http://é/%41"),
    *(BY, PREFIXES["edm"] + "Place", PREFIXES["edm"] + "TimeSpan", PREFIXES["skos"] + "Concept"),
]
TEXTS = st.text(max_size=3) | st.sampled_from(
    [
        " ",
        "\x0b",
        "]]><&",
        "true",
        "TEXT",
        "12.5",
        "-91",
        "1e9",
        "http://[",
        "http://a b",
        "http://a/[",
    ]
)
VALUES = st.lists(
    st.builds(lambda text, tag: Value(text, tag), TEXTS, st.sampled_from(["", "en", "x-a"]))
    | st.sampled_from(IRIS * 3 + ODD_IRIS).map(Value.iri),
    min_size=1,
    max_size=3,
)
NAMES = sorted({name for names in _RULES.values() for name in names} - {"edm:type"})
USUAL = ["rdf:type", "skos:prefLabel", "dc:subject", "wgs84_pos:lat", "wgs84_pos:long"]


@pytest.fixture
def schemas():
    """Skips before Hypothesis begins, which would report a skip as a failing example."""
    needs.shared("schemas")


@pytest.mark.usefixtures("schemas")
@pytest.mark.parametrize("prefix", FORMATS)
@settings(max_examples=120)
@given(
    st.dictionaries(st.sampled_from([*NAMES, "ese:unstored", "<urn:other>"]), VALUES, max_size=20),
    st.dictionaries(
        st.sampled_from(IRIS), st.dictionaries(st.sampled_from(NAMES + USUAL * 12), VALUES)
    ),
)
@example({"edm:hasView": [Value.iri("https://example.org/1")]}, {})
def test_whatever_a_record_holds_it_is_valid_or_refused(prefix, fields, nodes):
    odd = sample("dc:subject = <#a>", "dcterms:spatial = <#b>", "dc:creator = <urn:a>")
    odd.fields |= fields
    odd.nodes = nodes
    try:
        payload = FORMATS[prefix].render(odd, BASE)
    except NotOffered:
        assert fields.keys() & {*ENOUGH, "edm:rights"}
    else:
        check(prefix, etree.fromstring(payload))


@pytest.mark.parametrize("prefix", FORMATS)
@pytest.mark.parametrize("kind", ["edm:Agent", "edm:Place", "edm:TimeSpan", "skos:Concept"])
def test_every_property_may_repeat_as_text_and_as_link(prefix, kind):
    values = [Value("1", "en"), Value("2"), *map(Value.iri, ["urn:b", "urn:a", "#c"])]
    full = sample()
    full.fields = dict.fromkeys(NAMES, values) | full.fields | {"edm:rights": [Value("CC0")]}
    node = dict.fromkeys(NAMES, values) | {
        "rdf:type": [Value.iri(PREFIXES[kind.split(":")[0]] + kind.split(":")[1])]
    }
    full.nodes = {"urn:a": node, "urn:b": node, "https://example.org/1": node}
    root = etree.fromstring(FORMATS[prefix].render(full, BASE))
    check(prefix, root)
    assert prefix == "ese" or found(root, f"{kind} and edm:WebResource/dc:format")
