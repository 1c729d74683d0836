import gzip
import re
from xml.sax.saxutils import escape

import pytest
from lxml import etree

from oai2lod.fetch import Retry
from oai2lod.record import Provenance
from tests.sources.oai.pages import HEALTHY, payloads, read, record, reply, title, titled
from tests.support import needs
from tests.support.upstream import OAI

PAGE = reply(record("a"))
DECLARATIONS = re.search(rb' xmlns:oai_dc="[^>]*', HEALTHY)[0]
BARE = HEALTHY.replace(DECLARATIONS, b"")
ENVELOPE = rb"<(/?)(?=OAI-PMH|re[sqc]|ListRecords|header|identifier|datestamp|metadata)"


def canonical(payload):
    return etree.tostring(etree.fromstring(payload), method="c14n")


def test_a_record_has_its_header_and_its_origin():
    header = (
        b"<identifier>\n oai:x:a/b c&amp;d#\xc3\xa9 </identifier><setSpec> s:1 </setSpec><setSpec/>"
        b"<setSpec>t</setSpec><setSpec>t</setSpec>"
    )
    (native,) = read(PAGE.replace(b"<identifier>a</identifier>", header))[0].records
    assert native[:5] == ("oai:x:a/b c&d#é", HEALTHY, "oai_dc", "2021-03-04", ("s:1", "t"))
    assert native.origin == (
        "https://example.org/oai?verb=GetRecord&metadataPrefix=oai_dc"
        "&identifier=oai:x:a/b%20c%26d%23%C3%A9"
    )


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("2021-03-04T05:06:07", "2021-03-04T05:06:07Z"),
        ("2021-03-04 05:06:07.891z", "2021-03-04T05:06:07Z"),
        ("2021-03-04T00:30:00+01:00", "2021-03-03T23:30:00Z"),
        ("2021-03-04Z", "2021-03-04"),
        ("20210304", "2021-03-04"),
        ("0000-00-00", ""),
        ("0001-01-01T00:00:00+05:00", ""),
        ("yesterday", ""),
    ],
)
def test_a_datestamp_is_valid_or_empty(written, meant):
    assert read(PAGE.replace(b"2021-03-04", written.encode()))[0].records[0].datestamp == meant


@pytest.mark.parametrize("junk", [b"", b"&"])
@pytest.mark.parametrize(
    "body",
    [
        re.sub(ENVELOPE, rb"<\1o:", PAGE).replace(b"xmlns=", b"xmlns:o="),
        PAGE.replace(f' xmlns="{OAI}"'.encode(), b""),
        PAGE.replace(f'"{OAI}"'.encode(), b'"https://www.openarchives.org/OAI/2.0"'),
        PAGE.replace(b"<OAI-PMH", b'<OAI-PMH xmlns:unused="urn:u" xmlns:dc="urn:overridden"'),
        PAGE.replace(b"<record>", b'<record xmlns="">'),
        PAGE.replace(b"<metadata>", b'<metadata a=">">\n <!-- <b> -->'),
        PAGE.replace(b"<record>", b"<records><record>").replace(
            b"cord><res", b"cord></records><res"
        ),
    ],
    ids=range(7),
)
def test_the_envelope_leaves_no_mark_on_a_payload(body, junk):
    page, _ = read(body.replace(b"here", junk))
    assert (payloads(page), page.token) == ({"a": HEALTHY}, "a&b")


@pytest.mark.parametrize("junk", [b"", b"&"])
@pytest.mark.parametrize("holder", [b"<OAI-PMH", b"<ListRecords", b"<record", b"<metadata", b"?"])
def test_a_payload_gets_the_namespaces_that_it_uses_wherever_they_are_declared(holder, junk):
    body = reply(record("a", BARE)).replace(b"here", junk)
    page, _ = read(body.replace(holder, holder + DECLARATIONS) if holder != b"?" else body)
    assert canonical(payloads(page)["a"]) == canonical(HEALTHY)


def test_a_prefix_that_is_used_only_in_a_value_is_declared_too():
    body = reply(record("a", b'<x type="t:URI"/>')).replace(b"<record", b'<record xmlns:t="urn:t"')
    assert payloads(read(body)[0])["a"] == b'<x xmlns:t="urn:t" type="t:URI"/>'


@pytest.mark.parametrize(
    "metadata",
    [
        escape('<?xml version="1.0"?>' + HEALTHY.decode()).encode(),
        b"<![CDATA[%s]]>" % HEALTHY,
        b"<dc:title>Plain</dc:title><dc:date>1900</dc:date>",
    ],
    ids=["escaped", "cdata", "no container"],
)
def test_misshapen_metadata_is_recovered(metadata):
    page, repairs = read(reply(record("a", metadata)))
    assert (title(payloads(page)["a"]), bool(repairs)) == ("Plain", True)


@pytest.mark.parametrize(
    ("item", "key", "reason"),
    [
        (record("a", b" "), "a", "is empty"),
        (record("a", b'{"json": 1}'), "a", "text, not XML"),
        (record("a", HEALTHY * 2), "a", "2 root elements"),
        (re.sub(rb"<metadata>.*</metadata>", b"", record("a")), "a", "no metadata"),
        (re.search(rb"<header>.*</header>", record("a"))[0], "a", "no metadata"),
        (record(" "), "", "no identifier"),
        (re.sub(rb"<header>.*</header>", b"", record("a")), "", "no identifier"),
        ((record("a") + record("b")).replace(b"</record><record>", b""), "", "run together"),
    ],
    ids=range(8),
)
def test_a_live_record_that_lacks_a_part_is_set_aside(item, key, reason):
    page, _ = read(reply(item, record("z")))
    (rejected,) = page.rejected
    assert (rejected.key, list(payloads(page))) == (key, ["z"])
    assert reason in rejected.reason and rejected.raw


@pytest.mark.parametrize("status", [b"deleted", b"Deleted "])
def test_a_deleted_header_wins_over_metadata(status):
    body = PAGE.replace(b"<header>", b'<header status="%s">' % status)
    assert payloads(read(body)[0]) == {"a": None}


def test_an_error_or_a_token_inside_a_payload_is_just_content():
    payload = titled(b'<error code="badVerb"/><resumptionToken>x</resumptionToken>')
    page, _ = read(reply(record("a", payload), token=b""))
    assert (payloads(page), page.error, page.token) == ({"a": payload}, "", "")


def test_a_reply_to_another_question_is_a_failure_and_not_an_empty_list():
    with pytest.raises(Retry, match="neither ListRecords nor an error"):
        read(reply(verb="Identify", token=b""))


def test_earlier_hops_are_kept_if_they_are_valid():
    def hop(date, inner=""):
        return (
            f'<originDescription harvestDate="{date}" altered="false"><baseURL>http://u:p@a.example/'
            "</baseURL><identifier>oai:a:1</identifier><datestamp>2001-01-01</datestamp>"
            f"<metadataNamespace>urn:dc</metadataNamespace>{inner}</originDescription>"
        )

    chain = hop("2003-03-03T00:00:00.5Z", hop("never", hop("2002-02-02")))
    about = f'<about><provenance xmlns="{OAI}provenance">{chain}</provenance></about>'
    (native,) = read(reply(record("a", after=about.encode())))[0].records
    assert native.earlier == tuple(
        Provenance(date, False, "http://a.example/", "oai:a:1", "2001-01-01", "urn:dc")
        for date in ("2003-03-03T00:00:00Z", "2002-02-02")
    )


def infoset(element):
    def name(node):
        return node.tag.replace(f"{{{OAI}}}", "")

    return [(name(e), dict(e.attrib), e.text) for e in element.iter(etree.Element)]


def test_real_replies_read_as_a_parser_reads_them_also_when_the_page_is_damaged():
    records = 0
    for file in sorted(needs.shared("data/oai").glob("*/*")):
        body = gzip.decompress(file.read_bytes()) if file.suffix == ".gz" else file.read_bytes()
        verb = re.split("[-.]", file.name)[0].replace("Error", "ListRecords")
        page, repairs = read(body, verb)
        damaged, _ = read(body.replace(b"responseDate>", b"responseDate>&", 1), verb)
        for part in ("records", "sets", "formats", "token", "announced", "error"):
            assert getattr(page, part) == getattr(damaged, part), (file, part)
        assert bool(page.error) == file.name.startswith("Error"), file
        if not repairs:
            path = "*/*[not(*[1]/@status)]/*[local-name() = 'metadata']/*"
            ours = [etree.fromstring(native.payload) for native in page.records if native.payload]
            assert list(map(infoset, ours)) == list(map(infoset, etree.XML(body).xpath(path))), file
            records += len(ours)
    assert records > 20_000
