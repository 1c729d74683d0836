"""Random Records, for property tests."""

from hypothesis import strategies as st

from oai2lod.record import Record, Value
from oai2lod.text import xml_safe

SIGNS = st.lists(st.sampled_from([*"a<>&\"'\\\n\r\t é\x85\u2028", "]]>", "&amp;"])).map("".join)
TEXTS = (SIGNS | st.text()).map(lambda text: xml_safe(text).strip()).filter(bool)
VALUES = st.one_of(
    st.tuples(TEXTS, st.sampled_from(["", "en", "el-GR"])).map(lambda pair: Value(*pair)),
    TEXTS.map(lambda text: Value(text, "", "http://example.org/type")),
    st.sampled_from(
        [
            "http://x.org/a?b=1&c='2'",
            "dc:odd",
            "http://x.org/aat/300",
            "http://purl.org/dc/terms/a.",
            "#node-1",
            "resource/item/other",
        ]
    ).map(Value.iri),
)
NAMES = st.sampled_from(
    [
        "rdf:type",
        "vocab:größe.",
        "dc:title",
        "dc:subject",
        "dcterms:spatial",
        "vocab:a.b",
        "<urn:x:p>",
        "own",
    ]
)
FIELDS = st.dictionaries(NAMES, st.lists(VALUES, min_size=1, max_size=3), max_size=4)
RECORDS = st.builds(
    Record,
    FIELDS,
    st.dictionaries(st.sampled_from(["#node-1", "http://x.org/concept"]), FIELDS, max_size=2),
    st.just("oai:x:1 é"),
    st.just("a"),
    st.just(("a", "a:b:c")),
)
