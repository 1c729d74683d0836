import gzip
from itertools import count

import pytest
from pydantic import ValidationError

from oai2lod.errors import SourceError
from oai2lod.fetch import Client
from oai2lod.sources.html import HtmlSource
from tests.support.catalogues import Harvest
from tests.support.upstream import Reply, Server

VISITS = count()


def html(body):
    return Reply(f"<html>{body}</html>".encode(), headers={"Content-Type": "text/html"})


def item(title, body=""):
    return html(f'<meta name="DC.title" content="{title}"><body>{body}</body>')


def listing(*links, following=""):
    items = "".join(f'<li><a href="{link}">item</a>' for link in links)
    return html(
        f"<ul>{items}</ul>" + f'<a rel="next" href="{following}">more</a>' * bool(following)
    )


def sitemap(kind, *urls):
    root = "urlset" if kind == "url" else "sitemapindex"
    entries = "".join(f"<{kind}><loc>{url}</loc></{kind}>" for url in urls)
    return (
        f'<{root} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">{entries}</{root}>'.encode()
    )


def moved(location):
    return Reply(status=302, headers={"Location": location})


class Site(Server):
    def __init__(self):
        super().__init__(lambda request: self.pages.get(request.path, Reply(status=404)))
        self.pages = {f"/item/{n}": item(f"Item {n}") for n in (1, 2, 3)}
        self.pages["/list"] = listing("item/1", "item/2#top", "item/1", following="?page=2")
        self.pages["/list?page=2"] = listing("/item/3", following="/list")

    def at(self, path):
        return self.url.removesuffix("/oai") + path

    def read(self, *paths, state=None, **settings):
        settings = settings if paths else {"links": "li a"} | settings
        urls = [self.at(path) for path in paths or ["/list"]]
        source = HtmlSource(**{"url": urls, "delay": 0, "retries": 0} | settings)
        return Harvest(source, catch=SourceError, state=state or {})

    @property
    def asked(self):
        return [request.path for request in self.requests]


@pytest.fixture
def site():
    with Site() as site:
        yield site


ALL = ["item/1", "item/2", "item/3"]


def test_lists_are_followed_by_their_next_links_and_each_page_is_asked_for_once(site):
    harvest = site.read()
    assert (harvest.keys, harvest.complete) == (ALL, True)
    assert harvest.natives[0].origin == site.at("/item/1")
    assert harvest.records[0].texts("edm:isShownAt") == [site.at("/item/1")]
    assert len(site.asked) == len(set(site.asked))


def test_sitemaps_their_indexes_and_plain_lists_are_read(site):
    urls = [site.at(f"/{key}") for key in ALL]
    site.pages["/index.xml"] = Reply(sitemap("sitemap", site.at("/a.xml"), site.at("/b.xml.gz")))
    site.pages["/a.xml"] = Reply(sitemap("url", urls[0], site.at("/about")))
    site.pages["/b.xml.gz"] = Reply(gzip.compress(sitemap("url", *urls[1:])))
    site.pages["/all.txt"] = Reply("\r\n".join(urls).encode())
    assert site.read("/index.xml", include="/item/*").keys == ALL
    assert "/about" not in site.asked
    assert site.read("/all.txt").keys == ALL


def test_item_pages_may_be_named_or_lead_to_one_another(site):
    site.pages["/item/1"] = item("Item 1", '<a class="on" href="2">on</a>')
    assert site.read("/item/1", next="a.on").keys == ALL[:2]
    first = site.read("/item/1", "/item/3")
    del site.pages["/item/3"]
    second = site.read("/item/1", "/item/3", state=first.state)
    assert (first.keys, second.keys, second.complete) == (ALL[::2], ALL[:1], True)


def test_what_differs_at_each_visit_changes_no_record(site):
    def visit():
        site.pages["/list"] = listing(f"item/1;jsessionid={next(VISITS)}")
        site.pages["/item/1"] = item("Item 1", f"Visitor {next(VISITS)}")
        return site.read().natives

    assert visit() == visit() != []


def test_a_page_that_is_gone_is_deleted_and_one_that_fails_is_kept(site):
    site.pages["/item/1"] = Reply(status=410)
    site.pages["/item/2"] = Reply(status=503)
    harvest = site.read()
    assert (harvest.keys, harvest.present, harvest.complete) == (ALL[2:], ["item/2"], True)
    assert "item/2: the server answered HTTP 503" in harvest.error


def test_a_maintenance_page_does_not_replace_an_item(site):
    site.pages["/item/2"] = html("<title>Back soon</title>")
    harvest = site.read()
    assert [rejected.key for rejected in harvest.rejected] == ["item/2"]
    assert "item/2" not in harvest.keys


@pytest.mark.parametrize(
    "reply",
    [
        Reply(status=404),
        Reply(status=500),
        html("<h1>Back soon</h1>"),
        Reply(listing("/item/3").body[:-12]),
        Reply(sitemap("url", "/item/3")[:-5]),
    ],
)
def test_a_list_that_is_not_whole_deletes_nothing(site, reply):
    site.pages["/list?page=2"] = reply
    harvest = site.read()
    assert harvest.keys[:2] == ALL[:2]
    assert not harvest.complete


def test_no_link_or_redirect_leads_off_the_site(site):
    with Site() as other:
        site.pages["/list"] = listing(
            "item/1",
            "item/2",
            other.at("/item/3"),
            "mailto:a@example.org",
            following=other.at("/list"),
        )
        site.pages["/item/2"] = moved(other.at("/item/2"))
        harvest = site.read()
    assert other.asked == []
    assert (harvest.keys, harvest.present, harvest.complete) == (["item/1"], ["item/2"], False)


def test_robots_txt_is_obeyed_also_after_a_redirect(site):
    rules = (
        b"User-agent: *\nDisallow: /\n\nUser-agent: oai2lod\nDisallow: /*/2$\nDisallow: /private"
    )
    site.pages["/robots.txt"] = Reply(rules)
    site.pages["/item/3"] = moved("/private/3")
    harvest = site.read()
    assert harvest.keys == ["item/1"]
    assert not {"/item/2", "/private/3"} & set(site.asked)
    assert "robots.txt does not allow" in harvest.notes


@pytest.mark.parametrize("robots", [Reply(b"User-agent: *\nDisallow: /"), Reply(status=503)])
def test_nothing_is_fetched_from_a_site_that_forbids_it_or_cannot_say(site, robots):
    site.pages["/robots.txt"] = robots
    assert "robots.txt" in site.read().error
    assert site.asked == ["/robots.txt"]


@pytest.mark.parametrize(("robots", "delay"), [(b"", 3), (b"User-agent: *\nCrawl-delay: 20", 20)])
def test_the_longer_of_our_delay_and_the_sites_is_kept(site, monkeypatch, robots, delay):
    pauses = []
    monkeypatch.setattr(Client, "pause", lambda self, seconds: pauses.append(seconds))
    site.pages["/robots.txt"] = Reply(robots)
    site.read(delay=3)
    assert pauses[1:] == pytest.approx([delay] * 5, abs=1)


def test_a_crawl_delay_of_years_is_refused(site):
    site.pages["/robots.txt"] = Reply(b"User-agent: *\nCrawl-delay: 99999999999")
    assert "seconds between pages" in site.read().error


def test_an_endless_site_is_given_up(site):
    site.answer = lambda request: listing("/item/1", following=f"/list?day={next(VISITS)}")
    assert "raise `max_pages`" in site.read(max_pages=8).error


def test_a_selector_that_finds_no_links_is_named(site):
    assert 'matches "td a"' in site.read(links="td a").error


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"url": ["https://a.example/1", "https://b.example/1"]}, "several sites"),
        ({"url": "https://a.example/", "links": "a[["}, "not a CSS selector"),
        ({"url": "https://a.example/", "fields": {"dc:title": "//h1["}}, "not a CSS selector"),
        ({"path": "pages", "links": "a"}, "needs a `url`"),
    ],
)
def test_a_mistaken_setting_is_explained(settings, message):
    with pytest.raises(ValidationError, match=message):
        HtmlSource(**settings)
