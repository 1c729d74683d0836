"""One reply of a repository, read into records, sets, a token or an error.

Servers get the envelope's namespace wrong in many ways, so it is never looked at.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from urllib.parse import quote

from lxml import etree

from oai2lod.errors import RecordError
from oai2lod.fetch import Retry, with_query
from oai2lod.notes import Notes
from oai2lod.record import Native, Provenance, SetInfo
from oai2lod.sources.base import Rejected
from oai2lod.sources.elements import local_name, text_in
from oai2lod.sources.oai.dates import datestamp
from oai2lod.sources.oai.payloads import Payloads
from oai2lod.sources.oai.provenance import earlier_hops
from oai2lod.sources.oai.repair import Document
from oai2lod.sources.oai.spans import ITEMS

NO_RECORDS = "noRecordsMatch"
ERROR_CODES = {
    code.lower(): code
    for code in (
        "badArgument",
        "badResumptionToken",
        "badVerb",
        "cannotDisseminateFormat",
        "idDoesNotExist",
        "noMetadataFormats",
        "noSetHierarchy",
        NO_RECORDS,
    )
}


@dataclass(slots=True)
class Page:
    # Sickle's name for the parsed reply.
    xml: etree._Element
    # The server's clock, as a datestamp; "" if it is not readable.
    date: str = ""
    error: str = ""
    error_text: str = ""
    # Of ListIdentifiers, a live record's payload is empty.
    records: list[Native] = field(default_factory=list)
    rejected: list[Rejected] = field(default_factory=list)
    sets: list[SetInfo] = field(default_factory=list)
    formats: list[str] = field(default_factory=list)
    # As it came, blanks and all.
    token: str = ""
    announced: int | None = None
    ends_badly: bool = False
    # It took more than one request to get it.
    was_repeated: bool = False

    @property
    def size(self) -> int:
        return len(self.records) + len(self.rejected) + len(self.sets)

    @property
    def keys(self) -> list[str]:
        keys = [record.key for record in self.records] + [entry.spec for entry in self.sets]
        return keys + [record.key for record in self.rejected if record.key]


def read_page(document: Document, verb: str, format: str, base_url: str, notes: Notes) -> Page:
    """`base_url` is free of secrets. Raises Retry if the reply does not answer `verb`."""
    root = document.root
    page = Page(root, datestamp(text_in(root.find("{*}responseDate"))))
    page.rejected, page.ends_badly = list(document.rejected), document.ends_badly
    answers = root.findall(f"{{*}}{verb}")
    items = [item for answer in answers for item in _items(answer, verb, page, notes)]
    if verb == "ListSets":
        page.sets = [entry for item in items if (entry := _set(item)).spec]
    elif verb == "ListMetadataFormats":
        page.formats = [name for item in items if (name := text_in(item.find("{*}metadataPrefix")))]
    elif items:
        _Records(document, page, format, base_url, notes).read(items)
    for token in (*root.iterfind("{*}resumptionToken"), *root.iterfind("*/{*}resumptionToken")):
        page.token = "".join(token.itertext()) if text_in(token) else page.token
        size = token.get("completeListSize", "").strip()
        if size.isdecimal() and len(size) < 12:
            page.announced = int(size)
    for error in (*root.iterfind("{*}error"), *root.iterfind(f"{{*}}{verb}/{{*}}error")):
        code = error.get("code", "").strip()
        code = ERROR_CODES.get(code.lower(), code or "an error")
        # Some servers add noRecordsMatch to a real error, or to a page that is merely empty.
        if code != NO_RECORDS or not (page.error or page.size or page.token):
            page.error, page.error_text = code, text_in(error)
    if not answers and not page.error and not page.token:
        raise Retry(f"the reply has neither {verb} nor an error")
    return page


def _items(parent: etree._Element, verb: str, page: Page, notes: Notes) -> Iterator[etree._Element]:
    wanted = ITEMS.get(verb, b"").decode()
    page.ends_badly |= bool(wanted and (parent.text or "").strip() and not len(parent))
    junk = False
    for child in parent.iterchildren(etree.Element) if wanted else ():
        name = local_name(child)
        if name == wanted:
            junk = False
            yield child
        elif name == "resumptionToken":
            junk = False
            continue
        elif child.find(f".//{{*}}{wanted}") is not None:
            yield from _items(child, verb, page, notes)
        elif name == "header" or child.find("{*}header") is not None:
            yield child
        elif name != "error":
            junk = True
        if junk or (child.tail or "").strip():
            junk = True
            notes.add("repaired: junk between records", text_in(child) if name != wanted else "")
    # A script that dies in mid-list prints its last words where the token should be.
    page.ends_badly |= junk


def _set(item: etree._Element) -> SetInfo:
    spec = text_in(item.find("{*}setSpec"))
    holders = item.findall("{*}setDescription")
    parts = [part for holder in holders for part in holder.iter("{*}description")] or holders
    description = " ".join(
        word for part in parts for text in part.itertext() for word in text.split()
    )
    return SetInfo(spec, " ".join(text_in(item.find("{*}setName")).split()) or spec, description)


class _Records:
    def __init__(
        self, document: Document, page: Page, format: str, base_url: str, notes: Notes
    ) -> None:
        self.page, self.format, self.notes = page, format, notes
        self.payloads = Payloads(document.xml, document.root, notes)
        query = {"verb": "GetRecord", "metadataPrefix": format, "identifier": ""}
        self.origin = with_query(base_url, query)
        self.are_headers = document.root.find("{*}ListIdentifiers") is not None

    def read(self, items: list[etree._Element]) -> None:
        for item in items:
            is_header = local_name(item) == "header"
            headers = [item] if is_header else list(item.iterchildren("{*}header"))
            holders = list(item.iterchildren("{*}metadata"))
            is_fused = len(headers) > 1 or len(holders) > 1
            key, stamp, sets = _header(headers[0]) if headers and not is_fused else ("", "", ())
            try:
                if is_fused:
                    raise RecordError("it is several records run together")
                if not key:
                    raise RecordError("it has no identifier")
                status = headers[0].get("status") or item.get("status") or ""
                payload = (
                    None if status.strip().lower() == "deleted" else self._payload(holders, key)
                )
            except RecordError as error:
                raw = etree.tostring(item, encoding="utf-8", with_tail=False)
                self.page.rejected.append(Rejected(key, raw, str(error)))
                continue
            earlier: list[Provenance] = []
            if payload and len(item) > 2:
                for about in item.iterchildren("{*}about"):
                    earlier += earlier_hops(about)
            origin = self.origin + quote(key, safe=":/")
            native = Native(key, payload, self.format, stamp, sets, origin, tuple(earlier))
            self.page.records.append(native)

    def _payload(self, holders: list[etree._Element], key: str) -> bytes:
        if self.are_headers:
            return b""
        if not holders:
            raise RecordError("it has no metadata, and is not marked as deleted")
        return self.payloads.of(holders[0], key)


def _header(header: etree._Element) -> tuple[str, str, tuple[str, ...]]:
    key = stamp = ""
    sets: dict[str, None] = {}
    for part in header:
        name = local_name(part)
        if name == "setSpec":
            if spec := text_in(part):
                sets[spec] = None
        elif name == "identifier":
            key = key or text_in(part)
        elif name == "datestamp":
            stamp = datestamp(text_in(part))
    return key, stamp, tuple(sets)
