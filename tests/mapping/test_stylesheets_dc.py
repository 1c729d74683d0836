"""Dublin Core in its forms, DSpace's formats, and the fallback."""

from xml.sax.saxutils import escape

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.mapped import DECLARED, check, mapped, sample

OAI_DC = "http://www.openarchives.org/OAI/2.0/oai_dc/"
ORCID = "https://orcid.org/0000-0002-1825-0097"


def wrapped(inner, attributes="", namespace=OAI_DC):
    return mapped(f'<w:dc xmlns:w="{namespace}" {DECLARED} {attributes}>{inner}</w:dc>')


def test_simple_dublin_core_stays_as_it_is():
    assert mapped(sample("oai_dc")) == {
        "dc:title": ["Kinder- und Hausmärchen@de"],
        "dc:creator": ["Grimm, Wilhelm", "Grimm, Jacob"],
        "dc:date": ["1812"],
        "dc:identifier": ["<https://books.example.org/1812>"],
    }


def test_a_language_is_inherited_unless_an_element_has_its_own():
    inner = '<dc:title>A</dc:title><dc:title xml:lang="fr">B</dc:title>'
    inner += '<dc:title xml:lang="">C</dc:title>'
    assert wrapped(inner, 'xml:lang="el"')["dc:title"] == ["A@el", "B@fr", "C"]


@pytest.mark.parametrize(
    ("text", "is_iri"),
    [
        ("https://example.org/a", True),
        ("\n  http://example.org/a\n", True),
        ("FTP://example.org/a", True),
        ("https://archive.example.org/2001/http://example.org/", True),
        ("See https://example.org/a", False),
        ("https://example.org/a (old)", False),
        ("https://example.org/a;https://example.org/b", False),
        ("https://example.org/a\xa0(old)", False),
        ("javascript://alert(1)", False),
        ("info:eu-repo/semantics/article", False),
        ("http://", False),
    ],
)
def test_only_a_whole_url_becomes_an_iri(text, is_iri):
    record = wrapped(f"<dc:relation>{text}</dc:relation><dc:title>{text}</dc:title>")
    assert record["dc:relation"] == [f"<{text.strip()}>" if is_iri else text]
    assert record["dc:title"] == [text.strip()]


@given(
    st.sampled_from(["title", "creator", "subject", "identifier"]),
    st.sampled_from(["", ' xml:lang="en"', ' xml:lang="*"', ' xml:lang="none"', ' lang="de"']),
    st.lists(st.sampled_from(["http://", "https://", "a.org", "/", " ", "\n", ";", "é", "&"])),
)
def test_the_shortcut_for_usual_values_gives_what_the_long_way_does(name, attribute, parts):
    inner = f"<dc:{name}{attribute}>{escape(''.join(parts))}</dc:{name}>"
    assert wrapped(inner) == wrapped(inner, 'xml:lang=""')


@pytest.mark.parametrize(
    ("inner", "expected"),
    [
        ("<dc:title>H<sub>2</sub>O <i>x</i></dc:title>", {"dc:title": ["H2O x"]}),
        ("<dc:description>A<br/>B<p>C</p></dc:description>", {"dc:description": ["A B C"]}),
        ("<dc:creator><n>Berg</n><a>Oslo</a></dc:creator>", {"dc:creator": ["Berg Oslo"]}),
        ("<dc:title>A<!-- b -->C</dc:title>", {"dc:title": ["AC"]}),
        ("<w:title>A</w:title><Title>B</Title>", {"dc:title": ["A", "B"]}),
        ("<dc:status>lost</dc:status>", {"vocab:status": ["lost"]}),
        ("<bibo:volume>4</bibo:volume>", {"bibo:volume": ["4"]}),
        ("<degree><level>1</level></degree>", {"vocab:level": ["1"]}),
        ('<x:note xmlns:x="urn:odd">A</x:note>', {"vocab:note": ["A"]}),
        ("<dc:subject.lcsh>Ice</dc:subject.lcsh>", {"dc:subject": ["Ice"]}),
        (
            "<dc:date.created>1999</dc:date.created>",
            {"dcterms:created": ["1999"], "dc:date": ["1999"]},
        ),
        ('<dcterms:isPartOf rdf:resource="urn:x:1"/>', {"dcterms:isPartOf": ["<urn:x:1>"]}),
        (
            f'<dc:creator rdf:resource="{ORCID}">Berg</dc:creator>',
            {"dc:creator": ["Berg"], "dcterms:creator": [f"<{ORCID}>"]},
        ),
        (
            '<dc:description rdf:resource="urn:x:1"><p>A</p><p>B</p></dc:description>',
            {"dc:description": ["A B"], "dcterms:description": ["<urn:x:1>"]},
        ),
        ("<dc:title/><dc:type> </dc:type>", {}),
        ("loose words<dc:title>A</dc:title>", {"dc:title": ["A"], "vocab:text": ["loose words"]}),
    ],
)
def test_what_does_not_belong_in_oai_dc_is_kept_too(inner, expected):
    assert wrapped(inner) == expected


def test_qualified_dublin_core_keeps_its_refinements_and_gains_a_plain_date():
    assert mapped(sample("qdc")) == {
        "dc:title": ["Harbour at low tide"],
        "dc:creator": ["Lind, Eva"],
        "dc:date": ["1931"],
        "dcterms:issued": ["1931"],
        "dcterms:modified": ["2020-02-02"],
        "dcterms:abstract": ["Boats on the mud.@en"],
        "dcterms:license": ["<https://creativecommons.org/licenses/by/4.0/>"],
        "dcterms:provenance": ["Given by the artist."],
    }


@pytest.mark.parametrize(
    "namespace",
    ["http://worldcat.org/xmlschemas/qdc-1.0/", "http://purl.org/dc/terms/", "urn:made-up"],
)
def test_any_wrapper_of_dublin_core_is_read(namespace):
    inner = "<dc:title>A</dc:title><dc:description.abstract>B</dc:description.abstract>"
    assert wrapped(inner, namespace=namespace) == {"dc:title": ["A"], "dcterms:abstract": ["B"]}


def test_olac_gives_codes_and_authors_in_attributes():
    inner = '<dc:language w:code="oci"/><dc:contributor w:code="author">Faure</dc:contributor>'
    record = wrapped(inner, namespace="http://www.language-archives.org/OLAC/1.1/")
    assert record == {"dc:language": ["oci"], "dc:creator": ["Faure"]}


def test_a_dcmi_point_becomes_a_place():
    point = "name=Delft; east=4.36; north=52.01"
    xsi = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
    record = wrapped(f'<dcterms:spatial xsi:type="dcterms:Point">{point}</dcterms:spatial>', xsi)
    assert record["dcterms:spatial"] == [point, "Delft", "<#spatial-1>"]
    check(record.nodes["#spatial-1"], {"wgs84_pos:lat": ["52.01"], "wgs84_pos:long": ["4.36"]})


def test_dim():
    assert mapped(sample("dim")) == {
        "dc:title": ["Glaciers"],
        "dc:creator": ["Berg, Ida", "Aas, Ola"],
        "dcterms:creator": [f"<{ORCID}>"],
        "dc:contributor": ["Dahl, Per"],
        "relators:ths": ["Dahl, Per"],
        "dc:date": ["2021"],
        "dcterms:issued": ["2021"],
        "dcterms:available": ["2022-05-05T10:00:00Z"],
        "dc:description": ["Ice moves.@en-US", "A thesis."],
        "dc:identifier": ["<https://hdl.handle.net/1234/5>"],
        "edm:isShownAt": ["<https://hdl.handle.net/1234/5>"],
        "dcterms:isPartOf": ["Reports;5"],
        "dc:rights": ["<https://creativecommons.org/licenses/by/4.0/>"],
        "vocab:dc.creator.orcid": ["0000-0002-1825-0097"],
        "vocab:thesis.degree.name": ["PhD"],
    }


def test_xoai():
    assert mapped(sample("xoai")) == {
        "dc:title": ["Glaciers@en-US"],
        "dc:creator": ["Berg, Ida", "Aas, Ola"],
        "dcterms:creator": [f"<{ORCID}>"],
        "dc:date": ["2021"],
        "dcterms:issued": ["2021"],
        "dc:format": ["application/pdf"],
        "edm:isShownBy": ["<https://repo.example.org/thesis.pdf>"],
        "edm:hasView": ["<https://repo.example.org/data.zip>"],
        "edm:object": ["<https://repo.example.org/thesis.jpg>"],
    }


def test_an_unknown_format_gives_its_own_properties_and_what_dublin_core_can_be_told():
    check(
        mapped(sample("generic")),
        {
            "dc:title": ["Fractions@en"],
            "dc:creator": ["Ida Berg"],
            "dc:date": ["2012-03-04"],
            "dc:subject": ["maths"],
            "dc:description": [],
            "dc:rights": ["Free for schools"],
            "edm:isShownAt": ["<https://school.example.org/fractions>"],
            "vocab:general.title": ["Fractions@en"],
            "vocab:contribute.entity": ["Ida Berg", "Per Dahl", "A Cataloguer"],
        },
    )


@pytest.mark.parametrize(
    ("payload", "expected"),
    [
        (
            f"<box {DECLARED}><title>Box</title><in><dc:title>Thing</dc:title></in></box>",
            {"dc:title": ["Thing"], "vocab:title": ["Box"]},
        ),
        (
            "<a><part><title>Deep</title></part><Title>High</Title></a>",
            {"dc:title": ["High"], "vocab:part.title": ["Deep"], "vocab:Title": ["High"]},
        ),
        (
            '<doc><field name="title">A</field><field name="1 ?">B</field></doc>',
            {"dc:title": ["A"], "vocab:title": ["A"], "vocab:field": ["B"]},
        ),
        ('<a><size unit="cm"/><b audience="internal">C</b></a>', {"vocab:size.unit": ["cm"]}),
        ("<a><τίτλος>A</τίτλος></a>", {"vocab:τίτλος": ["A"]}),
        (
            "<a><by>Ida <email>ida@example.org</email>"
            '<p audience="internal">C <ref href="https://example.org/c"/></p></by></a>',
            {"vocab:by": ["Ida"]},
        ),
        ("<note>Only <b>this</b></note>", {"vocab:note": ["Only this"]}),
        (
            "<a><author><given>Ida</given><surname>Berg</surname></author></a>",
            {
                "dc:creator": ["Berg, Ida"],
                "vocab:author.given": ["Ida"],
                "vocab:author.surname": ["Berg"],
            },
        ),
    ],
)
def test_the_fallback_on_other_shapes(payload, expected):
    assert mapped(payload) == expected
