from pathlib import Path

import pytest

from tests.support.browser import (
    DESKTOP,
    PHONE,
    chromium,  # noqa: F401
    opened,
    overflows,
    serious_findings,
)
from tests.support.site import parsed
from tests.web.catalogue import item

BOOK = "Faust: eine Tragödie"


@pytest.fixture
def browser(request):
    return request.getfixturevalue("chromium")


@pytest.mark.parametrize(
    ("site", "words", "facet", "title"),
    [("pages", "faust", "Delacroix, Eugène", BOOK), ("web", "a", "Set ab", "A chapter")],
    ids=["under a prefix", "at the root"],
)
def test_from_a_search_by_a_facet_and_an_item_to_rdf_and_a_query_without_scripts(
    request, browser, site, words, facet, title
):
    web = request.getfixturevalue(site)
    with opened(browser, java_script_enabled=False) as tab:

        def click(name, within="main"):
            with tab.expect_navigation():
                tab.locator(within).get_by_role("link", name=name, exact=True).click()

        tab.goto(web.url)
        tab.get_by_role("searchbox").fill(words)
        with tab.expect_navigation():
            tab.keyboard.press("Enter")
        assert tab.locator(".results li").count() > 1
        click(facet, "#facets")
        assert tab.inner_text("h1") == "1 item found"
        click(title)
        assert tab.inner_text("h1") == title
        with tab.expect_download() as started:
            tab.get_by_role("link", name="RDF/XML").click()
        graph = parsed(Path(started.value.path()).read_bytes(), "rdfxml")
        assert title in map(str, graph.objects())
        click("Query it with SPARQL")
        assert title in tab.inner_text("table")
        tab.fill("textarea", f"SELECT ?item {{ ?item dc:title '{title}' }}")
        with tab.expect_navigation():
            tab.get_by_role("button", name="Run the query").click()
        with tab.expect_navigation():
            tab.locator("td a").first.click()
        assert (tab.inner_text("h1"), tab.refused) == (title, [])


@pytest.mark.parametrize(("viewport", "scheme"), [(DESKTOP, "light"), (PHONE, "dark")])
def test_every_kind_of_page_is_accessible_fits_and_loads_only_thumbnails_from_elsewhere(
    pages, browser, viewport, scheme
):
    paths = [
        *("", "search?q=harbour&type=Image", "page/set/town", "directory/Set", "vocab", "nothing"),
        *(item(name) for name in ("faust", "museum", "hostile")),
        *("sparql?output=html&query=SELECT*{?s?p?o}LIMIT+3", "sparql?output=html&query=SELECT"),
        "oai?verb=ListRecords&metadataPrefix=oai_dc&set=old",
    ]
    with opened(browser, viewport=viewport, color_scheme=scheme) as tab:
        elsewhere = set()
        tab.on("request", lambda r: r.url.startswith(pages.url) or elsewhere.add(r.resource_type))
        for path in paths:
            tab.goto(pages.url + path)
            assert (path, serious_findings(tab), overflows(tab)) == (path, [], False)
        assert (elsewhere, tab.refused) == ({"image"}, [])


def test_right_to_left_text_runs_that_way_and_the_keyboard_can_skip_the_header(pages, browser):
    with opened(browser) as tab:
        tab.goto(pages.url + item("nights"))
        assert tab.eval_on_selector("h1", "h => getComputedStyle(h).direction") == "rtl"
        for key in ("Tab", "Enter", "Tab"):
            tab.keyboard.press(key)
        assert tab.inner_text(":focus") == "Town Library"
