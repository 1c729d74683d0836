"""XPath as a condition on native records."""

import math
from collections.abc import Iterable
from functools import lru_cache

from lxml import etree

from oai2lod import xpath
from oai2lod.errors import RecordError
from oai2lod.record import Native
from oai2lod.xslt import xml_parser


def checked(expression: str) -> str:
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
