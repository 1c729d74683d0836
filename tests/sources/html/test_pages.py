import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from oai2lod.errors import ConfigError, SourceError
from oai2lod.notes import Notes
from oai2lod.sources.html import HtmlSource, embedded
from oai2lod.sources.html.page import Page
from tests.support import needs
from tests.support.catalogues import Harvest

CANONICAL = '<link rel="canonical" href="https://example.org/items/1">'


def meta(name, content, more=""):
    return f'<meta name="{name}" content="{content}" {more}>'


def json_ld(data):
    return f'<script type="application/ld+json">{json.dumps(data)}</script>'


@pytest.fixture
def read(tmp_path):
    def read(page, **settings):
        (tmp_path / "1.html").write_bytes(page if isinstance(page, bytes) else page.encode())
        (record,) = Harvest(HtmlSource(path=tmp_path / "1.html", **settings)).records
        return record

    return read


def test_dublin_core_keeps_its_order_and_languages(read):
    record = read(
        meta("DC.Title", "Η ζωφόρος", 'xml:lang="el"')
        + meta("dc.title", "Der Fries", 'lang="de"')
        + meta("DCTERMS.issued", "1990")
        + meta("DCTERMS.abstract", "In &amp;lt;i&amp;gt; &lt;i&gt;situ&lt;/i&gt;, x &lt; 1")
        + meta("DC.Creator.PersonalName", "Ann Ash")
    )
    assert [value[:2] for value in record.values("dc:title")] == [
        ("Η ζωφόρος", "el"),
        ("Der Fries", "de"),
    ]
    assert record.texts("dc:date") == ["1990"]
    assert record.texts("dc:description") == ["In <i> situ, x < 1"]
    assert record.texts("dc:creator") == ["Ann Ash"]


def test_highwire_gives_the_works_authors_and_date_and_nothing_comes_twice(read):
    record = read(
        CANONICAL
        + meta("DC.title", "Fries")
        + meta("DC.creator", "Ash, Ann")
        + meta("DC.date", "2020-05-05T10:00:00Z")
        + meta("citation_title", "Fries.")
        + meta("citation_author", "Wang, Y.") * 2
        + meta("citation_date", "1990/3/9")
        + meta("citation_doi", "doi:10.1000/182")
        + meta("citation_pdf_url", "1.pdf")
    )
    assert (record.texts("dc:title"), record.texts("dc:date")) == (["Fries"], ["1990-03-09"])
    assert record.texts("dc:creator") == ["Wang, Y.", "Wang, Y."]
    assert record.texts("bibo:doi") == ["10.1000/182"]
    assert record.texts("edm:isShownBy") == ["https://example.org/items/1.pdf"]


def test_json_ld_describes_the_item_and_not_the_site(read):
    graph = [
        {"@type": "WebSite", "name": "The Museum"},
        {"@type": "ImageObject", "@id": "#image", "url": "/1.jpg", "name": "Photo"},
        {"@type": "Person", "@id": "#maker", "givenName": "Ann", "familyName": "Ash"},
        {
            "@type": ["VisualArtwork"],
            "name": "Rider",
            "creator": [{"@id": "#maker"}, "Bo Beech"],
            "dateCreated": -440,
            "keywords": "horses, men",
            "image": {"@id": "#image"},
            "identifier": {"@type": "PropertyValue", "name": "inventory", "value": "W2"},
        },
    ]
    record = read(
        CANONICAL + '<script type="application/ld+json">{</script>' + json_ld({"@graph": graph})
    )
    assert record.title == "Rider"
    assert record.texts("dc:creator") == ["Ash, Ann", "Bo Beech"]
    assert record.texts("dc:subject") == ["horses", "men"]
    assert record.texts("dc:identifier")[0] == "W2"
    assert record.texts("edm:object") == ["https://example.org/1.jpg"]


def test_a_page_that_describes_no_item_asks_for_rules(read):
    with pytest.raises(SourceError, match="give `fields`"):
        read("<title>About</title>" + json_ld({"@type": "Organization", "name": "The Museum"}))


@pytest.mark.parametrize(
    ("rule", "values"),
    [
        ("h1", ["H2O on the frieze"]),
        ("ul.Tags > li, p.none", ["a", "b"]),
        ("th:contains('Date') + td", ["440 BC"]),
        ("//th[. = 'Date']/following-sibling::td", ["440 BC"]),
        ("img", ["https://example.org/items/1.jpg"]),
        ("img @alt", ["Rider"]),
        ("a::attr(href)", ["https://example.org/1.pdf"]),
        ("substring-after(//td, ' ')", ["BC"]),
        ("meta[name='DC.title']", ["Embedded"]),
        ("dc:title", ["Embedded"]),
    ],
)
def test_a_rule_is_css_or_xpath_or_an_embedded_field(read, rule, values):
    page = f"""{CANONICAL}{meta("DC.title", "Embedded")}
        <h1>H<sub>2</sub>O on<br>the <script>x()</script>frieze</h1><ul class=Tags><li>a<li>b</ul>
        <table><tr><th>Date<td>440&nbsp;BC</table><img src=1.jpg alt=Rider><a href=/1.pdf>PDF</a>"""
    if "substring" in rule:
        page = page.replace("&nbsp;", " ")
    assert read(page, fields={"dc:relation": rule}).texts("dc:relation") == values


def test_a_number_that_an_xpath_gives_keeps_its_digits(read):
    fields = {"dc:identifier": "number(//b)", "dc:date": "number(//i)"}
    record = read("<b>12345678</b><i>none</i>", fields=fields)
    assert (record.texts("dc:identifier"), record.texts("dc:date")) == (["12345678"], [])


def test_changed_rules_cannot_be_applied_without_a_harvest():
    source = HtmlSource(path="pages", fields={"dc:title": "h1"})
    source.check_state({"names": ["h1", "h2"]})
    with pytest.raises(ConfigError, match="harvested again"):
        source.check_state({"names": ["h2"]})


@pytest.mark.parametrize(
    ("title", "actual", "declared"),
    [
        ("Musée – café", "utf-8", ""),
        ("Musée – café", "utf-8", "iso-8859-1"),
        ("Musée – café", "cp1252", "utf-8"),
        ("Musée – café", "cp1252", "iso-8859-1"),
        ("Musée – café", "utf-16", "nonsense"),
        ("Ζωφόρος", "iso-8859-7", "iso-8859-7"),
        ("博物館", "shift_jis", "Shift_JIS"),
        ("博物館①", "cp932", "Shift_JIS"),
        ("Musée – café", "cp1252", "idna"),
        ("Musée – café", "cp1252", "cp037"),
    ],
)
def test_a_page_is_decoded_whatever_it_declares(read, title, actual, declared):
    assert (
        read(f'<meta charset="{declared}">{meta("DC.title", title)}'.encode(actual)).title == title
    )


KEYS = st.sampled_from(
    ["@type", "@id", "@graph", "name", "author", "image", "mainEntity", "license"]
)
JSON = st.recursive(
    st.none() | st.integers() | st.sampled_from(["Book", "#a", "", "http://[", "PropertyValue"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner),
    max_leaves=20,
)


@given(JSON, st.binary(max_size=20))
def test_any_json_ld_in_any_page_gives_text(data, junk):
    page = Page.parse(junk + json_ld(data).encode(), "https://example.org/")
    assert all(text.strip() for _, text, _ in embedded.statements(page, Notes(), "page"))


@pytest.mark.parametrize(
    ("name", "title", "creator", "doi"),
    [
        (
            "plos-one",
            "Assessment on reticuloendotheliosis virus",
            "Lin Wang",
            "10.1371/journal.pone.0213978",
        ),
        (
            "peerj",
            "The state of OA: a large-scale analysis",
            "Vincent Larivière",
            "10.7717/peerj.4375",
        ),
        (
            "first-monday-ojs3",
            "Surveillance, stigma & sociotechnical",
            "Os Keyes",
            "10.5210/fm.v25i10.10274",
        ),
    ],
)
def test_real_landing_pages_are_read(read, name, title, creator, doi):
    record = read(needs.shared(f"data/legacy/html/{name}.html").read_bytes())
    assert record.title.startswith(title)
    assert record.texts("dc:creator")[2] == creator
    assert record.texts("bibo:doi") == [doi]
    assert record.texts("dc:date")
