import socket

import pytest
from pydantic import ValidationError

from oai2lod.errors import SourceError
from oai2lod.sources.z3950 import Z3950Source, zoom
from tests.support import needs
from tests.support.catalogues import UNIMARC, Harvest, Zebra, marcxml, ztest

BOOKS = [
    marcxml(f"001 b{n}", f"245 00$aÉté {n}", f"500   $a{'odd' if n % 2 else 'even'} book")
    for n in range(230)
]
NEW = marcxml("001 new", "500   $abook")
KEYS = [f"b{n}" for n in range(230)]


def read(url, query, each=None, **settings):
    source = Z3950Source(url=url, query=query, retry_wait=0, **settings)
    return Harvest(source, catch=SourceError, each=each)


@pytest.fixture(scope="module")
def zebra():
    with Zebra(BOOKS, charset="marc-8") as server:
        yield server


@pytest.fixture(scope="module")
def test_server():
    with ztest() as address:
        yield address


def test_a_catalogue_is_read_in_chunks(zebra):
    harvest = read(zebra.address, zebra.EVERYTHING)
    assert [len(batch.records) for batch in harvest.batches if batch.records] == [100, 100, 30]
    assert harvest.keys == KEYS
    assert harvest.titles[7] == "Été 7"
    assert harvest.complete


def test_marc8_and_xml_give_the_same_payloads(zebra):
    binary, xml = (read(zebra.address, "odd", syntax=s).natives for s in ("MARC 21", "xml"))
    assert binary == xml
    assert len(xml) == 115


def test_several_queries_make_one_list_in_which_repeats_are_identical(zebra):
    harvest = read(zebra.address, ["odd", "nothing", "book"], chunk_size=64)
    assert len({(native.key, native.payload) for native in harvest.natives}) == 230
    assert [batch.starts for batch in harvest.batches].count(True) == 1
    assert harvest.complete
    assert "found nothing" in harvest.notes


def test_a_refused_query_is_named_and_the_list_is_not_complete(zebra):
    harvest = read(zebra.address, ["odd", "@attr 1=4 x"])
    assert "@attr 1=4 x: Unsupported Use attribute" in harvest.error
    assert (len(harvest.keys), harvest.complete) == (115, False)


def test_a_server_with_only_unimarc_needs_no_setting():
    with Zebra([marcxml("001 u1", "200 1 $aÉté", leader=UNIMARC)], syntax="unimarc") as server:
        assert read(server.address, server.EVERYTHING).titles == ["Été"]
        assert "check `syntax`" in read(server.address, "u1", syntax="usmarc").error


@pytest.mark.parametrize(
    ("later", "complete"), [(BOOKS, True), (BOOKS[1:], False), ([*BOOKS[1:], NEW], False)]
)
def test_a_lost_connection_is_made_again_and_changed_hits_delete_nothing(later, complete):
    with Zebra(BOOKS) as server:

        def restart(batch):
            if batch.records and batch.records[0].key == "b0":
                server.replace(later)

        harvest = read(server.address, "book", each=restart)
    assert (harvest.error, harvest.complete) == (None, complete)
    assert len(harvest.keys) == len(later)


def test_a_long_search_is_renewed_without_losing_a_hit(zebra, monkeypatch):
    monkeypatch.setattr("oai2lod.sources.z3950.MAX_HELD", 1)
    harvest = read(zebra.address, "book")
    assert (harvest.keys, harvest.complete, harvest.notes.count("deleted")) == (KEYS, True, 0)


def test_a_server_that_stays_away_leaves_the_list_incomplete():
    with Zebra(BOOKS) as server:
        harvest = read(server.address, "book", each=lambda batch: batch.records and server.stop())
    assert (len(harvest.keys), harvest.complete) == (100, False)
    assert "Connect failed" in harvest.error


def test_a_password_is_sent_and_never_shown():
    with Zebra(BOOKS[:2], account=("ann", "sesame")) as server:
        assert read(server.address, "book", username="ann", password="sesame").keys == KEYS[:2]
        error = read(server.address, "book", username="ann", password="barley").error
    assert "check `username` and `password`" in error
    assert "barley" not in error


@pytest.mark.parametrize("syntax", [None, "xml"])
def test_yaz_ztest_is_read(test_server, syntax):
    harvest = read(f"z3950://{test_server}/Default", "23", chunk_size=10, syntax=syntax)
    assert len(set(harvest.keys)) == 23
    assert harvest.titles[0] == "How to program a computer"
    assert harvest.complete


def test_an_unknown_database_is_named(test_server):
    assert "check the database" in read(f"{test_server}/nowhere", "1").error


def test_a_server_that_gives_no_record_is_a_failure(test_server):
    harvest = read(f"{test_server}/Default", "3", syntax="xml", element_set="F")
    assert "no record is usable" in harvest.error
    assert not harvest.complete


def test_a_silent_server_times_out():
    needs.program("yaz-ztest", "yaz")
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = f"127.0.0.1:{silent.getsockname()[1]}/Default"
        assert "raise `timeout`" in read(address, "x", timeout=1, retries=0).error


def test_libyaz_is_searched_for_under_its_windows_name(monkeypatch):
    needs.program("yaz-ztest", "yaz")
    monkeypatch.setattr("ctypes.util.find_library", {"yaz5": zoom.library()._name}.get)
    monkeypatch.setattr(zoom, "_FILES", ())
    zoom.library.cache_clear()
    assert zoom.is_query("@attr 1=4 frieze")


def test_without_libyaz_the_config_loads_and_a_harvest_says_how_to_install_it(monkeypatch):
    monkeypatch.setattr(zoom, "_FILES", ())
    monkeypatch.setattr("ctypes.util.find_library", lambda name: None)
    zoom.library.cache_clear()
    assert "apt install libyaz5" in read(f"127.0.0.1:{needs.free_port()}/Default", "x").error


@pytest.mark.parametrize(
    "url", ["example.org", "http://example.org/sru", "ann:sesame@example.org/db"]
)
def test_a_mistaken_address_says_what_to_write(url):
    with pytest.raises(ValidationError, match="host, port and database"):
        Z3950Source(url=url, query="x")


@pytest.mark.parametrize("query", ["pride and prejudice", "@and x", "@attr title x"])
def test_a_mistaken_query_says_what_to_write(query):
    needs.program("yaz-ztest", "yaz")
    with pytest.raises(ValidationError, match="Prefix Query Format"):
        Z3950Source(url="example.org/db", query=query)


def test_a_locked_database_is_waited_for(zebra, monkeypatch):
    search = zoom.Results.search

    def locked_once(*_):
        monkeypatch.setattr(zoom.Results, "search", search)
        raise zoom.Diagnostic(29, "locked")

    monkeypatch.setattr(zoom.Results, "search", locked_once)
    assert read(zebra.address, "odd").keys == KEYS[1::2]
