"""A catalogue that speaks SRU, version 1.1, 1.2 or 2.0."""

import re
from collections.abc import Generator
from typing import NamedTuple
from urllib.parse import parse_qsl, urlsplit

from lxml import etree
from pydantic import Field, field_validator

from oai2lod.config import HttpUrl
from oai2lod.errors import SourceError
from oai2lod.fetch import Client, HttpSettings, Response, Retry, public_url
from oai2lod.sources.base import Reading
from oai2lod.sources.marc.record import FORMAT
from oai2lod.sources.search import Chunk, Hit, SearchSource
from oai2lod.xslt import xml_parser

_OURS = ("operation", "query", "startRecord", "maximumRecords", "recordSchema")
_VERSIONS = ("1.2", "1.1", "2.0")
# The names that servers have for MARC in XML; "" leaves the choice to the server.
_SCHEMAS = ("marcxml", "unimarcxchange", "marcxchange", "MARC21-xml", "unimarc", "")
# SRU's diagnostics.
_TEMPORARY, _VERSION, _PARAMETER, _TOO_MANY, _OUT_OF_RANGE, _SCHEMA = 2, 5, 6, 60, 61, 66
# These come along with hits.
_PARTIAL = {f"info:srw/diagnostic/1/{code}" for code in (58, 59)}
_HINTS = {
    3: "check `username` and `password`",
    _TOO_MANY: "split the query into smaller ones",
    _OUT_OF_RANGE: "the server gives no more hits of one query; split it into smaller ones",
    _SCHEMA: "check `record_schema`",
    235: "check the database at the end of `url`",
}
_END = re.compile(rb"</(?:[\w.-]+:)?(?:searchRetrieveResponse|explainResponse|diagnostics)\s*>")
_CONTROLS = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]")
_COUNT = re.compile(rb"numberOfRecords[^<>]*>\s*([0-9]{1,15})\s*<")


class _Page(NamedTuple):
    total: int | None
    hits: list[Hit]
    # The position of the first hit, if the server gives it.
    first: str = ""
    # The number and words of what the server says went wrong.
    code: int = 0
    complaint: str = ""
    # Why the reply is not XML.
    damage: str = ""
    is_partial: bool = False
    # SRU 2.0 lets a server give an estimate or a minimum as its count.
    is_exact: bool = True


class SruSource(SearchSource, HttpSettings):
    url: HttpUrl = Field(repr=False)
    """The base URL of the database, without a search."""
    record_schema: str | None = None
    """The server's name for a format, such as "mods". By default, MARC if the server has it."""

    @field_validator("url")
    @classmethod
    def _has_no_search(cls, url: str) -> str:
        if ours := [name for name, _ in parse_qsl(urlsplit(url).query) if name in _OURS]:
            raise ValueError(
                f"leave {ours[0]}=… out of the address; "
                "`query`, `record_schema` and `chunk_size` make the search"
            )
        return url

    @property
    def format(self) -> str:
        schema = (self.record_schema or FORMAT).lower()
        return FORMAT if "marc" in schema else re.sub(r".*[/:](?=.)|[^\w.-]", "", schema) or FORMAT

    def search(self, query: str, reading: Reading) -> Generator[Chunk, None, None]:
        with Client(self, reading.admin_email, reading.notes, reading.stopped) as client:
            asker = _Asker(self, client, query)
            position = 0
            while True:
                yield (chunk := asker.chunk(position))
                position += len(chunk.hits) - chunk.overlaps
                if position >= chunk.total or not chunk.hits:
                    return


class _Asker:
    """Finds the version, schema and size in which a server will answer one query."""

    def __init__(self, source: SruSource, client: Client, query: str) -> None:
        self._url, self._client, self._query = source.url, client, query
        stated = "version" in dict(parse_qsl(urlsplit(source.url).query))
        self._versions = [""] if stated else list(_VERSIONS)
        self._schemas = [source.record_schema] if source.record_schema else list(_SCHEMAS)
        self._size = source.chunk_size
        self._total, self._is_exact = 0, True
        # Each request is a new search, so a hit is asked for twice to show that none has moved.
        self._can_overlap = True

    def chunk(self, position: int) -> Chunk:
        size = self._size
        while True:
            overlaps = self._can_overlap and position > 0 and size > 1
            page = self._ask(position - overlaps, size)
            refused = page.code and not any(hit.record is not None for hit in page.hits)
            no_schema = page.code in (_SCHEMA, _SCHEMA + 1) or "schema" in page.complaint.lower()
            if page.damage and size == 1:
                return Chunk(page.total or self._total, [Hit(None, page.damage)])
            if page.damage:
                # Halving the chunk finds the one record that is at fault.
                size //= 2
            elif refused and page.code == _VERSION and self._versions[1:]:
                del self._versions[0]
            elif refused and no_schema and not position and self._schemas[1:]:
                del self._schemas[0]
            elif refused and page.code in (_PARAMETER, _TOO_MANY, _OUT_OF_RANGE) and size > 1:
                self._size = size = size // 2
            elif page.code == _OUT_OF_RANGE and page.total == 0:
                return Chunk(0, [])
            elif page.total is None or (refused and not (page.hits and position)):
                raise self._failure(page)
            elif overlaps and len(page.hits) < 2:
                self._can_overlap = False
            else:
                self._total, self._is_exact = page.total, page.is_exact
                is_in_place = page.first == str(position + 1 - overlaps)
                return Chunk(page.total, page.hits, is_in_place, overlaps, page.is_partial)

    def _ask(self, position: int, size: int) -> _Page:
        if self._total and self._is_exact:
            size = min(size, self._total - position)
        params = {
            "version": self._versions[0],
            "operation": "searchRetrieve",
            "query": self._query,
            "startRecord": str(position + 1),
            "maximumRecords": str(size),
            "recordSchema": self._schemas[0],
        }
        pages = []

        def judge(response: Response) -> bool:
            pages.append(page := self._read(response))
            if page.code == _TEMPORARY:
                raise Retry(f"the server says {page.complaint}")
            if not (page.code or page.damage or page.hits) and position < self._total:
                raise Retry(f"the server gives no hits past {position:,}", _HINTS[_OUT_OF_RANGE])
            return bool(page.code)

        self._client.get(self._url, {k: v for k, v in params.items() if v}, judge=judge)
        return pages[-1]

    def _read(self, response: Response) -> _Page:
        body = response.body.strip()
        try:
            root = _parsed(body)
        except etree.XMLSyntaxError as error:
            if count := _END.search(body) and _COUNT.search(body):
                return _Page(int(count[1]), [], damage=f"it is not well-formed XML: {error.msg}")
            if b"searchRetrieveResponse" in body:
                raise Retry("the reply was cut off") from error
            root = etree.Element("unreadable")
        written = (root.findtext("{*}numberOfRecords") or "").strip()
        records = root.findall("{*}records/{*}record")
        diagnostic = next(root.iter("{*}diagnostic"), None)
        if diagnostic is None and not written.isdecimal():
            raise Retry(
                f"the reply is not that of an SRU server, but {self._client.quoted(response.gist)}",
                "check the address",
                suspicious=True,
            )
        total = int(written) if written.isdecimal() else None
        first = root.findtext("{*}records/{*}record/{*}recordPosition") or ""
        is_exact = (root.findtext("{*}resultCountPrecision") or "exact").strip().endswith("exact")
        following = (root.findtext("{*}nextRecordPosition") or "").strip()
        if total and records and not is_exact and following.isdecimal():
            total = max(total, int(following))
        said = {(uri.text or "").strip() for uri in root.iterfind("{*}diagnostics/*/{*}uri")}
        page = _Page(total, [self._hit(record) for record in records], first.strip())
        page = page._replace(is_partial=bool(said & _PARTIAL), is_exact=is_exact)
        if diagnostic is None:
            return page
        number = re.search(r"[0-9]{1,6}$", (diagnostic.findtext("{*}uri") or "").strip())
        return page._replace(code=int(number[0]) if number else 1, complaint=self._said(diagnostic))

    def _hit(self, record: etree._Element) -> Hit:
        data = record.find("{*}recordData/*")
        if data is None:
            # The server may send a record as escaped text.
            text = re.sub(r"^\s*<\?xml[^>]*>", "", record.findtext("{*}recordData") or "")
            try:
                data = etree.fromstring(text, xml_parser())
            except etree.XMLSyntaxError as error:
                return Hit(None, f"it is not well-formed XML: {error.msg}")
        if etree.QName(data).localname in ("diagnostic", "diagnostics"):
            return Hit(None, f"the server says {self._said(data)}")
        return Hit(data, (record.findtext("{*}recordIdentifier") or "").strip())

    def _said(self, diagnostic: etree._Element) -> str:
        words = (diagnostic.findtext(f".//{{*}}{part}") for part in ("message", "details", "uri"))
        return self._client.quoted("; ".join(filter(None, words)))

    def _failure(self, page: _Page) -> SourceError:
        hint = _HINTS.get(page.code) or ("check `query`" if 10 <= page.code < 50 else "")
        message = f"{public_url(self._url)}, {self._query}: the server says {page.complaint}"
        return SourceError(f"{message}; {hint}" if hint else message)


def _parsed(body: bytes) -> etree._Element:
    try:
        root = etree.fromstring(body, xml_parser())
    except etree.XMLSyntaxError:
        # Control characters come with records converted from ISO 2709.
        root = etree.fromstring(_CONTROLS.sub(b" ", body), xml_parser())
    etree.strip_elements(root, etree.Entity, with_tail=False)
    return root
