"""Rules that pick values out of a page: CSS selectors, or XPath."""

import re
from functools import lru_cache
from typing import Annotated

from cssselect import HTMLTranslator, SelectorError, parse
from cssselect import Selector as Parsed
from lxml import etree
from pydantic import AfterValidator

from oai2lod.errors import ConfigError
from oai2lod.sources.html.page import Page, visible_text
from oai2lod.sources.rows import text_of

_XPATH = re.compile(r"\.{0,2}/|\(|@|[a-z-]+\(")
_ATTRIBUTE = re.compile(r"(?s)(.*?)\s*(?:::attr\(\s*([\w:-]+)\s*\)|(?:/|\s)@([\w:-]+))\s*")
_LINK_ATTRIBUTES = ("href", "src", "data-src", "data", "poster")
# The value of an element that has no text.
_STANDS_FOR = {"meta": "content", "link": "href", "img": "src", "source": "src", "input": "value"}


@lru_cache(maxsize=1024)
def compiled(selector: str) -> etree.XPath:
    """Raises ValueError."""
    try:
        expression = selector if _XPATH.match(selector.strip()) else _from_css(selector)
        xpath = etree.XPath(expression)
        xpath(etree.Element("html"))
    except (SelectorError, etree.XPathError) as error:
        raise ValueError(
            f'"{selector}" is not a CSS selector such as "a.pdf @href", '
            f'or an XPath such as "//h1": {error}'
        ) from error
    return xpath


def _from_css(selector: str) -> str:
    match = _ATTRIBUTE.fullmatch(selector)
    css = match[1] if match else selector.removesuffix("::text")
    path = " | ".join(HTMLTranslator().selector_to_xpath(each) for each in _parsed(css))
    return f"({path})/@*[name() = '{(match[2] or match[3]).lower()}']" if match else path


def _parsed(css: str) -> list[Parsed]:
    selectors = parse(css)
    if any(selector.pseudo_element for selector in selectors):
        raise SelectorError("pseudo-elements select nothing")
    return selectors


def _checked(selector: str) -> str:
    compiled(selector)
    return selector


Selector = Annotated[str, AfterValidator(_checked)]


def values(page: Page, selector: str) -> list[str]:
    """The text of what is selected. Addresses are made absolute."""
    return [text for found in _select(page, selector) if (text := _value(page, found))]


def links(page: Page, selector: str) -> list[str]:
    """The addresses that are selected, or that the selected elements lead to."""
    addresses = []
    for found in _select(page, selector):
        if isinstance(found, etree._Element):
            near = found.xpath("ancestor-or-self::*[@href][1]/@href") or found.xpath(".//a/@href")
            addresses += near[:1]
        else:
            addresses.append(str(found))
    return [page.absolute(address) for address in addresses if address.strip()]


def _select(page: Page, selector: str) -> list[object]:
    try:
        result = compiled(selector)(page.root)
    except etree.XPathError as error:
        raise ConfigError(f'the XPath "{selector}" failed: {error}') from error
    return result if isinstance(result, list) else [result]


def _value(page: Page, found: object) -> str:
    if isinstance(found, etree._Element):
        attribute = _STANDS_FOR.get(str(found.tag))
        text = found.get(attribute, "") if attribute else visible_text(found)
    else:
        attribute = getattr(found, "attrname", None)
        text = text_of(found)
    text = " ".join(text.split())
    return page.absolute(text) if text and attribute in _LINK_ATTRIBUTES else text
