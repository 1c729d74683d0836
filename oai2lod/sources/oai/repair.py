"""From the bytes of a reply to a well-formed document, in which healthy records are untouched."""

import re
from codecs import BOM_UTF8
from dataclasses import dataclass, field
from html import unescape

from lxml import etree

from oai2lod.errors import RecordError
from oai2lod.fetch import Retry
from oai2lod.notes import Notes
from oai2lod.sources.base import Rejected
from oai2lod.sources.elements import cause_of, text_in
from oai2lod.sources.oai.entities import Entities
from oai2lod.sources.oai.markup import PREFIX, declarations, masked, parse
from oai2lod.sources.oai.mending import mend, sound_value
from oai2lod.sources.oai.spans import ITEMS, item_spans, nestings
from oai2lod.text import xml_text

# libxml2's own limit, counted from the envelope's root.
MAX_DEPTH = 256

_ROOT = re.compile(rb"<(%sOAI-PMH)[\s>]" % PREFIX)
_DOCTYPE = re.compile(rb"(?s)<!DOCTYPE.*>")
_HEADER = re.compile(rb"(?s)<(%sheader)[\s>].*?</\1\s*>" % PREFIX)
_HEADER_END = re.compile(rb"</%s(?:datestamp|setSpec)>\s*</%sheader>" % (PREFIX, PREFIX))
_IDENTIFIER = re.compile(rb"<(%s(?:identifier|setSpec))\s*>[^<]*</\1\s*>" % PREFIX)
_REMAINS = re.compile(rb"</?%s(?:header|identifier|datestamp|metadata|record)[\s>]" % PREFIX)
_CUT_OFF = "the reply was cut off before its end"
_TOO_DEEP = f"it is nested more than {MAX_DEPTH} elements deep"


@dataclass(slots=True)
class Document:
    # From the root's start tag to its end tag.
    xml: bytes
    root: etree._Element
    rejected: list[Rejected] = field(default_factory=list)
    # The page was damaged where a resumption token would have stood.
    ends_badly: bool = False


def repair(body: bytes, verb: str, notes: Notes) -> Document | None:
    """None if `body`, in UTF-8, is not OAI-PMH at all. Raises Retry if it is not all there."""
    opening = _ROOT.search(masked(body[:65536])) or _ROOT.search(body)
    if opening is None:
        return None
    prolog = body[: opening.start()].removeprefix(BOM_UTF8)
    if prolog.rfind(b"<?xml ") > 0 or _DOCTYPE.sub(b"", masked(prolog), count=1).strip():
        notes.add("repaired: junk before the XML", _sample(prolog))
    closing = re.compile(rb"</%s\s*>" % re.escape(opening[1]))
    end = closing.match(body, max(0, body.rfind(b"</" + opening[1])))
    if end and masked(body[end.end() :]).strip():
        notes.add("repaired: junk after the XML", _sample(body[end.end() :]))
    xml = body[opening.start() : end.end() if end else None]
    try:
        return Document(xml, parse(xml))
    except etree.XMLSyntaxError:
        return _Rebuilding(xml, Entities(prolog), notes).document(verb, is_closed=bool(end))


def _sample(junk: bytes) -> str:
    return " ".join(re.sub(r"<[^<>]*>", " ", junk[:1000].decode(errors="replace")).split())


class _Rebuilding:
    """Puts the items that are sound, or can be mended, into a new envelope."""

    def __init__(self, xml: bytes, entities: Entities, notes: Notes) -> None:
        self.xml, self.view = xml, masked(xml)
        self.entities, self.notes = entities, notes
        self.rejected: list[Rejected] = []
        self.namespaces: dict[bytes, bytes] = {}
        self.last_is_closed, self.has_huge_value = True, False
        self._inherit(xml[: xml.find(b">")])

    def document(self, verb: str, is_closed: bool) -> Document:
        name = PREFIX + verb.encode()
        opening = re.search(rb"<%s(?:\s[^<>]*)?>" % name, self.view)
        closings = list(re.finditer(rb"</%s\s*>" % name, self.view))
        if opening and closings and closings[-1].start() >= opening.end():
            start, end = opening.end(), closings[-1].start()
            rest = self.view[closings[-1].end() :].strip()
            if not is_closed and not re.fullmatch(rb"(?:</?[\w:-]*)?", rest):
                raise Retry(_CUT_OFF)
        elif is_closed:
            start, end = opening.end() if opening else len(self.xml), len(self.xml)
        else:
            raise Retry(_CUT_OFF)
        self._inherit(opening[0] if opening else b"")
        spans, content = self._content(verb, start, end)
        bounds = [0, *(bound for span in spans for bound in span), len(self.xml)]
        gaps = list(zip(bounds[::2], bounds[1::2], strict=True))
        token = self._elements(b"resumptionToken", gaps)
        if opening and not (closings or token or opening[0].endswith(b"/>")):
            raise Retry(_CUT_OFF)
        between = [(max(a, start), min(b, end)) for a, b in gaps] if spans else [(start, end)]
        ends_badly = self._sift(between) or (bool(spans) and not self.last_is_closed)
        head = self._elements(b"responseDate", gaps[:1]) + self._elements(b"error", gaps)
        listing = b"<%s>%s</%s>" % (verb.encode(), content + token, verb.encode())
        xml = self._enveloped(head + (listing if opening else b""))
        try:
            root = parse(xml, huge=True)
        except etree.XMLSyntaxError as error:
            raise Retry("the envelope of the reply is damaged beyond repair") from error
        if not (self.notes.kinds or self.rejected or self.has_huge_value):
            self.notes.add("repaired: a damaged envelope")
        return Document(xml, root, self.rejected, ends_badly and not token)

    def _inherit(self, tag: bytes) -> None:
        for name, value in declarations(tag).items():
            self.namespaces[name] = sound_value(name, value)

    def _enveloped(self, content: bytes) -> bytes:
        namespaces = b"".join(b" %s=%s" % pair for pair in self.namespaces.items())
        return b"<OAI-PMH%s>%s</OAI-PMH>" % (namespaces, content)

    def _content(self, verb: str, start: int, end: int) -> tuple[list[tuple[int, int]], bytes]:
        """Where the items stood, and those that could be saved."""
        if verb not in ITEMS:
            names = (b"repositoryName", b"adminEmail", b"deletedRecord", b"granularity")
            return [], b"".join(self._elements(name, [(start, end)]) for name in names)
        found = item_spans(self.view, ITEMS[verb], start, end)
        spans, items, first = [], [], 0
        while first < len(found):
            for last in (*nestings(found, first), first):
                raw = self.xml[found[first].start : found[last].end]
                try:
                    items.append(self._sound(raw))
                    break
                except RecordError as error:
                    if last == first:
                        items.append(self._give_up(raw, str(error)))
            spans.append((found[first].start, found[last].end))
            self.last_is_closed = last > first or found[last].depth <= 0
            first = last + 1
        return spans, b"".join(items)

    def _sound(self, item: bytes) -> bytes:
        """The item itself, or mended. Raises RecordError."""
        try:
            self._parsed(item)
        except RecordError:
            repairs = Notes()
            prefixes = {name.removeprefix(b"xmlns:") for name in self.namespaces}
            item = mend(item, prefixes, self.entities, repairs)
            self._parsed(item)
            key = self._key(item)
            for kind, note in repairs.kinds.items():
                self.notes.add(kind, ": ".join([key, *note.examples[:1]]), note.count)
        return item

    def _parsed(self, item: bytes) -> etree._Element:
        xml = self._enveloped(b"<list>%s</list>" % item)
        try:
            return parse(xml)[0]
        except etree.XMLSyntaxError:
            pass
        try:
            root = parse(xml, huge=True)
        except etree.XMLSyntaxError as error:
            cause = cause_of(error)
            reason = _TOO_DEEP if "depth" in cause else f"it is not well-formed XML: {cause}"
            raise RecordError(reason) from error
        if root.xpath("boolean(" + "/*" * (MAX_DEPTH + 1) + ")"):
            raise RecordError(_TOO_DEEP)
        self.has_huge_value = True
        return root[0]

    def _give_up(self, raw: bytes, reason: str) -> bytes:
        """What takes the item's place: nothing, unless its header says that it is deleted."""
        header = _HEADER.search(raw, 0, 65536)
        if header and header.start() and re.match(rb"[^>]*status\s*=\s*.deleted", header[0]):
            try:
                return self._sound(b"<record>%s</record>" % header[0])
            except RecordError:
                pass
        # Where bytes are lost, two records run together. No one key stands for both.
        key = self._key(raw) if len(_HEADER_END.findall(raw)) < 2 else ""
        self.rejected.append(Rejected(key, raw, reason))
        return b""

    def _key(self, item: bytes) -> str:
        """Only from the header: the payload has identifiers of its own."""
        head = re.split(rb"</%sheader|<%smetadata" % (PREFIX, PREFIX), item[:65536], maxsplit=1)[0]
        found = _IDENTIFIER.search(head)
        if not found or (b"setSpec" in found[1] and b"header" in head):
            return ""
        try:
            return text_in(self._parsed(mend(found[0], set(), self.entities, Notes()))[0])
        except RecordError:
            return ""

    def _elements(self, name: bytes, spans: list[tuple[int, int]]) -> bytes:
        """The envelope's elements of this name, written anew. Raises Retry if one is unreadable."""
        opener = re.compile(rb"<(%s%s)(?=[\s/>])([^<>]*)(>?)" % (PREFIX, name))
        written = []
        for start, end in spans:
            for tag in opener.finditer(self.view, start, end):
                close = self.view.find(b"</" + tag[1], tag.end(), end)
                if tag[2].endswith(b"/"):
                    close = tag.end()
                elif close < 0 or not tag[3]:
                    if name in (b"resumptionToken", b"error"):
                        raise Retry(f"the {name.decode()} of the reply is damaged beyond repair")
                    continue
                known = re.findall(rb"""\b(code|completeListSize)\s*=\s*["']?(\w+)""", tag[2])
                attributes = b"".join(b' %s="%s"' % pair for pair in dict(known).items())
                text = self._text(self.xml[tag.end() : close])
                written.append(b"<%s%s>%s</%s>" % (name, attributes, text, name))
        return b"".join(written)

    def _text(self, raw: bytes) -> bytes:
        """Taken as text, whatever markup it seems to have: a token must go back as it came."""
        text = raw.decode(errors="replace")
        if cdata := re.fullmatch(r"(?s)\s*<!\[CDATA\[(.*)\]\]>\s*", text):
            return xml_text(cdata[1]).encode()
        known = r"&(?:amp|lt|gt|quot|apos|#\d{1,7}|#x[0-9A-Fa-f]{1,6});"
        return xml_text(re.sub(known, lambda found: unescape(found[0]), text)).encode()

    def _sift(self, gaps: list[tuple[int, int]]) -> bool:
        """Drop what lies between the items, and tell whether the last gap had anything."""
        token = re.compile(rb"(?s)<%sresumptionToken.*(?:resumptionToken\s*|/)>" % PREFIX)
        junk = b""
        for start, end in gaps:
            junk = token.sub(b"", self.view[start:end]).strip()
            if _REMAINS.search(junk):
                raw = self.xml[start:end]
                self.rejected.append(Rejected("", raw, "it is only a fragment of a record"))
            elif junk and len(gaps) > 1:
                self.notes.add("repaired: junk between records", _sample(junk))
        return bool(junk)
