"""XPath 1.0 on native records."""

import re
from collections.abc import Iterable
from functools import lru_cache

from lxml import etree

from oai2lod.config import suggestion
from oai2lod.errors import RecordError
from oai2lod.namespaces import PREFIXES, XML, XSI
from oai2lod.record import Native
from oai2lod.xslt import xml_parser

_KNOWN = PREFIXES | {
    "datacite": "http://datacite.org/schema/kernel-4",
    "dim": "http://www.dspace.org/xmlns/dspace/dim",
    "lido": "http://www.lido-schema.org",
    "marc": "http://www.loc.gov/MARC21/slim",
    "mets": "http://www.loc.gov/METS/",
    "mods": "http://www.loc.gov/mods/v3",
    "oai_dc": "http://www.openarchives.org/OAI/2.0/oai_dc/",
    "xlink": "http://www.w3.org/1999/xlink",
    "xml": XML,
    "xoai": "http://www.lyncode.com/xoai",
    "xsi": XSI,
}
_STRING = re.compile(r"'[^']*'|\"[^\"]*\"")
_PREFIX = re.compile(r"([^\W\d][\w.-]*):(?!:)")
_CALL = re.compile(r"([^\W\d][\w.-]*)\s*\(")


def check(expression: str, namespaces: dict[str, str]) -> None:
    """Raises ValueError. libxml2 finds unknown names only once a record leads it to them."""
    code = _STRING.sub("''", expression)
    for prefix in _PREFIX.findall(code):
        if prefix not in _KNOWN and prefix not in namespaces:
            raise ValueError(
                f'the prefix "{prefix}" is unknown; declare it beside this, with namespaces = '
                f'{{ {prefix} = "…" }}, or {suggestion(prefix, _KNOWN)}'
            )
    if "$" in code:
        raise ValueError("there are no $variables here; write the value itself")
    empty = etree.Element("empty")
    for name in _CALL.findall(code):
        try:
            empty.xpath(f"{name}()")
        except etree.XPathError as error:
            if "Unregistered" in str(error) and name not in ("and", "or", "div", "mod"):
                raise ValueError(f"XPath 1.0 has no function {name}()") from error
    try:
        _compiled(expression, tuple(namespaces.items()))(empty)
    except (etree.XPathError, TypeError) as error:
        raise ValueError(f"this is not valid XPath 1.0: {error}") from error


def finds(expression: str, namespaces: dict[str, str], natives: Iterable[Native]) -> bool:
    """Whether the expression is true of any of an item's native records."""
    test = _compiled(expression, tuple(namespaces.items()))
    try:
        return any(test(_parsed(native.payload)) for native in natives if native.payload)
    except etree.LxmlError as error:
        raise RecordError(f"the XPath {expression} failed: {error}") from error


@lru_cache(maxsize=256)
def _compiled(expression: str, namespaces: tuple[tuple[str, str], ...]) -> etree.XPath:
    # Compiled alone first, since the wrapping could mend an unbalanced bracket.
    etree.XPath(expression)
    return etree.XPath(f"boolean({expression})", namespaces=_KNOWN | dict(namespaces))


@lru_cache(maxsize=4)
def _parsed(payload: bytes) -> etree._Element:
    return etree.fromstring(payload, xml_parser())
