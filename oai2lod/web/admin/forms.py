"""Reading what was posted, within limits, and only if the user meant to post it."""

import hmac

from starlette.exceptions import HTTPException
from starlette.formparsers import MultiPartException
from starlette.requests import Request
from starlette.types import Message

from oai2lod.web.admin.visit import Visit

# Room for every field but a file.
LONGEST_FORM = 64 * 1024
_MOST_FIELDS = 20


async def read(visit: Visit, file_size: int) -> None:
    """Fill `visit.form`. `file_size` is how large a file may be in it; 0 if there may be none."""
    request, received = visit.request, 0
    # A token is never sent by the browser of its own accord, as a cookie is.
    is_browser = visit.token is None
    if is_browser and request.headers.get("sec-fetch-site") in ("cross-site", "same-site"):
        raise HTTPException(403, "This form was sent from another site.")

    def check(size: int) -> None:
        if size > file_size + LONGEST_FORM:
            raise too_large(file_size or LONGEST_FORM)

    async def receive() -> Message:
        nonlocal received
        message = await request.receive()
        check(received := received + len(message.get("body", b"")))
        return message

    if (length := request.headers.get("content-length", "")).isdecimal():
        check(int(length))
    try:
        limited = Request(request.scope, receive)
        visit.form = await limited.form(max_files=bool(file_size), max_fields=_MOST_FIELDS)
    except MultiPartException as error:
        raise HTTPException(400, error.message) from None
    seal = str(visit.form.get("seal")).encode(errors="replace")
    if is_browser and not hmac.compare_digest(seal, visit.seal.encode()):
        raise HTTPException(
            403,
            "This form has expired, or the browser did not keep its cookie. "
            f"Open {visit.site.base}admin and try again.",
        )


def too_large(limit: int) -> HTTPException:
    return HTTPException(413, f"This is more than the limit of {limit:,} bytes.")
