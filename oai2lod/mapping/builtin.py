"""Choosing a built-in stylesheet for a payload.

Each stylesheet says what it reads in top-level `<reads namespace="…" when="…"/>` elements, each
with one namespace or several. `when` is an optional XPath test on the payload; those that have one
are tried first.
"""

from functools import cache

from lxml import etree

from oai2lod.resources import STYLESHEETS
from oai2lod.xslt import Stylesheet, xml_parser

_READS = "{urn:oai2lod:stylesheet}reads"
_FALLBACK = "generic.xsl"


@cache
def _readers() -> dict[str, list[tuple[etree.XPath | None, str]]]:
    readers: dict[str, list[tuple[etree.XPath | None, str]]] = {}
    # On a memory stick or a shared drive, macOS puts a `._name` beside each file.
    for path in sorted(STYLESHEETS.glob("[!.]*.xsl")):
        for reads in etree.fromstring(path.read_bytes(), xml_parser()).iterchildren(_READS):
            namespaces = {prefix: uri for prefix, uri in reads.nsmap.items() if prefix}
            when = reads.get("when")
            test = etree.XPath(f"boolean({when})", namespaces=namespaces) if when else None
            for namespace in reads.get("namespace", "").split():
                readers.setdefault(namespace, []).append((test, path.name))
    for candidates in readers.values():
        candidates.sort(key=lambda candidate: candidate[0] is None)
    return readers


@cache
def _loaded(name: str) -> Stylesheet:
    return Stylesheet.load(STYLESHEETS / name)


def stylesheet_for(payload: etree._Element) -> Stylesheet:
    """By the payload's namespace. A `reads` for the namespace `*` is tried on any other."""
    readers = _readers()
    namespace = etree.QName(payload).namespace or ""
    for test, name in (*readers.get(namespace, ()), *readers.get("*", ())):
        if test is None or test(payload):
            return _loaded(name)
    return _loaded(_FALLBACK)
