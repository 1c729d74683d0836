"""The names of encodings, for whatever reads bytes. Which one applies is each reader's choice."""

import codecs
import re
from contextlib import suppress

WESTERN = "cp1252"
# What calls itself Latin-1 was nearly always written by Windows.
WESTERN_NAMES = ("iso8859-1", WESTERN)
# Windows-1252, with its five holes left as they are in Latin-1.
WESTERN_CHARACTERS = "".join(bytes([b]).decode(WESTERN, "ignore") or chr(b) for b in range(256))

# What is meant by these names, when the bytes do not fit the name.
_SUPERSETS = {"gb2312": "gb18030", "gbk": "gb18030", "shift_jis": "cp932", "euc_kr": "cp949"}
_XML_DECLARATION = re.compile(rb"""<\?xml[^<>]*?encoding\s*=\s*["']\s*([\w.:-]+)""")


def codec(name: str) -> str:
    """Python's name for an encoding, or "". Some of its codecs are no encodings of text."""
    try:
        b"    ".decode(name, "replace")
    except (LookupError, ValueError):
        return ""
    found = codecs.lookup(name).name
    return "" if found.endswith(("escape", "punycode")) else found


def ascii_codec(name: str) -> str:
    """The same, but only for one in which markup can be read before it is decoded."""
    found = codec(name)
    return found if found and b'<a b="c"/>'.decode(found, "replace") == '<a b="c"/>' else ""


def unknown(name: str) -> ValueError:
    return ValueError(f'"{name}" is unknown; write it like "windows-1252" or "iso-8859-7"')


def declared_in_xml(head: bytes) -> str:
    declaration = _XML_DECLARATION.search(head)
    return declaration[1].decode() if declaration else ""


def superset(name: str) -> str:
    return _SUPERSETS.get(name, name)


def lenient(data: bytes, name: str) -> str:
    """As whoever names this codec means it. What cannot be read becomes U+FFFD."""
    if name in WESTERN_NAMES:
        return data.decode("latin-1").translate(WESTERN_CHARACTERS)
    with suppress(UnicodeError):
        return data.decode(name)
    return data.decode(superset(name), "replace")
