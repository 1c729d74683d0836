"""One request to the console: who makes it, what they may see, and the ways of answering."""

import hmac
import secrets
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from hashlib import sha256
from typing import Any
from urllib.parse import urlencode

from jinja2 import Environment
from starlette.datastructures import FormData
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, RedirectResponse, Response

from oai2lod.archive import runs, users
from oai2lod.archive.users import User
from oai2lod.jobs.console.dispatch import Dispatcher
from oai2lod.jobs.console.reports import Reports
from oai2lod.project import Project
from oai2lod.web.site import Site

PATH = "/admin"
# Seconds between reloads of a page that shows work under way.
_REFRESH = 2


def not_found(message: str = "There is no such page.") -> HTTPException:
    """Also for what belongs to somebody else, so that nothing tells the two apart."""
    return HTTPException(404, message)


@dataclass
class Visit:
    request: Request
    site: Site
    templates: Environment
    dispatcher: Dispatcher
    reports: Reports
    account: User | None = None
    # The parts of the path that its route names.
    parts: dict[str, str] = field(default_factory=dict)
    form: FormData = field(default_factory=FormData)

    @property
    def user(self) -> User:
        if self.account is None:
            challenge = {"WWW-Authenticate": "Bearer"}
            raise HTTPException(401, "Log in, or send a token that is valid.", challenge)
        return self.account

    @property
    def path(self) -> str:
        """Below /admin."""
        return str(self.request.scope["path"]).removeprefix(PATH).strip("/")

    @cached_property
    def project(self) -> Project:
        return self.site.watched.current()

    @cached_property
    def token(self) -> str | None:
        """Other schemes are left to a proxy that asks for a password of its own."""
        scheme, _, token = self.request.headers.get("authorization", "").partition(" ")
        return token.strip() if scheme.lower() == "bearer" else None

    @property
    def wants_json(self) -> bool:
        accept = self.request.headers.get("accept", "")
        return self.token is not None or accept.startswith("application/json")

    def identify(self) -> bool:
        """Find out who is asking. False if there is no account, and so no console."""
        with self.site.archive.reading() as connection:
            secret = self.session if self.token is None else self.token
            self.account = users.holder(connection, secret, is_token=self.token is not None)
            return self.account is not None or users.exist(connection)

    @property
    def _is_secure(self) -> bool:
        """Behind a proxy that ends TLS, only the base URL says so."""
        return self.site.base.startswith("https:") or self.request.scope["scheme"] == "https"

    @property
    def _cookie(self) -> str:
        # Cookies know nothing of ports, and one host may run several sites.
        name = f"oai2lod-{sha256(self.site.base.encode()).hexdigest()[:8]}"
        return f"__Secure-{name}" if self._is_secure else name

    @cached_property
    def session(self) -> str:
        """Before a login it is a random value, to which the login form is tied."""
        return self.request.cookies.get(self._cookie) or secrets.token_hex(24)

    def with_session(self, response: Response, secret: str) -> Response:
        response.set_cookie(
            self._cookie, secret, path=self.url(""), secure=self._is_secure, httponly=True
        )
        return response

    @property
    def seal(self) -> str:
        """What each form carries to show that it came from a page of this session."""
        return hmac.new(self.session.encode(errors="replace"), b"form", "sha256").hexdigest()

    @property
    def address(self) -> str:
        return self.request.client.host if self.request.client else ""

    @cached_property
    def sources(self) -> list[str]:
        """The user's, with those that have left the config but are still published."""
        with self.site.archive.reading() as connection:
            names = dict.fromkeys([*self.project.config.sources, *runs.names(connection)])
        return [name for name in names if self.user.sees(name)]

    @property
    def scope(self) -> list[str] | None:
        """The sources to which a list is limited; None for no limit."""
        return None if self.user.is_manager else self.user.sources

    def check(self, *sources: str) -> None:
        if not all(map(self.user.sees, sources)):
            raise not_found()

    @property
    def source(self) -> str:
        """The one in the path. The console has made sure that it is the user's."""
        return self.parts["source"]

    def given(self, name: str) -> str:
        """From the form, or else from the query."""
        value = self.form.get(name, self.request.query_params.get(name, ""))
        return value if isinstance(value, str) else ""

    def choice(self, name: str, choices: Iterable[str], default: str = "") -> str:
        if (value := self.given(name) or default) not in (choices := list(choices)):
            raise HTTPException(400, f"The choices for {name} are {', '.join(choices)}.")
        return value

    def number(self, name: str) -> int:
        text = self.parts.get(name) or self.given(name) or "0"
        if text.isascii() and text.isdigit() and len(text) < 10:
            return int(text)
        if name in self.parts:
            raise not_found()
        raise HTTPException(400, f"{name} should be a whole number.")

    def url(self, path: str, /, **query: Any) -> str:
        """Without a host, so that the browser stays with the one that has its cookie."""
        given = urlencode({name: value for name, value in query.items() if value})
        return f"{self.site.root}admin{path and '/'}{path}{given and '?'}{given}"

    def here(self, /, **query: Any) -> str:
        """This page, with other values for some parameters."""
        return self.url(self.path, **{**self.request.query_params, **query})

    def go(self, path: str, **query: Any) -> Response:
        return RedirectResponse(self.url(path, **query), 303)

    def come_back(self) -> Response:
        """While a report is being worked out."""
        return self.page("counting", {"state": runs.RUNNING}, status=202, is_live=True)

    def page(
        self,
        template: str,
        report: Any = None,
        *,
        status: int = 200,
        is_live: bool = False,
        **values: Any,
    ) -> Response:
        """`report` is what a script gets in place of the page."""
        if self.wants_json and report is not None:
            return JSONResponse(report, status)
        is_paused = "paused" in self.request.query_params
        body = self.templates.get_template(f"admin/{template}.html").render(
            values,
            visit=self,
            url=self.url,
            user=self.account,
            report=report,
            is_live=is_live,
            is_paused=is_paused,
        )
        # With the address spelled out, as a browser only scrolls to one that has a fragment.
        reload = {"Refresh": f"{_REFRESH}; url={self.here()}"}
        return HTMLResponse(body, status, reload if is_live and not is_paused else None)
