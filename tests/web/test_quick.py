"""Items are answered on the event loop, where nothing may wait or take long."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from oai2lod.archive.finder import Postings
from oai2lod.web.display import Display
from tests.support.site import Site, Web, oai_source
from tests.support.upstream import Upstream, dc


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Upstream() as upstream:
        upstream.put("small", dc(title="Small", subject="Maps"))
        upstream.put("large", dc(title="Large", creator=[f"Author {n}" for n in range(300)]))
        site = Site(tmp_path_factory.mktemp("quick"), oai_source(upstream))
        site.harvest()
        site.upstream = upstream
        yield site


def held_up(monkeypatch, owner, name):
    """Have the first call of a method wait: an event that it has begun, and one that frees it."""
    begun, freed, method = threading.Event(), threading.Event(), getattr(owner, name)

    def waiting(*arguments, **options):
        if not begun.is_set():
            begun.set()
            assert freed.wait(30)
        return method(*arguments, **options)

    monkeypatch.setattr(owner, name, waiting)
    return begun, freed


def fetch(url, path):
    with (web := Web(url)).session:
        return web.get(path)


def test_a_large_record_holds_up_no_other(site, monkeypatch):
    with site.serving() as web, ThreadPoolExecutor() as threads:
        web.get("search")
        begun, freed = held_up(monkeypatch, Display, "rows")
        large = threads.submit(fetch, web.url, "page/item/large")
        assert begun.wait(30)
        assert "Small" in web.get("page/item/small").text
        freed.set()
        assert "Author 299" in large.result().text


def test_a_page_does_not_wait_while_another_catches_up_with_a_harvest(site, monkeypatch):
    with site.serving() as web, ThreadPoolExecutor() as threads:
        assert "2 items" not in web.get("page/item/small").text
        site.upstream.put("new", dc(title="Newcomer", subject="Maps"))
        site.harvest("--full")
        begun, freed = held_up(monkeypatch, Postings, "updated")
        first = threads.submit(fetch, web.url, "page/item/small")
        assert begun.wait(30)
        assert "Newcomer" in web.get("page/item/new").text
        freed.set()
        assert "2 items" in first.result().text


@pytest.mark.parametrize(
    ("accepted", "encoding"),
    [("gzip", "gzip"), ("gzip;q=0.5", "gzip"), ("gzip; q=0.0, identity", None), ("br", None)],
)
def test_gzip_is_only_for_those_who_take_it(web, accepted, encoding):
    headers = web.get("page/item/book", headers={"Accept-Encoding": accepted}).headers
    assert (headers.get("Content-Encoding"), headers["Vary"]) == (encoding, "Accept-Encoding")
