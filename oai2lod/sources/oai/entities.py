"""Character and entity references that a strict parser would refuse."""

import re
from html.entities import html5

from oai2lod.errors import RecordError
from oai2lod.notes import Notes
from oai2lod.text import xml_safe, xml_text

# What the entities of a page's own DTD may expand to, in bytes.
MAX_ENTITY = 10 * 2**10
MAX_EXPANSION = 2**20
_MAX_ENTITY_DEPTH = 8

_NUMBER = rb"&#(?:[0-9]+|[xX][0-9A-Fa-f]+);"
_REFERENCE = re.compile(rb"((?:%s)+)|&(?:([A-Za-z_][\w.-]*+);)?" % _NUMBER)
_DECLARATION = re.compile(rb"""<!ENTITY\s+([\w.-]+)\s+(?:"([^"]*)"|'([^']*)')?""")
_BUILT_IN = (b"amp", b"lt", b"gt", b"quot", b"apos")
_TOO_LARGE = "its entities expand past the limit of 10kB each and 1MB for a page"


class Entities:
    """The parser never sees a DTD. Plain entities in it are expanded here, within limits."""

    def __init__(self, prolog: bytes = b"") -> None:
        # None stands for an external entity.
        self._declared: dict[bytes, bytes | None] = {}
        for found in _DECLARATION.finditer(prolog):
            self._declared.setdefault(found[1], found[3] if found[2] is None else found[2])
        self._expansions: dict[bytes, bytes | None] = {}
        self._allowance = MAX_EXPANSION

    def mended(self, xml: bytes, notes: Notes, depth: int = 0) -> bytes:
        """Raises RecordError. `xml` holds no CDATA section or comment."""
        return _REFERENCE.sub(lambda found: self._replacement(found, notes, depth), xml)

    def _replacement(self, found: re.Match[bytes], notes: Notes, depth: int) -> bytes:
        numbers, name = found.groups()
        if numbers:
            return _characters(numbers, notes)
        if name in _BUILT_IN:
            return found[0]
        if name in self._declared:
            return self._expanded(name, notes, depth)
        if name and (text := html5.get(f"{name.decode()};")):
            notes.add("repaired: an HTML entity")
            return _escaped(text)
        notes.add("repaired: a bare &")
        return b"&amp;" + found[0][1:]

    def _expanded(self, name: bytes, notes: Notes, depth: int) -> bytes:
        value = self._declared[name]
        if value is None:
            raise RecordError(f"it uses the external entity &{name.decode()}; which is not loaded")
        if name not in self._expansions:
            # It stays None if it fails or refers to itself, so that no entity is tried twice.
            self._expansions[name] = None
            if depth < _MAX_ENTITY_DEPTH:
                self._expansions[name] = self.mended(value, notes, depth + 1)
        expansion = self._expansions[name]
        if expansion is None or len(expansion) > min(MAX_ENTITY, self._allowance):
            raise RecordError(_TOO_LARGE)
        self._allowance -= len(expansion)
        return expansion


def _characters(references: bytes, notes: Notes) -> bytes:
    """A run of numeric references is read together, as two of them may be halves of one."""
    text = "".join(_character(digits) for digits in references[2:-1].split(b";&#"))
    if xml_safe(text) == text and b"X" not in references:
        return references
    notes.add("repaired: a reference to a character that XML forbids")
    return _escaped(text.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace"))


def _character(digits: bytes) -> str:
    number = digits.lstrip(b"xX0")[:9] or b"0"
    code = int(number, 10 if digits[:1].isdigit() else 16)
    # A lone surrogate, which becomes U+FFFD in its turn.
    return chr(code) if code <= 0x10FFFF else "\udfff"


def _escaped(text: str) -> bytes:
    """Fit for an attribute as well, whichever its quotes."""
    return xml_text(text).replace('"', "&quot;").replace("'", "&apos;").encode()
