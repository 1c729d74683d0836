from xml.sax.saxutils import escape

import pytest
from pydantic import ValidationError

from oai2lod.errors import SourceError
from oai2lod.sources.sru import SruSource
from tests.support.catalogues import UNIMARC, Harvest, Zebra, marcxml, ztest
from tests.support.upstream import Reply, Server

BOOKS = [marcxml(f"001 b{n}", f"245 00$aÉté {n}", "500   $abook") for n in range(25)]
KEYS = [f"b{n}" for n in range(25)]
NEW = marcxml("001 new", "500   $abook")
VERSION_2 = "http://docs.oasis-open.org/ns/search-ws/sruResponse"


def read(url, query="book", each=None, **settings):
    source = SruSource(**{"url": url, "query": query, "retry_wait": 0, "chunk_size": 10} | settings)
    return Harvest(source, catch=SourceError, each=each)


def response(inner, namespace="http://www.loc.gov/zing/srw/"):
    root = f'<s:searchRetrieveResponse xmlns:s="{namespace}">{inner}</s:searchRetrieveResponse>'
    return Reply(root.encode())


def diagnostic(code):
    return f"<diagnostic><uri>info:srw/diagnostic/1/{code}</uri><message>No</message></diagnostic>"


def page(request, records=BOOKS, start=None, most=100, total=None, **options):
    start = start or int(request.query["startRecord"])
    chosen = records[start - 1 :][: min(most, int(request.query["maximumRecords"]))]
    hits = "".join(
        f"<s:record><s:recordData>{record}</s:recordData>"
        f"<s:recordPosition>{position}</s:recordPosition></s:record>"
        for position, record in enumerate(chosen, start)
    )
    count = f"<s:numberOfRecords>{total or len(records)}</s:numberOfRecords>"
    return response(f"{count}<s:records>{hits}</s:records>", **options)


def against(answer, **settings):
    with Server(answer) as server:
        return read(server.url, **settings)


def test_zebra_is_read_in_chunks():
    with Zebra(BOOKS) as server:
        harvest = read(server.url, "cql.allRecords=1")
        assert "check `query`" in read(server.url, "shelf=1").error
        assert "check `record_schema`" in read(server.url, record_schema="mods").error
        assert read(f"{server.url}?version=2.0").keys == KEYS
        assert read(server.url, "nothing").complete
    assert [len(batch.records) for batch in harvest.batches] == [10, 9, 6, 0]
    assert (harvest.keys, harvest.titles[3], harvest.complete) == (KEYS, "Été 3", True)


def test_the_servers_name_for_unimarc_is_found_and_its_password_sent():
    records = [marcxml("001 u1", "200 1 $abook", leader=UNIMARC)]
    with Zebra(records, schema="unimarcxchange", account=("ann", "sesame")) as server:
        assert read(server.url, username="ann", password="sesame").titles == ["book"]
        assert "check `username` and `password`" in read(server.url).error


def test_yaz_ztest_is_read():
    with ztest() as address:
        harvest = read(f"http://{address}/Default", "computer", chunk_size=2)
    assert harvest.titles[0] == "How to program a computer"
    assert len(harvest.keys) == harvest.batches[0].expected
    assert harvest.complete


@pytest.mark.parametrize("later", [BOOKS[1:], [NEW, *BOOKS[:-1]], [*BOOKS[1:], NEW]])
def test_hits_that_shift_between_chunks_delete_nothing(later):
    with Zebra(BOOKS) as server:
        harvest = read(server.url, each=lambda batch: batch.starts and server.replace(later))
    assert (harvest.error, harvest.complete) == (None, False)
    assert "nothing was deleted" in harvest.notes


QUIRKS = {
    "gives fewer than asked": lambda r: page(r, most=3),
    "gives one at a time": lambda r: page(r, most=1),
    "refuses large chunks": lambda r: (
        response(diagnostic(6)) if int(r.query["maximumRecords"]) > 4 else page(r)
    ),
    "speaks only 2.0": lambda r: (
        page(r, namespace=VERSION_2) if r.query["version"] == "2.0" else response(diagnostic(5))
    ),
    "sends records as text": lambda r: page(r, [escape(book) for book in BOOKS]),
    "leaves control characters in": lambda r: page(r).replace(b">book", b">\x1bbook"),
}


@pytest.mark.parametrize("quirk", QUIRKS)
def test_a_server_with_a_quirk_is_read_whole(quirk):
    harvest = against(QUIRKS[quirk])
    assert (harvest.keys, harvest.complete) == (KEYS, True)


@pytest.mark.parametrize(
    "fault",
    [
        lambda r: Reply(page(r).body[:-50]),
        lambda r: Reply(b"<html><title>Maintenance</title></html>"),
        lambda r: response(diagnostic(2)),
        lambda r: page(r, most=0),
    ],
)
def test_a_passing_fault_is_outlasted_and_a_lasting_one_deletes_nothing(fault):
    faults = [fault]

    def once(request):
        return (
            faults.pop()(request)
            if faults and request.query["startRecord"] == "10"
            else page(request)
        )

    assert against(once).keys == KEYS
    harvest = against(lambda r: page(r) if r.query["startRecord"] == "1" else fault(r))
    assert (harvest.keys, harvest.complete) == (KEYS[:10], False)
    assert "tried 6 times" in harvest.error


@pytest.mark.parametrize("bad", ["<record><b></record>", diagnostic(64)])
@pytest.mark.parametrize("at", [0, 13, 24])
def test_one_bad_record_costs_one_record_and_deletes_nothing(bad, at):
    harvest = against(lambda r: page(r, [*BOOKS[:at], bad, *BOOKS[at + 1 :]]))
    assert harvest.keys == KEYS[:at] + KEYS[at + 1 :]
    assert [rejected.place for rejected in harvest.rejected] == [f"hit {at + 1} of book"]
    assert not harvest.complete


@pytest.mark.parametrize(
    "answer",
    [
        lambda r: page(r, start=1),
        lambda r: page(r) if r.query["startRecord"] == "1" else response(diagnostic(61)),
    ],
)
def test_a_server_that_stops_at_a_limit_is_an_error(answer):
    harvest = against(answer)
    assert "into smaller ones" in harvest.error
    assert not harvest.complete


def test_other_formats_are_keyed_by_their_identifier_or_an_xpath():
    record = (
        '<d:dc xmlns:d="info:srw/schema/1/dc-schema" xmlns="http://purl.org/dc/elements/1.1/">'
        "<title>Emma</title><identifier>e1</identifier><source>s1</source></d:dc>"
    )
    harvest = against(lambda r: page(r, [record]), record_schema="dc")
    assert (harvest.keys, harvest.titles, harvest.natives[0].format) == (["e1"], ["Emma"], "dc")
    assert against(lambda r: page(r, [record]), record_schema="dc", id="source").keys == ["s1"]


def test_a_key_in_the_address_is_sent_and_never_shown():
    with Server(lambda request: response(diagnostic(10))) as server:
        error = read(f"{server.url}?wskey=sesame").error
    assert server.requests[0].query["wskey"] == "sesame"
    assert "sesame" not in error


def test_a_pasted_search_is_refused():
    with pytest.raises(ValidationError, match="leave query="):
        SruSource(url="https://example.org/sru?query=x", query="x")


def test_queries_is_pointed_to_query():
    with pytest.raises(ValidationError, match='did you mean "query"'):
        SruSource(url="https://example.org/sru", queries=["x", "y"])


def ending_in(reply, more):
    return reply.replace(b"</s:records>", f"</s:records>{more}".encode())


@pytest.mark.parametrize("code", [58, 59])
def test_hits_that_the_server_calls_partial_delete_nothing(code):
    warning = f"<s:diagnostics>{diagnostic(code)}</s:diagnostics>"
    harvest = against(lambda r: ending_in(page(r), warning))
    assert (harvest.keys, harvest.error, harvest.complete) == (KEYS, None, False)


def test_a_count_that_is_only_a_minimum_does_not_end_the_list():
    def answer(request):
        following = int(request.query["startRecord"]) + int(request.query["maximumRecords"])
        more = f"<s:nextRecordPosition>{following}</s:nextRecordPosition>" * (following <= 25)
        precision = "info:srw/vocabulary/resultCountPrecision/1/minimum"
        more += f"<s:resultCountPrecision>{precision}</s:resultCountPrecision>"
        return ending_in(page(request, total=12), more)

    harvest = against(answer)
    assert (harvest.keys, harvest.error) == (KEYS, None)


def test_too_many_hits_are_explained():
    assert "into smaller ones" in against(lambda r: response(diagnostic(60))).error


def test_with_an_empty_id_hits_are_known_by_their_content():
    records = [f"<dc><identifier>1</identifier><title>{title}</title></dc>" for title in "AB"]
    assert against(lambda request: page(request, records)).keys == ["1", "1"]
    assert len(set(against(lambda request: page(request, records), id=[]).keys)) == 2
