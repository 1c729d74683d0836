"""Speaking to an outside triple store: its three endpoints, its credentials and its failures."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from http.client import responses
from typing import Any
from urllib.parse import urlsplit

import requests
from requests.auth import AuthBase, HTTPBasicAuth, HTTPDigestAuth

from oai2lod.config.graph import GraphSettings
from oai2lod.fetch.failures import NETWORK_ERRORS, of_error
from oai2lod.fetch.urls import secrets_in
from oai2lod.graph.failures import Refused, Unavailable

_TO_CONNECT = 5
# With these a server blames the request, or fails on it; with any other it is not to be had.
_REFUSALS = (400, 413, 422, 500)


class Connection:
    """Messages name the setting and never its URL, as they reach visitors too."""

    def __init__(self, settings: GraphSettings) -> None:
        self._settings = settings
        self._session = requests.Session()
        # By setting: what the endpoint has asked for. One that asks for nothing is told nothing.
        self._auth: dict[str, AuthBase] = {}

    def close(self) -> None:
        self._session.close()

    @contextmanager
    def post(
        self, setting: str, data: Any, patience: float | None, **options: Any
    ) -> Iterator[requests.Response]:
        """A successful reply from the endpoint that `setting` names, with its body yet to come."""
        options |= {"data": data, "timeout": (min(_TO_CONNECT, patience or _TO_CONNECT), patience)}
        try:
            with self._authenticated(setting, options) as response:
                if not 200 <= response.status_code < 300:
                    raise self._failure(setting, response)
                response.raw.decode_content = True
                yield response
        except NETWORK_ERRORS as error:
            cause = of_error(error).reason
            raise Unavailable(f"the triple store's `{setting}` cannot be used: {cause}") from None

    def _authenticated(self, setting: str, options: Mapping[str, Any]) -> requests.Response:
        url, user = getattr(self._settings, setting), self._settings.username
        options = {"stream": True, "allow_redirects": False, **options}
        response = self._session.post(url, auth=self._auth.get(setting), **options)
        if response.status_code != 401 or user is None or setting in self._auth:
            return response
        response.close()
        password = self._settings.password or ""
        if "digest" in response.headers.get("www-authenticate", "").lower():
            self._auth[setting] = HTTPDigestAuth(user, password)
        else:
            self._auth[setting] = HTTPBasicAuth(user.encode(), password.encode())
        return self._session.post(url, auth=self._auth[setting], **options)

    def _failure(self, setting: str, response: requests.Response) -> Unavailable:
        status = response.status_code
        told = f"the triple store's `{setting}` answered HTTP {status} {responses.get(status, '')}"
        if status in _REFUSALS:
            said = self._gist(next(response.iter_content(4096), b"").decode(errors="replace"))
            return Refused(f"{told}: {said}")
        if status in (401, 403):
            return Unavailable(f"{told}; check `username` and `password`, and that user's rights")
        return Unavailable(f"{told}; check the address" if status < 500 else told)

    def _gist(self, body: str) -> str:
        """Virtuoso puts its reason in a heading of a page, or follows it with the whole query."""
        body = body.partition("<h3>")[2].partition("</h3>")[0] or body.partition("SPARQL query:")[0]
        settings = self._settings
        hidden = {settings.password or ""}
        for url in (settings.query_url, settings.update_url, settings.store_url):
            hidden |= secrets_in(url) | {urlsplit(url).netloc}
        for secret in sorted(filter(None, hidden), key=len, reverse=True):
            body = body.replace(secret, "…")
        return " ".join("".join(c if c.isprintable() else " " for c in body).split())[:300]
