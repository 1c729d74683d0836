"""What a server answered."""

import html
import re
import time
from collections.abc import Mapping
from dataclasses import dataclass
from email.utils import mktime_tz, parsedate_tz

from oai2lod.text import printable

_WEB_PAGE = re.compile(rb"(?i)<(?:!doctype\s+html|html|head|body)[\s>]")
_HEADING = re.compile(r"(?i)<(?:title|h1)[^<>]*>([^<]+)")
# Enough to tell what kind of thing a body is.
OPENING = 4096


@dataclass(slots=True)
class Response:
    # After redirects. It may hold secrets: show it through `public_url`.
    url: str
    status: int
    # Names are matched in any case.
    headers: Mapping[str, str]
    # Unpacked. Of a download, only the first few kilobytes.
    body: bytes = b""
    # How many requests it took.
    attempts: int = 1

    @property
    def media_type(self) -> str:
        return self.headers.get("Content-Type", "").partition(";")[0].strip().lower()

    @property
    def charset(self) -> str:
        found = re.search(
            r"(?i)charset\s*=\s*[\"']?([\w.:-]+)", self.headers.get("Content-Type", "")
        )
        return found[1] if found else ""

    @property
    def location(self) -> str:
        """Where a redirect leads, perhaps relative to `url`; "" if this is not one."""
        if self.status not in (301, 302, 303, 307, 308):
            return ""
        # Header bytes are read as Latin-1, but servers write UTF-8.
        return self.headers.get("Location", "").encode("latin-1").decode(errors="replace").strip()

    @property
    def is_web_page(self) -> bool:
        """By the body, since servers label XML as HTML and the other way round."""
        return _WEB_PAGE.search(self.body, 0, OPENING) is not None

    @property
    def gist(self) -> str:
        """A web page's title, or the first words of any other body. It may echo a secret."""
        text = self.body[:OPENING].decode(errors="replace")
        heading = _HEADING.search(text)
        words = html.unescape(heading[1] if heading else re.sub(r"<[^<>]*>", " ", text)).split()
        return printable(" ".join(words))

    @property
    def date(self) -> float | None:
        """The server's clock, in seconds since the epoch."""
        return _moment(self.headers.get("Date", ""))

    @property
    def retry_after(self) -> float | None:
        """Seconds. A date is read against the server's clock, which may differ from ours."""
        value = self.headers.get("Retry-After", "").strip()
        if seconds := re.match(r"(\d+(?:\.\d+)?)\s*(?:$|,|s)", value, re.ASCII):
            return float(seconds[1])
        moment = _moment(value)
        return None if moment is None else max(0.0, moment - (self.date or time.time()))


def _moment(text: str) -> float | None:
    try:
        parts = parsedate_tz(text)
        return float(mktime_tz(parts)) if parts else None
    except (ValueError, OverflowError, IndexError):
        return None
