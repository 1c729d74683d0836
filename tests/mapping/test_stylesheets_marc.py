"""MARC 21."""

import pytest

from tests.support.mapped import check, mapped, sample

SLIM = "http://www.loc.gov/MARC21/slim"
GND = "https://d-nb.info/gnd/11864291X"


def marc(*lines, leader="00000nam a2200000 i 4500", fixed=""):
    """Fields as "245 10 $aTitle$bsubtitle"."""
    fields = "".join(
        f'<datafield tag="{line[:3]}" ind1="{line[4]}" ind2="{line[5]}">'
        + "".join(f'<subfield code="{p[0]}">{p[1:]}</subfield>' for p in line.split("$")[1:])
        + "</datafield>"
        for line in lines
    )
    control = f'<leader>{leader}</leader><controlfield tag="008">{fixed}</controlfield>'
    return mapped(f'<record xmlns="{SLIM}">{control}{fields}</record>')


def test_a_book():
    record = mapped(sample("marcxml"))
    assert record == {
        "dc:title": ["Anna Karenina : a novel", "Анна Каренина"],
        "dc:creator": ["Tolstoy, Leo, 1828-1910", "Толстой, Лев, 1828-1910"],
        "dcterms:creator": [f"<{GND}>"],
        "dc:contributor": ["Reed, Ann"],
        "relators:trl": ["Reed, Ann"],
        "dc:date": ["1998"],
        "dcterms:issued": ["1998"],
        "dc:publisher": ["Reed & Co."],
        "relators:pup": ["London"],
        "bibo:edition": ["2nd ed."],
        "dc:description": ["A marriage fails.", "Includes a map."],
        "dc:subject": ["Marriage -- Russia -- 19th century -- Fiction", "Adultery"],
        "dcterms:subject": ["<http://id.worldcat.org/fast/797368>"],
        "dcterms:spatial": ["Russia"],
        "dcterms:temporal": ["19th century"],
        "dc:language": ["eng"],
        "dc:type": ["Text"],
        "edm:type": ["TEXT"],
        "bibo:isbn": ["0140449175"],
        "dc:identifier": ["urn:isbn:0140449175", "<https://library.example.org/anna>"],
        "edm:isShownAt": ["<https://library.example.org/anna>"],
        "edm:isShownBy": ["<https://library.example.org/anna.PDF>"],
        "edm:object": ["<https://library.example.org/cover.jpg>"],
        "dc:relation": ["<https://library.example.org/review>"],
    }
    assert record.nodes[GND] == {
        "rdf:type": ["<http://www.europeana.eu/schemas/edm/Agent>"],
        "skos:prefLabel": ["Tolstoy, Leo, 1828-1910"],
        "owl:sameAs": ["<http://www.wikidata.org/entity/Q7243>"],
    }


@pytest.mark.parametrize(
    "namespace", ["", "info:lc/xmlns/marcxchange-v2", "http://www.openarchives.org/OAI/2.0/", SLIM]
)
def test_the_namespace_and_a_collection_make_no_difference(namespace):
    payload = sample("marcxml").replace(SLIM, namespace)
    collection = f'<collection xmlns="{namespace}">{payload}</collection>'
    assert mapped(payload) == mapped(collection) == mapped(sample("marcxml"))


@pytest.mark.parametrize(
    ("subfields", "title"),
    [
        ("$aEmma.", "Emma"),
        ("$aEmma$ba novel$cJane Austen", "Emma : a novel"),
        ("$aEmma$h[microform] :$ba novel /$cJane Austen.", "Emma : a novel"),
        ("$aEmma$h[microform]$ba novel", "Emma : a novel"),
        ("$aEmma$h[microform].", "Emma"),
        ("$aEmma =$bЭмма", "Emma = Эмма"),
        ("$aWorks.$nPart 1,$pPoems.", "Works. Part 1, Poems"),
        ("$aWorks$n2$pPlays", "Works. 2. Plays"),
        ("$aMade in the U.S.A.", "Made in the U.S.A."),
        ("$aPoems, etc.", "Poems, etc."),
        ("$aAnd then ...", "And then ..."),
        ("$aWhy? /$cnobody", "Why?"),
        ("$aWeb 2.0.", "Web 2.0"),
        ("$a[Portrait].", "[Portrait]"),
        ("$a&lt;&lt;Der>> Process", "Der Process"),
        ("$a\x98Der\x9c Process", "Der Process"),
        ("$a\u200fכותר :\u200f$b\u200fספור /\u200f", "כותר : ספור"),
        ("$a北韓\u3000法令集\u3000／", "北韓 法令集"),
    ],
)
def test_a_title_loses_only_the_punctuation_between_fields(subfields, title):
    assert marc(f"245 10 {subfields}")["dc:title"] == [title]


@pytest.mark.parametrize(
    ("field", "name"),
    [
        ("100 1  $aWells, H. G.", "Wells, H. G."),
        ("100 1  $aZola, E\u0301.", "Zola, E\u0301."),
        ("100 1  $aSartre, J.-P.,$eauthor.", "Sartre, J.-P."),
        ("100 1  $aWang, Li.", "Wang, Li"),
        ("100 1  $aKing, Martin Luther,$cJr.", "King, Martin Luther, Jr."),
        ("100 1  $aIbsen, Henrik$d1828-1906", "Ibsen, Henrik, 1828-1906"),
        ("100 1  $aOz, Amos,$d1939-", "Oz, Amos, 1939-"),
        ("110 1  $aNorway$bStortinget", "Norway. Stortinget"),
        ("111 2  $aIce Forum$n(2nd :$d1990 :$cOslo)", "Ice Forum (2nd : 1990 : Oslo)"),
    ],
)
def test_a_name_keeps_its_initials(field, name):
    assert marc("245 10 $aT", field)["dc:creator"] == [name]


@pytest.mark.parametrize(
    ("statement", "entry", "field"),
    [
        ("", "700 1  $aLee, Kim.", "dc:creator"),
        ("Ann Roe and Kim Lee.", "700 1  $aLee, Kim.", "dc:creator"),
        ("Ann Roe [and two others].", "700 1  $aLee, Kim.", "dc:creator"),
        ("Ann Roe ; with notes by Kim Lee.", "700 1  $aLee, Kim.", "dc:contributor"),
        ("Ann Roe.", "700 1  $aLee, Kim.", "dc:contributor"),
        ("Ann Roe.", "700 1  $aLee, Kim.$4ill$4aut", "dc:creator"),
        ("", "700 1  $aLee, Kim,$ewriter of foreword.", "dc:contributor"),
        ("", "700 1  $aLee, Kim.$4http://id.loc.gov/vocabulary/relators/pbl", "dc:publisher"),
        ("", "700 1  $aLee, Kim,$eformer owner.", "relators:fmo"),
        ("", "710 2  $aLee, Kim.", "dc:contributor"),
    ],
)
def test_an_added_entry_goes_by_its_role_or_else_by_the_title_page(statement, entry, field):
    record = marc("100 1  $aRoe, Ann.", f"245 10 $aT /$c{statement}", entry)
    roles = ("dc:creator", "dc:contributor", "dc:publisher", "relators:fmo")
    assert [role for role in roles if "Lee, Kim" in record[role]] == [field]


def test_an_abbreviated_role_is_not_taken_for_a_relator_code():
    record = marc("245 10 $aT", "700 1  $aLee, Kim$eRed.", "700 1  $aRoe, Ann$4red")
    check(record, {"dc:contributor": ["Lee, Kim", "Roe, Ann"], "relators:red": ["Roe, Ann"]})


def test_a_name_with_a_title_is_a_work_and_no_agent():
    record = marc("245 10 $aT", "700 12 $aRoe, Ann.$tPoems.")
    check(record, {"dcterms:hasPart": ["Roe, Ann. Poems"], "dc:creator": []})


@pytest.mark.parametrize(
    ("coded", "imprint", "date"),
    [
        ("s1710    ", "MDCCX.", "1710"),
        ("s1998    ", "c1998.", "1998"),
        ("m19341936", "1934-36.", "1934/1936"),
        ("c19909999", "1990-", "1990"),
        ("r20011813", "2001.", "2001"),
        ("s2010    ", "2010-01-26", "2010-01-26"),
        ("s1980    ", "2523 [1980]", "1980"),
        ("s2001    ", "c1975.", "1975"),
        ("s19uu    ", "", "19XX"),
        ("n        ", "[ca. 1900]", "[ca. 1900]"),
        ("nuuuuuuuu", "", None),
    ],
)
def test_the_date_comes_from_008_and_the_imprint_together(coded, imprint, date):
    record = marc("245 10 $aT", f"260    $c{imprint}", fixed=f"990101{coded}")
    assert record["dc:date"] == ([date] if date else [])


def test_languages_that_were_run_together_come_apart():
    record = marc("245 10 $aT", "041 1  $aengfre$hger", fixed=" " * 35 + "eng d")
    assert record["dc:language"] == ["eng", "fre"]


def test_coded_data_survives_a_server_that_collapses_blanks():
    record = marc("245 10 $aT", leader="ncm a22 2a 4500", fixed="120405s1952 xr ||||cze d")
    check(record, {"dc:type": ["Notated music"], "dc:language": ["cze"], "dc:date": ["1952"]})


@pytest.mark.parametrize(
    ("code", "material", "kind"),
    [("g", "v", ["VIDEO"]), ("g", "s", ["IMAGE"]), ("j", " ", ["SOUND"]), ("r", " ", [])],
)
def test_the_europeana_type_is_given_only_where_the_leader_says_it(code, material, kind):
    record = marc("245 10 $aT", leader=f"00000n{code}m a2200000 i 4500", fixed=" " * 33 + material)
    assert record["edm:type"] == kind


def test_a_kit_is_named_and_has_no_europeana_type():
    record = marc("245 10 $aT", leader="00000nom a2200000 i 4500")
    check(record, {"dc:type": ["Kit"], "edm:type": []})


def test_coordinates_become_decimal_degrees():
    point = marc("245 10 $aT", "034 1  $dW0773000$eW0773000$fN0381530$gN0381530")
    place = {"wgs84_pos:lat": ["38.258333"], "wgs84_pos:long": ["-77.5"]}
    check(point.nodes["#spatial-1"], place)
    box = marc("245 10 $aT", "034 1  $d-001.5$eE002.25$f+050.0$gN04830.0")
    assert box["dcterms:spatial"] == [
        "northlimit=50; eastlimit=2.25; southlimit=48.5; westlimit=-1.5"
    ]


@pytest.mark.parametrize(
    ("line", "field", "value"),
    [
        ("100 1  $aReed, Ann$jFollower of", "dc:creator", "Reed, Ann, Follower of"),
        ("655 07 $cm$bbronze$cv$abells.$2aat", "dc:type", "bronze bells"),
        ("654    $cr$alandscape gardens$2aat", "dc:subject", "landscape gardens"),
        ("010    $a   75425165 //r75", "bibo:lccn", "75425165"),
    ],
)
def test_subfields_mean_what_marc_21_says(line, field, value):
    assert marc(line)[field][0] == value
