import subprocess
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from oai2lod.errors import SourceError
from oai2lod.sources.marc import MarcSource, iso2022
from tests.support import needs
from tests.support.catalogues import UNIMARC, Harvest, iso2709

OLD_MARC21 = "00000nam  2200000 a 4500"


def marc21(title, language="und"):
    return iso2709("008 " + " " * 35 + language, b"245 00$a" + title, leader=OLD_MARC21)


def unimarc(title):
    coded = "100   $a20010725d1990    k  y0frey0103    ba"
    return iso2709(coded, b"200 1 $a" + title, leader=UNIMARC)


@pytest.fixture
def read(tmp_path):
    def read(*records, **settings):
        (tmp_path / "a.mrc").write_bytes(b"".join(records))
        return Harvest(MarcSource(path=tmp_path / "a.mrc", **settings), catch=SourceError)

    return read


@pytest.mark.parametrize(
    ("record", "title"),
    [
        (marc21(b"Pr\xe2ejug\xe2es \xe1a \xa1\xe2od\xe2z"), "Préjugés à Łódź"),
        (marc21(b"K\xf2r\xf2s\xf2na"), "Kṛṣṇa"),
        (marc21(b"Vi\xf2\xe3et Nam"), "Việt Nam"),
        (marc21(b"Istori\xebi\xeca"), "Istorii\u0361a"),
        (marc21(b"\x1b(NwOJNA I\x1b(B$b\x1b(NMIR\x1b(B"), "Война и : мир"),
        (marc21(b"\x1b(NwOJNA$bMIR\x1b(B"), "Война : мир"),
        (marc21(b"\x1b$1!KH!>4\x1b(B"), "理性"),
        (marc21(b"\x1b$1!uYow<\x1b(B"), "\U000212c4\uc717"),
        (marc21(b"H\x1bb2\x1bsO, 1\x1bp0\x1bs\x1bb1\x1bs"), "H₂O, 1⁰₁"),
        (marc21("Université de Genève".encode("cp1252")), "Université de Genève"),
        (marc21("Über Bäume".encode("cp1252")), "Über Bäume"),
        (marc21("Canción del año".encode("cp850")), "Canción del año"),
        (marc21("Příliš žluťoučký kůň".encode("cp1250"), "cze"), "Příliš žluťoučký kůň"),
        (marc21("Война и мир".encode("cp1251"), "rus"), "Война и мир"),
        (
            unimarc(b"\x88Les \x89Mis\xc2erables, \xfauvre fran\xd0caise"),
            "Les Misérables, œuvre française",
        ),
        (unimarc(b"\xe8\xc2od\xc2z"), "Łódź"),
        (unimarc("Les Misérables".encode()), "Les Misérables"),
        (unimarc("História da educação".encode("cp1252")), "História da educação"),
        (unimarc(b"Hist\xberia da educa\xfe\xd2o"), "História da educação"),
        (unimarc(b"Pr\xe2ejug\xe2es"), "Préjugés"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_character_set_is_found_whatever_the_record_declares(read, record, title):
    assert read(record).titles == [title]


def test_a_guess_is_reported_and_the_declared_set_is_not(read):
    assert "read as cp1252; set `encoding`" in read(marc21(b"Universit\xe9 de Gen\xe8ve")).notes
    assert "encoding" not in read(marc21(b"Universit\xe2e de Gen\xe1eve")).notes


def test_a_file_that_reads_as_well_in_two_sets_is_reported(read):
    assert "cp1252 fits as well; set `encoding`" in read(marc21(b"Pr\xe9sent")).notes


def test_a_doubtful_record_follows_the_others_in_its_file(read):
    doubtful = marc21(b"Pr\xe9sent")
    assert read(doubtful, marc21(b"M\xfcller und S\xf6hne")).titles[0] == "Présent"
    assert read(doubtful, marc21(b"M\xe8uller und S\xe8ohne")).titles[0] == "Pršent"


def test_each_record_of_a_merged_file_is_read_in_its_own_set(read):
    title = "Mémoires d'un âne, édités à Genève"
    marc8 = b"M\xe2emoires d'un \xe3ane, \xe2edit\xe2es \xe1a Gen\xe1eve"
    records = [marc21(text) for text in (marc8, title.encode(), marc8, title.encode("cp1252"))]
    assert read(*records).titles == [title] * 4


@pytest.mark.parametrize(
    ("title", "encoding"),
    [("Война и мир", "koi8-r"), ("傲慢與偏見", "big5"), ("Οδύσσεια", "iso-8859-7")],
)
def test_a_set_that_cannot_be_told_is_refused_until_it_is_named(read, title, encoding):
    record = marc21(title.encode(encoding))
    assert "`encoding`" in read(record).error
    assert read(record, encoding=encoding).titles == [title]


def test_half_a_character_does_not_spoil_good_utf8(read):
    harvest = read(marc21("Théâtre élisabéthain ".encode() + b"\xc3"))
    assert harvest.titles == ["Théâtre élisabéthain \ufffd"]
    assert "could not be read" in harvest.notes


def test_east_asian_text_without_its_escapes_is_read_but_a_price_is_left(read):
    record = iso2709("001 1", "245 00$a&#36;1!KH!>4(B for &#36;1.95(Brit.)")
    assert read(record).titles == ["理性 for $1.95(Brit.)"]


def test_iso_5426_agrees_with_yaz():
    # These three span two letters, which YAZ writes another way.
    codes = [code for code in range(0xA1, 0xFF) if code not in (0xDD, 0xDE, 0xDF)]
    command = [needs.program("yaz-iconv", "yaz"), "-f", "iso5426", "-t", "utf-8"]
    text = b" ".join(bytes([code]) + b"a" for code in codes)
    theirs = subprocess.run(command, input=text, capture_output=True, check=True).stdout.decode()
    assert iso2022.iso5426(text).replace(iso2022.UNKNOWN, "") == theirs


def test_marc8_agrees_with_yaz():
    text = "Dvořák, Œuvres, Þórr, Щедрин ёж, Ωμεγα, שלום, كتاب, 中文 日本, x² ©"
    command = [needs.program("yaz-iconv", "yaz"), "-f", "utf-8", "-t", "marc8"]
    decomposed = text.replace("ř", "r\u030c").encode()
    marc8 = subprocess.run(command, input=decomposed, capture_output=True, check=True).stdout
    assert unicodedata.normalize("NFC", iso2022.marc8(marc8)) == text


@given(st.lists(st.binary(max_size=3) | st.sampled_from([b"\x1b", b"$1", b"(N", b")Q", b"\x1fa"])))
def test_any_bytes_decode_and_keep_their_subfields(parts):
    field = b"".join(parts)
    assert iso2022.marc8(field).count("\x1f") == field.count(b"\x1f")


@pytest.mark.parametrize("really", ["koi8-r", "cp1251"])
def test_unimarc_that_declares_basic_cyrillic_is_read(read, really):
    coded = "100   $a20010725d1990    k  y0rusy0102    ca"
    title = b"200 1 $a" + "Война и мир".encode(really)
    assert read(iso2709(coded, "101 0 $arus", title, leader=UNIMARC)).titles == ["Война и мир"]


@pytest.mark.parametrize(
    "title",
    [
        b"\xca \xd2\xe5\xa2\xf9\xf6\xf6\xe6\xec\xe1 \xf8\xf2\xf9 \xd2\xef\xa2\xea\xf5\xf2\xf9",
        "Η Οδύσσεια του Ομήρου".encode("cp1253"),
    ],
    ids=["truly", "falsely"],
)
def test_unimarc_that_declares_iso_5428_is_read(read, title):
    coded = "100   $a20010725d1990    k  y0grey0105    ga"
    record = iso2709(coded, "101 0 $agre", b"200 1 $a" + title, leader=UNIMARC)
    assert read(record).titles == ["Η Οδύσσεια του Ομήρου"]
