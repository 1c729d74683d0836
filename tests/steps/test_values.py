"""What the steps do beyond their examples in the manual."""

import gzip

import pytest

from oai2lod.record import to_stored
from oai2lod.steps.base import trail_of
from oai2lod.steps.chain import run
from tests.steps.notation import applied, described, record, steps

AGENT = ["dcterms:creator = <urn:a>", "<urn:a> skos:prefLabel = A"]


@pytest.mark.parametrize(
    ("step", "before", "after"),
    [
        ('"add", field = "b", value = "{a}!"', ["a = 1", "a = 2"], ["b = 1!", "b = 2!"]),
        (
            '"add", field = "c", value = "{a}{b}"',
            ["a = 1", "a = 2", "b = x", "b = y"],
            ["c = 1x", "c = 2y"],
        ),
        ('"add", field = "b", value = "{{{a}}}"', ["a = {x}"], ["b = {{x}}"]),
        ('"add", field = "a", value = ["1", 2]', ["a = 1"], ["a = 2"]),
        ('"add", field = "b", value = "{dcterms:creator}"', AGENT, ["b = A"]),
        (
            '"add", field = "b", value = "https://example.org/?q={a}"',
            ["a = a&b#c%20d 5%"],
            ["b = <https://example.org/?q=a%26b%23c%20d%205%25>"],
        ),
        (
            '"add", field = "b", value = "{a}?x=1"',
            ["a = <https://example.org/a>"],
            ["b = <https://example.org/a?x=1>"],
        ),
        ('"add", field = "b", value = "1", where = { source = "other" }', ["a = 1"], []),
        ('"copy", field = "@identifier", to = "b"', [], ["b = oai:example.org:1"]),
        ('"lookup", field = "a", to = "b", table = { US = "x", us = "y" }', ["a = us"], ["b = y"]),
        ('"lookup", field = "a", to = "b", table = { US = "x", us = "y" }', ["a = Us"], []),
    ],
)
def test_a_step_adds(step, before, after):
    assert applied(f"{{ do = {step} }}", *before)[0] == record(*before, *after)


@pytest.mark.parametrize(
    ("step", "before", "after"),
    [
        ('"join", field = "a"', ["a = x @en", "a = y @en"], ["a = x; y @en"]),
        ('"join", field = "a"', ["a = x @en", "a = y @fr"], ["a = x; y"]),
        ('"split", field = "a", separator = "/"', ["a = <urn:a/b>"], ["a = <urn:a/b>"]),
        ('"replace", field = "a", text = ".", with = "\\\\1"', ["a = x.y"], ["a = x\\1y"]),
        ('"replace", field = "a", pattern = ".+", with = ""', ["a = x", "a = <urn:x>"], []),
        ('"replace", field = "a", text = "urn:", with = "a "', ["a = <urn:x>"], ["a = a x"]),
        (
            '"replace", field = "dcterms:creator", text = ":a", with = ":b"',
            AGENT,
            ["dcterms:creator = <urn:b>", "<urn:b> skos:prefLabel = A"],
        ),
        (
            '"rename", field = "dc:creator", to = "dc:contributor"',
            ["dc:creator = A", "relators:edt = A", *AGENT],
            ["dc:contributor = A", "relators:edt = A", "dcterms:contributor = <urn:a>", AGENT[1]],
        ),
        (
            '"rename", field = "dc:creator", to = "hidden"',
            ["dc:creator = A", "relators:edt = A", *AGENT],
            ["hidden = A"],
        ),
        (
            '"remove", field = "dc:creator", only = { equals = "B" }',
            ["dc:creator = A", "dc:creator = B", *AGENT],
            ["dc:creator = A", *AGENT],
        ),
        (
            '"normalize_language"',
            ["dc:language = engfre"],
            ["dc:language = en", "dc:language = fr"],
        ),
        ('"normalize_language"', ["dc:language = tgl"], ["dc:language = tl"]),
        ('"normalize_language", keep_region = true', ["a = x @por-br"], ["a = x @pt-BR"]),
        ('"normalize_language"', ["<urn:a> b = x @ger"], ["<urn:a> b = x @de"]),
        ('"normalize_date", order = "dmy"', ["dc:date = 1/7/1965"], ["dc:date = 1965-07-01"]),
        ('"normalize_date", order = "mdy"', ["dc:date = 1/7/1965"], ["dc:date = 1965-01-07"]),
    ],
)
def test_a_step_changes(step, before, after):
    assert applied(f"{{ do = {step} }}", *before)[0] == record(*after)


@pytest.mark.parametrize(
    ("step", "lines", "note"),
    [
        ('"add", field = "b", value = "{c}"', ["a = 1"], "there is no c"),
        ('"add", field = "c", value = "{a}{b}"', [*["a = 1"] * 2, *["b = 1"] * 3], "differ"),
        ('"lookup", field = "a", table = { x = "y" }', ["a = z"], "not in the table"),
        ('"as_link", field = "a"', ["a = javascript:alert(1)"], "not an address"),
        ('"as_link", field = "a"', ["a = ISBN:123"], "not an address"),
        ('"as_link", field = "a"', ["a = http://example.org/a (accessed 2019)"], "not an address"),
        ('"unique", field = ["a", "b"]', ["a = 1"], "without b"),
        ('"clean"', ["a = caf\ufffd"], "lost letters"),
        ('"normalize_date"', ["dc:date = 1/7/1965"], 'order = "dmy"'),
        ('"normalize_date", order = "dmy"', ["dc:date = 4/29/1971"], "not understood"),
        ('"normalize_language"', ["dc:language = Finish"], "not recognised"),
        ('"normalize_language"', ["dc:language = English, Latin script"], "not recognised"),
        ('"normalize_language"', ["a = x @unknown"], "tag was not recognised"),
        ('"tag_language"', ["dc:title = x", "dc:language = en", "dc:language = fr"], "not one"),
        ('"tag_language"', ["dc:title = x", "dc:language = mul"], "not one"),
        ('"normalize_rights"', ["dc:rights = CC BY"], "not one known"),
    ],
)
def test_what_a_step_cannot_handle_stays_and_is_counted(step, lines, note):
    changed, notes = applied(f"{{ do = {step} }}", *lines)
    assert changed == record(*lines)
    [(kind, count)] = notes.items()
    assert kind.startswith("steps[1] (") and note in kind and count == 1


@pytest.mark.parametrize(
    ("text", "link"),
    [
        ("10.1002/(SICI)1<2>#3", "https://doi.org/10.1002/(SICI)1%3C2%3E%233"),
        ("hdl:10442/7", "https://hdl.handle.net/10442/7"),
        ("www.example.org/a", "http://www.example.org/a"),
        ("https://example.org/my file.pdf", "https://example.org/my%20file.pdf"),
        ("urn:nbn:de:1", "urn:nbn:de:1"),
    ],
)
def test_as_link_knows_the_usual_identifiers(text, link):
    assert applied('{ do = "as_link", field = "a" }', f"a = {text}")[0] == record(f"a = <{link}>")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("voilÃ\xa0 tout", "voilà tout"),
        ("Î•Î»Î»Î¬Î´Î±", "Ελλάδα"),
        ("e\u0301\ufeff\x0b x\n\ty", "é x y"),
        ("<p>One.</p><p>Two<br/>three", "One. Two three"),
        ('See <a href="https://example.org/a">this</a>', "See this (https://example.org/a)"),
        ("the 2<sup>nd</sup>, T<sub>c</sub>", "the 2nd, T_c"),
        *((same, same) for same in ("the mean <p> and <b>", "?a=1&copy=2", "AT&T; <1990->")),
        ("می\u200cخواهم", "می\u200cخواهم"),
    ],
)
def test_clean_mends_only_what_is_surely_broken(text, expected):
    assert applied('{ do = "clean" }', f"a = {text}")[0].texts("a") == [expected]


@pytest.mark.parametrize(
    "content",
    [
        b'"Doe, J.",x\n"Doe, J.",y\n',
        b"\xef\xbb\xbfDoe, J.;x\r\n\r\nDoe, J.;y\r\n",
        "Doe, J.\tx\nDoe, J.\ty\n".encode("utf-16"),
    ],
)
def test_a_table_is_read_as_spreadsheets_save_it(content, tmp_path):
    (tmp_path / "t.csv").write_bytes(content)
    step = '{ do = "lookup", field = "a", table = "t.csv" }'
    assert applied(step, "a = Doe, J.", folder=tmp_path)[0].texts("a") == ["x", "y"]


def claim(*lines):
    given, context = described(*lines)
    run(steps('{ do = "unique", field = "a" }'), given, context, "steps")
    [(_, key)] = trail_of(context).claims
    return key


def test_unique_keys_are_equal_only_for_equal_values():
    assert claim("a = X", "a = y") == claim("a = y", "a = x") != claim("a = x y")
    assert claim(f"a = {'x' * 9000}1") != claim(f"a = {'x' * 9000}2")
    assert len(claim(f"a = {'x' * 9000}")) < 300
    assert claim("a = <#1>", "<#1> rdfs:label = A") != claim("a = <#1>", "<#1> rdfs:label = B")


VOCABULARY = b"""
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix xl: <http://www.w3.org/2008/05/skos-xl#> .
@prefix geo: <http://www.w3.org/2003/01/geo/wgs84_pos#> .
<urn:poison> skos:prefLabel "Gift"@de .
<urn:present> skos:prefLabel "gift"@en ; skos:hiddenLabel "gfit" ; skos:exactMatch <urn:other> .
<urn:talent> skos:prefLabel "talent"@en ; skos:altLabel "gift"@en .
<urn:old> skos:prefLabel "talent"@en ; <http://www.w3.org/2002/07/owl#deprecated> true .
<urn:rice> xl:prefLabel [ xl:literalForm "rice"@en ] .
<urn:crete> skos:prefLabel "Crete" ; geo:lat "35.2" ; geo:long "24.9" .
"""


@pytest.fixture
def enriched(tmp_path):
    (tmp_path / "v.ttl.gz").write_bytes(gzip.compress(VOCABULARY))
    step = '{ do = "enrich", field = ["dc:subject", "dc:coverage"], vocabulary = "v.ttl.gz" }'
    return lambda *lines: applied(step, *lines, folder=tmp_path)


@pytest.mark.parametrize(
    ("subject", "iri"),
    [
        ("gift @de", "urn:poison"),
        ("Gift @en-GB", "urn:present"),
        ("gfit", "urn:present"),
        ("<urn:other>", "urn:present"),
        ("Talent.", "urn:talent"),
        ("rice", "urn:rice"),
    ],
)
def test_enrich_takes_the_surest_match(subject, iri, enriched):
    changed, _ = enriched(f"dc:subject = {subject}")
    assert changed.texts("dcterms:subject") == list(changed.nodes) == [iri]
    assert b"hiddenLabel" not in to_stored(changed)


def test_enrich_does_not_choose_between_meanings(enriched):
    assert enriched("dc:subject = gift") == (
        record("dc:subject = gift"),
        {"steps[1] (enrich): a value has several meanings in the vocabulary": 1},
    )


def test_enrich_attaches_a_place_as_one_and_shares_nothing_between_records(enriched):
    enriched("dc:coverage = Crete")[0].nodes["urn:crete"]["skos:prefLabel"].clear()
    assert enriched("dc:coverage = Crete")[0] == record(
        "dc:coverage = Crete",
        "dcterms:spatial = <urn:crete>",
        "<urn:crete> rdf:type = <http://www.europeana.eu/schemas/edm/Place>",
        "<urn:crete> skos:prefLabel = Crete",
        "<urn:crete> wgs84_pos:lat = 35.2",
        "<urn:crete> wgs84_pos:long = 24.9",
    )
