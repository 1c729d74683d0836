"""Where the items of a damaged page stand, so that one's damage cannot spread to the next.

Unlike `xml.splitting`, this has the whole page, and knows how the items of OAI-PMH open.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from oai2lod.sources.oai.markup import PREFIX

# What the items of each list are, and how their content opens. Payloads have `record`s too.
ITEMS = {
    "GetRecord": b"record",
    "ListRecords": b"record",
    "ListIdentifiers": b"header",
    "ListSets": b"set",
    "ListMetadataFormats": b"metadataFormat",
}
_HEADER = rb"<%sheader(?:\s[^<>]*)?>\s*<%s(?:identifier|datestamp|setSpec)>" % (PREFIX, PREFIX)
_OPENINGS = {
    b"record": _HEADER,
    b"header": rb"<%s(?:identifier|datestamp)>" % PREFIX,
    b"set": rb"<%ssetSpec>" % PREFIX,
    b"metadataFormat": rb"<%smetadataPrefix>" % PREFIX,
}
# How far to look for the end of a record that seems to have other OAI-PMH records inside it.
_MAX_NESTED = 50


@dataclass(slots=True)
class Span:
    start: int
    end: int
    # Items opened in it, less those closed.
    depth: int


def item_spans(view: bytes, item: bytes, start: int, end: int) -> list[Span]:
    """`view` is the masked page. What lies between two spans is no part of any item."""
    tags = rb"<(/?)%s%s(?:\s[^<>]*)?(?<!/)>(\s*%s)?" % (PREFIX, item, _OPENINGS[item])
    # A header on its own is a record that has lost its start tag.
    pattern = re.compile(tags + (b"|" + _HEADER if item == b"record" else b""))
    found: list[Span] = []
    position = start
    while tag := pattern.search(view, position, end):
        closes, position = tag[1], tag.start(2) if tag[1] and tag[2] else tag.end()
        last = found[-1] if found else None
        if closes:
            if last:
                last.depth -= 1
                last.end = position
        elif tag[2] or last is None or last.depth <= 0:
            if last and last.depth > 0:
                last.end = tag.start()
            found.append(Span(tag.start(), position, 1))
        elif closes is not None:
            last.depth += 1
    if found and found[-1].depth > 0:
        after = re.compile(rb"<%sresumptionToken[\s/>]" % PREFIX).search(view, found[-1].end, end)
        found[-1].end = after.start() if after else end
    return found


def nestings(found: list[Span], first: int) -> Iterator[int]:
    """The last span of the item that starts at `first`, if it is an item with others inside."""
    depth = 0
    for last in range(first, min(first + _MAX_NESTED, len(found))):
        depth += found[last].depth
        if depth <= 0:
            if last > first:
                yield last
            return
