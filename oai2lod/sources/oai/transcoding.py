"""Turning a reply into UTF-8, by what its bytes are rather than by what it says they are.

Unlike a file (`sources.decoding`), a reply cannot be saved again by whoever reads the message, and
its records come from many hands. So it is never refused, and is mended value by value.
"""

import codecs
import re

from oai2lod.notes import Notes
from oai2lod.sources.encodings import WESTERN, WESTERN_NAMES, ascii_codec, declared_in_xml, lenient

_WIDE = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_WESTERN_IN_UTF8 = re.compile(rb"[\xc2-\xc5][\x80-\xbf]|\xe2[\x80-\x84][\x80-\xbf]")
_VALUE = re.compile(rb"[^<>]+")
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")
_SURROGATE_PAIR = re.compile(rb"\xed[\xa0-\xaf][\x80-\xbf]\xed[\xb0-\xbf][\x80-\xbf]")
# The start of a UTF-8 character, in spellings that no Western text has.
_STUMP = re.compile(rb"\xe2[\x80-\x84]|\xef[\xbb\xbf]|\xf0[\x9d\x9f][\x80-\xbf]?|\xed[\xa0-\xbf].")
_ANY_STUMP = re.compile(rb"[\xe0-\xf4][\x80-\xbf]{1,2}")


def to_utf8(body: bytes, charset: str, configured: str, notes: Notes) -> bytes:
    """`charset` is from the HTTP header. `configured` says what bytes are that are not UTF-8."""
    if wide := _wide_codec(body):
        return body.decode(wide, "replace").encode()
    in_xml = ascii_codec(declared_in_xml(body[:8192]))
    names = (configured, in_xml, ascii_codec(charset))
    legacy = next((name for name in names if name and not name.startswith(("utf", "ascii"))), "")
    if legacy.startswith("iso2022") and b"\x1b" in body:
        return _decoded(body, legacy, notes)
    try:
        body.decode()
    except UnicodeDecodeError:
        pass
    else:
        if legacy and legacy == in_xml and not body.isascii():
            notes.add("repaired: UTF-8 that was declared as another encoding", legacy)
        return body
    valid, stray, _ = _census(body)
    # Servers add "ISO-8859-1" to their headers by default; it says little.
    stated = legacy if legacy in (configured, in_xml) or legacy not in WESTERN_NAMES else ""
    if stated and stray >= valid and not in_xml.startswith("utf"):
        return _decoded(body, stated, notes)
    # Value by value, so that a record reads the same whichever page it is on.
    fallback = stated or _guessed(body, notes) or WESTERN
    return _VALUE.sub(lambda value: _mended(value[0], fallback, notes), body)


def _census(data: bytes) -> tuple[int, int, int]:
    """Its UTF-8 characters beyond ASCII, its other bytes, and how many runs those are in."""
    text = data.decode(errors="surrogateescape")
    runs = _STRAY_BYTES.findall(text)
    stray = sum(map(len, runs))
    return len(text) - len(text.encode("ascii", "ignore")) - stray, stray, len(runs)


def _wide_codec(body: bytes) -> str:
    if b"\0" not in body[:8]:
        return ""
    for name in _WIDE:
        start = body.find("OAI-PMH".encode(name), 0, 8192)
        if start >= 0 and start % len("<".encode(name)) == 0:
            return name
    return ""


def _decoded(body: bytes, name: str, notes: Notes) -> bytes:
    body = body.removeprefix(codecs.BOM_UTF8)
    if name == "iso8859-1" and re.search(rb"[\x80-\x9f]", body):
        notes.add("repaired: a wrongly declared encoding", f"{name} was read as {WESTERN}")
    text = lenient(body, name)
    if lost := text.count("\ufffd"):
        notes.add("repaired: bytes that are not text in the declared encoding", name, lost)
    return text.encode(errors="replace")


def _guessed(body: bytes, notes: Notes) -> str:
    """Only where whole words are not UTF-8: Western text has single accented letters."""
    values = (value for value in _VALUE.findall(body[: 2**20]) if not value.isascii())
    sample = b" ".join(value for value in values if _census(value)[1] > 2)
    valid, stray, runs = _census(sample)
    if stray <= max(valid, 16, 2 * runs):
        return ""
    from charset_normalizer import from_bytes

    best = from_bytes(sample, preemptive_behaviour=False).best()
    name = ascii_codec(best.encoding) if best else ""
    if not name or name.startswith("utf"):
        return ""
    notes.add("guessed an encoding; if the text looks wrong, set `encoding`", name)
    return name


def _mended(value: bytes, fallback: str, notes: Notes) -> bytes:
    if value.isascii() or not _census(value)[1]:
        return value
    # Java writes characters beyond U+FFFF as two surrogates, and NUL in two bytes.
    value = _SURROGATE_PAIR.sub(_joined, value).replace(b"\xc0\x80", b" ")
    valid, stray, _ = _census(value)
    text = value.decode(errors="surrogateescape")
    place = max(0, len(_STRAY_BYTES.split(text, 1)[0]) - 15)

    def read(run: re.Match[str]) -> str:
        data = run[0].encode(errors="surrogateescape")
        cut_short = _ANY_STUMP.fullmatch(data) or (run.end() == len(text) and data[0] >= 0xC2)
        if _STUMP.fullmatch(data) or (valid and cut_short and len(data) < 4):
            return "\ufffd"
        return _decoded(data, fallback, Notes()).decode()

    # A few bytes of another encoding pass for UTF-8 by accident, but not as Western letters.
    is_mixed = fallback in WESTERN_NAMES and (not valid or _WESTERN_IN_UTF8.search(value))
    if (stray > valid + 1 or not valid) and not is_mixed:
        text = _decoded(value, fallback, Notes()).decode()
    else:
        text = _STRAY_BYTES.sub(read, text)
    kind = f"repaired: bytes that are not UTF-8, read as {fallback} (`encoding` sets another)"
    notes.add(kind, text[place : place + 30].strip())
    return text.encode()


def _joined(pair: re.Match[bytes]) -> bytes:
    halves = pair[0].decode(errors="surrogatepass")
    return halves.encode("utf-16", "surrogatepass").decode("utf-16").encode()
