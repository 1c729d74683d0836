import io

import pytest

from oai2lod.errors import SourceError
from oai2lod.notes import Notes
from oai2lod.sources.decoding import decoded

TEXTS = {
    "french": ("cp1252", "L’été à Noël, où le garçon rêve d'œuvres – 5 €"),
    "norwegian": ("cp1252", "Blåbær på øya, Tromsø"),
    "names": ("cp1252", "Jörg Müller, José Núñez, Søren, François, Çetin, João, Håkan"),
    "names that could be turkish": ("cp1252", "Jörg Müller, François"),
    "polish": ("cp1250", "Zażółć gęślą jaźń, Łódź i Kraków"),
    "czech": ("cp1250", "Příliš žluťoučký kůň úpěl ďábelské ódy"),
    "hungarian": ("cp1250", "Árvíztűrő tükörfúrógép"),
    "turkish": ("cp1254", "Pijamalı hasta yağız şoföre çabucak güvendi"),
    "lithuanian": ("cp1257", "Įlinkdama fechtuotojo špaga sublykčiojusi pragręžė apvalų arbūzą"),
    "mac": ("mac_roman", "L'été à Noël, où le garçon rêve d'être élève"),
    "dos": ("cp850", "L'été à Noël, où le garçon rêve d'être élève"),
    "russian": (
        "cp1251",
        "Портрет неизвестной женщины в русском костюме. Вид на старую усадьбу со стороны реки. "
        "Собрание сочинений в двенадцати томах, издание второе, исправленное и дополненное. "
        "Письма и дневники разных лет из личного архива художника",
    ),
    "greek": (
        "cp1253",
        "Η ζωφόρος του Παρθενώνα παριστάνει την πομπή των Παναθηναίων. Ιππείς και άρματα στη "
        "βόρεια πλευρά του ναού. Οι θεοί κάθονται στην ανατολική πλευρά και παρακολουθούν την "
        "παράδοση του πέπλου από τους πολίτες της Αθήνας",
    ),
}
UNCLEAR = {
    "a czech name": ("cp1250", "Antonín Dvořák"),
    "a czech phrase": ("cp1250", "hlavní město"),
    "a turkish word": ("cp1254", "İzmir"),
    "a polish name": ("cp1250", "Lech Wałęsa"),
    "a polish town": ("cp1250", "Białystok"),
    "a russian word": ("cp1251", "Москва"),
    "a greek word": ("cp1253", "Αθήνα"),
    "chinese": ("gb18030", "故宫博物院藏品"),
    "japanese": ("cp932", "東京国立博物館の所蔵品"),
    "korean": ("cp949", "국립중앙박물관 소장품"),
    "a mac word": ("mac_roman", "Müller café"),
}


def text_in(content, stated=None, notes=None):
    with decoded(io.BytesIO(content), "a.csv", stated, notes or Notes()) as text:
        return text.read()


@pytest.mark.parametrize("language", TEXTS)
def test_a_code_page_is_recognised_and_named(language):
    encoding, text = TEXTS[language]
    notes = Notes()
    assert text_in(f"title\n{text}\n".encode(encoding), notes=notes) == f"title\n{text}\n"
    assert encoding in next(iter(notes.kinds))


@pytest.mark.parametrize("case", UNCLEAR)
def test_too_little_to_go_on_is_refused_until_the_setting_settles_it(case):
    encoding, text = UNCLEAR[case]
    content = f"title\n{text}\n".encode(encoding)
    with pytest.raises(SourceError, match=r'a\.csv, line 2 is not UTF-8.* encoding = "'):
        text_in(content)
    assert text_in(content, encoding) == f"title\n{text}\n"


def test_a_stray_byte_far_into_utf8_costs_nothing():
    start = "Ελλάδα – Łódź\n" * 60_000
    assert text_in(start.encode() + b"caf\xe9 noir") == start + "café noir"


def test_utf8_outweighs_a_setting_that_is_out_of_date():
    assert text_in("Łódź".encode(), "cp1250") == "Łódź"


def test_a_file_that_ends_inside_a_letter_is_cut_short():
    for content in ("Łódź".encode()[:-1], "Łódź".encode("utf-16")[:-1]):
        with pytest.raises(SourceError, match="cut short"):
            text_in(content)


def test_shift_jis_means_what_windows_writes_under_that_name():
    assert text_in("博物館①".encode("cp932"), "Shift_JIS") == "博物館①"


def test_a_codec_that_is_no_encoding_is_not_believed():
    assert text_in(rb"C:\new", "unicode_escape") == r"C:\new"
