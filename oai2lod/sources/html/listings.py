"""Documents that only list addresses: sitemaps, their indexes, and plain lists."""

import re
import zlib
from codecs import BOM_UTF8
from typing import NamedTuple

from lxml import etree

from oai2lod.errors import SourceError
from oai2lod.xslt import xml_parser

# Twice what the sitemap protocol allows.
MAX_SIZE = 100 * 2**20
_SITEMAP = re.compile(rb"<(?:\w+:)?(?:urlset|sitemapindex)[\s>/]")
_ADDRESS = re.compile(r"https?://\S+")


class Listing(NamedTuple):
    pages: list[str]
    sitemaps: list[str]


def read(body: bytes, name: str) -> Listing | None:
    """None if this is something else. Raises SourceError for a sitemap that is not whole."""
    if body.startswith(b"\x1f\x8b"):
        body = _unpacked(body, name)
    body = body.removeprefix(BOM_UTF8).strip()
    if _SITEMAP.search(body, 0, 2048):
        try:
            root = etree.fromstring(re.sub(rb"&(?!#?\w+;)", b"&amp;", body), xml_parser())
        except etree.XMLSyntaxError as error:
            raise SourceError(f"the sitemap {name} is cut short or damaged: {error.msg}") from error
        return Listing(_locations(root, "url"), _locations(root, "sitemap"))
    if body.startswith((b"http://", b"https://", b"#")):
        lines = (line.strip() for line in body.decode(errors="replace").splitlines())
        return Listing([line for line in lines if _ADDRESS.match(line)], [])
    return None


def _locations(root: etree._Element, kind: str) -> list[str]:
    return [loc.text.strip() for loc in root.iterfind(f"{{*}}{kind}/{{*}}loc") if loc.text]


def _unpacked(body: bytes, name: str) -> bytes:
    inflater = zlib.decompressobj(31)
    try:
        unpacked = inflater.decompress(body, MAX_SIZE)
    except zlib.error as error:
        raise SourceError(f"the sitemap {name} is damaged: {error}") from error
    if not inflater.eof:
        raise SourceError(f"the sitemap {name} is cut short, or larger than {MAX_SIZE >> 20} MB")
    return unpacked
