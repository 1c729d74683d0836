"""Finding one's way in XML as bytes, where a parser would give up or would not keep them."""

import re
from collections.abc import Iterator

from lxml import etree

_PART = rb"[A-Za-z_\x80-\xff][\w.\x80-\xff-]*+"
PREFIX = rb"(?:%s:)?" % _PART
_NAME = PREFIX + _PART
ATTRIBUTE = re.compile(rb"""(%s)\s*=\s*("[^"]*+"|'[^']*+')""" % _NAME)
TAG = re.compile(
    rb"""<(?P<closes>/?)(?P<name>%s)(?P<attributes>(?:\s*%s\s*=\s*(?:"[^"]*+"|'[^']*+'))*)"""
    rb"\s*(?P<empty>/?)>" % (_NAME, _NAME)
)
# Tags that get into text unescaped, or that a script prints among the XML.
HTML_TAGS = frozenset(
    re.split(
        " ",
        "a b big blockquote br center div em font h1 h2 h3 h4 h5 h6 hr i img inf italic li o:p ol "
        "p pre small span strong sub sup table td th tr tt u ul",
    )
)
_CLOSERS = {b"<![CDATA[": b"]]>", b"<!--": b"-->", b"<?": b"?>"}
_OPENER = re.compile(rb"<(?:!\[CDATA\[|!--|\?)")


def parse(xml: bytes, huge: bool = False) -> etree._Element:
    """Strictly. Unless `huge`, libxml2 refuses a value over 10 MB and nesting over 256 deep."""
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, huge_tree=huge, collect_ids=False
    )
    root = etree.fromstring(xml, parser)
    # lxml overlooks a namespace error if a mere warning comes after it.
    for error in parser.error_log.filter_from_errors():
        raise etree.XMLSyntaxError(error.message, error.type, error.line, error.column)
    return root


def sections(xml: bytes, well_formed: bool = False) -> Iterator[tuple[int, int]]:
    """Where CDATA sections, comments and processing instructions start and end.

    In damaged XML one that was left open must not reach for the end of the next one.
    """
    position = 0
    while opener := _OPENER.search(xml, position):
        position, closer = opener.end(), _CLOSERS[opener[0]]
        limit = -1 if well_formed else xml.find(b"<" if closer == b"?>" else opener[0], position)
        end = xml.find(closer, position, len(xml) if limit < 0 else limit)
        if end >= 0:
            position = end + len(closer)
            yield opener.start(), position


def masked(xml: bytes, well_formed: bool = False) -> bytes:
    """With those sections blanked, so that whatever looks like a tag is one, at the same place."""
    parts: list[bytes] = []
    position = 0
    for start, end in sections(xml, well_formed):
        parts += (xml[position:start], b" " * (end - start))
        position = end
    return b"".join([*parts, xml[position:]]) if parts else xml


def declarations(tag: bytes) -> dict[bytes, bytes]:
    """The `xmlns` attributes of a start tag, with their quoted values."""
    pairs = ATTRIBUTE.findall(tag)
    return {name: value for name, value in pairs if name.partition(b":")[0] == b"xmlns"}
