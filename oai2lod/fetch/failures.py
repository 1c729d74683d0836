"""Why a request failed, in plain words, and whether asking again can help."""

import socket
import ssl
from collections.abc import Iterator
from http.client import responses

import requests
import urllib3

from oai2lod.fetch.response import Response

# What the HTTP libraries raise when the network or the server is at fault.
NETWORK_ERRORS = (requests.RequestException, urllib3.exceptions.HTTPError)
TOO_SLOW = "if the server is just slow, raise `timeout`"

_HINTS = {
    401: "check `username` and `password`, or `headers`",
    403: "the server or its firewall refuses us; ask its keepers for access",
    404: "check the address",
    407: "put the proxy's user and password into `proxy`",
    410: "check the address",
    429: "set a `delay` between requests",
}


class Retry(Exception):
    """This attempt failed, and another may not. A judge raises it to have the request repeated.

    `suspicious` marks what points to a wrong address, unless the address has worked before.
    """

    def __init__(
        self, reason: str, hint: str = "", *, suspicious: bool = False, after: float | None = None
    ) -> None:
        super().__init__(reason)
        self.reason = reason
        self.hint = hint
        self.suspicious = suspicious
        # The seconds that the server asked us to wait.
        self.after = after


class Hopeless(Retry):
    """Another attempt would end the same way."""


def is_busy(status: int) -> bool:
    """Whether the status blames the moment rather than the request."""
    return status in (408, 425, 429) or (status >= 500 and status not in (501, 505))


def of_status(response: Response, worked_before: bool) -> Retry:
    status = response.status
    reason = f"the server answered HTTP {status} {responses.get(status, '')}".rstrip()
    hint = _HINTS.get(status, "")
    after = response.retry_after
    # Firewalls and servers under maintenance turn a good address into a 403 or a 404.
    if is_busy(status) or after is not None or (worked_before and status in (403, 404)):
        return Retry(reason, "" if status == 404 else hint, after=after)
    return Retry(reason, hint, suspicious=True) if status == 403 else Hopeless(reason, hint)


def of_error(error: BaseException) -> Retry:
    """The libraries' own messages are not used: they quote URLs, secrets included."""
    causes = list(_causes(error))

    def among(*kinds: type[BaseException]) -> BaseException | None:
        return next((cause for cause in causes if isinstance(cause, kinds)), None)

    if among(requests.exceptions.ProxyError):
        return Retry("the proxy did not let us through", "check `proxy`", suspicious=True)
    if refused := among(ssl.SSLCertVerificationError):
        why = str(getattr(refused, "verify_message", "unknown issuer")).rstrip(".")
        hint = "if you trust its issuer, name the issuer's certificate in `ca_file`"
        return Hopeless(f"the server's certificate is not trusted ({why})", hint)
    if among(socket.gaierror):
        return Retry("the host name is unknown", "check the address", suspicious=True)
    if among(ConnectionRefusedError):
        hint = "check the address and port, and that the server is running"
        return Retry("the connection was refused", hint, suspicious=True)
    if among(TimeoutError, requests.Timeout, urllib3.exceptions.ReadTimeoutError):
        return Retry("the server did not answer in time", TOO_SLOW)
    if among(ssl.SSLError) and not among(ssl.SSLEOFError):
        hint = "check whether the address should begin with http://"
        return Retry("no secure connection could be made", hint, suspicious=True)
    if among(urllib3.exceptions.NewConnectionError):
        return Retry("the server cannot be reached", "check the network", suspicious=True)
    if isinstance(error, ValueError):
        return Hopeless("the address, or one that it redirects to, is not a valid web address")
    return Retry("the connection broke before the reply was complete")


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error is not None:
        yield error
        error = error.__cause__ or error.__context__
