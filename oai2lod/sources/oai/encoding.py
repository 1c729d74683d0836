"""Turning a reply into UTF-8, by what its bytes are rather than by what it says they are."""

import codecs
import re

from oai2lod.notes import Notes

_DECLARED = re.compile(rb"""<\?xml[^<>]*?encoding\s*=\s*["']\s*([\w.:-]+)""")
_WIDE = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
# What servers mean by these names, when their bytes do not fit the name.
_SUPERSETS = {"gb2312": "gb18030", "gbk": "gb18030", "shift_jis": "cp932", "euc_kr": "cp949"}
_WESTERN = ("iso8859-1", "cp1252")
# Windows-1252, with its five holes left as they are in Latin-1.
_WINDOWS = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256))
_UTF8_CHARACTER = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xf4][\x80-\xbf]{2,3}")
_VALUE = re.compile(rb"[^<>]+")
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")
_SURROGATE_PAIR = re.compile(rb"\xed[\xa0-\xaf][\x80-\xbf]\xed[\xb0-\xbf][\x80-\xbf]")
# The start of a UTF-8 character, in spellings that no Western text has.
_STUMP = re.compile(rb"\xe2[\x80-\x84]|\xef[\xbb\xbf]|\xf0[\x9d\x9f][\x80-\xbf]?|\xed[\xa0-\xbf].")
_ANY_STUMP = re.compile(rb"[\xe0-\xf4][\x80-\xbf]{1,2}")


def codec(name: str) -> str:
    """Python's name for an encoding that XML markup can be read in as ASCII, or ""."""
    try:
        readable = b'<a b="c"/>'.decode(name) == '<a b="c"/>'
    except (LookupError, ValueError):
        return ""
    found = codecs.lookup(name).name
    return found if readable and not found.endswith(("escape", "idna")) else ""


def to_utf8(body: bytes, charset: str, configured: str, notes: Notes) -> bytes:
    """`charset` is from the HTTP header. `configured` says what bytes are that are not UTF-8."""
    if wide := _wide_codec(body):
        return body.decode(wide, "replace").encode()
    declaration = _DECLARED.search(body, 0, 8192)
    in_xml = codec(declaration[1].decode()) if declaration else ""
    names = (configured, in_xml, codec(charset))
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
    runs = _STRAY_BYTES.findall(body.decode(errors="surrogateescape"))
    stray = sum(map(len, runs))
    mostly_utf8 = len(_UTF8_CHARACTER.findall(body)) > stray
    # Servers add "ISO-8859-1" to their headers by default; it says little.
    stated = legacy in (configured, in_xml) or legacy not in _WESTERN
    if legacy and stated and not mostly_utf8:
        if in_xml not in ("", legacy):
            notes.add("repaired: a wrongly declared encoding", f"{in_xml} was read as {legacy}")
        return _decoded(body, legacy, notes)
    # Western text has single accented letters; other scripts have whole words of them.
    if not mostly_utf8 and stray > max(40, 2.5 * len(runs)) and (guess := _guessed(body)):
        notes.add("guessed the encoding of a page; if the text looks wrong, set `encoding`", guess)
        return _decoded(body, guess, notes)
    return _VALUE.sub(lambda value: _mended(value[0], configured, notes), body)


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
    if name in _WESTERN:
        if name != "cp1252" and re.search(rb"[\x80-\x9f]", body):
            notes.add("repaired: a wrongly declared encoding", f"{name} was read as cp1252")
        return _western(body).encode()
    try:
        return body.decode(name).encode()
    except UnicodeError:
        text = body.decode(_SUPERSETS.get(name, name), "replace")
    if lost := text.count("\ufffd"):
        notes.add("repaired: bytes that are not text in the declared encoding", name, lost)
    return text.encode(errors="replace")


def _western(data: bytes) -> str:
    return data.decode("latin-1").translate(_WINDOWS)


def _guessed(body: bytes) -> str:
    from charset_normalizer import from_bytes

    sample = b" ".join(value for value in _VALUE.findall(body[: 2**20]) if not value.isascii())
    best = from_bytes(sample, preemptive_behaviour=False).best()
    name = codec(best.encoding) if best else ""
    return "" if name.startswith("utf") else name


def _mended(value: bytes, configured: str, notes: Notes) -> bytes:
    """One value at a time, so that a record reads the same whichever page it is on."""
    if value.isascii():
        return value
    text = value.decode(errors="surrogateescape")
    if not _STRAY_BYTES.search(text):
        return value
    # Java writes characters beyond U+FFFF as two surrogates, and NUL in two bytes.
    value = _SURROGATE_PAIR.sub(_joined, value).replace(b"\xc0\x80", b" ")
    text = value.decode(errors="surrogateescape")
    has_utf8 = not _STRAY_BYTES.sub("", text).isascii()

    def read(run: re.Match[str]) -> str:
        data = run[0].encode(errors="surrogateescape")
        cut_short = _ANY_STUMP.fullmatch(data) or (run.end() == len(text) and data[0] >= 0xC2)
        if _STUMP.fullmatch(data) or (has_utf8 and cut_short and len(data) < 4):
            return "\ufffd"
        return data.decode(configured, "replace") if configured else _western(data)

    text = _STRAY_BYTES.sub(read, text)
    notes.add("repaired: bytes that are not UTF-8", text.strip())
    return text.encode()


def _joined(pair: re.Match[bytes]) -> bytes:
    halves = pair[0].decode(errors="surrogatepass")
    return halves.encode("utf-16", "surrogatepass").decode("utf-16").encode()
