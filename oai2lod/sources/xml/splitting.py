"""Cutting an XML file into records, each of which is parsed alone.

A streaming parser cannot go on after an error, so one broken record would cost all that follow.
"""

import re
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from functools import lru_cache
from html import unescape
from html.entities import html5
from typing import IO, NamedTuple

from lxml import etree

from oai2lod.errors import SourceError
from oai2lod.sources import encodings
from oai2lod.sources.decoding import MAX_RECORD_SIZE, TOO_LARGE, decoded
from oai2lod.sources.elements import cause_of
from oai2lod.sources.files import File
from oai2lod.sources.window import Window
from oai2lod.text import xml_attribute, xml_safe

MAX_DEPTH = 200
# Each costs a search to the end of the window.
MAX_UNCLOSED = 100

_IN_TAG = r"""(?:[^<>"']++|"[^"]*+"|'[^']*+')*+"""
_MARKUP = re.compile(
    r"<!--.*?-->|<!\[CDATA\[.*?\]\]>|<\?.*?\?>"
    r"""|<!DOCTYPE(?:[^\[>"']++|"[^"]*+"|'[^']*+')*+(?:\[(?P<subset>.*?)\]\s*)?>"""
    rf"|<(?P<closes>/?)(?P<name>[^\s<>/!?]++)(?P<rest>{_IN_TAG})>",
    re.DOTALL,
)
_ATTRIBUTE = re.compile(r"""\s([^\s=]++)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_OPENING = re.compile("<")
_NOT_BLANK = re.compile(r"[^\s\x00\x1a\ufeff]")
_REFERENCE = re.compile(r"<!\[CDATA\[.*?(?:\]\]>|\Z)|&(?:#?\w{1,32};)?", re.DOTALL)
_INDENT = re.compile(r">[ \t]*+\n[ \t\n]*+<")


class Tag(NamedTuple):
    """A start tag outside any record, or of one."""

    # As written, with its prefix.
    name: str
    attributes: dict[str, str]
    # Those in scope, by their declarations: `xmlns`, `xmlns:dc`.
    namespaces: dict[str, str]
    parent: "Tag | None"

    @property
    def local_name(self) -> str:
        return self.name.rpartition(":")[2]

    @property
    def namespace(self) -> str:
        prefix = self.name.rpartition(":")[0]
        return self.namespaces.get(f"xmlns:{prefix}" if prefix else "xmlns", "")

    @property
    def path(self) -> list[str]:
        return [*(self.parent.path if self.parent else ()), self.local_name]


class Piece(NamedTuple):
    tag: Tag
    # With a `fault`, as much as could be made out: enough, perhaps, to tell which record it is.
    element: etree._Element
    raw: str
    place: str
    fault: str = ""


def xml_decoded(file: File, encoding: str | None = None) -> AbstractContextManager[IO[str]]:
    file.stream.seek(0)
    declared = encodings.declared_in_xml(file.stream.read(300))
    file.stream.seek(0)
    return decoded(file.stream, file.name, encoding or declared, file.notes)


def pieces(
    file: File, is_record: Callable[[Tag], bool], encoding: str | None = None
) -> Iterator[Piece]:
    """The outermost elements that `is_record` accepts. Raises SourceError for a cut file."""
    with xml_decoded(file, encoding) as text:
        yield from Splitter(Window(text), file).pieces(is_record)


def payload_of(element: etree._Element) -> bytes:
    """The same bytes however the file was indented, and wherever it put its accents."""
    text = _INDENT.sub(">\n<", etree.tostring(element, encoding="unicode", with_tail=False))
    # That one mark would fuse with the `>` before it.
    return unicodedata.normalize("NFC", text.replace(">\u0338", ">&#x338;")).encode()


def xml_reader(recover: bool = False) -> etree.XMLParser:
    """Expands the entities that the document spells out. It loads none, and no DTD."""
    return etree.XMLParser(
        resolve_entities=False if recover else "internal",
        no_network=True,
        remove_comments=True,
        remove_pis=True,
        recover=recover,
        collect_ids=False,
        encoding="utf-8",
    )


@lru_cache(maxsize=64)
def _same_name(name: str) -> re.Pattern[str]:
    skipped = r"!--.*?(?:-->|\Z)|!\[CDATA\[.*?(?:\]\]>|\Z)"
    rest = r"""(?:[^<>"']++|"[^"<]*+"|'[^'<]*+'|["'](?=[^<]*+<))*+>"""
    return re.compile(rf"<(?:{skipped}|(/?){re.escape(name)}(?=[\s/>]){rest})", re.DOTALL)


class Splitter:
    def __init__(self, window: Window, file: File) -> None:
        self.window, self.file = window, file
        self.parser = xml_reader()
        self.subset = ""
        self.unclosed = 0

    @property
    def place(self) -> str:
        return f"{self.file.name}, line {self.window.line}"

    def pieces(self, is_record: Callable[[Tag], bool]) -> Iterator[Piece]:
        window = self.window
        parent: Tag | None = None
        while first := window.skip_to(_OPENING if parent else _NOT_BLANK):
            if first != "<":
                raise SourceError(f"{self.place} is not XML: it has text outside any element")
            markup = window.found(lambda: _MARKUP.match(window.text, window.position))
            if markup is None:
                raise SourceError(f"{self.place} is cut short or malformed: a tag never ends")
            if markup["closes"]:
                if parent is None or markup["name"] != parent.name:
                    raise SourceError(f"{self.place}: </{markup['name'][:80]}> has no start tag")
                parent = parent.parent
            elif markup["name"]:
                tag = self._tag(markup, parent)
                if is_record(tag):
                    yield self._piece(tag, markup)
                    continue
                if len(tag.path) > MAX_DEPTH:
                    raise SourceError(f"{self.place} is nested more than {MAX_DEPTH} deep")
                parent = parent if markup["rest"].endswith("/") else tag
            elif markup["subset"] and "<!ENTITY" in markup["subset"]:
                self.subset = markup["subset"]
            window.position = markup.end()
        if parent:
            raise SourceError(f"{self.file.name} is cut short: <{parent.name}> is never closed")

    def _piece(self, tag: Tag, markup: re.Match[str]) -> Piece:
        window, place = self.window, self.place
        end = markup.end() if markup["rest"].endswith("/") else window.found(lambda: self._end(tag))
        raw = window.take(end or self._next_record(tag))
        inherited = "".join(
            f' {declaration}="{xml_attribute(namespace)}"'
            for declaration, namespace in tag.namespaces.items()
            if declaration not in tag.attributes
        )
        text = f"<{tag.name}{inherited}{raw[len(tag.name) + 1 :]}"
        fault = "it has no end tag"
        if end:
            try:
                return Piece(tag, self._parsed(text, place), raw, place)
            except etree.XMLSyntaxError as error:
                cause = cause_of(error)
                fault = f"it is not well-formed XML: {cause}"
                if "Entity" in cause and self.subset:
                    fault += " (entities in other files are never loaded)"
        salvaged = etree.fromstring(xml_safe(text).encode(), xml_reader(recover=True))
        return Piece(tag, etree.Element("_") if salvaged is None else salvaged, raw, place, fault)

    def _end(self, tag: Tag) -> int | None:
        depth = 0
        for match in _same_name(tag.name).finditer(self.window.text, self.window.position):
            if match[1] is not None and not match[0].endswith("/>"):
                depth += -1 if match[1] else 1
                if depth == 0:
                    return match.end()
        return None

    def _next_record(self, tag: Tag) -> int:
        """Where to go on after a record that is never closed, if the file itself is whole."""
        window, root = self.window, tag
        while root.parent:
            root = root.parent
        if window.at_end and not (tag.parent and f"</{root.name}" in window.text[-200:]):
            raise SourceError(f"{self.file.name} is cut short in the record at line {window.line}")
        self.unclosed += 1
        others = _same_name(tag.name).finditer(window.text, window.position + 1)
        following = next((match.start() for match in others if match[1] == ""), 0)
        if not following and window.at_end and tag.parent:
            following = window.text.find(f"</{tag.parent.name}", window.position)
        if following > 0 and self.unclosed <= MAX_UNCLOSED:
            return following
        raise SourceError(f"{self.place}: <{tag.name}> is never closed, or is {TOO_LARGE}")

    def _parsed(self, text: str, place: str) -> etree._Element:
        doctype = f"<!DOCTYPE record [{self.subset}]>" if self.subset else ""
        try:
            element = etree.fromstring((doctype + text).encode(), self.parser)
        except etree.XMLSyntaxError:
            repaired = _REFERENCE.sub(self._reference, xml_safe(text))
            element = etree.fromstring((doctype + repaired).encode(), self.parser)
            self.file.notes.add("repaired: an & or a character that XML does not allow", place)
        if doctype and len(etree.tostring(element)) > max(2 * len(text), MAX_RECORD_SIZE // 64):
            raise SourceError(f"{place}: its entities expand to many times the record's size")
        return element

    def _reference(self, match: re.Match[str]) -> str:
        """A bare `&`, an entity of HTML, or a reference to a character that XML forbids."""
        name = match[0][1:-1]
        if match[0][0] == "<" or re.search(rf"<!ENTITY\s+{re.escape(name)}\s", self.subset):
            return match[0]
        meant = unescape(match[0]) if name[:1] == "#" else html5.get(f"{name};", match[0])
        return xml_attribute(meant).replace("'", "&apos;")

    def _tag(self, markup: re.Match[str], parent: Tag | None) -> Tag:
        found = _ATTRIBUTE.findall(markup["rest"]) if "=" in markup["rest"] else ()
        attributes = {name: self._value(double or single) for name, double, single in found}
        namespaces = parent.namespaces if parent else {}
        if declared := {k: v for k, v in attributes.items() if k.partition(":")[0] == "xmlns"}:
            namespaces = namespaces | declared
        return Tag(markup["name"], attributes, namespaces, parent)

    def _value(self, written: str) -> str:
        """RDF files often declare their namespaces through entities."""
        if "&" not in written:
            return written
        try:
            return self._parsed(f"<value>{written}</value>", self.place).text or ""
        except etree.XMLSyntaxError:
            return written
