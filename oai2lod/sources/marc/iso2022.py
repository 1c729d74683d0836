"""MARC-8, ISO 5426 and 5428: marks before their letters, and escapes that switch scripts.

pymarc's tables are used, but not its converter, which drops what it does not know without a word,
forgets the script between subfields and misreads two escapes in a row.
"""

import re
import unicodedata
from functools import cache

from pymarc.marc8_mapping import CODESETS, ODD_MAP

from oai2lod.resources import VOCAB

UNKNOWN = "\ufffd"
# A character, and whether it is a mark that belongs to the next one.
Table = dict[int, tuple[str, bool]]

_ASCII, _ANSEL, _EAST_ASIAN, _ISO_5426, _GREEK = b"BE1PS"
_CONTROLS = {0x88: "\x98", 0x89: "\x9c", 0x8D: "\u200d", 0x8E: "\u200c", 0x98: "\x98", 0x9C: "\x9c"}
_ESCAPE = re.compile(rb"\x1b(?:(?:\$?[(,]|\$(?![)-]))!?([0-~])|\$?[)-]!?([0-~])|([bgps]))")
_WITHOUT_ESCAPES = re.compile(r"\$1(?![0-9.,]{3}\(B)((?:[!-~][ -~]{2})+?)\(B")
# Unicode has gained these since pymarc's table was made, which has stand-ins for them.
_LATER = {
    0x217559: 0x212C4,
    0x222A34: 0x2251B,
    0x223339: 0x22C4D,
    0x6F7625: 0x318D,
    0x6F773C: 0xC717,
}
_PLAIN = re.compile(rb"[\x20-\x7e]+")


@cache
def _table(final: int) -> Table:
    """By the low seven bits of each byte, since a set may be put in either half of the code."""
    if final == _ISO_5426:
        lines = (VOCAB / "iso5426.tsv").read_text(encoding="utf-8").splitlines()
        rows = [line.split("\t") for line in lines if not line.startswith("#")]
        characters = {int(row[0], 16) & 0x7F: chr(int(row[1], 16)) for row in rows}
        return {code: (c, unicodedata.category(c) == "Mn") for code, c in characters.items()}
    entries = CODESETS.get(final, {})
    table = {code & 0x7F7F7F: (chr(point), bool(mark)) for code, (point, mark) in entries.items()}
    if final == _EAST_ASIAN:
        table |= {code: (chr(point), False) for code, point in (ODD_MAP | _LATER).items()}
    return table


def marc8(field: bytes) -> str:
    return _decode(field, _ANSEL)


def iso5426(field: bytes) -> str:
    return _decode(field, _ISO_5426)


def iso5428(field: bytes) -> str:
    return _decode(field, _GREEK)


def with_escapes_restored(text: str) -> str:
    """Read the East Asian text that a system left as `$1!T&!Yj(B` by dropping its escapes."""

    def restored(match: re.Match[str]) -> str:
        decoded = marc8(b"\x1b$1" + match[1].encode())
        return decoded if 2 * decoded.count(UNKNOWN) < len(decoded) else match[0]

    return _WITHOUT_ESCAPES.sub(restored, text)


def _decode(field: bytes, upper: int) -> str:
    lower, at = _ASCII, 0
    text: list[str] = []
    marks: list[str] = []
    while at < len(field):
        byte = field[at]
        if lower == _ASCII and (plain := _PLAIN.match(field, at)):
            run = plain[0].decode()
            text += (run[0], *marks, run[1:])
            marks, at = [], plain.end()
        elif escape := _ESCAPE.match(field, at):
            if escape[2]:
                upper = escape[2][0]
            else:
                lower = _ASCII if escape[3] == b"s" else (escape[1] or escape[3])[0]
            at = escape.end()
        elif byte == 0x1F:
            # The subfield's code is ASCII in every script.
            text += (*marks, field[at : at + 2].decode("latin-1"))
            marks, at = [], at + 2
        else:
            character, is_mark, width = _character(field, at, upper if byte > 0x7F else lower)
            at += width
            if is_mark:
                marks.append(character)
            else:
                text += (character, *marks)
                marks = []
    return "".join(text + marks)


def _character(field: bytes, at: int, final: int) -> tuple[str, bool, int]:
    byte = field[at]
    if byte <= 0x20:
        return UNKNOWN if byte == 0x1B else chr(byte), False, 1
    if 0x80 <= byte <= 0xA0:
        return _CONTROLS.get(byte, UNKNOWN), False, 1
    width = 3 if final == _EAST_ASIAN and 0x1F not in field[at : at + 3] else 1
    code = int.from_bytes(field[at : at + width]) & 0x7F7F7F
    return *_table(final).get(code, (UNKNOWN, False)), width
