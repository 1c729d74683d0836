"""Every route of the console, and who may use it."""

import re
from collections.abc import Callable
from enum import Enum
from typing import NamedTuple

from starlette.exceptions import HTTPException
from starlette.responses import Response

from oai2lod.web.admin import account, items, links, log, quality, rendering, runs, sources
from oai2lod.web.admin.visit import Visit, not_found


class Access(Enum):
    # The page decides.
    ANYONE = "anyone"
    USER = "a session or a token"
    # A token that has leaked must not be able to make more, or to take over the account.
    SESSION = "a session"


class Page(NamedTuple):
    method: str
    # Below /admin. Only those who may see `{source}` get as far as `answer`.
    path: str
    answer: Callable[[Visit], Response]
    access: Access = Access.USER
    file_size: Callable[[Visit], int] = lambda visit: 0


PAGES = (
    Page("GET", "", sources.overview),
    Page("GET", "console.css", rendering.stylesheet, Access.ANYONE),
    Page("GET", "login", account.login_form, Access.ANYONE),
    Page("POST", "login", account.log_in, Access.ANYONE),
    Page("POST", "logout", account.log_out, Access.SESSION),
    Page("GET", "account", account.show, Access.SESSION),
    Page("POST", "account/password", account.change_password, Access.SESSION),
    Page("POST", "account/token", account.make_token, Access.SESSION),
    Page("POST", "account/revoke", account.revoke_token, Access.SESSION),
    Page("GET", "sources/{source}", sources.show),
    Page("POST", "sources/{source}/harvest", sources.harvest),
    Page("POST", "sources/{source}/upload", sources.upload, file_size=sources.upload_limit),
    Page("GET", "sources/{source}/items", items.listing),
    Page("GET", "sources/{source}/set-aside", items.set_aside),
    Page("GET", "sources/{source}/set-aside/{number}", items.as_it_came),
    Page("GET", "sources/{source}/places", quality.places),
    Page("GET", "quality", quality.report),
    Page("GET", "quality/records", quality.records),
    Page("GET", "runs", runs.listing),
    Page("GET", "runs/{run}", runs.show),
    Page("GET", "runs/{run}/rollback", runs.confirm_rollback),
    Page("POST", "runs/{run}/rollback", runs.roll_back),
    Page("GET", "actions/{action}", runs.action),
    Page("GET", "events", log.listing),
    Page("GET", "item", items.show, Access.ANYONE),
    Page("GET", "item/native", items.native, Access.ANYONE),
    Page("GET", "item/premis", items.as_premis, Access.ANYONE),
    Page("GET", "links", links.listing),
    Page("GET", "links/{linkset}", links.review),
    Page("POST", "links/{linkset}", links.decide),
)
_PATTERNS = [
    re.compile(re.sub(r"\{(\w+)\}", r"(?P<\1>[^/]+)", page.path.replace(".", r"\.")))
    for page in PAGES
]


def find(method: str, path: str) -> tuple[Page, dict[str, str]]:
    """The page, and the parts of the path that it names."""
    matches = {
        page.method: (page, match.groupdict())
        for page, pattern in zip(PAGES, _PATTERNS, strict=True)
        if (match := pattern.fullmatch(path))
    }
    if not matches:
        raise not_found()
    if method not in matches:
        allowed = ", ".join(matches)
        raise HTTPException(405, f"This address takes only {allowed}.", {"Allow": allowed})
    return matches[method]
