import pytest

from oai2lod.mapping.mapper import Mapper
from oai2lod.notes import Notes
from oai2lod.record import Native
from tests.support.catalogues import UNIMARC, marcxml

SLIM = """<rec xmlns="http://www.bncf.firenze.sbn.it/unimarc/slim">
  <lab>00000nam0 2200000   450 </lab>
  <cf t="001">1</cf><df t="200" i1="1" i2=" "><sf c="a">Il Gattopardo</sf></df>
  <df t="461"><s1><df t="200"><sf c="a">Opere</sf></df></s1></df></rec>"""


def mapped_xml(xml):
    (record,) = Mapper().map([("oai:test:1", Native("1", xml.encode()))], Notes())
    return record


def mapped(*fields, leader=UNIMARC):
    title = () if any(field.startswith("200") for field in fields) else ("200 1 $aTitre",)
    return mapped_xml(marcxml(*title, *fields, leader=leader))


@pytest.mark.parametrize(
    "namespace",
    ["http://www.loc.gov/MARC21/slim", *(f"info:lc/xmlns/marcxchange-v{n}" for n in (1, 2)), ""],
)
def test_unimarc_and_marc21_are_told_apart_in_every_namespace(namespace):
    unimarc = marcxml("100   $a20010725d1990", "200 1 $aLe Horla", namespace=namespace)
    marc21 = marcxml("100 1 $aAusten, Jane", "245 10$aEmma", namespace=namespace)
    assert (mapped_xml(unimarc).title, mapped_xml(unimarc).texts("dc:creator")) == ("Le Horla", [])
    assert mapped_xml(marc21).title == "Emma"


def test_unimarcslim_is_read_too():
    record = mapped_xml(SLIM)
    assert (record.title, record.texts("edm:type")) == ("Il Gattopardo", ["TEXT"])
    assert record.texts("dcterms:isPartOf") == ["Opere"]


@pytest.mark.parametrize(
    ("field", "name", "values"),
    [
        (
            "200 1 $aLe Horla$bTexte imprimé$enouvelles$fMaupassant",
            "dc:title",
            ["Le Horla : nouvelles"],
        ),
        ("200 1 $aLe Horla :$enouvelles /", "dc:title", ["Le Horla : nouvelles"]),
        ("200 1 $aŒuvres$hTome 2$iThéâtre", "dc:title", ["Œuvres. Tome 2. Théâtre"]),
        ("200 1 $aLa mer$d= The sea$ea poem", "dc:title", ["La mer"]),
        ("200 1 $aLa mer$d= The sea", "dcterms:alternative", ["The sea"]),
        ("200 1 $a\x98Le \x9cHorla", "dc:title", ["Le Horla"]),
        ("200 1 $a<<The >>sea", "dc:title", ["The sea"]),
        ("200 1 $a<Os ><15=quinze> contos", "dc:title", ["Os 15 contos"]),
        ("200 1 $aSi a < b et b > c", "dc:title", ["Si a < b et b > c"]),
        ("010   $a2-07-036822-X (br.)", "dc:identifier", ["urn:isbn:2-07-036822-X"]),
        ("017 70$a10.1000/182$2doi", "bibo:doi", ["10.1000/182"]),
        ("100   $a20010725d1990    k", "dc:date", ["1990"]),
        ("210   $aParis$cGallimard$d[ca 1887]", "dc:date", ["[ca 1887]"]),
        ("210   $aParis$cGallimard$d[s.d.]", "dc:date", []),
        ("214  0$aParis$cGallimard", "dc:publisher", ["Gallimard"]),
        ("214  3$aMayenne$cImpr. Floch", "dc:publisher", []),
        ("101 1 $afre$agre$ceng", "dc:language", ["fre", "gre"]),
        ("215   $a227 p.$cill.$d21 cm", "dcterms:extent", ["227 p. : ill. ; 21 cm"]),
        ("225 2 $aFolio$v12", "dcterms:isPartOf", ["Folio ; 12"]),
        ("461  1$1001x1$12001 $aŒuvres$1700 1$aHugo", "dcterms:isPartOf", ["Œuvres"]),
        ("330   $aUn journal.", "dc:description", ["Un journal."]),
        ("345   $aAcheté 12 EUR", "dc:description", []),
        ("606   $aCheval$xDans l'art$yGrèce", "dc:subject", ["Cheval -- Dans l'art -- Grèce"]),
        ("607   $aAthènes", "dcterms:spatial", ["Athènes"]),
        ("700  1$aHugo$bVictor$f1802-1885", "dc:creator", ["Hugo, Victor, 1802-1885"]),
        ("701  1$aEco$b, Umberto$f <1932-2016>", "dc:creator", ["Eco, Umberto, 1932-2016"]),
        ("710 02$aFrance$bSénat", "dc:creator", ["France. Sénat"]),
        ("702  1$aVian$bBoris$4730", "dc:contributor", ["Vian, Boris"]),
        ("702  1$aVian$bBoris$4730", "relators:trl", ["Vian, Boris"]),
        ("702  1$aPirro$bAndré$4390", "dc:contributor", []),
        (
            "700  1$oISNI0000000121200982$aHugo",
            "dcterms:creator",
            ["https://isni.org/isni/0000000121200982"],
        ),
        ("856 4 $uhttps://example.org/1.pdf", "edm:isShownBy", ["https://example.org/1.pdf"]),
        ("856 40$uhttps://example.org/1", "edm:isShownAt", ["https://example.org/1"]),
        ("856 41$uhttps://example.org/1.jpg", "edm:isShownBy", []),
        ("856 42$uhttps://example.org/toc", "edm:isShownAt", []),
    ],
)
def test_a_field_is_mapped(field, name, values):
    assert mapped(field).texts(name) == values


def test_the_imprint_overrules_a_coded_year_that_it_contradicts():
    assert mapped("100   $a20010725d2001", "210   $d1887").texts("dc:date") == ["1887"]


def test_the_leader_gives_the_type():
    assert mapped(leader=UNIMARC.replace("nam", "njm")).texts("edm:type") == ["SOUND"]
    assert mapped(leader="nkm  22     3n 450").texts("edm:type") == ["IMAGE"]
