"""One attempt at a request: its redirects, its body, and its deadline."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from dataclasses import dataclass, field, replace
from pathlib import Path
from threading import Event, Thread
from urllib.parse import urljoin
from uuid import uuid4

import requests
from urllib3.exceptions import ProtocolError

from oai2lod.fetch import failures
from oai2lod.fetch.failures import Hopeless, Retry
from oai2lod.fetch.packing import CHUNK, limited, too_large, unpacked
from oai2lod.fetch.response import OPENING, Response
from oai2lod.fetch.urls import public_url
from oai2lod.notes import Notes

MAX_REDIRECTS = 10
# Bytes a second. A reply has `timeout` to arrive, and a second more for each of these.
SLOWEST = 2048
# However fast it flows, only a file may take longer than so many times `timeout`.
MAX_TIMEOUTS = 10


@dataclass(frozen=True)
class Request:
    url: str
    headers: dict[str, str]
    limit: int
    # A request with a body is a POST.
    body: bytes | None = None
    # Where a successful reply is written, in place of memory.
    file: Path | None = None
    # The caller can tell a whole body from a part, so an untidy end of the transfer is no failure.
    self_delimiting: bool = False
    follows_redirects: bool = True


@dataclass
class Transfer:
    """It runs in a thread, as no socket timeout ends a drip of headers or a stalled look-up."""

    send: Callable[[Request], requests.Response]
    timeout: float
    notes: Notes = field(default_factory=Notes)
    _received: int = 0
    _abandoned: bool = False

    def run(self, request: Request, stopped: Event) -> Response:
        """Raises Retry."""
        outcome: Future[Response] = Future()
        started = time.monotonic()
        Thread(target=self._settle, args=(request, outcome), daemon=True).start()
        try:
            while not wait([outcome], timeout=0.1).done:
                if stopped.is_set():
                    raise Hopeless("the run was stopped")
                # The margin lets plain silence be reported as such, by the socket's timeout.
                allowed = self.timeout * 1.25 + self._received / SLOWEST
                if request.file is None:
                    allowed = min(allowed, self.timeout * MAX_TIMEOUTS)
                if time.monotonic() - started > allowed:
                    raise Retry("the reply came too slowly", failures.TOO_SLOW)
        finally:
            self._abandoned = True
        return outcome.result()

    def _settle(self, request: Request, outcome: Future[Response]) -> None:
        try:
            outcome.set_result(self._follow(request))
        except (*failures.NETWORK_ERRORS, ValueError) as error:
            outcome.set_exception(failures.of_error(error))
        except BaseException as error:
            outcome.set_exception(error)

    def _follow(self, request: Request) -> Response:
        for _ in range(MAX_REDIRECTS + 1):
            with self.send(request) as reply:
                response = Response(request.url, reply.status_code, reply.headers)
                if not response.location:
                    return self._read(request, reply, response)
            if not request.follows_redirects:
                return response
            url = urljoin(request.url, response.location)
            if not url.lower().startswith(("http://", "https://")):
                raise Hopeless("the server redirects to something that is not a web address")
            body = None if reply.status_code == 303 else request.body
            request = replace(request, url=url, body=body)
        last = public_url(request.url).partition("?")[0]
        raise Retry("the server redirects without end", f"it leads to {last}", suspicious=True)

    def _read(self, request: Request, reply: requests.Response, response: Response) -> Response:
        if (reply.raw.length_remaining or 0) > request.limit:
            raise too_large(request.limit)
        file = request.file if 200 <= response.status < 300 else None
        chunks = limited(self._chunks(reply, request.self_delimiting), request.limit)
        encoding = reply.headers.get("Content-Encoding", "")
        try:
            chunks = unpacked(chunks, encoding, request.limit, self.notes, file is not None)
            response.body = self._saved(chunks, file) if file else b"".join(chunks)
        except (Retry, *failures.NETWORK_ERRORS):
            # The status and `Retry-After` of a refusal count even if its body is damaged.
            if response.status < 400:
                raise
        return response

    def _chunks(self, reply: requests.Response, self_delimiting: bool) -> Iterator[bytes]:
        try:
            while chunk := reply.raw.read1(CHUNK, decode_content=False):
                if self._abandoned:
                    raise Hopeless("the reply is no longer awaited")
                self._received += len(chunk)
                yield chunk
        except ProtocolError:
            if not (self_delimiting and self._received):
                raise

    def _saved(self, chunks: Iterator[bytes], file: Path) -> bytes:
        """By way of a file of its own, as an abandoned transfer may outlive the next one."""
        opening, part = b"", file.with_name(f"{uuid4().hex}.part")
        try:
            with part.open("wb") as output:
                for chunk in chunks:
                    opening += chunk[: OPENING - len(opening)]
                    output.write(chunk)
            if not self._abandoned:
                part.replace(file)
        except OSError as error:
            raise Hopeless(f"it cannot be saved as {file}: {error.strerror}") from error
        finally:
            part.unlink(missing_ok=True)
        return opening
