import pytest
from hypothesis import given
from hypothesis import strategies as st

from oai2lod.errors import ConfigError
from oai2lod.notes import Notes
from oai2lod.sources.bibtex.tex import Tex
from tests.support.files import read, reader

BIBTEX = r"""% Questions to someone@example.org
@Preamble{"\def \TM {${}^{\sc TM}$}"}
@String{things = "Journal of " # {Things}}
@Comment{jabref-meta: x}
@ARTICLE{a1,
  Author = "M{\"u}ller, J{\"o}rg and {Barnes and Noble} and others",
  title  = {Caf\'e {Java}\TM{} at
            night},
  journal = things, year = 2001, month = feb, volume = 7, pages = {273--278},
  doi = {10.1000/a\_b}, keywords = {one; two}, issn = {0926-9630}, annote = {private},
  url = {https://example.org/~a--b},
}
"""
RIS = """Provider: Example
TY  - JOUR
AU  - Müller, Jörg
AU  - Barnes and Noble
TI  - Café Java™ at
night
JO  - J. Things
T2  - Journal of Things
PY  - 2001/02//
VL  - 7
SP  - 273
EP  - 278
DO  - https://doi.org/10.1000/a_b
KW  - one
two
SN  - 09269630 (Print)
N1  - private
UR  - https://example.org/~a--b
L1  - file:///home/private.pdf
ER  -
"""
TAGGED = """%0 Journal Article
%A Müller, Jörg
%A Barnes and Noble
%T Café Java™ at night
%J Journal of Things
%D 2001
%8 Feb
%V 7
%P 273-8
%R 10.1000/a_b
%K one
two
%@ 0926-9630
%Z private
%U https://example.org/~a--b
"""
XML = """<xml><records><record><database path="C:/private.enl">private.enl</database>
<ref-type name="Journal Article">17</ref-type><contributors><authors>
<author><style>Müller, Jörg</style></author><author>Barnes and Noble</author></authors>
</contributors><titles><title><style>Café </style><style face="italic">Java™</style><style> at
night</style></title><secondary-title>Journal of Things</secondary-title></titles>
<dates><year>2001</year><pub-dates><date>Feb</date></pub-dates></dates><volume>7</volume>
<pages>273-278</pages><electronic-resource-num>10.1000/a_b</electronic-resource-num>
<keywords><keyword>one</keyword><keyword>two</keyword></keywords><isbn>0926-9630</isbn>
<urls><related-urls><url>https://example.org/~a--b</url></related-urls></urls>
</record></records></xml>"""
EXPECTED = {
    "dc:title": ["Café Java™ at night"],
    "dc:creator": ["Müller, Jörg", "Barnes and Noble"],
    "dc:date": ["2001-02"],
    "dcterms:issued": ["2001-02"],
    "dc:type": ["Journal Article"],
    "edm:type": ["TEXT"],
    "dcterms:isPartOf": ["Journal of Things"],
    "bibo:volume": ["7"],
    "bibo:pageStart": ["273"],
    "bibo:pageEnd": ["278"],
    "bibo:doi": ["10.1000/a_b"],
    "bibo:issn": ["0926-9630"],
    "dc:subject": ["one", "two"],
    "dc:identifier": ["https://doi.org/10.1000/a_b", "https://example.org/~a--b"],
    "edm:isShownAt": ["https://example.org/~a--b"],
}
FILES = [("bibtex", BIBTEX), ("ris", RIS), ("endnote", TAGGED), ("endnote", XML)]


@pytest.fixture
def bibtex(tmp_path):
    return reader(tmp_path, "bibtex", "a.bib")


@pytest.fixture
def ris(tmp_path):
    return reader(tmp_path, "ris", "a.ris")


@pytest.mark.parametrize(("kind", "text"), FILES, ids=["bibtex", "ris", "tagged", "xml"])
@pytest.mark.parametrize(
    ("encoding", "end"), [("utf-8", "\n"), ("utf-16", "\r"), ("cp1252", " \r\n")]
)
def test_one_article_is_the_same_record_in_every_format(tmp_path, kind, text, encoding, end):
    result = reader(tmp_path, kind, "a")(text.replace("\n", end).encode(encoding))
    (record,) = result.records
    assert {name: record.texts(name) for name in record.fields} == EXPECTED
    assert result.keys == ["a1" if kind == "bibtex" else "10.1000/a_b"] and result.complete


@pytest.mark.parametrize(
    ("tex", "text"),
    [
        (r"Garc{\'\i}a Mart\'{\i}n \v{S}m\'id Erd\H{o}s", "García Martín Šmíd Erdős"),
        (r"{\L}ukasz \o re Stra\ss e {\AA} \c c", "Łukasz øre Straße Å ç"),
        (r"100% R&D \& \$5 \#1 a\_b", "100% R&D & $5 #1 a_b"),
        (r"from $5 to $6", "from $5 to $6"),
        (r"The \LaTeX{} {\em big} \emph{book} \texttt{x}", "The LaTeX big book x"),
        (r"$\alpha$-CO$_2$, $n^2$, 5$^{th}$", "α-CO₂, n², 5th"),
        (r"\url{http://a/~b_c} \href{http://x}{link}", "http://a/~b_c link"),
        (r"a~b 1--2 ``q'' \pounds5 \copyright", "a b 1–2 “q” £5 ©"),
        (r"{\noopsort{1}}First\today", "First"),
    ],
)
def test_tex_becomes_text(tex, text):
    assert Tex(Notes()).text(tex) == text


def test_a_macro_that_calls_itself_comes_to_an_end():
    tex = Tex(Notes())
    tex.define(r"\def\x{\x\x}")
    assert tex.text(r"\x") == "x" * 32


@given(st.text('@ab{}()=,"#\\$% \n', max_size=30))
def test_no_text_crashes_the_bibtex_reader_or_costs_its_neighbours(tmp_path, noise):
    text = f"@book{{x, title = {{X}}}}\n@book{{y, title = {noise}\n@book{{z, title = {{Z}}}}\n"
    assert {"X", "Z"} <= set(reader(tmp_path, "bibtex", "a.bib")(text).titles)


def test_a_broken_entry_is_set_aside_under_its_key(bibtex):
    result = bibtex("@book{a, title = {One {x},\n}\n@book{b, title = {Two}}\n")
    assert result.titles == ["Two"] and result.complete
    assert [(r.key, r.place) for r in result.rejected] == [("a", "a.bib, line 1")]


def test_an_at_sign_starts_an_entry_only_where_one_is_meant(bibtex):
    result = bibtex(
        "@comment{\n@book{old, title = {Old}}\n}\n%@book{older, title = {Older}}\n"
        "Write to me@home (not work). @book{a, title = {On\n@inline{x} use}} @book{b, title = {B}}"
    )
    assert result.titles == ["On @inlinex use", "B"] and not result.rejected


def test_a_paper_inherits_from_the_volume_that_it_names(bibtex):
    result = bibtex(
        "@inproceedings{p, title = {Paper}, crossref = {V}}\n"
        "@proceedings{v, title = {Volume}, year = 1999, doi = {10.1000/v}}\n"
    )
    assert result.texts("dc:date") == [["1999"], ["1999"]]
    assert result.texts("dcterms:isPartOf") == [["Volume"], []]
    assert result.texts("bibo:doi") == [[], ["10.1000/v"]]


def test_macros_may_stand_in_a_file_of_their_own(tmp_path):
    (tmp_path / "strings.bib").write_text('@string{j = "Journal"}')
    (tmp_path / "papers.bib").write_text("@article{a, title = j}")
    result = read("bibtex", tmp_path)
    assert result.titles == ["Journal"] and result.complete


def test_an_unknown_macro_is_kept_and_reported(bibtex):
    result = bibtex("@article{a, title = cacm}")
    assert result.titles == ["cacm"] and result.noted("@String")


def test_a_reference_without_ids_keeps_its_key_when_notes_change(ris):
    one, two = (f"TY  - BOOK\nTI  - Poems\nAU  - {name}\nER  - \n" for name in ("Ann", "Bo"))
    before, after = ris(one + two), ris(two + one.replace("ER", "N1  - read\nER"))
    assert before.keys == after.keys[::-1] and len(set(before.keys)) == 2


def test_chapters_that_share_their_books_doi_stay_apart(ris):
    chapters = (f"TY  - CHAP\nTI  - {title}\nDO  - 10.1000/book\nER  - \n" for title in "AB")
    assert len(set(ris("".join(chapters)).keys)) == 2


def test_tags_survive_a_word_processor_and_a_missing_end(ris):
    result = ris("TY  – BOOK\nTI - One\nUK - based\nTY  - BOOK\nTI  - Two\nER  -")
    assert result.titles == ["One UK - based", "Two"] and result.noted("no ER")


def test_id_and_fields_can_name_tags(ris, bibtex):
    result = ris(RIS, id="VL", fields={"dc:title": "JO", "dc:rights": "C9"})
    assert (result.keys, result.titles) == (["7"], ["J. Things"])
    with pytest.raises(ConfigError, match='did you mean "annote"'):
        bibtex(BIBTEX, fields={"dc:description": "anote"})


def test_a_later_author_keeps_the_accent_that_starts_the_name(bibtex):
    text = r"@book{a, title = {T}, author = {Ng, A. and \O stby, B. AND \v{S}ubrt, \'E.}}"
    (record,) = bibtex(text.encode()).records
    assert record.texts("dc:creator") == ["Ng, A.", "Østby, B.", "Šubrt, É."]
