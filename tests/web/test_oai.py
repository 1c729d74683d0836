import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree
from sickle import Sickle

from oai2lod.web.oai.arguments import OaiError, Token
from tests.support import needs
from tests.support.site import OAI, Site, is_deleted, oai_source
from tests.support.upstream import Upstream, dc
from tests.web.collection import LIVE

LIST = "verb=ListRecords&metadataPrefix=oai_dc"
ERRORS = [
    ("", "badVerb"),
    ("verb=Junk", "badVerb"),
    ("verb=Identify&verb=Identify", "badVerb"),
    ("verb=Identify&extra=%01", "badArgument"),
    ("verb=Identify&%FF", "badArgument"),
    ("verb=ListRecords", "badArgument"),
    ("verb=GetRecord&metadataPrefix=oai_dc", "badArgument"),
    ("verb=GetRecord&metadataPrefix=oai_dc&identifier=", "badArgument"),
    (f"{LIST}&metadataPrefix=oai_dc", "badArgument"),
    (f"{LIST}&resumptionToken=x", "badArgument"),
    (f"{LIST}&from=junk", "badArgument"),
    (f"{LIST}&from=2020-02-30", "badArgument"),
    (f"{LIST}&from=2020-01-01T00:00:00", "badArgument"),
    (f"{LIST}&from=2020-01-01&until=2021-01-01T00:00:00Z", "badArgument"),
    (f"{LIST}&from=2021-01-01&until=2020-01-01", "badArgument"),
    (f"{LIST}&set=a%20b", "badArgument"),
    ("verb=ListRecords&resumptionToken=junk", "badResumptionToken"),
    ("verb=ListSets&resumptionToken=%C3%A9", "badResumptionToken"),
    ("verb=ListRecords&metadataPrefix=mods", "cannotDisseminateFormat"),
    ("verb=GetRecord&metadataPrefix=mods&identifier=book", "cannotDisseminateFormat"),
    ("verb=GetRecord&metadataPrefix=oai_dc&identifier=invalid%22id%25", "idDoesNotExist"),
    ("verb=ListMetadataFormats&identifier=oai:no:1", "idDoesNotExist"),
    (f"{LIST}&until=2001-01-01", "noRecordsMatch"),
    (f"{LIST}&from=9999-12-31", "noRecordsMatch"),
    (f"{LIST}&set=li", "noRecordsMatch"),
]


def code_of(reply):
    return reply.find("o:error", OAI).get("code")


@pytest.mark.parametrize(("query", "code"), ERRORS)
def test_errors_by_get_and_post(web, query, code):
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    for response in web.get(f"oai?{query}"), web.request("POST", "oai/", headers=form, data=query):
        assert (response.status_code, response.headers["Content-Type"][:8]) == (200, "text/xml")
        reply = etree.fromstring(response.content)
        assert code_of(reply) == code
        assert bool(reply.find("o:request", OAI).attrib) != (code in ("badVerb", "badArgument"))


def test_replies_are_valid(web):
    schema = needs.schema("oai-pmh-with-dc.xsd")
    for query, _ in ERRORS:
        schema.assertValid(etree.fromstring(web.get(f"oai?{query}").content))
    for reply in (
        web.oai("Identify"),
        web.oai("ListMetadataFormats"),
        web.oai("GetRecord", identifier="gone", metadataPrefix="oai_dc"),
        web.oai("GetRecord", identifier="hostile", metadataPrefix="oai_dc"),
        *web.oai_pages("ListSets"),
        *web.oai_pages("ListIdentifiers", set="lib:a"),
        *web.oai_pages(set=web.oai("ListSets").xpath("//o:setSpec/text()", namespaces=OAI)[-2]),
        next(web.oai_pages()),
    ):
        schema.assertValid(reply)


def test_an_empty_site_has_no_sets_and_an_item_may_have_no_format(tmp_path, collection):
    with Site(tmp_path / "empty", "").serving() as web:
        assert code_of(web.oai("ListSets")) == "noSetHierarchy"
    (tmp_path / "a.csv").write_text("id,title\n1,A\n")
    steps = 'steps = [{ do = "keep", where = { field = "dc:rights", exists = true } }]'
    site = Site(tmp_path, f'[sources.a]\ntype = "csv"\npath = "a.csv"\n[formats.oai_dc]\n{steps}')
    site.harvest()
    with site.serving() as web:
        reply = web.oai("ListMetadataFormats", identifier="oai:oai2lod.local:a/1")
        assert code_of(reply) == "noMetadataFormats"


@pytest.mark.parametrize("foreign", ["http://example.org/1", "oai:zoo.example.org:1"])
def test_our_identifier_scheme_is_declared_only_while_every_item_has_it(tmp_path, foreign):
    with Upstream() as upstream:
        upstream.put(foreign, dc(title="One"))
        minting = oai_source(upstream, "minting", "mint_identifiers = true")
        site = Site(tmp_path, minting + oai_source(upstream, "keeping"))
        site.harvest("minting")
        with site.serving() as web:
            ours = web.oai("Identify")
            site.harvest("keeping")
            assert web.oai("Identify").find(".//o:description", OAI) is None
    assert ours.findtext(".//{*}repositoryIdentifier") == "oai2lod.local"
    needs.schema("oai-pmh-with-dc.xsd").assertValid(ours)


@pytest.mark.parametrize(
    ("accepted", "encoding"),
    [
        ("gzip, identity", "gzip"),
        ("gzip;q=0", None),
        ("identity, gzip;Q=0.000", None),
        (None, None),
    ],
)
def test_a_list_is_compressed_only_for_a_harvester_that_takes_it(web, accepted, encoding):
    response = web.get(f"oai?{LIST}", headers={"Accept-Encoding": accepted})
    assert response.headers.get("Content-Encoding") == encoding
    assert len(etree.fromstring(response.content).findall("*/o:record", OAI)) == 25


def test_tokens_can_be_used_again_and_count_truly(web):
    pages = list(web.oai_pages("ListIdentifiers"))
    tokens = [page.find("*/o:resumptionToken", OAI) for page in pages]
    assert [token.get("cursor") for token in tokens] == ["0", "25", "50"]
    assert {token.get("completeListSize") for token in tokens} == {str(LIVE + 1)}
    again = web.oai("ListIdentifiers", resumptionToken=tokens[0].text)
    assert etree.tostring(again[2]) == etree.tostring(pages[1][2])
    assert code_of(web.oai("ListSets", resumptionToken=tokens[0].text)) == "badResumptionToken"


@given(st.integers(0, 40), st.sampled_from("ABCxyz019-_=é "))
def test_a_damaged_token_is_refused(position, character):
    token = Token("ListRecords", "oai_dc", "a:b", 1, None, 7, 8, 9, 10)
    text = token.encoded()
    assert Token.decoded(text, "ListRecords") == token
    if (damaged := text[:position] + character + text[position + 1 :]) != text:
        with pytest.raises(OaiError):
            Token.decoded(damaged, "ListRecords")


def test_a_set_includes_those_below_it_and_a_tombstone_keeps_its_sets(web):
    found = web.records(set="lib:a")
    assert {name: is_deleted(record) for name, record in found.items()} == {
        "book": False,
        "gone": True,
    }
    assert found["gone"].xpath("*/o:setSpec/text()", namespaces=OAI) == ["lib", "lib:a:b"]


def test_until_covers_the_whole_day_and_from_includes_its_second(web):
    stamp = web.records()["book"].findtext("*/o:datestamp", namespaces=OAI)
    assert "book" in web.records(since=stamp[:10], until=stamp[:10])
    assert "book" in web.records(since=stamp, until=stamp)


def test_a_record_has_its_order_language_and_provenance(web, collection):
    text = web.get("oai", verb="GetRecord", identifier="book", metadataPrefix="oai_dc").text
    # As a harvester that cuts it out as text would see it.
    payload = etree.fromstring(text.partition("<metadata>")[2].partition("</metadata>")[0])
    assert payload.xpath("dc:creator/text()", namespaces=OAI) == ["Zorn", "Abel"]
    assert payload.xpath("dc:title/@xml:lang", namespaces=OAI) == ["el-GR"]
    assert f"<baseURL>{collection.upstream.url}</baseURL><identifier>book</identifier>" in text


def test_sickle_harvests_it_whole(web):
    records = list(Sickle(f"{web.url}oai").ListRecords(metadataPrefix="oai_dc"))
    assert len({record.header.identifier for record in records}) == len(records) == LIVE + 1


def test_debians_oai_pmh_harvests_it_whole(web):
    command = [needs.program("oai_pmh", "libhttp-oai-perl"), "--metadataPrefix", "oai_dc"]
    output = subprocess.run([*command, f"{web.url}oai"], capture_output=True, check=True).stdout
    assert output.count(b"\ndatestamp: ") == LIVE + 1


def test_a_second_instance_harvests_it_whole_and_extends_the_provenance(web, tmp_path):
    class First:
        url = f"{web.url}oai"

    second = Site(tmp_path, oai_source(First))
    assert second.harvest() == {"new": LIVE, "deleted": 1}
    with second.serving() as copy:
        ours, theirs = web.records(), copy.records()
    assert ours.keys() == theirs.keys()
    for name in ours:
        texts = [
            each[name].xpath("o:metadata/*/*/text()", namespaces=OAI) for each in (ours, theirs)
        ]
        assert texts[0] == texts[1]
    assert len(theirs["book"].findall(".//{*}originDescription")) == 2
