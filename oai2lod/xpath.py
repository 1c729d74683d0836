"""XPath 1.0 for people who would rather not declare namespaces.

A name without a prefix matches in any namespace. A prefix is the document's own or a usual one.
"""

import re
from functools import lru_cache

from lxml import etree

from oai2lod.namespaces import LOCAL_NAME, OAI, PREFIXES, XML, XSI

_USUAL = PREFIXES | {
    "europeana": PREFIXES["ese"],
    "lido": "http://www.lido-schema.org",
    "marc": "http://www.loc.gov/MARC21/slim",
    "mods": "http://www.loc.gov/mods/v3",
    "oai": OAI,
    "oai_dc": OAI + "oai_dc/",
    "xlink": "http://www.w3.org/1999/xlink",
    "xml": XML,
    "xsi": XSI,
}
_NAME = LOCAL_NAME.pattern
_STRING = re.compile(r"'[^']*'|\"[^\"]*\"")
_CALL = re.compile(rf"({_NAME})\s*\(")
_TOKEN = re.compile(
    rf"""(?P<other>"[^"]*"|'[^']*'|\d[\d.]*)|(?:(?P<prefix>{_NAME}):(?!:))?(?P<name>{_NAME}|\*)|\S"""
)


def _loosened(expression: str) -> tuple[str, list[str]]:
    """The expression with each name test rewritten, and the names that it tests for."""
    names: list[str] = []
    after_operand = False

    def rewritten(token: re.Match[str]) -> str:
        nonlocal after_operand
        prefix, name = token["prefix"], token["name"]
        if name is None:
            after_operand = bool(token["other"]) or token[0] in ")]."
            return token[0]
        # After an operand, a name is an operator: `and`, `div`, `*`.
        if after_operand or expression[token.end() :].lstrip().startswith(("(", "::")):
            after_operand = False
            return token[0]
        after_operand = True
        test = ""
        if name != "*":
            names.append(name)
            test = f"[local-name()='{name}']"
        if prefix:
            declared = f"ancestor-or-self::*[1]/namespace::{prefix}"
            usual = f" or namespace-uri()='{_USUAL[prefix]}'" if prefix in _USUAL else ""
            test += f"[namespace-uri()={declared}{usual}]"
        return "*" + test

    return _TOKEN.sub(rewritten, expression), names


def names_in(expression: str) -> list[str]:
    """The local names of the elements and attributes that an expression mentions."""
    return _loosened(expression)[1]


def _check_names(expression: str) -> None:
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


@lru_cache(maxsize=1024)
def compiled(expression: str) -> etree.XPath:
    """Raises ValueError unless this is XPath 1.0."""
    _check_names(expression)
    try:
        xpath = etree.XPath(_loosened(expression)[0], smart_strings=False)
        xpath(etree.Element("record"))
    except etree.XPathError as error:
        raise ValueError(f'"{expression}" is not valid XPath 1.0: {error}') from error
    return xpath


def select(record: etree._Element, expression: str) -> list[tuple[str, str]]:
    """The texts that an expression finds, each with its `xml:lang`. Raises ValueError."""
    try:
        result = compiled(expression)(record)
    except etree.XPathError as error:
        raise ValueError(f'the XPath "{expression}" failed: {error}') from error
    found = (_text(item) for item in (result if isinstance(result, list) else [result]))
    return [(text, language) for text, language in found if text]


def _text(item: object) -> tuple[str, str]:
    language = ""
    if isinstance(item, etree._Element):
        tags = (element.get(f"{{{XML}}}lang") for element in (item, *item.iterancestors()))
        language = next((tag for tag in tags if tag is not None), "")
        text = "".join(item.itertext())
    elif isinstance(item, bool):
        text = str(item).lower()
    elif isinstance(item, float):
        text = "" if item != item else f"{item:.15g}"
    else:
        text = str(item)
    return " ".join(text.split()), language
