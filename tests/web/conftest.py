import pytest

from tests.support.site import Site, oai_source
from tests.support.upstream import Upstream, dc, synthetic
from tests.web import catalogue
from tests.web.collection import AWKWARD, HOSTILE


@pytest.fixture(scope="session")
def collection(tmp_path_factory):
    """A harvested site, which tests only read."""
    with Upstream(synthetic(60)) as upstream:
        for identifier in AWKWARD:
            upstream.put(identifier, dc(title=f"Title of {identifier}"), sets=["odd ones"])
        book = dc(title="Αθήνα 東京大学", creator=["Zorn", "Abel"], identifier="http://x.org/book")
        upstream.put("book", book.replace(b"<dc:title", b'<dc:title xml:lang="el_GR"'), ["a:b"])
        upstream.put("chapter", dc(title="A chapter", relation="http://x.org/book"), sets=["ab"])
        upstream.put("hostile", dc(title=HOSTILE, identifier="javascript:alert(1)"), sets=[])
        upstream.put("strange", b'<thing xmlns="urn:strange"><colour>red</colour></thing>')
        upstream.put("gone", dc(title="Vanishing"), sets=["a:b"])
        settings = '[server]\noai_page_size = 25\n[sparql]\ntimeout = "10s"'
        site = Site(tmp_path_factory.mktemp("site"), oai_source(upstream, "lib") + settings)
        site.harvest()
        upstream.delete("gone")
        site.harvest()
        site.upstream = upstream
    return site


@pytest.fixture(scope="session")
def web(collection):
    with collection.serving() as web:
        yield web


@pytest.fixture(scope="session")
def town(tmp_path_factory):
    return catalogue.harvested(tmp_path_factory.mktemp("town"))


@pytest.fixture(scope="session")
def pages(town):
    """The site of catalogue.py, which tests only read."""
    with town.serving() as web:
        yield web
