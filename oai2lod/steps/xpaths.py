"""XPath as a condition on native records."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache

from lxml import etree

from oai2lod import xpath
from oai2lod.errors import RecordError
from oai2lod.record import Native
from oai2lod.xslt import xml_parser

_STRING = re.compile(r"'[^']*'|\"[^\"]*\"")
_CALL = re.compile(r"([^\W\d][\w.-]*)\s*\(")


def checked(expression: str) -> str:
    """libxml2 finds an unknown name only once a record leads it there, so they are sought here."""
    code = _STRING.sub("''", expression)
    if "$" in code:
        raise ValueError("there are no $variables here; write the value itself")
    for name in _CALL.findall(code):
        try:
            etree.Element("empty").xpath(f"{name}()")
        except etree.XPathError as error:
            if "Unregistered" in str(error) and name not in ("and", "or", "div", "mod"):
                raise ValueError(f"XPath 1.0 has no function {name}()") from error
    xpath.compiled(expression)
    return expression


def finds(expression: str, natives: Iterable[Native]) -> bool:
    """Whether the expression is true of any of an item's native records."""
    test = xpath.compiled(expression)
    try:
        results = [test(_parsed(native.payload)) for native in natives if native.payload]
    except etree.LxmlError as error:
        raise RecordError(f"the XPath {expression} failed: {error}") from error
    return any(r and not (isinstance(r, float) and math.isnan(r)) for r in results)


@lru_cache(maxsize=4)
def _parsed(payload: bytes) -> etree._Element:
    return etree.fromstring(payload, xml_parser())
