import pytest

from tests.sources.oai.pages import payloads, read, record, reply, title
from tests.support.upstream import dc

GERMAN = "Grüße, „Maß“ für 5 €"
RUSSIAN = "Её история русской словесности от древнейших времён до наших дней, с приложением"
GREEK = "Ιστορία της νεότερης ελληνικής λογοτεχνίας από τις πρώτες ρίζες ως την εποχή μας"
JAPANESE = "日本の図書館における資料の保存と公開についての研究、および今後の課題に関する報告書です"


def body(text, actual, declared):
    page = reply(record("a", dc(title=text))).decode()
    declaration = f' encoding="{declared}"' if declared else ""
    return page.replace(' encoding="UTF-8"', declaration).encode(actual)


@pytest.mark.parametrize(
    ("text", "actual", "declared", "charset", "is_repair"),
    [
        (GERMAN, "utf-8-sig", "UTF-8", "", False),
        (GERMAN, "utf-8", "UTF-8", "ISO-8859-1", False),
        (GERMAN, "utf-8", "UTF-16", "", False),
        (GERMAN, "utf-8", "no-such-thing", "", False),
        (GERMAN, "utf-8", "ISO-8859-1", "", True),
        (GERMAN, "cp1252", "windows-1252", "utf-8", False),
        (GERMAN, "cp1252", "ISO-8859-1", "", True),
        ("Müller & Söhne", "latin-1", "ISO-8859-1", "", False),
        ("Müller & Söhne", "latin-1", "UTF-8", "", True),
        ("Müller & Söhne", "latin-1", "US-ASCII", "", True),
        ("l'été\xa0» et «\xa0à", "latin-1", "", "", True),
        (GREEK, "utf-16", "UTF-16", "", False),
        (GREEK, "utf-16-be", "UTF-8", "", False),
        (GREEK, "utf-16-le", "", "", False),
        (GREEK, "utf-32", "UTF-32", "", False),
        (GREEK, "iso8859-7", "ISO-8859-7", "", False),
        (GREEK, "iso8859-7", "", "ISO-8859-7", False),
        (GREEK, "cp1253", "UTF-8", "", True),
        (RUSSIAN, "cp1251", "windows-1251", "", False),
        (RUSSIAN, "cp1251", "UTF-8", "windows-1251", True),
        (RUSSIAN, "cp1251", "UTF-8", "", True),
        (JAPANESE, "shift_jis", "Shift_JIS", "", False),
        (JAPANESE + "①", "cp932", "Shift_JIS", "", False),
        (JAPANESE, "euc_jp", "EUC-JP", "", False),
        (JAPANESE, "iso2022_jp", "ISO-2022-JP", "", False),
        ("图书馆学研究", "gb2312", "GB2312", "", False),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_page_is_read_in_the_encoding_that_it_has(text, actual, declared, charset, is_repair):
    page, repairs = read(body(text, actual, declared), charset=charset)
    assert title(payloads(page)["a"]) == text
    assert bool(repairs) == is_repair


@pytest.mark.parametrize("declared", ["UTF-8", "ISO-8859-1"])
@pytest.mark.parametrize(("text", "name"), [("Łódź", "iso8859-2"), ("a–b", "gb18030")])
def test_the_encoding_setting_settles_what_cannot_be_told(declared, text, name):
    page, _ = read(body(text, name, declared), encoding=name)
    assert title(payloads(page)["a"]) == text


@pytest.mark.parametrize("stray", ["Müller", "l'été à Genève " * 99, RUSSIAN * 9], ids=len)
def test_one_record_in_another_encoding_leaves_the_others_as_they_are(stray):
    healthy = dc(title="Αθήνα, Zoë")
    odd = dc(title=stray).decode().encode("cp1251" if stray[0] == "Е" else "latin-1")
    page, _ = read(reply(record("a", healthy), record("b", odd)))
    assert payloads(page)["a"] == healthy
    assert title(payloads(page)["b"]) == stray
