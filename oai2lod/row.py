"""A row: the native form of anything made of named, repeatable and perhaps nested values.

    <row xmlns="urn:oai2lod:row"><value name="title">…</value><value name="makers">
      <value name="name">…</value></value></row>

Names are normalised and sorted, so the form does not depend on how a file was saved.
"""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from lxml import etree

from oai2lod.text import xml_attribute, xml_safe, xml_text

NAMESPACE = "urn:oai2lod:row"

Row: TypeAlias = dict[str, list["str | Row"]]

_STEP = re.compile(r"(\.{0,2})([^.\[\]]+)|\.?\[([^\]]*)\]")


@lru_cache(maxsize=8192)
def column_key(name: str) -> str:
    """A name without its case and spacing: ` Object  Name` is `object_name`."""
    words = xml_safe(name).replace("\ufeff", "").casefold().split()
    return unicodedata.normalize("NFC", "_".join(words))


def to_xml(row: Row, kind: str = "row") -> bytes:
    return f'<{kind} xmlns="{NAMESPACE}">{_elements(row)}</{kind}>'.encode()


def _elements(row: Row) -> str:
    return "".join(
        f"{start}{xml_text(value) if isinstance(value, str) else _elements(value)}</value>"
        for name, start in _in_order(tuple(row))
        for value in row[name]
    )


@lru_cache(maxsize=1024)
def _in_order(names: tuple[str, ...]) -> list[tuple[str, str]]:
    """Each name with its start tag. `creator_2` comes before `creator_10`."""
    ordered = sorted(names, key=lambda name: (re.sub(r"\d+", lambda n: n[0].zfill(9), name), name))
    return [(name, f'<value name="{xml_attribute(name)}">') for name in ordered]


def from_xml(element: etree._Element) -> Row:
    row: Row = {}
    for child in element:
        value = from_xml(child) if len(child) else child.text or ""
        row.setdefault(child.get("name", ""), []).append(value)
    return row


def flattened(row: Row, above: str = "") -> Iterator[tuple[str, str]]:
    """Every text in the row, with its path."""
    for name, values in row.items():
        for value in values:
            if not isinstance(value, str):
                yield from flattened(value, f"{above}{name}.")
            elif value:
                yield above + name, value


class PathPart(NamedTuple):
    name: str
    at_any_depth: bool
    # What stood in square brackets after the name.
    tests: tuple[str, ...] = ()


@lru_cache(maxsize=1024)
def steps(path: str) -> tuple[PathPart, ...]:
    """The parts of a path such as `makers[0].name`, `links[type=pdf].url` or `subjects..name`."""
    found: list[PathPart] = []
    for dots, name, test in _STEP.findall(re.sub(r"^\$(?=[.\[])", "", path.strip())):
        if name.isdecimal() and found:
            name, test = "", name
        elif test[:1] in ("'", '"'):
            name, test = test.strip("'\""), ""
        if name:
            found.append(PathPart(column_key(name), dots == ".."))
        elif found and test.strip() not in ("", "*"):
            found[-1] = found[-1]._replace(tests=(*found[-1].tests, test.strip()))
    return tuple(found)


def select(row: Row, path: str) -> list[str]:
    """The texts in a column, or at a path. Lists on the way need no mention."""
    values = row.get(column_key(path))
    if values is None:
        values = [row] if steps(path) else []
        for step in steps(path):
            values = [
                found
                for parent in values
                if not isinstance(parent, str)
                for found in _followed(parent, step)
            ]
    texts: list[str] = []
    for value in values:
        if not isinstance(value, str):
            texts += (text for _, text in flattened(value))
        elif value:
            texts.append(value)
    return texts


def _followed(row: Row, step: PathPart) -> list[str | Row]:
    values = row.get(step.name, [])
    if step.name == "*":
        values = [value for members in row.values() for value in members]
    for test in step.tests:
        values = _passing(values, test)
    if not step.at_any_depth:
        return values
    below = (value for members in row.values() for value in members if not isinstance(value, str))
    return [*values, *(found for child in below for found in _followed(child, step))]


def _passing(values: list[str | Row], test: str) -> list[str | Row]:
    if re.fullmatch(r"-?\d+", test):
        return values[int(test) : int(test) + 1 or None]
    path, equals, wanted = test.partition("=")
    wanted = wanted.strip("='\" ").casefold()
    return [
        value
        for value in values
        if not isinstance(value, str)
        and any(not equals or text.casefold() == wanted for text in select(value, path))
    ]
