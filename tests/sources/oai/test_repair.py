import itertools
import re
from contextlib import suppress
from xml.sax.saxutils import escape, quoteattr

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from oai2lod.fetch import Retry
from oai2lod.notes import Notes
from oai2lod.sources.oai.entities import Entities
from oai2lod.sources.oai.mending import mend
from oai2lod.sources.oai.repair import repair
from tests.sources.oai.pages import (
    HEALTHY,
    between_healthy,
    payloads,
    read,
    record,
    reply,
    title,
    titled,
)
from tests.support.upstream import Reply, Server

PAGE = between_healthy(record("b"))
ALL = {"a": HEALTHY, "b": HEALTHY, "c": HEALTHY}
NOTICE = b"<br />\n<b>Warning</b>: a < b && c in <b>x.php</b><br>\n"
MARC = b'<record xmlns="urn:marc"><leader>x</leader><field><part>one</part></field></record>'


def cases(names, values):
    return pytest.mark.parametrize(names, values, ids=itertools.count())


@cases(
    ("raw", "meant"),
    [
        (b"a\x00b\x0bc\x1f.", "a b c ."),
        ("a\ufffeb\uffff.".encode(), "a b ."),
        (b"a&#0;b&#x1B;c&#65535;.", "a b c ."),
        (b"&#55357;&#56832; &#xD83D;&#xDE00;", "😀 😀"),
        (b"a&#xD800;b&#x110000;c&#" + b"9" * 5000 + b";", "a\ufffdb\ufffdc\ufffd"),
        (b"&#X41;", "A"),
        (b"caf&eacute;&nbsp;&mdash; &LT;&amp;&#233;", "café\xa0— <&é"),
        (b"R&D &amp; AT&T; &#; ?a=1&copy=2 &", "R&D & AT&T; &#; ?a=1&copy=2 &"),
        (b"p < 0.05, x<3, a<=b, <<c>>", "p < 0.05, x<3, a<=b, <<c>>"),
        (b"a<b and c>d", "a<b and c>d"),
        (b"x<y", "x<y"),
        (b"a]]>b", "a]]>b"),
        (b"one<br>two<P>three</i>", "one<br>two<P>three</i>"),
        (b"<untitled>", "<untitled>"),
        (b"List<String> by <jo@example.org>", "List<String> by <jo@example.org>"),
        (b"<https://example.org/?a&b> <mailto:jo>", "<https://example.org/?a&b> <mailto:jo>"),
        (b"<b>x<i>y</b>z</i>", "x<i>yz</i>"),
        (b"a <!-- b", "a <!-- b"),
        (b"a <![CDATA[ b", "a <![CDATA[ b"),
        (b"a <?php b", "a <?php b"),
        (b"a <? b ?>", "a <? b ?>"),
        (b"a<!-- b -- c -->d", "ad"),
        (b"& <![CDATA[R&D <b> &eacute;]]>", "& R&D <b> &eacute;"),
        (b"<![CDATA[a\x01b]]>", "a b"),
        (b'<a href="?a=1&b=<"id="c" id="c">link</a>', "link"),
        (b"<o:p>Word</o:p>", "Word"),
        (b"caf\xe9 \x93x\x94", "café “x”"),
        (b"it\xe2\x80s", "it\ufffds"),
        ("Αθήνα".encode()[:-1], "Αθήν\ufffd"),
        ("é".encode() + b" and \xe8 too", "é and è too"),
        (b"\xed\xa0\xbd\xed\xb8\x80 \xc0\x80.", "😀  ."),
    ],
)
def test_damaged_text_is_read_as_it_was_meant_and_its_neighbours_are_untouched(raw, meant):
    page, repairs = read(between_healthy(record("b", titled(raw))))
    found = payloads(page)
    assert title(found["b"]) == meant
    assert (found["a"], found["c"], page.token, page.announced) == (HEALTHY, HEALTHY, "a&b", 9)
    assert repairs and not page.rejected


@cases(
    "body",
    [
        b"\n \n" + PAGE,
        b"\xef\xbb\xbf\xef\xbb\xbf" + PAGE,
        NOTICE + PAGE + NOTICE,
        b"<html><body>" + PAGE + b"</body></html>",
        b"1f4a\r\n" + PAGE + b"\r\n0\r\n\0\0",
        PAGE[:39] + PAGE,
        PAGE.replace(b"<OAI-PMH", NOTICE + b"<OAI-PMH"),
        PAGE.replace(b"<ListRecords>", NOTICE + b"<ListRecords>" + NOTICE),
        PAGE.replace(b"</record>", b"</record>" + NOTICE),
        PAGE.replace(b"</record>", b"</record><b>Notice</b>: well-formed"),
        PAGE.replace(b"<record>", b"<record>" + NOTICE),
        PAGE.replace(b"</header>", b"</header>" + NOTICE),
        PAGE.replace(b"<metadata>", b'<metadata>\xef\xbb\xbf<?xml version="1.0"?><!DOCTYPE dc>'),
        PAGE.replace(b"</ListRecords>", NOTICE + b"</ListRecords>" + NOTICE),
        PAGE.replace(b">here<", b' set="a&b">?a=1&b=2<'),
        PAGE.replace(b"a&amp;b", b"a&b"),
        PAGE.replace(b"<OAI-PMH", b'<OAI-PMH xsi:schemaLocation="x" a="1" a="2" xmlns:b=" c "'),
        PAGE.removesuffix(b"</OAI-PMH>"),
        PAGE.replace(b"</ListRecords>", b""),
    ],
)
def test_junk_and_a_damaged_envelope_cost_no_record(body):
    page, repairs = read(body)
    assert (payloads(page), page.token, page.rejected) == (ALL, "a&b", [])
    assert page.date == "2022-01-01T00:00:00Z"
    assert repairs


def test_a_notice_beside_the_payload_is_dropped():
    page, _ = read(between_healthy(record("b", NOTICE + HEALTHY)))
    assert payloads(page) == ALL


@cases(
    "item",
    [
        record("b", HEALTHY.replace(b"</dc:title>", b"")),
        record("b", HEALTHY.replace(b"<dc:title>", b"")),
        record("b", HEALTHY.replace(b"</dc:title>", b"</dc:titel>")),
        record("b", HEALTHY.replace(b"<dc:title>", b"<dc:title ").replace(b"title>", b"title")),
        record("b", HEALTHY.replace(b"<dc:title>", b'<dc:title a="1" a="2">')),
        record("b", HEALTHY.replace(b"<dc:title>", b'<dc:title a="1>')),
        record("b", HEALTHY[:150]),
        record("b", MARC.replace(b"</record>", b"")),
        record("b", MARC.replace(b"</part>", b"")),
        record("b", MARC.replace(b"<part>", b"")),
        record("b", MARC + b"</record>"),
        record("b", titled(b"</record>")),
        record("b", titled(b"<x>" * 300 + b"</x>" * 300)),
        record("b", titled(b"<x>" * 9000 + b"</x>" * 9000)),
        record("b").removesuffix(b"</record>"),
        record("b").removeprefix(b"<record>"),
        record("b")[:200],
    ],
)
def test_a_record_beyond_repair_is_set_aside_with_its_bytes_and_the_rest_goes_on(item):
    for body in (between_healthy(item), reply(record("a"), record("c"), item)):
        page, _ = read(body)
        assert (payloads(page), page.token) == ({"a": HEALTHY, "c": HEALTHY}, "a&b")
        assert [(each.key, each.raw) for each in page.rejected] == [("b", item)]


def test_the_key_of_a_broken_record_is_never_taken_from_its_payload():
    item = record("b", b"<x><identifier>wrong</identifier>").replace(b"b</identifier>", b"b")
    assert [each.key for each in read(between_healthy(item))[0].rejected] == [""]


def test_two_records_run_together_are_not_taken_for_one():
    page, _ = read(between_healthy(record("b")[:150] + record("d")[30:]))
    assert (list(payloads(page)), [each.key for each in page.rejected]) == (["a", "c"], [""])


def test_a_warning_later_on_the_page_hides_no_undeclared_prefix():
    page, _ = read(reply(record("a", b"<mods:mods/>"), record("b", b'<x xml:space="y"/>')))
    assert etree.fromstring(payloads(page)["a"]).tag == "{http://www.loc.gov/mods/v3}mods"


def test_a_deletion_counts_even_if_its_metadata_is_broken():
    item = record("b", b"<x>").replace(b"<header>", b'<header status="deleted">')
    assert payloads(read(between_healthy(item))[0]) == ALL | {"b": None}


def test_an_open_cdata_section_does_not_swallow_the_next_record():
    with_cdata = titled(b"<![CDATA[x]]>")
    page, _ = read(reply(record("a", titled(b"<![CDATA[y")), record("b", with_cdata), b"&"))
    assert payloads(page)["b"] == with_cdata and len(page.records) == 2


@cases(
    "payload",
    [
        titled(b"<![CDATA[</metadata></record>%s<resumptionToken>]]>" % record("forged")),
        titled(b"<!-- </metadata></record>%s -->" % record("forged")),
        b'<x xmlns="urn:x">%s%s<error/></x>' % (record("inner", MARC), record("other")),
        MARC,
    ],
)
def test_a_payload_that_looks_like_the_envelope_stays_whole_on_a_damaged_page(payload):
    page, _ = read(reply(record("a", titled(b"&")), record("b", payload), record("c")))
    assert payloads(page) == {"a": titled(b"&amp;"), "b": payload, "c": HEALTHY}
    assert (page.token, page.error) == ("a&b", "")


def test_a_page_cut_off_anywhere_before_its_last_tag_is_a_failure():
    for end in range(PAGE.index(b"<responseDate"), PAGE.index(b"</OAI-PMH>")):
        for tail in (b"", NOTICE):
            with pytest.raises(Retry):
                read(PAGE[:end] + tail)


@cases("tail", [NOTICE, b"Fatal error", record("b")[:150]])
def test_a_page_that_is_damaged_in_place_of_its_token_says_so(tail):
    assert read(reply(record("a"), tail, token=b""))[0].ends_badly
    assert not read(reply(record("a", titled(b"&")), token=b""))[0].ends_badly


def test_a_token_that_is_damaged_fails_the_page():
    with pytest.raises(Retry, match="resumptionToken"):
        read(PAGE.replace(b"</resumptionToken>", b""))


def test_a_very_large_value_is_no_damage():
    payload = titled(b"word " * 2_400_000)
    page, repairs = read(between_healthy(record("b", payload)))
    assert (payloads(page) == ALL | {"b": payload}, repairs) == (True, 0)


def test_the_nesting_limit_is_the_same_on_healthy_and_damaged_pages():
    for levels, junk in itertools.product((250, 251), (b"", b"&")):
        deep = record("b", titled(b"<x>" * levels + b"</x>" * levels))
        assert len(read(reply(deep, junk))[0].rejected) == (levels == 251)


def with_dtd(subset, raw):
    doctype = b"<!DOCTYPE OAI-PMH %s>" % subset
    return between_healthy(record("b", titled(raw))).replace(b"<OAI-PMH", doctype + b"<OAI-PMH")


def test_a_pages_own_entities_are_expanded():
    page, _ = read(with_dtd(b"""[<!ENTITY a "A&#233;"><!ENTITY b '&a; &amp; B'>]""", b"&b;"))
    assert title(payloads(page)["b"]) == "Aé & B"


LAUGHS = b"".join(b'<!ENTITY e%d "%s">' % (n + 1, b"&e%d;" % n * 10) for n in range(9))


@cases(
    ("subset", "raw"),
    [
        (b'[<!ENTITY e0 "ha">%s]' % LAUGHS, b"&e9;"),
        (b'[<!ENTITY e0 "ha">%s]' % LAUGHS, b"&e5;"),
        (b'[<!ENTITY e "%s">]' % (b"x" * 9000), b"&e;" * 9000),
        (b'[<!ENTITY e "&e;">]', b"&e;"),
    ],
)
def test_runaway_entities_cost_one_record(subset, raw):
    page, _ = read(with_dtd(subset, raw))
    assert list(payloads(page)) == ["a", "c"]
    assert "entities expand past the limit" in page.rejected[0].reason


def test_nothing_external_is_loaded(tmp_path):
    (file := tmp_path / "private").write_text("private")
    with Server(lambda _: Reply(b"")) as server:
        subset = (
            f'SYSTEM "{server.url}" [<!ENTITY e SYSTEM "{file.as_uri()}">'
            f'<!ENTITY % p SYSTEM "{server.url}">%p;]'
        )
        page, _ = read(with_dtd(subset.encode(), b"&e;"))
    assert (list(payloads(page)), server.requests) == (["a", "c"], [])
    assert "external entity" in page.rejected[0].reason


def test_one_broken_header_or_set_costs_only_itself():
    headers = [re.search(rb"<header>.*</header>", record(key))[0] for key in ("a&b", "b", "c")]
    headers[1] = headers[1].replace(b"</datestamp>", b"")
    page, _ = read(reply(*headers, verb="ListIdentifiers"), "ListIdentifiers")
    assert (list(payloads(page)), page.rejected[0].key) == (["a&b", "c"], "b")
    sets = (b"<set><setSpec>%d</setSpec><setName>A & B%s</set>" % pair for pair in SET_ENDS)
    page, _ = read(reply(*sets, verb="ListSets"), "ListSets")
    assert [tuple(entry) for entry in page.sets] == [("1", "A & B", ""), ("3", "A & B", "")]


SET_ENDS = ((1, b"</setName>"), (2, b""), (3, b"</setName>"))

characters = st.characters(codec="utf-8", exclude_categories=["Cc", "Cn"])
texts = st.lists(
    st.text(characters, max_size=4) | st.sampled_from(["<", "&", "]]>", "</record>", "'", "\n"]),
    max_size=3,
).map("".join)
leaves = st.one_of(
    texts.map(escape),
    texts.map(lambda text: "<![CDATA[" + text.replace("]]>", "]]]]><![CDATA[>") + "]]>"),
    texts.map(lambda text: f"<!--{text.replace('-', '')}-->"),
    st.sampled_from(["&#233;", "&#x1F600;", "<?keep this?>", "<metadata/>", "\r\n"]),
)
names = st.sampled_from(["record", "metadata", "header", "p:title", "br", "error", "é"])


def elements(contents):
    return st.builds(
        lambda name, value, inner: f"<{name} a={quoteattr(value)} >{''.join(inner)}</{name}>",
        names,
        texts,
        st.lists(contents, max_size=3),
    )


well_formed = st.recursive(leaves, elements, max_leaves=6).map(
    lambda inner: f"<p:root xmlns:p='urn:p'>{inner}</p:root>".encode()
)


@given(st.lists(well_formed, min_size=1, max_size=3))
def test_repair_leaves_well_formed_pages_unchanged(originals):
    body, notes = reply(*(record(n, each) for n, each in enumerate(originals))), Notes()
    assert repair(body, "ListRecords", notes).xml == body.partition(b"\n")[2]
    assert mend(originals[0], set(), Entities(), notes) == originals[0]
    assert not notes.kinds
    for variant in (body, body.replace(b"here", b"&", 1)):
        assert [native.payload for native in read(variant)[0].records] == originals


damage = st.binary(max_size=4) | st.sampled_from(
    b"< > & &# ; \" ' <!-- --> <![CDATA[ ]]> <? ?> <x> </x> <x:y> <record> </record> <header>"
    b" </metadata> <resumptionToken> </ListRecords> </OAI-PMH> <error> <!DOCTYPE xmlns:".split()
)
wounds = st.lists(st.tuples(st.floats(0, 1), st.integers(0, 30), damage), min_size=1, max_size=4)


def wounded(data, edits):
    for place, length, inserted in edits:
        start = int(place * len(data))
        data = data[:start] + inserted + data[start + length :]
    return data


@settings(max_examples=150)
@given(wounds)
def test_repair_gives_well_formed_payloads_or_asks_again_but_never_raises(edits):
    with suppress(Retry):
        page, _ = read(wounded(PAGE, edits))
        for native in page.records if page else ():
            assert etree.fromstring(native.payload) is not None


@settings(max_examples=150)
@given(wounds)
def test_damage_to_one_payload_never_reaches_another_record(edits):
    page, _ = read(between_healthy(record("b", wounded(HEALTHY, edits))))
    found = payloads(page)
    assert (found["a"], found["c"], page.token) == (HEALTHY, HEALTHY, "a&b")
    assert "b" in page.keys
