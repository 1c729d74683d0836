"""A catalogue that speaks Z39.50."""

import re
from collections.abc import Generator
from contextlib import suppress
from itertools import product
from typing import Literal

from lxml import etree
from pydantic import field_validator

from oai2lod.errors import SourceError
from oai2lod.fetch.settings import ConnectionSettings
from oai2lod.fetch.waiting import LONGEST_WAIT, pause
from oai2lod.sources.base import Reading
from oai2lod.sources.marc.charsets import Charset
from oai2lod.sources.search import Chunk, Hit, SearchSource
from oai2lod.sources.z3950 import zoom
from oai2lod.text import printable
from oai2lod.xslt import xml_parser

_ADDRESS = re.compile(
    r"(?i)(?:(?:z39\.?50[sr]?|tcp):(?://)?|(?P<secure>ssl:)(?://)?)?(?!unix:)"
    r"(?P<host>[\w.-]+|\[[0-9a-f:]+\])(?::(?P<port>[0-9]{1,5}))?/(?P<database>[^/\s@][^@]*)"
)
_FORMS = (("usmarc", "F"), ("unimarc", "F"), ("xml", "marcxml"), ("xml", "F"))
# By the number of a diagnostic of libyaz or of Bib-1.
_HINTS = {
    10000: "check the host and port in `url`, and that no firewall is in the way",
    10003: "check that this is a Z39.50 server",
    10005: "check `username` and `password`",
    10007: "if the server is just slow, raise `timeout`",
    13: "the server gives no more hits of one query; split it into smaller ones",
    25: "check `element_set`",
    109: "check the database at the end of `url`",
    235: "check the database at the end of `url`",
    239: "check `syntax`",
    1011: "check `username` and `password`",
}
# libyaz frees records only with their search, so it is made anew after this many bytes.
MAX_HELD = 32 * 2**20
# A server that cannot be reached at all is more likely a wrong address than a passing fault.
_FIRST_RETRIES = 2


class Z3950Source(SearchSource, ConnectionSettings):
    url: str
    """The server and its database, such as "z3950.example.org:210/books"."""
    syntax: Literal["usmarc", "unimarc", "xml"] | None = None
    """The record syntax to ask for. By default, the first of these that the server has."""
    element_set: str | None = None
    """The server's name for full records. By default "F", or "marcxml" for XML."""
    encoding: Charset | None = None
    """Such as "utf-8", "marc-8", "iso-5426" or "cp1251". By default, detected in each record."""

    @field_validator("url")
    @classmethod
    def _is_an_address(cls, url: str) -> str:
        match = _ADDRESS.fullmatch(url.strip())
        if not match or not 0 < int(match["port"] or 210) < 2**16:
            raise ValueError(
                'write the host, port and database, like "z3950.example.org:210/books"; '
                'a password goes in `password`, and an http:// address is for type = "sru"'
            )
        scheme = (match["secure"] or "").lower()
        return f"{scheme}{match['host']}:{match['port'] or 210}/{match['database']}"

    @field_validator("syntax", mode="before")
    @classmethod
    def _in_any_spelling(cls, syntax: object) -> object:
        plain = re.sub(r"[ -]", "", syntax.lower()) if isinstance(syntax, str) else syntax
        return "usmarc" if plain == "marc21" else plain

    @field_validator("query")
    @classmethod
    def _are_prefix_queries(cls, queries: list[str]) -> list[str]:
        # Without libyaz the archive can still be served; a harvest says how to install it.
        with suppress(SourceError):
            for query in queries:
                if not zoom.is_query(query):
                    raise ValueError(
                        f"'{query}' is not in Prefix Query Format; write it like "
                        """'@attr 1=4 "pride and prejudice"' or '@and greek frieze'"""
                    )
        return queries

    @property
    def charset(self) -> str | None:
        return self.encoding

    def search(self, query: str, reading: Reading) -> Generator[Chunk, None, None]:
        progress = _Progress(self, query, reading)
        failures = 0
        while True:
            try:
                for chunk in progress.chunks():
                    failures *= len(chunk.hits) <= chunk.overlaps
                    yield chunk
                return
            except zoom.Diagnostic as diagnostic:
                reason = self.without_secrets(str(diagnostic))
                failures += 1
                patience = self.retries if progress.answered else min(self.retries, _FIRST_RETRIES)
                if not diagnostic.may_pass or failures > patience:
                    hint = _HINTS.get(diagnostic.code)
                    raise SourceError(
                        f"{self.url}, {query}: {reason}" + (f"; {hint}" if hint else "")
                    ) from None
                reading.notes.add("a request was repeated", reason)
                pause(reading.stopped, min(self.retry_wait * 2 ** (failures - 1), LONGEST_WAIT))

    def without_secrets(self, text: str) -> str:
        return printable(text.replace(self.password, "…") if self.password else text)[:300]


class _Progress:
    """How far one query has come. It outlives a lost connection."""

    def __init__(self, source: Z3950Source, query: str, reading: Reading) -> None:
        self._source, self._query, self._reading = source, query, reading
        self._form: zoom.Form | None = None
        self._position, self._size = 0, source.chunk_size
        self.answered = False

    def chunks(self) -> Generator[Chunk, None, None]:
        """Raises Diagnostic."""
        source = self._source
        options = {
            "implementationName": "oai2lod",
            "timeout": str(max(1, round(source.timeout))),
            "user": source.username,
            "password": source.password,
        }
        given = {name: value for name, value in options.items() if value}
        while True:
            with zoom.search(source.url, self._query, given) as results:
                self.answered = True
                yield self._resumed(results)
                held = 0
                while held < MAX_HELD:
                    if self._position >= results.size or not (records := self._fetch(results)):
                        return
                    self._position += len(records)
                    held += sum(len(r.data) for r in records if isinstance(r, zoom.Retrieved))
                    yield Chunk(results.size, [self._hit(record) for record in records])
                    pause(self._reading.stopped, source.delay)

    def _resumed(self, results: zoom.Results) -> Chunk:
        """A new search must have the last hit where the old one had it."""
        last = []
        if self._form and 0 < self._position <= results.size:
            last = [self._hit(each) for each in results.fetch(self._position - 1, 1, self._form)]
        return Chunk(results.size, last, overlaps=bool(last))

    def _fetch(self, results: zoom.Results) -> list[zoom.Retrieved | zoom.Diagnostic]:
        self._form = self._form or _offered_form(self._source, results)
        count = min(self._size, results.size - self._position)
        try:
            return results.fetch(self._position, count, self._form)
        except zoom.Diagnostic as diagnostic:
            if diagnostic.may_pass or count == 1:
                raise
            # Servers have many ways of saying that they were asked for too much at once.
            self._size = count // 2
            return self._fetch(results)

    def _hit(self, record: zoom.Retrieved | zoom.Diagnostic) -> Hit:
        if isinstance(record, zoom.Diagnostic):
            return Hit(None, f"the server says: {self._source.without_secrets(str(record))}")
        if not record.data.lstrip().startswith(b"<"):
            if _is_usable(record):
                return Hit(record.data)
            raise SourceError(
                f"{self._source.url} sends {printable(record.syntax)} records, which are neither "
                "MARC nor XML; try another `syntax`"
            )
        try:
            return Hit(etree.fromstring(record.data.strip(), xml_parser()))
        except etree.XMLSyntaxError as error:
            return Hit(None, f"the record is not well-formed XML: {error.msg}")


def _offered_form(source: Z3950Source, results: zoom.Results) -> zoom.Form:
    """Of those that the settings allow, the first in which one of the first few records comes."""
    allowed = {
        zoom.Form(syntax, source.element_set or element_set): None
        for syntax, element_set in _FORMS
        if source.syntax in (None, syntax)
    }
    for form, position in product(allowed, range(min(3, results.size) * (len(allowed) > 1))):
        try:
            if any(map(_is_usable, results.fetch(position, 1, form))):
                return form
        except zoom.Diagnostic as diagnostic:
            if diagnostic.may_pass:
                raise
    return next(iter(allowed))


def _is_usable(record: zoom.Retrieved | zoom.Diagnostic) -> bool:
    return isinstance(record, zoom.Retrieved) and (
        "marc" in record.syntax.lower() or b"\x1e" in record.data or record.data[:1] == b"<"
    )
