"""One walk over a site's lists and item pages."""

import time
from collections import deque
from collections.abc import Iterator
from fnmatch import fnmatchcase
from typing import TYPE_CHECKING
from urllib.parse import unquote, urlsplit

from oai2lod.errors import SourceError
from oai2lod.fetch import Response, public_url
from oai2lod.record import Native
from oai2lod.sources.base import BATCH_SIZE, Batch, Reading, Rejected
from oai2lod.sources.html import listings, selectors
from oai2lod.sources.html.page import Page
from oai2lod.sources.html.site import Disallowed, OffSite, Site, plain, shown

if TYPE_CHECKING:
    from oai2lod.sources.html import HtmlSource

# Pages come slowly, so a batch ends by the clock too.
BATCH_SECONDS = 3
MAX_FAILURES_IN_A_ROW = 10
_REL_NEXT = "a[rel~=next], link[rel~=next]"


def key_of(url: str) -> str:
    """The path and query, so that an item outlives a move to https or to another host."""
    parts = urlsplit(public_url(url))
    return unquote(parts.path.lstrip("/") + (f"?{parts.query}" if parts.query else "")) or "/"


class Crawl:
    def __init__(self, source: "HtmlSource", site: Site, reading: Reading) -> None:
        self._source, self._site, self._reading = source, site, reading
        self._notes = reading.notes
        self._batch = Batch(source.kind, starts=True)
        self._seen: set[str] = set()
        self._delivered: set[str] = set()
        self._failures: list[str] = []
        self._failures_in_a_row = self._fetched = self._records = 0
        self._first_rejected: Rejected | None = None
        self._named_items = set(reading.state.get("items", ()))
        self._is_whole = True
        self._lists_are_closed = False

    def batches(self) -> Iterator[Batch]:
        due = time.monotonic() + BATCH_SECONDS
        try:
            for _ in self._walk():
                if len(self._batch.records) >= BATCH_SIZE or time.monotonic() > due:
                    yield self._batch
                    self._batch = Batch(self._source.kind)
                    due = time.monotonic() + BATCH_SECONDS
        except SourceError:
            yield self._batch
            raise
        yield self._batch
        if not self._records and (rejected := self._first_rejected):
            raise SourceError(f"no page is usable; {rejected.place}: {rejected.reason}")
        if not (self._records or self._failures):
            raise SourceError("no item page was found; check `url`, `links` and `include`")
        state = {"names": self._source.rules, "items": sorted(self._named_items)}
        yield Batch(self._source.kind, complete=self._is_whole, state=state)
        if self._failures:
            more = f" (and {len(self._failures) - 1} more pages)" * (len(self._failures) > 1)
            raise SourceError(self._failures[0] + more)

    def _walk(self) -> Iterator[None]:
        """Pauses after each item."""
        source = self._source
        waiting = deque((url, True) for url in source.url or ())
        while waiting:
            url, is_start = waiting.popleft()
            if not self._is_new(url := plain(url), "list"):
                continue
            response = self._get(url)
            if response.status >= 400:
                # An item page that the config names may be withdrawn; a list must be there.
                if not (is_start and key_of(url) in self._named_items):
                    raise SourceError(f"{shown(url)}: the server answered HTTP {response.status}")
                self._notes.add("a page is gone", shown(url))
            elif listing := listings.read(response.body, shown(url)):
                waiting += ((sitemap, False) for sitemap in self._on_site(listing.sitemaps, True))
                yield from self._items(listing.pages)
            else:
                page = self._page(response)
                if source.links:
                    yield from self._items(self._listed(page, source.links, is_start))
                elif self._is_new(url, "item"):
                    if is_start and not source.next:
                        self._named_items.add(key_of(url))
                    self._take(url, response)
                    yield
                following = source.next or (_REL_NEXT if source.links else "")
                nearest = selectors.links(page, following)[:1] if following else []
                waiting += ((link, False) for link in self._on_site(nearest, True))

    def _listed(self, page: Page, selector: str, is_start: bool) -> list[str]:
        links = selectors.links(page, selector)
        if not links and is_start:
            raise SourceError(f'links: nothing in {shown(page.url)} matches "{selector}"')
        if not links:
            self._doubt("a list page has no links to items", page.url)
        elif self._lists_are_closed and not page.is_closed:
            self._doubt("a list page seems cut short", page.url)
        self._lists_are_closed |= page.is_closed
        return links

    def _items(self, urls: list[str]) -> Iterator[None]:
        patterns = self._source.include
        for url in map(plain, self._on_site(urls, False)):
            spellings = (url, f"/{key_of(url)}")
            wanted = any(fnmatchcase(text, pattern) for text in spellings for pattern in patterns)
            if (wanted or not patterns) and self._is_new(url, "item"):
                self._item(url)
                yield

    def _item(self, url: str) -> None:
        try:
            response = self._get(url)
        except Disallowed:
            self._notes.add("a page was passed over, as robots.txt does not allow it", shown(url))
        except OffSite as error:
            self._notes.add("a redirect to another site was not followed", str(error))
            self._batch.present.append(key_of(url))
        except SourceError as error:
            self._failures_in_a_row += 1
            if self._gave_up():
                raise
            self._failures.append(str(error))
            self._batch.present.append(key_of(url))
        else:
            self._failures_in_a_row = 0
            if response.status >= 400:
                self._notes.add("a page is gone", shown(url))
            else:
                self._take(url, response)

    def _gave_up(self) -> bool:
        return (
            self._failures_in_a_row >= MAX_FAILURES_IN_A_ROW
            or self._fetched > self._source.max_pages
            or self._reading.stopped.is_set()
        )

    def _take(self, url: str, response: Response) -> None:
        """Under the address that was listed, so that a redirect to an error page moves nothing."""
        key, place = key_of(url), shown(url)
        if "html" not in response.media_type and not response.is_web_page:
            self._notes.add("a link to something that is not a web page was passed over", place)
            self._batch.present.append(key)
            return
        page = self._page(response)
        item = self._source.item(page, key, place, self._notes)
        if not isinstance(item, Native):
            self._first_rejected = self._first_rejected or item
            self._batch.rejected.append(item._replace(raw=response.body))
        elif (final := key_of(page.url)) in self._delivered:
            self._notes.add("a page redirects to one that was read already", place)
        else:
            self._delivered.add(final)
            self._records += 1
            self._batch.records.append(item._replace(origin=page.url))

    def _page(self, response: Response) -> Page:
        address = public_url(plain(response.url))
        return Page.parse(response.body, address, self._source.encoding, response.charset)

    def _get(self, url: str) -> Response:
        self._fetched += 1
        if self._fetched > self._source.max_pages:
            raise SourceError(
                f"the site has more than {self._source.max_pages:,} pages; raise `max_pages`, "
                "or narrow `links`, `next` or `include`"
            )
        return self._site.get(url)

    def _on_site(self, urls: list[str], are_lists: bool) -> list[str]:
        for url in urls:
            if url.lower().startswith("http") and not self._site.holds(url):
                if are_lists:
                    self._doubt("the list goes on at another site", url)
                else:
                    self._notes.add("a link to another site was not followed", shown(url))
        return [url for url in urls if self._site.holds(url)]

    def _is_new(self, url: str, role: str) -> bool:
        before = len(self._seen)
        self._seen.add(f"{role} {key_of(url)}")
        return len(self._seen) > before

    def _doubt(self, reason: str, url: str) -> None:
        self._is_whole = False
        self._notes.add(f"nothing was deleted, as {reason}", shown(url))
