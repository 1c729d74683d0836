import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree
from pydantic import ValidationError

from oai2lod.errors import ConfigError
from oai2lod.namespaces import OAI
from oai2lod.sources import window
from tests.support.files import read, reader
from tests.support.upstream import Reply, Server

MODS = "http://www.loc.gov/mods/v3"
OBJECTS = """<export xmlns="urn:museum" xmlns:x="urn:extra"><made>today</made><objects>
  <object nr="a" public="yes"><name xml:lang="de">Vase</name><x:by>Ann</x:by><by>Bo</by></object>
  <object nr="b" public="no"><name>Cup</name></object>
</objects></export>"""


def mods(key, title, namespace=""):
    return (
        f"<mods{namespace}><identifier>{key}</identifier>"
        f"<titleInfo><title>{title}</title></titleInfo></mods>"
    )


def collection(*records, before=""):
    return f'{before}<modsCollection xmlns="{MODS}">\n' + "\n".join(records) + "</modsCollection>"


def record(key, metadata="", status="", sets=""):
    header = f"<identifier>{key}</identifier><datestamp>2020-01-02</datestamp>{sets}"
    return f"<record><header{status}>{header}</header><metadata>{metadata}</metadata></record>"


def response(content):
    return f'<OAI-PMH xmlns="{OAI}"><responseDate>2020</responseDate>{content}</OAI-PMH>'


@pytest.fixture
def load(tmp_path):
    return reader(tmp_path, "xml", "a.xml")


def test_a_known_format_needs_no_settings(load):
    result = load(collection(mods("a", "Café"), mods("b", "Über")))
    assert (result.keys, result.titles) == (["a", "b"], ["Café", "Über"])
    assert [(n.format, n.place) for n in result.natives][1] == ("mods", "a.xml, line 3")


@pytest.mark.parametrize(
    ("declared", "actual"),
    [
        ("UTF-16", "utf-16"),
        ("ISO-8859-2", "iso8859-2"),
        ("ISO-8859-1", "utf-8"),
        ("UTF-16", "utf-8"),
    ],
)
def test_a_declaration_is_believed_unless_the_bytes_refute_it(load, declared, actual):
    text = collection(mods("a", "Łódź"), before=f'<?xml version="1.0" encoding="{declared}"?>')
    assert load(text.encode(actual)).titles == ["Łódź"]


def test_one_file_can_hold_several_formats(load):
    lido = '<lido xmlns="http://www.lido-schema.org"><lidoRecID>b</lidoRecID></lido>'
    result = load("<all>" + mods("a", "One", f' xmlns="{MODS}"') + lido + "</all>")
    assert [(native.key, native.format) for native in result.natives] == [
        ("a", "mods"),
        ("b", "lido"),
    ]


def test_layout_comments_and_separate_accents_change_nothing(load):
    text = collection(mods("a", "Café")).replace("><", ">\n <")
    other = text.replace("\n", "\r\n\t").replace("é", "e\u0301<!-- </mods> -->")
    assert load("\n" + other).payloads == load(text).payloads


@pytest.mark.parametrize("broken", [mods("b", "<i>Two"), mods("b", "Two").removesuffix("</mods>")])
@pytest.mark.parametrize("position", [0, 1, 2])
def test_a_broken_record_costs_that_record(load, broken, position):
    records = [mods("a", "One"), mods("c", "Three")]
    records.insert(position, broken)
    result = load(collection(*records))
    assert result.titles == ["One", "Three"] and result.complete
    assert [(r.key, r.raw.strip()) for r in result.rejected] == [("b", broken.encode())]


def test_common_slips_are_repaired_and_reported(load):
    result = load(collection(mods("a", "R&D &amp; caf&eacute;\x0b<![CDATA[&amp;]]> ?a&copy=1")))
    assert result.titles == ["R&D & café &amp; ?a&copy=1"] and result.noted("repaired")


def test_nothing_outside_the_file_is_loaded(load, tmp_path):
    (tmp_path / "private.txt").write_text("private")
    with Server(lambda request: Reply(b"private", 200)) as server:
        doctype = (
            f'<!DOCTYPE modsCollection SYSTEM "{server.url}" [<!ENTITY own "Ours">'
            f'<!ENTITY file SYSTEM "{(tmp_path / "private.txt").as_uri()}">'
            f'<!ENTITY web SYSTEM "{server.url}">]>'
        )
        titles = ("&own;", "&file;", "&web;")
        result = load(collection(*(mods(n, t) for n, t in enumerate(titles)), before=doctype))
    assert result.titles == ["Ours"] and len(result.rejected) == 2 and not server.requests


def test_entities_that_multiply_are_refused(load):
    levels = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    doctype = f'<!DOCTYPE x [<!ENTITY e0 "laugh">{levels}]>'
    result = load(collection(mods("a", "&e9;"), before=doctype))
    assert result.error and not result.natives


def test_any_other_format_is_read_by_xpaths_that_need_no_namespaces(load):
    fields = {"dc:title": "name", "dc:creator": "x:by", "all": "by", "n": "count(by) * 2"}
    result = load(OBJECTS, records="//object[@public='yes']", id="@nr", fields=fields)
    (only,) = result.records
    assert result.keys == ["a"] and only.values("dc:title")[0][:2] == ("Vase", "de")
    assert [only.texts(name) for name in ("dc:creator", "all", "n")] == [
        ["Ann"],
        ["Ann", "Bo"],
        ["4"],
    ]


def test_the_repeated_element_is_taken_for_the_record_and_named(load):
    result = load(OBJECTS, id="@nr")
    assert result.keys == ["a", "b"] and result.noted("/export/objects/object")


def test_a_file_that_is_one_record_is_known_by_its_name(tmp_path):
    thing = "<work><title>T</title><by><n>A</n></by><by><n>B</n></by></work>"
    (tmp_path / "w1.xml").write_text(thing)
    assert read("xml", tmp_path, fields={"dc:creator": "by/n"}).keys == ["w1"]


def test_the_users_stylesheet_maps_the_records(load, tmp_path):
    (tmp_path / "own.xsl").write_text(
        '<stylesheet version="1.0" xmlns="http://www.w3.org/1999/XSL/Transform" '
        'xmlns:m="urn:museum" xmlns:dc="http://purl.org/dc/elements/1.1/">'
        '<import href="oai2lod:common.xsl"/><template match="m:object" mode="describe">'
        '<dc:title><value-of select="m:name"/>!</dc:title></template></stylesheet>'
    )
    assert load(OBJECTS, stylesheet=tmp_path / "own.xsl").titles == ["Vase!", "Cup!"]


def test_mistakes_in_paths_are_named(load):
    assert 'did you mean "/export/objects/object"' in load(OBJECTS, records="objekt").error
    with pytest.raises(ConfigError, match='did you mean "name"'):
        load(OBJECTS, fields={"dc:title": "nmae"})
    assert load(OBJECTS, fields={"dc:title": "object/name"}).noted("found nothing")
    with pytest.raises(ValidationError, match="not valid XPath"):
        load(OBJECTS, fields={"dc:title": "name["})
    with pytest.raises(ValidationError, match="path of a record"):
        load(OBJECTS, records="object[2]")


@pytest.mark.parametrize("text", [collection(), "<export/>", "<html><p>Gone</p></html>", "Oops"])
def test_a_file_without_records_completes_nothing(load, text):
    result = load(text)
    assert result.error and not result.batches


def test_saved_responses_keep_their_headers(tmp_path):
    live = record("oai:x:1", mods("a", "One", f' xmlns="{MODS}"'), sets="<setSpec>s:t</setSpec>")
    pages = {
        "1.xml": "<ListRecords>" + record("oai:x:2", status=' status="deleted"') + "</ListRecords>",
        "2.xml": f"<GetRecord>{live}</GetRecord>",
        "3.xml": "<ListSets><set><setSpec>s</setSpec><setName>Shelf</setName></set></ListSets>",
        "4.xml": '<error code="noRecordsMatch"/>',
    }
    for name, content in pages.items():
        (tmp_path / name).write_text(response(content))
    result = read("xml", tmp_path)
    gone, kept = result.natives
    assert gone[:3] == ("oai:x:2", None, "mods")
    assert (kept.key, kept.datestamp, kept.sets) == ("oai:x:1", "2020-01-02", ("s:t",))
    assert result.titles == ["One"] and result.batches[0].sets[0].name == "Shelf"
    assert result.complete
    (tmp_path / "5.xml").write_text(response('<error code="badResumptionToken"/>'))
    assert "badResumptionToken" in read("xml", tmp_path).error


def test_a_static_repository_gives_a_list_for_each_format(load):
    one = record("oai:x:1", mods("a", "One", f' xmlns="{MODS}"'))
    one = one.replace("<record>", f'<record xmlns="{OAI}">')
    lists = "".join(f'<ListRecords metadataPrefix="{p}">{one}</ListRecords>' for p in ("m", "n"))
    result = load(f'<Repository xmlns="{OAI}static-repository"><Identify/>{lists}</Repository>')
    assert [(batch.format, batch.starts, batch.complete) for batch in result.batches] == [
        ("m", True, False),
        ("n", True, False),
        ("m", False, True),
        ("n", False, True),
    ]


def test_a_word_that_stands_in_every_header_is_no_identifier(load):
    records = (record("none", mods(key, "T", f' xmlns="{MODS}"')) for key in "abc")
    assert load(response(f"<ListRecords>{''.join(records)}</ListRecords>")).keys == ["a", "b", "c"]


CONTENT = st.recursive(
    st.sampled_from(
        ["x", "&lt;r>", "<!--</r>-->", "<![CDATA[</r>]]>", "<r/>", "<rr a='/>'/>", "<r a='>'/>"]
    ),
    lambda inner: st.lists(inner, max_size=3).map(lambda parts: f"<r>{''.join(parts)}</r >"),
    max_leaves=6,
)


@given(st.lists(CONTENT, min_size=1, max_size=4), st.integers(1, 9))
def test_reading_in_small_pieces_agrees_with_lxml(tmp_path, contents, chunk):
    text = "<all>" + "".join(f'<r id="{n}">{c}</r>' for n, c in enumerate(contents)) + "</all>"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(window, "_CHUNK", chunk)
        result = reader(tmp_path, "xml", "a")(text, records="/all/r")
    whole = etree.fromstring(text, etree.XMLParser(remove_comments=True))
    assert list(result.payloads.values()) == [etree.tostring(element) for element in whole]


def test_a_saved_datestamp_is_read_as_a_harvested_one_is(tmp_path):
    header = "<identifier>oai:a:1</identifier><datestamp>2020-01-01T01:30:00+02:00</datestamp>"
    record = f"<record><header>{header}</header><metadata><a>A</a></metadata></record>"
    (native,) = reader(tmp_path, "xml", "saved.xml")(f"<OAI-PMH>{record}</OAI-PMH>").natives
    assert native.datestamp == "2019-12-31T23:30:00Z"
