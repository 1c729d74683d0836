"""Sickle, with its fetching and its forgiving parser replaced by ours."""

import time
from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple
from urllib.parse import unquote

from lxml import etree
from sickle import Sickle
from sickle.iterator import BaseOAIIterator

from oai2lod.errors import SourceError
from oai2lod.fetch import Client, Response, Retry, public_url
from oai2lod.iris import repair_iri
from oai2lod.notes import Notes
from oai2lod.sources.elements import text_in
from oai2lod.sources.oai import dates
from oai2lod.sources.oai.page import ERROR_CODES, NO_RECORDS, Page, read_page
from oai2lod.sources.oai.repair import repair
from oai2lod.sources.oai.transcoding import to_utf8

WRONG_ADDRESS = (
    "check that `url` is the OAI-PMH base URL, which often ends in /oai, /oai2 or /oai/request;"
    " `oai2lod init` with a home page's address looks for it"
)
# How some servers say badResumptionToken.
_TOKEN_REFUSED = (400, 410, 422)
# In seconds. A `responseDate` this far ahead of the HTTP date is local time passed off as UTC.
_ZONE_OFFSETS = (25 * 60, 15 * 3600)


class Refusal(SourceError):
    """The server works, but does not give us this list."""

    def __init__(self, message: str, code: str = "") -> None:
        super().__init__(message)
        self.code = code


class Identity(NamedTuple):
    name: str = ""
    admin_email: str = ""
    deleted_record: str = ""
    # Days are what every repository must understand.
    granularity: str = "YYYY-MM-DD"


class Pages(BaseOAIIterator):  # type: ignore[misc]
    """The pages of a list, the last of which may be an error. `resumptionToken` resumes one."""

    def __init__(self, sickle: "Repository", params: dict[str, str], **_: object) -> None:
        # Not Sickle's own, which fetches at once and takes any `error` in a payload for one.
        self.sickle, self.verb = sickle, params["verb"]
        self.token = params.pop("resumptionToken", "")
        self.params, self.has_ended = params, False

    def next(self) -> Page:
        if self.has_ended:
            raise StopIteration
        page: Page = self._resumed() if self.token else self.sickle.harvest(**self.params)
        self.token = page.token
        self.has_ended = bool(page.error) or not page.token
        return page

    def _resumed(self) -> Page:
        """A refused token is sent once more, and then in the spellings that some servers want."""
        page = self._ask(self.sickle.spelling)
        if not page.error:
            return page
        tried = []
        for spelling in _SPELLINGS:
            query = spelling(self.token, self.params)
            if query in tried or (len(query) > 1 and page.error != "badArgument"):
                continue
            tried.append(query)
            other = self._ask(spelling)
            if not other.error:
                self.sickle.spelling = spelling
                return other
            if page.error == NO_RECORDS:
                break
        return page

    def _ask(self, spelling: "Spelling") -> Page:
        query = {"verb": self.verb} | spelling(self.token, self.params)
        page: Page = self.sickle.fetch(query, self.params.get("metadataPrefix", ""))
        return page


Spelling = Callable[[str, dict[str, str]], dict[str, str]]
_SPELLINGS: tuple[Spelling, ...] = (
    lambda token, _: {"resumptionToken": token.strip()},
    lambda token, _: {"resumptionToken": token},
    lambda token, _: {"resumptionToken": unquote(token.strip())},
    lambda token, arguments: arguments | {"resumptionToken": token.strip()},
)


class Repository(Sickle):  # type: ignore[misc]
    endpoint: str

    def __init__(self, url: str, client: Client, encoding: str = "") -> None:
        super().__init__(url, iterator=Pages, encoding=encoding)
        self.client = client
        self.notes = client.notes
        self.public_url = published_url(url)
        self.spelling = _SPELLINGS[0]
        self._has_moved = False

    def harvest(self, **params: Any) -> Page:
        return self.fetch(params, params.get("metadataPrefix", ""))

    def fetch(self, query: dict[str, str], format: str) -> Page:
        """A page or an OAI-PMH error. Raises SourceError: a failed page is never an empty one."""
        verb = query["verb"]
        accepted: list[tuple[Page, Notes]] = []

        def judge(response: Response) -> bool:
            notes = Notes()
            try:
                page = self._read(response, verb, format, notes)
            except Retry:
                if "resumptionToken" not in query or response.status not in _TOKEN_REFUSED:
                    raise
                page = Page(etree.Element("OAI-PMH"), error=f"HTTP {response.status}")
            accepted.append((page, notes))
            return bool(page.error)

        optional = verb not in ("ListRecords", "ListIdentifiers")
        response = self.client.get(
            self.endpoint, query, judge=judge, optional=optional, self_delimiting=True
        )
        if response.status == 304:
            raise SourceError(f"{self.public_url}: the server answered HTTP 304, unasked")
        page, notes = accepted[-1]
        if page.error == "badVerb" and "verb=" not in response.url and not self._has_moved:
            self.notes.add("the address redirects and loses the query", public_url(response.url))
            self.endpoint, self._has_moved = response.url, True
            return self.fetch(query, format)
        for kind, note in notes.kinds.items():
            self.notes.add(kind, count=note.count)
            for example in note.examples:
                self.notes.add(kind, self.client.redacted(example), count=0)
        page.date, page.was_repeated = _clock(page, response), response.attempts > 1
        return page

    def _read(self, response: Response, verb: str, format: str, notes: Notes) -> Page:
        document = repair(
            to_utf8(response.body, response.charset, self.encoding, notes), verb, notes
        )
        if document is None:
            raise self._not_oai(response)
        page = read_page(document, verb, format, self.public_url, notes)
        if page.error and page.error not in ERROR_CODES.values():
            raise Retry(
                f"the server reports {self.client.quoted(f'{page.error}: {page.error_text}')}"
            )
        return page

    def _not_oai(self, response: Response) -> Retry:
        body = response.body.strip()
        if not body:
            return Retry("the reply is empty", suspicious=True)
        if body.startswith(b"<?xml") and b"<" not in body[1:]:
            return Retry("the reply was cut off before its end")
        kind = "a web page" if response.is_web_page else "something else"
        reason = f"the reply is not OAI-PMH but {kind}: {self.client.quoted(response.gist)}"
        hint = "" if self.client.trusts(self.endpoint) else WRONG_ADDRESS
        return Retry(reason, hint, suspicious=True)

    def refusal(self, page: Page, asked: str) -> Refusal:
        said = f" {self.client.quoted(page.error_text)}" if page.error_text else ""
        return Refusal(
            f"{self.public_url}: {asked} was refused with {page.error}{said}", page.error
        )

    def identify(self) -> Identity:
        page = self.harvest(verb="Identify")
        if page.error:
            raise self.refusal(page, "Identify")
        name, email, policy, granularity = (
            " ".join(text_in(page.xml.find(f"{{*}}Identify/{{*}}{name}")).split())
            for name in ("repositoryName", "adminEmail", "deletedRecord", "granularity")
        )
        identity = Identity(name, email.removeprefix("mailto:"), policy.lower())
        fine = "hh" in granularity.lower()
        return identity._replace(granularity="YYYY-MM-DDThh:mm:ssZ") if fine else identity

    @cached_property
    def identity(self) -> Identity:
        """Asked for only when needed. A harvest can do without it."""
        try:
            return self.identify()
        except SourceError as error:
            self.do_without("Identify", error)
            return Identity()

    def selections(
        self, format: str, spec: str, first: str = "", last: str = ""
    ) -> list[dict[str, str]]:
        """The arguments of a list: in the server's granularity, and then in the other one."""
        plain = {"metadataPrefix": format} | ({"set": spec} if spec else {})
        if not (first or last):
            return [plain]
        bounds = {"from": dates.first_second(first), "until": dates.last_second(last)}
        fine = plain | {name: stamp for name, stamp in bounds.items() if stamp}
        coarse = plain | {name: stamp[: dates.DAY] for name, stamp in bounds.items() if stamp}
        return [fine, coarse] if "hh" in self.identity.granularity else [coarse, fine]

    def formats(self) -> list[str]:
        try:
            return self.harvest(verb="ListMetadataFormats").formats
        except SourceError as error:
            self.do_without("ListMetadataFormats", error)
            return []

    def do_without(self, verb: str, error: SourceError) -> None:
        """A server that asks to be left alone is not asked for anything else."""
        if error.retry_at:
            raise error
        self.notes.add(f"{verb} failed", str(error).partition(": ")[2] or str(error))


def published_url(url: str) -> str:
    return repair_iri(public_url(url)) or public_url(url)


def _clock(page: Page, response: Response) -> str:
    if not page.date:
        return dates.from_seconds(response.date or time.time())
    stated = dates.to_seconds(page.date)
    if response.date and _ZONE_OFFSETS[0] < stated - response.date < _ZONE_OFFSETS[1]:
        return dates.from_seconds(response.date)
    return dates.first_second(page.date)
