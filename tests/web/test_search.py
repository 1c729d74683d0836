from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from oai2lod.archive import search, words
from oai2lod.web.highlights import Highlighter
from tests.support.site import Site
from tests.web.catalogue import LIVE, ROWS, find, page, source, words_of, write


def ask(web, **params):
    response = web.get("search", "application/json", **params)
    assert response.status_code == 200, response.text
    return response.json()


def names(found):
    return [item["identifier"].rpartition("/")[2] for item in found["items"]]


def counts(found, facet):
    return {each["label"]: each["count"] for each in found["facets"][facet]["values"]}


@pytest.mark.parametrize(
    ("typed", "name", "marked"),
    [
        ("TRAGODIE", "faust", "Tragödie"),
        ("eugene", "faust", "Eugène"),
        ("blood", "faust", "blood"),
        ("الف", "nights", "أَلْف"),
        ("物語", "tale", "物語"),
        ("ΟΔΟΣ", "tale", "Οδός"),
        ("елка", "tale", "Ёлка"),
        ("हिन्दी", "tale", "हिन्दी"),
        ("lodz", "tale", "Łódź"),
        ("stave-church", "church", "Stave church"),
        ("bygdoy folk", "museum", "Bygdøy"),
    ],
)
def test_words_are_found_and_marked_whatever_their_case_and_accents(pages, typed, name, marked):
    assert names(ask(pages, q=typed, source="town")) == [name]
    assert marked in find(page(pages, "search", q=typed), "//h:mark/text()")


def test_a_match_in_the_title_ranks_first_and_an_identifier_finds_its_item(pages):
    assert names(ask(pages, q="faust", source="town")) == ["faust", "werther"]
    assert names(ask(pages, q="oai:t.example:town/fort")) == ["fort"]


def test_facets_count_every_item_found_and_each_value_finds_that_many(pages):
    found = ask(pages, more="subject")
    assert found["total"] == LIVE
    assert counts(found, "source") == {"Town Library": LIVE - 1, "Union Catalogue": 1}
    assert counts(found, "set") == {"Old things": 2}
    subjects = Counter(
        s for row in ROWS for s in row.get("subject", "").split("|") if s.isprintable()
    )
    assert (subjects - Counter({"": LIVE})).items() < counts(found, "subject").items()
    for facet, listed in found["facets"].items():
        for each in listed["values"]:
            assert ask(pages, **{facet: each["value"]}, limit=1)["total"] == each["count"]


def test_spellings_of_one_value_are_one_value(pages):
    found = ask(pages, q="goethe")
    assert counts(found, "creator") == {"Goethe, Johann Wolfgang von": 2, "Delacroix, Eugène": 1}
    assert (counts(found, "language"), counts(found, "type")) == ({"German": 2}, {"Book": 2})


def test_years_go_from_decades_down_to_years(pages):
    assert counts(ask(pages, q="goethe"), "year") == {"1828": 1, "1774": 1}
    assert counts(ask(pages, q="الف"), "year") == {}
    assert counts(ask(pages, type="image"), "year") == {f"19{n}0–19{n}9": 10 for n in range(3)}
    assert ask(pages, year="1905-1909", subject=["Harbours", "pier 5"])["total"] == 1


@pytest.mark.parametrize("sort", search.ORDERS)
@pytest.mark.parametrize("typed", ["", "harbour"])
def test_pages_neither_overlap_nor_leave_a_gap(pages, sort, typed):
    found = ask(pages, q=typed, sort=sort, limit=13)
    listed = found["items"]
    while found["next"]:
        listed += (found := pages.get(found["next"]).json())["items"]
    assert len({item["iri"] for item in listed}) == len(listed) == found["total"] > 13
    years = [item["year"] for item in listed]
    if sort != "relevance":
        dated = sorted(filter(None, years), reverse=sort == "newest")
        assert years == dated + [None] * years.count(None)


def test_a_simpler_order_for_very_many_items_is_stated(pages, monkeypatch):
    assert ask(pages, q="faust")["notes"] == []
    monkeypatch.setattr(search, "MOST_WEIGHED", 2)
    assert names(ask(pages, q="faust")) == ["faust", "1", "werther"]
    lengths = [len(item["title"]) for item in ask(pages, q="harbour")["items"]]
    assert lengths == sorted(lengths)
    assert "shortest title first" in words_of(page(pages, "search", q="harbour"))


def test_a_text_too_long_is_searched_by_its_beginning_and_says_so(pages):
    found = ask(pages, q="fortress " * 70 + "absent")
    assert (names(found), len(found["notes"])) == (["fort"], 1)


def test_near_orders_by_distance_also_across_the_date_line(pages):
    found = ask(pages, near="59.907,10.74")
    assert names(found) == ["fort", "museum", "church"]
    assert [round(item["km"], 1) for item in found["items"]] == [0.2, 3.1, 3.1]
    assert names(ask(pages, near="59.907,10.74,1")) == ["fort"]
    assert names(ask(pages, near="-16.8,179.995")) == ["west", "east"]


@pytest.mark.parametrize(
    "wrong",
    ["year=soon", "near=91,0", "near=nan,1", "sort=x", "more=x", "limit=0", "start=-1", "output=x"],
)
def test_a_wrong_argument_is_named(pages, wrong):
    response = pages.get(f"search?{wrong}")
    assert response.status_code == 400
    assert wrong.partition("=")[0] in response.text


@settings(max_examples=25, deadline=None)
@given(
    st.lists(st.sampled_from([*"\"'*(:^-{\\\0", " OR ", "NEAR(", "title:"]) | st.text(max_size=3))
)
def test_whatever_is_typed_is_text(pages, parts):
    page(pages, "search", q="".join(parts), subject="".join(parts[:2]))


@given(
    st.text(st.sampled_from("aÄe\u0301ßﬁ .-語が"), max_size=30), st.text("aesfi語か -", max_size=4)
)
def test_marking_changes_no_text(text, typed):
    pieces = Highlighter(words.terms(typed)).marked(text, 100)
    assert "".join(piece.text for piece in pieces) == " ".join(text.split())


def test_a_running_site_follows_edits_and_deletions(tmp_path):
    site = Site(tmp_path, source("a"))
    rows = [{"id": str(n), "title": "Old", "subject": f"S{n % 2}"} for n in range(12)]
    write(tmp_path / "a.csv", rows)
    with site.serving() as web:
        assert "0 items" in words_of(page(web, ""))
        assert ask(web)["total"] == 0
        site.harvest()
        assert counts(ask(web), "subject") == {"S0": 6, "S1": 6}
        new = [{"id": name, "title": "New", "subject": "S2"} for name in ("1", "99")]
        write(tmp_path / "a.csv", rows[2:] + new)
        site.harvest()
        assert counts(ask(web), "subject") == {"S0": 5, "S1": 5, "S2": 2}
        assert sorted(names(ask(web, q="new"))) == ["1", "99"]
