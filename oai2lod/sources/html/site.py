"""Fetching from one site, and only what its robots.txt allows, at the pace that it asks for."""

import re
from typing import Self
from urllib.parse import urljoin, urlsplit

from protego import Protego

from oai2lod.errors import SourceError
from oai2lod.fetch import Client, HttpSettings, Response, public_url
from oai2lod.fetch.transfer import MAX_REDIRECTS
from oai2lod.sources.base import Reading
from oai2lod.text import printable

AGENT = "oai2lod"
# In seconds. A site that asks for a longer pause between two pages cannot be read.
LONGEST_CRAWL_DELAY = 3600
_SESSION = re.compile(r"(?i);jsessionid=[^?#]*|(?<=[?&])(?:phpsessid|jsessionid|utm_\w+)=[^&]*&?")


class OffSite(SourceError):
    pass


class Disallowed(SourceError):
    pass


def site_of(url: str) -> str:
    """The host and port. `www.` and `https` make no other site. "" if it is no web address."""
    try:
        parts = urlsplit(url)
        port = "" if parts.port in (None, 80, 443) else f":{parts.port}"
    except ValueError:
        return ""
    # URL parsers disagree about the host of an address that has a backslash.
    if parts.scheme not in ("http", "https") or "\\" in parts.netloc:
        return ""
    return (parts.hostname or "").removeprefix("www.") + port


def plain(url: str) -> str:
    """Without what differs from one visit to the next."""
    return _SESSION.sub("", url.strip().partition("#")[0]).rstrip("?&")


def shown(url: str) -> str:
    return printable(public_url(url))


class Site:
    def __init__(self, home: str, settings: HttpSettings, reading: Reading) -> None:
        self._name = site_of(home)
        self._settings = settings.model_copy()
        self._client = Client(self._settings, reading.admin_email, reading.notes, reading.stopped)
        self._rules: dict[str, Protego] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._client.__exit__()

    def holds(self, url: str) -> bool:
        return site_of(url) == self._name

    def get(self, url: str) -> Response:
        """Raises SourceError. A 404 or 410 is returned."""
        return self._followed(url, is_robots=False)

    def _followed(self, url: str, is_robots: bool) -> Response:
        def judge(response: Response) -> bool:
            return response.status in (range(400, 500) if is_robots else (404, 410))

        start = url
        for _ in range(MAX_REDIRECTS + 1):
            if not self.holds(url):
                raise OffSite(f"{shown(start)} leads off the site, to {shown(url)}")
            if not (is_robots or self._rules_for(url).can_fetch(public_url(url), AGENT)):
                raise Disallowed(f"the site's robots.txt does not allow {shown(url)}")
            response = self._client.get(url, judge=judge, redirects=False)
            if not response.location:
                return response
            try:
                url = urljoin(url, response.location)
            except ValueError:
                raise SourceError(f"{shown(start)} redirects to an invalid address") from None
        raise SourceError(f"{shown(start)} redirects without end")

    def _rules_for(self, url: str) -> Protego:
        """A robots.txt that is absent allows everything; one that cannot be had, nothing."""
        address = urljoin(url, "/robots.txt")
        if (origin := public_url(address)) not in self._rules:
            response = self._followed(address, is_robots=True)
            text = response.body.decode("utf-8-sig", "replace") if response.status < 300 else ""
            rules = Protego.parse(text)
            delay = rules.crawl_delay(AGENT) or 0
            if delay > max(LONGEST_CRAWL_DELAY, self._settings.delay):
                raise SourceError(
                    f"{shown(address)} asks for {delay:g} seconds between pages; "
                    "to wait that long, set `delay` to it"
                )
            self._rules[origin] = rules
            self._settings.delay = max(self._settings.delay, delay)
        return self._rules[origin]
