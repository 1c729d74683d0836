"""The parts that an item's page has dozens of, which templates would take five times as long for.

Nothing here is escaped by itself: every text goes through `xml_text` or `xml_attribute`.
"""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Any
from urllib.parse import quote_plus

import orjson
from markupsafe import Markup

from oai2lod.archive import facets
from oai2lod.formats.rdf import SYNTAXES
from oai2lod.text import xml_attribute, xml_text
from oai2lod.web.traits import host_of

if TYPE_CHECKING:
    from oai2lod.web.display import Row, Shown
    from oai2lod.web.signposts import Link

_PLAIN = re.compile(r"[\w.~ :/,<>-]*", re.ASCII)
_QUOTED = {":": "%3A", "/": "%2F", ",": "%2C", "<": "%3C", ">": "%3E", " ": "+"}
_LONGEST_DESCRIPTION = 300


def in_query(text: str) -> str:
    """As `quote_plus`, but quick for what is usual."""
    if not _PLAIN.fullmatch(text):
        return quote_plus(text)
    for character, quoted in _QUOTED.items():
        text = text.replace(character, quoted)
    return text


@lru_cache(maxsize=256)
def language(tag: str) -> Markup:
    """A record's tag as a browser knows it: `de` for `deu`, and none for one that names nothing."""
    first, dash, rest = tag.partition("-")
    if not tag or (code := facets.language_code(first)) not in facets.language_names():
        return Markup()
    return Markup(f' lang="{xml_attribute(code + dash + rest)}"')


def shown(value: "Shown") -> Markup:
    return Markup(_shown(value))


def _shown(value: "Shown") -> str:
    text, href = xml_text(value.text), value.href and xml_attribute(value.href)
    spoken = value.language and language(value.language)
    if value.search:
        found = (
            f'<a href="{xml_attribute(value.search)}" dir="auto"{spoken}>{text}</a>'
            f' <small class="count">{value.count:,} items</small>'
        )
        if href:
            found += f' <a class="tag" href="{href}">{xml_text(host_of(value.href)) or "about"}</a>'
    elif href:
        found = f'<a href="{href}" dir="auto">{text}</a>'
    else:
        element = "div" if len(value.text) > 100 else "span"
        found = f'<{element} class="text" dir="auto"{spoken}>{text}</{element}>'
    if value.language:
        found += f' <small class="tag">{xml_text(value.language)}</small>'
    return found


def _entry(value: "Shown", element: str) -> str:
    anchor = value.anchor and f' id="{xml_attribute(value.anchor)}"'
    below = _fields(value.rows) if value.rows else ""
    if below and value.size > 3:
        below = f'<details class="more"><summary>Details</summary>{below}</details>'
    return f"<{element}{anchor}>{_shown(value)}{below}</{element}>\n"


def fields(rows: Sequence["Row"]) -> Markup:
    return Markup(_fields(rows))


def _fields(rows: Sequence["Row"]) -> str:
    parts = ['<dl class="fields">\n']
    for row in rows:
        first = 12 if len(row.entries) > 15 else 15
        parts.append(_term(row.iri, row.label))
        for value in row.entries[:first]:
            parts.append(_entry(value, "dd"))
        if rest := row.entries[first:]:
            more = "".join(_entry(value, "div") for value in rest)
            parts.append(f"<dd><details><summary>{len(rest):,} more</summary>{more}</details></dd>")
    return "".join(parts) + "</dl>\n"


@lru_cache(maxsize=1024)
def _term(iri: str, label: str) -> str:
    return f'<dt title="{xml_attribute(iri)}">{xml_text(label)}</dt>\n'


def downloads(data: str) -> Markup:
    """`data` is the address of a resource's triples."""
    href = xml_attribute(data)
    links = [f'<li><a href="{href}?output={s.name}">{s.label}</a></li>' for s in SYNTAXES.values()]
    return Markup("".join(links))


def for_machines(
    links: Sequence["Link"], summary: Mapping[str, Any] | None = None, data: str = ""
) -> Markup:
    address = xml_attribute(data)
    lines = [
        f'<link rel="alternate" type="{each.media_types[0]}" href="{address}?output={each.name}"/>'
        for each in (SYNTAXES.values() if data else ())
    ]
    for rel, href, media_type in links:
        kind = media_type and f' type="{xml_attribute(media_type)}"'
        lines.append(f'<link rel="{rel}" href="{xml_attribute(href)}"{kind}/>')
    if summary:
        if text := summary.get("description"):
            if len(text) > _LONGEST_DESCRIPTION + 5:
                text = text[: _LONGEST_DESCRIPTION - 3].rsplit(" ", 1)[0] + "..."
            lines.append(f'<meta name="description" content="{xml_attribute(text)}"/>')
        script = orjson.dumps(summary).decode()
        script = script.replace("&", "\\u0026").replace("<", "\\u003c").replace(">", "\\u003e")
        lines.append(f'<script type="application/ld+json">{script}</script>')
    return Markup("\n".join(lines))
