import shutil
import sqlite3
from contextlib import closing

from lxml import etree

from tests.support import needs
from tests.support.catalogues import MARC21, UNIMARC, Zebra, iso2709, marcxml
from tests.support.site import OAI, Site, is_deleted
from tests.support.upstream import Reply, Server

ESE = {"ese": "http://www.europeana.eu/schemas/ese/", "dcterms": "http://purl.org/dc/terms/"} | OAI


def example(name, folder, *replacement):
    shutil.copytree(needs.ROOT / "examples" / name, folder, dirs_exist_ok=True)
    config = (folder / "oai2lod.toml").read_text(encoding="utf-8")
    return Site(folder, config.replace(*replacement) if replacement else config)


def valid_ese(web):
    """The ESE records by their local id, once every response has passed its schemas."""
    for page in web.oai_pages():
        needs.schema("oai-pmh-with-dc.xsd").assertValid(page)
    found = {}
    for page in web.oai_pages(metadataPrefix="ese"):
        for metadata in page.findall(".//o:metadata", OAI):
            record = etree.fromstring(etree.tostring(metadata[0]))
            needs.schema("ese/ESE-V3.4.xsd").assertValid(record)
            identifier = metadata.getparent().findtext("o:header/o:identifier", namespaces=OAI)
            found[identifier.rpartition("/")[2]] = record
            metadata.getparent().remove(metadata)
        needs.schema("oai-pmh-with-dc.xsd").assertValid(page)
    return found


def texts(record, name):
    return [element.text for element in record.iterfind(name, ESE)]


def book(number, language, title, *fields):
    coded = "100   $a20010725d1887    k  y0frey50      ba"
    fields = (f"001 {number}", coded, f"101 0 $a{language}", f"200 1 $a{title}", *fields)
    return marcxml(*fields, leader=UNIMARC)


def test_the_unimarc_example_offers_its_full_texts_as_ese(tmp_path):
    books = [
        book(1, "gre$afre", "Οδύσσεια", "700  0$aΌμηρος", "856 4 $uhttps://example.org/1.pdf"),
        book(2, "fre", "\x98Les \x9cMisérables", "856 40$uhttps://example.org/read/2"),
        book(3, "fre", "Sur papier seulement"),
        book(4, "eng", "Only its contents", "856 42$uhttps://example.org/4/contents"),
    ]
    with Zebra(books, syntax="unimarc") as zebra:
        site = example("unimarc-z3950", tmp_path, "z3950.example.org:210/Default", zebra.address)
        assert site.harvest() == {"new": 2, "dropped": 2}
        with site.serving() as web:
            records = valid_ese(web)
        zebra.replace([books[0], *books[2:]])
        assert site.harvest()["deleted"] == 1
    assert {key: texts(record, "dc:title") for key, record in records.items()} == {
        "1": ["Οδύσσεια"],
        "2": ["Les Misérables"],
    }
    assert texts(records["1"], "dc:creator") == ["Όμηρος"]
    assert texts(records["1"], "ese:isShownBy") == ["https://example.org/1.pdf"]
    assert texts(records["1"], "ese:type") == ["TEXT"]


def test_the_frieze_example_offers_its_blocks_as_ese(tmp_path):
    site = example("parthenon-frieze", tmp_path)
    with closing(sqlite3.connect(tmp_path / "frieze.db")) as database:
        database.executescript((tmp_path / "frieze.sql").read_text(encoding="utf-8"))
        assert site.harvest() == {"new": 8}
        with site.serving() as web:
            records = valid_ese(web)
        database.executescript(
            "DELETE FROM blocks WHERE id = 'W-8'; INSERT INTO subjects VALUES ('N-6', 'Water')"
        )
    assert site.harvest() == {"changed": 1, "deleted": 1, "unchanged": 6}
    assert len(records) == 8
    block = records["E-6"]
    assert texts(block, "dc:title") == ["Parthenon frieze, East block VI"]
    assert texts(block, "dc:subject") == ["Apollo", "Artemis", "Poseidon"]
    assert texts(block, "dcterms:medium") == ["Pentelic marble"]
    assert texts(block, "ese:isShownAt") == ["https://frieze.example.org/blocks/E-6"]


def test_a_modified_column_changes_what_is_read_and_not_what_is_published(tmp_path):
    site = Site(
        tmp_path, '[sources.a]\ntype = "sql"\nurl = "sqlite:///a.db"\ntable = "t"\nmodified = "day"'
    )
    with closing(sqlite3.connect(tmp_path / "a.db")) as database:
        database.executescript(
            "CREATE TABLE t (id, title, day);"
            "INSERT INTO t VALUES (1, 'A', 1), (2, 'B', 1), (3, 'C', 1)"
        )
        site.harvest()
        database.executescript(
            "UPDATE t SET title = 'Z', day = 2 WHERE id = 1; DELETE FROM t WHERE id = 2"
        )
    counts = site.harvest()
    assert (counts["changed"], counts["deleted"]) == (1, 1)
    assert site.select("SELECT ?t { ?s dc:title ?t } ORDER BY ?t") == [("C",), ("Z",)]


def test_a_marc_file_is_followed_through_its_versions(tmp_path):
    site = Site(tmp_path, '[sources.a]\ntype = "marc"\npath = "a.mrc"')
    books = [iso2709(f"001 b{n}", f"245 00$aÉté {n}") for n in range(6)]

    def harvest(*records, status=0):
        (tmp_path / "a.mrc").write_bytes(b"".join(records))
        return site.harvest(status=status)

    assert harvest(*books) == {"new": 6}
    marc8 = [iso2709(f"001 b{n}", b"245 00$a\xe2Et\xe2e %d" % n) for n in range(6)]
    assert harvest(*reversed(marc8)) == {"unchanged": 6}
    assert harvest(*books[:4], books[4][:-9], status=1) == {"unchanged": 4}
    assert harvest(books[0][:-9], *books[1:], status=None) == {"unchanged": 5, "set_aside": 1}
    other = iso2709("001 b1", "245 00$aAnother book")
    withdrawn = iso2709("001 b4", leader=MARC21.replace("nam", "dam"))
    counts = harvest(*books[:4], other, withdrawn, status=None)
    assert (counts["deleted"], counts["set_aside"]) == (2, 1)
    with site.serving() as web:
        live = [record for record in web.records().values() if not is_deleted(record)]
    assert sorted(texts(record, ".//dc:title")[0] for record in live) == [
        f"Été {n}" for n in range(4)
    ]


def test_a_web_site_is_followed_and_a_failing_page_stays(tmp_path):
    pages = {f"/{n}": Reply(f"<html><h1>Block {n}</h1></html>".encode()) for n in range(4)}
    links = "".join(f'<a href="{path}">block</a>' for path in pages)
    pages["/oai"] = Reply(f"<html>{links}</html>".encode())
    with Server(lambda request: pages.get(request.path, Reply(status=404))) as server:
        site = Site(
            tmp_path,
            f'[sources.a]\ntype = "html"\nurl = "{server.url}"\nlinks = "a"\ndelay = 0\n'
            'retries = 0\nfields = { "dc:title" = "h1" }',
        )
        assert site.harvest() == {"new": 4}
        del pages["/0"]
        pages["/1"] = Reply(status=503)
        assert site.harvest(status=1)["deleted"] == 1
    titles = site.select("SELECT ?t { ?s dc:title ?t } ORDER BY ?t")
    assert titles == [("Block 1",), ("Block 2",), ("Block 3",)]
