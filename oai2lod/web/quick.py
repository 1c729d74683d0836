"""Answering on the event loop itself, where the work is less than a thread's hand-overs would be.

Only from SQLite, whose readers wait for nobody.
"""

import threading
from collections.abc import Awaitable, Callable

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response

from oai2lod.web.site import site_of


class _Place(threading.local):
    is_loop = False


class _TooLong(Exception):
    pass


_place = _Place()


def quick(answer: Callable[[Request], Response]) -> Callable[[Request], Awaitable[Response]]:
    """For a route that only reads, and calls `take_time` before anything slow."""

    async def route(request: Request) -> Response:
        if not site_of(request).archive.is_shared:
            _place.is_loop = True
            try:
                return answer(request)
            except _TooLong:
                pass
            finally:
                _place.is_loop = False
        return await run_in_threadpool(answer, request)

    return route


def take_time() -> None:
    """Have the request begun again in a thread, unless it is in one, so that others go on."""
    if _place.is_loop:
        raise _TooLong
