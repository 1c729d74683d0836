import gzip

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree
from pydantic import ValidationError

from oai2lod.errors import SourceError
from oai2lod.sources.marc import MarcSource
from tests.support.catalogues import MARC21, UNIMARC, Harvest, iso2709, marcxml

BOOKS = [
    ("001 b1", "100 1 $aÉluard, Paul", "245 10$aCapitale de la douleur", f"520   $a{'x' * 150}"),
    ("001 b2", '245 00$aTom & <Jerry> "live"'),
    ("001 b3", "245 00$aΟδύσσεια"),
]
RECORDS = [iso2709(*book) for book in BOOKS]
CLEAN = b"".join(RECORDS)
XML = f"<collection>{''.join(marcxml(*book) for book in BOOKS)}</collection>"


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("marc") / "export.mrc"

    def read(content, **settings):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return Harvest(MarcSource(path=path, **settings), catch=SourceError)

    return read


def payloads(harvest):
    return [(native.key, native.payload) for native in harvest.natives]


def wrapped(record):
    return b"".join(record[at : at + 80] + b"\r\n" for at in range(0, len(record), 80))


def test_records_are_keyed_by_001_and_mapped(read):
    harvest = read(CLEAN)
    assert harvest.keys == ["b1", "b2", "b3"]
    assert harvest.titles == ["Capitale de la douleur", 'Tom & <Jerry> "live"', "Οδύσσεια"]
    assert harvest.complete
    assert not harvest.notes


SAVED_AS = {
    "line feeds between records": b"\n".join(RECORDS) + b"\n",
    "CRLF and a DOS end mark": b"\r\n".join(RECORDS) + b"\r\n\x1a",
    "a byte-order mark": b"\xef\xbb\xbf" + CLEAN,
    "blocks padded with blanks": b"".join(record.ljust(512) for record in RECORDS),
    "blocks padded with zeros": b"".join(record.ljust(512, b"\0") for record in RECORDS),
    "lines of 80 characters": b"".join(map(wrapped, RECORDS)),
    "no record terminators": CLEAN.replace(b"\x1d", b""),
    "doubled record terminators": CLEAN.replace(b"\x1d", b"\x1d\x1d"),
    "wrong record lengths": b"".join(b"00999" + record[5:] for record in RECORDS),
    "blank record lengths": b"".join(b"     " + record[5:] for record in RECORDS),
    "wrong base addresses": b"".join(r[:12] + b"00000" + r[17:] for r in RECORDS),
    "a leader that says MARC-8": b"".join(r[:9] + b" " + r[10:] for r in RECORDS),
    "lengths from before a conversion": CLEAN.replace("É".encode(), "E\u0301".encode()),
    "character references": CLEAN.replace("É".encode(), b"&#x00C9;"),
    "UTF-8 twice over": CLEAN.decode("latin-1").encode(),
    "gzip": gzip.compress(CLEAN),
    "MARCXML": XML,
    "MARCXML in UTF-16": XML.encode("utf-16"),
    "MARCXML in no namespace": XML.replace(' xmlns="http://www.loc.gov/MARC21/slim"', ""),
    "indented MARCXML": etree.tostring(etree.fromstring(XML), pretty_print=True),
    "MARCXML with trimmed leaders": XML.replace("<leader>00000", "<leader>"),
    "MarcXchange in an SRU response": '<s:records xmlns:s="http://www.loc.gov/zing/srw/">'
    + "".join(
        f"<s:record>{marcxml(*book, namespace='info:lc/xmlns/marcxchange-v2')}</s:record>"
        for book in BOOKS
    )
    + "</s:records>",
}


@pytest.mark.parametrize("way", SAVED_AS)
def test_however_a_file_was_saved_its_payloads_are_the_same(read, way):
    harvest = read(SAVED_AS[way])
    assert payloads(harvest) == payloads(read(CLEAN))
    assert harvest.complete
    assert not harvest.rejected


def test_a_leader_that_lost_its_final_blank_is_repaired(read):
    record = iso2709("001 u1", "200 1 $aLe Horla", leader=UNIMARC)
    harvest = read(record[:23] + record[24:])
    assert payloads(harvest) == payloads(read(record))
    assert "leader of the wrong length" in harvest.notes


def test_a_record_longer_than_its_directory_can_say_is_read(read):
    notes = [f"500   $aNote {n} {'x' * 12000}" for n in range(12)]
    (record,) = read(iso2709("001 big", "245 00$aBig", *notes)).records
    assert [note.split()[1] for note in record.texts("dc:description")] == list(map(str, range(12)))


def test_text_outside_any_subfield_is_kept(read):
    assert read(iso2709("001 b1", "245 10No delimiter")).titles == ["No delimiter"]


@pytest.mark.parametrize("broken", [RECORDS[0][:-40], RECORDS[0][:-40] + b"\x1d"])
def test_one_broken_record_costs_one_record_and_keeps_its_key(read, broken):
    harvest = read(RECORDS[1] + broken + RECORDS[2])
    assert harvest.keys == ["b2", "b3"]
    (rejected,) = harvest.rejected
    assert (rejected.key, rejected.place) == ("b1", "export.mrc, record 2")
    assert rejected.raw == broken.removesuffix(b"\x1d")


def test_one_broken_xml_record_costs_one_record(read):
    harvest = read(XML.replace("Capitale", "<b>Capitale"))
    assert harvest.keys == ["b2", "b3"]
    assert [rejected.key for rejected in harvest.rejected] == ["b1"]


def test_a_file_cut_anywhere_inside_a_record_is_not_complete(read):
    for length in range(len(RECORDS[0]) + 1, len(RECORDS[0]) + len(RECORDS[1]) - 1):
        harvest = read(CLEAN[:length])
        assert (harvest.keys, harvest.complete) == (["b1"], False)
        assert "cut short: record 2" in harvest.error


def test_a_cut_xml_file_is_not_complete(read):
    harvest = read(XML[:-13])
    assert not harvest.complete
    assert "cut short" in harvest.error


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "holds no records"),
        ("id,title\n1,Faust\n", "is not MARC"),
        ("=LDR  00000nam\n=245  10$aFaust", "MarcEdit"),
        ("<!DOCTYPE html><html>Down</html>", "a web page"),
        ("<list><record><title>Faust</title></record></list>", "not a MARC record"),
    ],
)
def test_something_else_is_refused_for_what_it_is(read, content, message):
    harvest = read(content)
    assert message in harvest.error
    assert not harvest.complete


def test_status_d_is_a_deletion(read):
    deleted = MARC21.replace("nam", "dam")
    for content in (iso2709("001 b1", leader=deleted), marcxml("001 b1", leader=deleted)):
        assert payloads(read(content)) == [("b1", None)]


def test_records_without_a_001_get_keys_that_survive_reordering(read):
    records = [
        iso2709("035   $a(Sirsi) A-1", "245 00$aEmma"),
        iso2709("035   $a(OCoLC)1", "245 00$aEmma"),
        iso2709("035   $a(OCoLC)1", "245 00$aEmma", "250   $a2nd ed."),
    ]
    harvest = read(b"".join(records))
    assert harvest.keys[0] == "(Sirsi) A-1"
    assert len(set(harvest.keys)) == 3
    assert read(b"".join(reversed(records))).keys == harvest.keys[::-1]
    assert "identified by its content" in harvest.notes


def test_id_names_other_fields_and_a_record_without_them_is_set_aside(read):
    content = iso2709("001 1", "003 DLC", "245 00$aA", "999   $c77") + iso2709("245 00$aB")
    assert read(content, id=["003", "001"]).keys == ["DLC/1"]
    harvest = read(content, id="999$c")
    assert harvest.keys == ["77"]
    assert "no 999$c" in harvest.rejected[0].reason


@pytest.mark.parametrize("setting", [{"id": "245"}, {"encoding": "utf-16"}, {"encoding": "marc9"}])
def test_a_mistaken_setting_says_what_to_write(setting):
    with pytest.raises(ValidationError, match="write"):
        MarcSource(path="x.mrc", **setting)


@settings(max_examples=150)
@given(st.integers(0, len(RECORDS[1]) - 1), st.integers(0, 20), st.binary(max_size=6))
def test_any_damage_to_a_record_leaves_its_neighbours_whole(read, at, length, junk):
    middle = RECORDS[1][:at] + junk + RECORDS[1][at + length :]
    found = payloads(read(RECORDS[0] + middle + RECORDS[2]))
    clean = payloads(read(CLEAN))
    assert (found[0], found[-1]) == (clean[0], clean[-1])
    assert all(etree.fromstring(payload) is not None for _, payload in found if payload)


def test_with_an_empty_id_records_are_known_by_their_content(read):
    harvest = read(iso2709("001 1", "245 00$aOne") + iso2709("001 1", "245 00$aTwo"), id=[])
    assert len(set(harvest.keys)) == 2 and not harvest.notes
