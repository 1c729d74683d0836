"""The short way through plain oai_dc ends where the stylesheet does."""

from xml.sax.saxutils import escape

from hypothesis import given, settings
from hypothesis import strategies as st

from oai2lod.mapping import simple_dc
from oai2lod.mapping.stylesheets import map_by_stylesheet
from oai2lod.notes import Notes
from oai2lod.record import Native, to_stored
from oai2lod.resources import STYLESHEETS
from oai2lod.xslt import Stylesheet, xml_parser
from tests.support.mapped import DECLARED
from tests.support.upstream import synthetic

STYLESHEET = Stylesheet.load(STYLESHEETS / "oai_dc.xsl")
PIECES = [
    *(
        "http://",
        "https://",
        "HTTP://",
        "ftp://",
        "httpſ://",
        "doi://",
        "http",
        "x.org",
        ":80",
        "/",
    ),
    *("http://x.org/a", "http://oai2lod.invalid/resource/item/b", "/../", "#", "%", "?", "é"),
    *" \t\n\xa0\u2003;,|<&",
]
TEXTS = st.lists(st.sampled_from(PIECES), max_size=5).map("".join).map(escape)
NAMES = st.sampled_from(["title", "creator", "date", "subject", "identifier", "rights"])
TAGS = ["", "*", "none", "en", "en_US", " de", "x", "nonesuch"]
ATTRIBUTES = st.just("") | st.sampled_from([f' xml:lang="{tag}"' for tag in TAGS])
FIELD = st.builds("<dc:{0}{1}>{2}</dc:{0}>\n".format, NAMES, ATTRIBUTES, TEXTS)
UNUSUAL = st.sampled_from(
    [
        *(
            "text",
            "\xa0",
            "<!-- a -->",
            "<dc:title>a<!-- b -->c</dc:title>",
            "<dc:Date>1</dc:Date>",
        ),
        *('<dc:title lang="en">a</dc:title>', "<dc:title><![CDATA[<a>]]>b&#13;c</dc:title>"),
        *('<dc:subject rdf:resource="http://x.org/">a</dc:subject>', "<dc:title><i/></dc:title>"),
    ]
)


def both_ways(payload):
    short, long = Notes(), Notes()
    record = simple_dc.read("a", payload, xml_parser(), short)
    [styled] = map_by_stylesheet([("a", Native("a", payload))], long, STYLESHEET)
    if record is None:
        assert not short.kinds
    else:
        assert (to_stored(record), short) == (to_stored(styled), long)
    return record


def wrapped(inner, attributes=""):
    namespace = 'xmlns:w="http://www.openarchives.org/OAI/2.0/oai_dc/"'
    return f"<w:dc {namespace} {DECLARED} {attributes}>{inner}</w:dc>".encode()


@settings(max_examples=300)
@given(st.lists(FIELD, max_size=5))
def test_any_values_give_the_same_record_and_notes(fields):
    both_ways(wrapped("".join(fields)))


@given(FIELD, UNUSUAL, st.sampled_from(["", 'xml:lang="el"', 'lang="el"']))
def test_what_is_unusual_is_read_alike_or_left_to_the_stylesheet(field, unusual, attributes):
    both_ways(wrapped(field, attributes))
    both_ways(wrapped(field + unusual))


def test_the_usual_record_takes_the_short_way():
    assert both_ways(synthetic(1)[0].payloads["oai_dc"])
