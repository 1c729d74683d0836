"""Requests that are repeated until they succeed, or fail with a reason that can be shown."""

import time
from base64 import b64encode
from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from threading import Event
from typing import Self
from urllib.parse import quote, unquote, urlencode, urlsplit

import requests
from requests.structures import CaseInsensitiveDict

from oai2lod.errors import SourceError
from oai2lod.fetch import failures
from oai2lod.fetch.failures import Hopeless, Retry
from oai2lod.fetch.response import Response
from oai2lod.fetch.settings import HttpSettings
from oai2lod.fetch.transfer import Request, Transfer
from oai2lod.fetch.urls import may_share_secrets, public_url, secrets_in, with_query
from oai2lod.fetch.waiting import LONGEST_WAIT, pause
from oai2lod.notes import Notes
from oai2lod.text import printable

MAX_REPLY = 128 * 2**20
MAX_FILE = 16 * 2**30
# In seconds: how long a `Retry-After` is heeded at most.
LONGEST_ABSENCE = 7 * 86400
# All the time that is spent on what looks like a wrong address, or can be done without.
BRIEF_PATIENCE = 7
_MAX_QUOTE = 160

Params = Mapping[str, str | int]
# Sees every reply but a 304 and those that say "busy". It raises Retry to have the request
# repeated, or SourceError to give up; it returns True to accept a 4xx status.
Judge = Callable[[Response], bool | None]


class _Session(requests.Session):
    def get_redirect_target(self, resp: requests.Response) -> None:
        """Transfer follows redirects; requests would read their bodies without a limit."""


class Client:
    """For one thread. Credentials and `headers` go only to the server that is asked first."""

    def __init__(
        self,
        settings: HttpSettings,
        admin_email: str = "",
        notes: Notes | None = None,
        stopped: Event | None = None,
    ) -> None:
        self.settings = settings
        self.notes = Notes() if notes is None else notes
        self._stopped = stopped or Event()
        self._session = _Session()
        contact = f" (mailto:{quote(admin_email, safe='@+')})" if admin_email else ""
        self._session.headers["User-Agent"] = f"oai2lod/{version('oai2lod')}{contact}"
        # OAI-PMH wants identity named, and its guidelines ask for From.
        self._session.headers["Accept-Encoding"] = "gzip, deflate, identity"
        if admin_email:
            self._session.headers["From"] = quote(admin_email, safe="@+")
        self._home = ""
        self._private_headers: dict[str, str] = {}
        self._secrets: set[str] = set()
        self._working = ""
        self._last_request = float("-inf")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._session.close()

    def get(
        self,
        url: str,
        params: Params | None = None,
        *,
        headers: Mapping[str, str] | None = None,
        judge: Judge | None = None,
        optional: bool = False,
        self_delimiting: bool = False,
        redirects: bool = True,
    ) -> Response:
        """Raises SourceError. An `optional` request is repeated only for a few seconds.

        With `self_delimiting`, the judge decides whether a body is whole, not the transport.
        Without `redirects`, one is returned unjudged instead of being followed.
        """
        request = Request(
            with_query(url, params),
            dict(headers or {}),
            self.settings.max_response or MAX_REPLY,
            self_delimiting=self_delimiting,
            follows_redirects=redirects,
        )
        return self._persist(request, judge, optional)

    def post(
        self,
        url: str,
        data: Params | bytes,
        *,
        headers: Mapping[str, str] | None = None,
        judge: Judge | None = None,
    ) -> Response:
        """Send a form, or bytes. It may be sent several times."""
        if not isinstance(data, bytes):
            headers = {"Content-Type": "application/x-www-form-urlencoded", **(headers or {})}
            data = urlencode(data).encode()
        limit = self.settings.max_response or MAX_REPLY
        return self._persist(Request(url, dict(headers or {}), limit, body=data), judge)

    def download(
        self,
        url: str,
        file: Path,
        *,
        headers: Mapping[str, str] | None = None,
        judge: Judge | None = None,
    ) -> Response:
        """Stream into `file`, which a 304 leaves alone. A broken transfer leaves it alone too."""
        limit = self.settings.max_response or MAX_FILE
        return self._persist(Request(url, dict(headers or {}), limit, file=file), judge)

    def trust(self, url: str) -> None:
        """This address has worked, so whatever goes wrong with it deserves every retry."""
        self._working = url.partition("?")[0]

    def trusts(self, url: str) -> bool:
        return self._working == url.partition("?")[0]

    def redacted(self, text: str) -> str:
        """A server's error page may echo the request, secrets included."""
        for secret in sorted(self._secrets, key=len, reverse=True):
            text = text.replace(secret, "…")
        return text

    def quoted(self, text: str) -> str:
        """A server's own words, fit for a message: short, printable and redacted."""
        text = printable(" ".join(self.redacted(text).split()))
        return f'"{text[:_MAX_QUOTE]}…"' if len(text) > _MAX_QUOTE else f'"{text}"'

    def pause(self, seconds: float) -> None:
        pause(self._stopped, seconds)

    def _persist(self, request: Request, judge: Judge | None, optional: bool = False) -> Response:
        shown = printable(public_url(request.url))
        worked_before = self.trusts(request.url)
        attempts, started, backoff = 0, time.monotonic(), self.settings.retry_wait
        while True:
            attempts += 1
            try:
                return replace(self._attempt(request, judge, worked_before), attempts=attempts)
            except Retry as raised:
                failure = raised
            if failure.after is not None and failure.after > LONGEST_WAIT:
                retry_at = time.time() + min(failure.after, LONGEST_ABSENCE)
                until = f"{datetime.fromtimestamp(retry_at, UTC):%Y-%m-%d %H:%M} UTC"
                message = f"{shown}: {failure.reason}, and asks to be left alone until {until}"
                raise SourceError(message, retry_at)
            wait = max(min(backoff, LONGEST_WAIT), failure.after or 0)
            brief = (optional and failure.after is None) or (
                failure.suspicious and not worked_before
            )
            if (
                isinstance(failure, Hopeless)
                or attempts > self.settings.retries
                or (brief and time.monotonic() - started + wait > BRIEF_PATIENCE)
            ):
                tries = f" (tried {attempts} times)" if attempts > 1 else ""
                hint = f"; {failure.hint}" if failure.hint else ""
                raise SourceError(f"{shown}: {failure.reason}{tries}{hint}")
            self.notes.add("a request was repeated", failure.reason)
            self.pause(wait)
            backoff *= 2

    def _attempt(self, request: Request, judge: Judge | None, worked_before: bool) -> Response:
        self.pause(self._last_request + self.settings.delay - time.monotonic())
        transfer = Transfer(self._send, self.settings.timeout)
        try:
            response = transfer.run(request, self._stopped)
        finally:
            self._last_request = time.monotonic()
        status = response.status
        if status == 304 or response.location:
            return response
        try:
            accepted = judge and not failures.is_busy(status) and judge(response)
        except Retry as failure:
            if status < 300:
                failure.after = failure.after or response.retry_after
                raise
            accepted = False
        if not (accepted or status < 300):
            refusal = failures.of_status(response, worked_before)
            if status in (400, 403, 422, 500, 503) and response.gist:
                refusal.reason += f", saying {self.quoted(response.gist)}"
            raise refusal
        self.notes.merge(transfer.notes)
        self.trust(request.url)
        return response

    def _send(self, request: Request) -> requests.Response:
        if not self._home:
            self._settle_at(request.url)
        headers = CaseInsensitiveDict(request.headers)
        # Judged as it will be sent: URL parsers disagree about the host of a crafted URL.
        url = requests.Request("GET", request.url).prepare().url or ""
        if may_share_secrets(self._home, url):
            headers.update(self._private_headers)
        proxy, ca_file = self.settings.proxy, self.settings.ca_file
        return self._session.request(
            "GET" if request.body is None else "POST",
            url,
            data=request.body,
            headers=headers,
            # Or else requests would take credentials from ~/.netrc.
            auth=lambda prepared: prepared,
            proxies={"http": proxy, "https": proxy} if proxy else None,
            verify=str(ca_file) if ca_file else True,
            timeout=self.settings.timeout,
            allow_redirects=False,
            stream=True,
        )

    def _settle_at(self, url: str) -> None:
        settings, parts = self.settings, urlsplit(url)
        self._home = requests.Request("GET", url).prepare().url or ""
        username = settings.username or unquote(parts.username or "")
        password = settings.password or unquote(parts.password or "")
        if username or password:
            credentials = b64encode(f"{username}:{password}".encode()).decode()
            self._private_headers["Authorization"] = f"Basic {credentials}"
        self._private_headers |= settings.headers
        values = self._private_headers.values()
        secrets = {password, *values, *(value.rpartition(" ")[2] for value in values)}
        secrets |= secrets_in(url) | secrets_in(settings.proxy or "")
        self._secrets = {secret for secret in secrets if len(secret) > 2}
