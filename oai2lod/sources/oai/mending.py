"""Mending one damaged record, where what was meant is beyond doubt.

A missing or misspelled tag is never guessed at: that would move text into the wrong field.
"""

import re
from collections import Counter
from dataclasses import dataclass
from urllib.parse import quote

from oai2lod.namespaces import OAI, PREFIXES, XSI
from oai2lod.notes import Notes
from oai2lod.sources.oai.entities import Entities
from oai2lod.sources.oai.markup import ATTRIBUTE, HTML_TAGS, TAG, declarations, masked, sections

_FORBIDDEN = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]|\xef\xbf[\xbe\xbf]")
_DOCTYPE = re.compile(rb"(?i)<!DOCTYPE\s[^<>\[]*>")
_GOOD_INSTRUCTION = re.compile(rb"<\?(?![Xx][Mm][Ll][\s?])[A-Za-z_][\w.-]*(?:\s|\?>)")
_STRAY = re.compile(rb"<(?:/?([\w.-]++):)?|\]\]>")
_USUAL_NAMESPACES = PREFIXES | {
    "marc": "http://www.loc.gov/MARC21/slim",
    "mets": "http://www.loc.gov/METS/",
    "mods": "http://www.loc.gov/mods/v3",
    "oai": OAI,
    "oai_dc": f"{OAI}oai_dc/",
    "xlink": "http://www.w3.org/1999/xlink",
    "xsi": XSI,
}

Edit = tuple[int, int, bytes]


def mend(xml: bytes, inherited: set[bytes], entities: Entities, notes: Notes) -> bytes:
    """The result may still be ill-formed. `inherited` are the prefixes that the envelope declares.

    Raises RecordError.
    """
    xml, count = _FORBIDDEN.subn(b" ", xml)
    if count:
        notes.add("repaired: a character that XML forbids", count=count)
    xml = _with_sound_references(xml, entities, notes)
    return _with_sound_namespaces(_with_sound_tags(xml, inherited, notes), inherited, notes)


def _with_sound_references(xml: bytes, entities: Entities, notes: Notes) -> bytes:
    parts: list[bytes] = []
    position = 0
    for start, end in [*sections(xml), (len(xml), len(xml))]:
        plain, dropped = _DOCTYPE.subn(b"", xml[position:start])
        section, position = xml[start:end], end
        if section.startswith(b"<?xml ") or (section[:4] == b"<!--" and b"--" in section[4:-2]):
            section, dropped = b"", dropped + 1
        elif section.startswith(b"<?") and not _GOOD_INSTRUCTION.match(section):
            plain, section = plain + section, b""
        plain, unclosed = re.subn(rb"<(?=[?!])", b"&lt;", plain)
        if unclosed:
            notes.add("repaired: a stray markup character", count=unclosed)
        if dropped:
            notes.add("repaired: a misplaced declaration or a broken comment", count=dropped)
        parts += (entities.mended(plain, notes), section)
    return b"".join(parts)


@dataclass(slots=True)
class _Open:
    tag: re.Match[bytes]
    # Whether its parent has text of its own before it, as a field has and a container has not.
    in_text: bool
    has_text: bool = False
    has_children: bool = False


def _with_sound_tags(xml: bytes, inherited: set[bytes], notes: Notes) -> bytes:
    view = masked(xml)
    declared = inherited | set(re.findall(rb"xmlns:([\w.-]+)", view))
    edits: list[Edit] = []
    stack: list[_Open] = []
    open_names: Counter[bytes] = Counter()

    def is_plain(name: bytes) -> bool:
        return b":" not in name or name.partition(b":")[0] not in declared

    def as_text(tag: re.Match[bytes]) -> None:
        notes.add("repaired: a stray tag, kept as text", tag[0].decode(errors="replace"))
        edits.append((*tag.span(), tag[0].replace(b"<", b"&lt;").replace(b">", b"&gt;")))

    position = 0
    for tag in TAG.finditer(view):
        for stray in _STRAY.finditer(view, position, tag.start()):
            # With a prefix of the record's own, it is a broken tag and not text.
            if stray[1] not in declared:
                notes.add("repaired: a stray markup character")
                escaped = stray[0].replace(b"<", b"&lt;").replace(b">", b"&gt;")
                edits.append((*stray.span(), escaped))
        if stack and view[position : tag.start()].strip():
            stack[-1].has_text = True
        position, name = tag.end(), tag["name"]
        if not tag["closes"]:
            if tag["empty"]:
                edits += _attribute_edits(tag, notes)
            else:
                stack.append(_Open(tag, in_text=bool(stack) and stack[-1].has_text))
                open_names[name] += 1
        elif open_names[name]:
            unclosed = []
            while (element := stack.pop()).tag["name"] != name:
                unclosed.append(element)
            open_names.subtract(each.tag["name"] for each in (element, *unclosed))
            in_field = not (is_plain(name) or any(e.has_children for e in (element, *unclosed)))
            for each in unclosed:
                inner = each.tag["name"]
                if _is_html(inner) or (is_plain(inner) and (each.in_text or in_field)):
                    as_text(each.tag)
            edits += _attribute_edits(element.tag, notes)
            if stack:
                stack[-1].has_children = True
        elif _is_html(name) or (is_plain(name) and stack and not is_plain(stack[-1].tag["name"])):
            as_text(tag)
    return _edited(xml, edits)


def _is_html(name: bytes) -> bool:
    return name.decode(errors="replace").lower() in HTML_TAGS


def _attribute_edits(tag: re.Match[bytes], notes: Notes) -> list[Edit]:
    """Escape `<`, part attributes that touch, and drop one that is repeated word for word."""
    pairs = ATTRIBUTE.findall(tag["attributes"])
    sound = dict.fromkeys((name, sound_value(name, value)) for name, value in pairs)
    if list(sound) == pairs and not re.search(rb"""["'][^\s]""", _between_values(tag)):
        return []
    notes.add("repaired: a damaged attribute", tag[0].decode(errors="replace"))
    return [(*tag.span("attributes"), b"".join(b" %s=%s" % pair for pair in sound))]


def _between_values(tag: re.Match[bytes]) -> bytes:
    return re.sub(rb""""[^"]*"|'[^']*'""", b'"', tag["attributes"])


def sound_value(name: bytes, quoted: bytes) -> bytes:
    """A namespace must be a URI. Blanks around it are the usual slip."""
    if name.partition(b":")[0] != b"xmlns":
        return quoted.replace(b"<", b"&lt;")
    uri = quote(quoted[1:-1].strip(), safe="%/:?#@!$&'()*+,;=").encode()
    return quoted[:1] + uri + quoted[-1:]


def _with_sound_namespaces(xml: bytes, inherited: set[bytes], notes: Notes) -> bytes:
    """Declare, on the record itself, each prefix that is used where nothing declares it."""
    tags = list(TAG.finditer(masked(xml)))
    scopes = [inherited | {b"xml", b"xmlns"}]
    elsewhere: dict[bytes, bytes] = {}
    undeclared: dict[bytes, None] = {}
    for tag in tags:
        if tag["closes"]:
            del scopes[max(1, len(scopes) - 1) :]
            continue
        own = {name[6:]: uri for name, uri in declarations(tag["attributes"]).items()}
        elsewhere.update(own)
        scope = scopes[-1].union(own) if own else scopes[-1]
        for name in (tag["name"], *(name for name, _ in ATTRIBUTE.findall(tag["attributes"]))):
            prefix, colon, _ = name.partition(b":")
            if colon and prefix not in scope:
                undeclared[prefix] = None
        if not tag["empty"]:
            scopes.append(scope)
    added = b""
    for prefix in undeclared:
        text = prefix.decode(errors="replace")
        usual = _USUAL_NAMESPACES.get(text, "")
        uri = usual if usual.startswith("http") else f"urn:oai2lod:undeclared:{quote(text)}"
        added += b" xmlns:%s=%s" % (prefix, elsewhere.get(prefix, f'"{uri}"'.encode()))
        notes.add("repaired: a namespace prefix that was not declared", text)
    return _edited(xml, [(tags[0].end("name"), tags[0].end("name"), added)]) if added else xml


def _edited(xml: bytes, edits: list[Edit]) -> bytes:
    parts: list[bytes] = []
    position = 0
    for start, end, replacement in sorted(edits):
        parts += (xml[position:start], replacement)
        position = end
    return b"".join([*parts, xml[position:]])
