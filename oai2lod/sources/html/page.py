"""A web page, decoded and parsed as a browser would."""

import codecs
import re
from contextlib import suppress
from dataclasses import dataclass
from urllib.parse import urljoin

from lxml import etree

from oai2lod.sources.encodings import WESTERN, ascii_codec, lenient
from oai2lod.text import xml_safe

_DECLARED = re.compile(rb"""(?i)<(?:meta[^<>]+charset|\?xml[^<>]+encoding)\s*=\s*["']?([\w.:-]+)""")
_END = re.compile(r"(?i)</(?:body|html)\s*>")
_BLOCKS = (
    "address article aside blockquote br dd div dl dt figcaption footer h1 h2 h3 h4 h5 h6 header "
    "hr li ol p pre section table td th tr ul"
)
_APART = frozenset(_BLOCKS.split())
_UNSEEN = frozenset({"script", "style", "template", "noscript"})


@dataclass(frozen=True)
class Page:
    root: etree._Element
    # "" for a saved page.
    url: str
    # Whether it has the end tag that a page which was cut short would lack.
    is_closed: bool
    base: str

    @classmethod
    def parse(cls, body: bytes, url: str, *charsets: str | None) -> "Page":
        """The first of `charsets` that is given counts for more than what the page declares."""
        text = xml_safe(_decoded(body, charsets))
        root = _tree(text)
        base = next(iter(root.xpath("//base/@href")), "")
        canonical = next(iter(root.xpath("//link[@rel = 'canonical']/@href")), "")
        return cls(root, url, bool(_END.search(text)), _joined(url or canonical, base))

    def absolute(self, address: str) -> str:
        return _joined(self.base, address)


def _joined(base: str, address: str) -> str:
    try:
        return urljoin(base, address.strip())
    except ValueError:
        return address


def _tree(text: str) -> etree._Element:
    parser = etree.HTMLParser(encoding="utf-8", remove_comments=True, huge_tree=True)
    root: etree._Element | None = None
    with suppress(etree.XMLSyntaxError):
        root = etree.fromstring(text.encode(), parser)
    return etree.Element("html") if root is None else root


def _decoded(body: bytes, charsets: tuple[str | None, ...]) -> str:
    if body.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return body.decode("utf-16", "replace")
    # Other text is never valid UTF-8 by chance, so that outweighs what anyone declares.
    text = body.decode("utf-8-sig", "replace")
    bad = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) >= 3 * bad and b"\x1b$" not in body:
        return text
    declared = _DECLARED.search(body)
    names = map(ascii_codec, filter(None, (*charsets, declared and declared[1].decode())))
    # Servers call everything UTF-8 or Latin-1, so only another name says something.
    specific = (name for name in names if name and not name.startswith(("utf", "ascii")))
    return lenient(body, next((name for name in specific if name != "iso8859-1"), WESTERN))


def visible_text(element: etree._Element) -> str:
    """What a reader sees. Inline markup splits no word, and blocks stay apart."""
    parts = []
    walk = etree.iterwalk(element, events=("start", "end"))
    for event, each in walk:
        parts.append(" " * (each.tag in _APART))
        if event == "end":
            parts.append((each.tail or "") if each is not element else "")
        elif each.tag in _UNSEEN and each is not element:
            walk.skip_subtree()
        else:
            parts.append(each.text or "")
    return " ".join("".join(parts).split())


def without_markup(text: str) -> str:
    """Publishers put HTML into titles and abstracts, and escape it once or twice."""
    if re.search(r"&#?\w+;|</[a-zA-Z][\w:]*>|<br\s*/?>", text):
        return visible_text(_tree(re.sub(r"<(?![/a-zA-Z])", "&lt;", f"<div>{text}</div>")))
    return " ".join(text.split())
