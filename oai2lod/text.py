"""Untrusted text, made fit for the place where it is written, or for comparing."""

import re
import unicodedata

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NOT_PRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_MARKS = re.compile(
    "[\u0300-\u036f\u0591-\u05bd\u05bf-\u05c7\u0640\u064b-\u065f\u0670\u1ab0-\u1aff\ufe20-\ufe2f]"
)
# Letters whose stroke or ligature Unicode does not take apart.
_PLAIN = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ħ": "h", "ı": "i", "æ": "ae", "œ": "oe", "þ": "th"}
)


def xml_safe(text: str) -> str:
    """Replace each character that XML 1.0 forbids with a space."""
    return text if text.isprintable() else _NOT_XML.sub(" ", text)


def xml_text(text: str) -> str:
    """Escape for use between XML tags."""
    if "&" in text or "<" in text or ">" in text:
        text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return text if text.isprintable() else _NOT_XML.sub(" ", text).replace("\r", "&#13;")


def xml_attribute(text: str) -> str:
    """Escape for use between the double quotes of an XML attribute."""
    return xml_text(text).replace('"', "&quot;").replace("\n", "&#10;").replace("\t", "&#9;")


def printable(text: str) -> str:
    """Spell out the control characters that could drive a terminal."""
    return _NOT_PRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def spreadsheet_safe(text: str) -> str:
    """Keep a CSV cell from running as a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def counted(count: int, noun: str) -> str:
    """As in "1 item" and "2,000 items"."""
    return f"{count:,} {noun}{'s' * (count != 1)}"


def caseless(text: str) -> str:
    """The form in which steps compare texts: case and spacing do not count, accents do."""
    return " ".join(unicodedata.normalize("NFC", text.casefold()).split())


def fold(text: str) -> str:
    """Drop case and accents, for comparing and searching."""
    if text.isascii():
        return text.lower()
    return _MARKS.sub("", unicodedata.normalize("NFKD", text).casefold()).translate(_PLAIN)
