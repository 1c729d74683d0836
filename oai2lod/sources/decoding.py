"""A file as text, whatever it was saved as. One whose code page is unclear is refused."""

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Annotated, NamedTuple

from pydantic import AfterValidator

from oai2lod.errors import SourceError
from oai2lod.notes import Notes
from oai2lod.sources import codepages, encodings
from oai2lod.sources.encodings import WESTERN, WESTERN_NAMES

# In characters: of one record, and so of one line or value.
MAX_RECORD_SIZE = 16 * 2**20
TOO_LARGE = f"larger than {MAX_RECORD_SIZE // 2**20} MB, which is the limit for one record"

_CHUNK = 2**20
_SAMPLE = 2**16
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NOT_TEXT = {
    b"PK\x03\x04": 'a workbook; set type = "spreadsheet"',
    b"\xd0\xcf\x11\xe0": 'an Office file; for a workbook, set type = "spreadsheet"',
    b"%PDF-": "a PDF file",
    b"SQLite format": 'a database; set type = "sql"',
}
_STRAY = re.compile("[\udc80-\udcff]")
_SOUND = re.compile("[^\x00-\x7f\udc80-\udcff]")
_WORD = re.compile("[A-Za-z]{0,20}[\udc80-\udcff][@-{}~\x80-\U0010ffff]{0,80}")
_AS_WESTERN = "oai2lod.western"


def _as_western(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return error.object[error.start : error.end].decode(WESTERN, "replace"), error.end


codecs.register_error(_AS_WESTERN, _as_western)


def _codec(name: str) -> str:
    codec = encodings.codec(name)
    if codec in WESTERN_NAMES:
        return WESTERN
    return "utf-8" if codec in ("utf-8-sig", "ascii") else codec


def _known(name: str) -> str:
    if codec := _codec(name):
        return codec
    raise encodings.unknown(name)


Encoding = Annotated[str, AfterValidator(_known)]


class _Survey(NamedTuple):
    """What reading a whole file as UTF-8 showed."""

    is_ascii: bool
    # The words with bytes that are not UTF-8, and the line of the first.
    strays: bytes
    line: int
    # Whether proper UTF-8 is too frequent among them to be chance.
    is_mixed: bool


def _survey(stream: IO[bytes], name: str) -> _Survey:
    decoder = codecs.getincrementaldecoder("utf-8")("surrogateescape")
    is_ascii, line, sound = True, 1, 0
    sample = bytearray()
    while len(sample) < _SAMPLE and (chunk := stream.read(_CHUNK)):
        text = decoder.decode(chunk)
        is_ascii = is_ascii and chunk.isascii()
        stray = None if text.isascii() else _STRAY.search(text)
        if not sample:
            line += text.count("\n", 0, stray.start() if stray else None)
        if stray:
            sample += " ".join([*_WORD.findall(text), ""]).encode(errors="surrogateescape")
        if sound < _SAMPLE and not text.isascii():
            sound += len(_SOUND.findall(text))
    unfinished = decoder.getstate()[0]
    if unfinished and sound and not sample:
        raise SourceError(f"{name} is cut short: it ends in the middle of a letter")
    if not sample and unfinished:
        sample += unfinished
    strays = len(_STRAY.findall(sample.decode(errors="surrogateescape")))
    return _Survey(is_ascii, bytes(sample[:_SAMPLE]), line, 0 < strays <= sound)


def _wide(head: bytes) -> str | None:
    """UTF-16 or UTF-32, by its mark or by the zeros beside Latin letters."""
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) * 5 > len(head) and min(even, odd) * 10 < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _encoding(stream: IO[bytes], name: str, stated: str | None, notes: Notes) -> str:
    head = stream.read(2048)
    stream.seek(0)
    if wide := _wide(head):
        return wide
    for magic, kind in _NOT_TEXT.items():
        if head.startswith(magic):
            raise SourceError(f"{name} is not text, but {kind}")
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", head)) * 30 > max(len(head), 60):
        raise SourceError(f"{name} is not text")
    survey = _survey(stream, name)
    stream.seek(0)
    if stated and stated.startswith(("utf-16", "utf-32")):
        stated = None
    if not survey.strays:
        # Other text is never valid UTF-8 by chance, so that outweighs what anyone states.
        return stated if stated and survey.is_ascii else "utf-8"
    if stated and stated != "utf-8" and not head.startswith(codecs.BOM_UTF8):
        return stated
    place = f"{name}, line {survey.line}"
    guess = codepages.guess(survey.strays)
    example = b" ".join(survey.strays.split()[:3])[:60]
    reading = example.decode(guess.encoding, "replace")
    if survey.is_mixed or head.startswith(codecs.BOM_UTF8):
        word = example.decode(errors=_AS_WESTERN)
        notes.add("bytes that are not UTF-8 were read as windows-1252", f"{place}: {word}")
        return "utf-8"
    if not guess.sure:
        pages = dict.fromkeys((guess.encoding, WESTERN))
        readings = (f'as {page} it has "{example.decode(page, "replace")}"' for page in pages)
        raise SourceError(
            f"{place} is not UTF-8, and its code page is unclear: {', and '.join(readings)}. "
            f'Name the right one, as in encoding = "{guess.encoding}", or save the file as UTF-8'
        )
    kind = f"a file that is not UTF-8 was read as {guess.encoding}; if wrongly, set `encoding`"
    notes.add(kind, f"{place}: {reading}")
    return guess.encoding


@contextmanager
def decoded(stream: IO[bytes], name: str, stated: str | None, notes: Notes) -> Iterator[IO[str]]:
    """The stream as text, with each line end a line feed. `stated` need not be true."""
    encoding = _encoding(stream, name, stated and _codec(stated), notes)
    if encoding == "utf-8":
        text = io.TextIOWrapper(stream, "utf-8-sig", _AS_WESTERN)
    elif encoding == WESTERN:
        text = io.TextIOWrapper(stream, encoding, _AS_WESTERN)
    else:
        text = io.TextIOWrapper(stream, encodings.superset(encoding))
    try:
        yield text
    except UnicodeError as error:
        raise SourceError(
            f"{name} is cut short, or is not in {encoding} ({error}); set `encoding` if so"
        ) from error
    finally:
        if not stream.closed:
            text.detach()


def lines(text: IO[str], name: str) -> Iterator[tuple[int, str]]:
    """Each line with its number and its line end, less the marks that joining files leaves."""
    number, is_fenced = 0, False
    while line := text.readline(MAX_RECORD_SIZE):
        number += 1
        if len(line) == MAX_RECORD_SIZE:
            raise SourceError(f"{name}, line {number} is {TOO_LARGE}")
        # A text that was copied from a page may have a code fence around it.
        is_fenced = is_fenced or (number == 1 and line.startswith("```"))
        if is_fenced and line.startswith("```"):
            yield number, "\n"
        # Ctrl-Z ends the files of DOS programs.
        elif line != "\x1a":
            yield number, without_colours(line).lstrip("\ufeff")


def without_colours(text: str) -> str:
    """Output that was captured from a terminal still has its colour codes."""
    return re.sub(r"\x1b\[[\d;]*m", "", text) if "\x1b" in text else text
