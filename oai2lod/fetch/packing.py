"""Unpacking a body by what it is, whatever its headers say, and within a limit."""

import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain

from oai2lod.fetch.failures import Hopeless, Retry
from oai2lod.notes import Notes

CHUNK = 2**18
_GZIP = b"\x1f\x8b\x08"
_ZLIB = (b"\x78\x01", b"\x78\x5e", b"\x78\x9c", b"\x78\xda")
_SNIFFED = 1024
_MAX_LAYERS = 3


def limited(chunks: Iterable[bytes], limit: int) -> Iterator[bytes]:
    size = 0
    for chunk in chunks:
        size += len(chunk)
        if size > limit:
            raise too_large(limit)
        yield chunk


def too_large(limit: int) -> Hopeless:
    size = f"{limit / 2**20:g}MB" if limit >= 2**20 else f"{limit / 2**10:g}kB"
    return Hopeless(f"the reply is larger than {size}", "if that is right, raise `max_response`")


def unpacked(
    chunks: Iterator[bytes], encoding: str, limit: int, notes: Notes, is_file: bool
) -> Iterator[bytes]:
    """A file loses only the packing that `encoding` declares: it may be meant to be packed."""
    declared = [name for name in encoding.lower().replace(",", " ").split() if name != "identity"]
    for layer in range(len(declared[:_MAX_LAYERS]) if is_file else _MAX_LAYERS):
        opening = b""
        while len(opening) < _SNIFFED and (chunk := next(chunks, b"")):
            opening += chunk
        expected = layer < len(declared)
        start, window = _packing(opening, expected, is_file)
        chunks = chain([opening[start:]], chunks)
        if opening and expected != bool(window):
            notes.add(f"repaired: compression that was {'falsely' if expected else 'not'} declared")
        if not window:
            break
        chunks = limited(_inflated(chunks, window), limit)
    return chunks


def _packing(opening: bytes, expected: bool, is_file: bool) -> tuple[int, int]:
    """Where the packed data starts, and zlib's name for its kind; 0 if it is not packed."""
    # A script may print a blank line or a warning before its packed output.
    start = opening.find(_GZIP, 0, len(_GZIP) if is_file else _SNIFFED)
    if start >= 0 and _trial(opening[start:], 31) is not None:
        return start, 31
    if opening.startswith(_ZLIB) and _trial(opening, 15) is not None:
        return 0, 15
    # Bare deflate has no mark of its own.
    bare = None if _is_text(opening) else _trial(opening, -15)
    if bare is not None and (expected or bare.startswith(b"<?xml")):
        return 0, -15
    return 0, 0


def _trial(opening: bytes, window: int) -> bytes | None:
    with suppress(zlib.error):
        return zlib.decompressobj(window).decompress(opening[:_SNIFFED], CHUNK)
    return None


def _is_text(opening: bytes) -> bool:
    return opening[:_SNIFFED].decode(errors="replace").count("\ufffd") < 2


def _inflated(chunks: Iterator[bytes], window: int) -> Iterator[bytes]:
    inflater = zlib.decompressobj(window)
    data = b""
    for chunk in chunks:
        data += chunk
        while data:
            if inflater.eof:
                if not data.startswith(_GZIP):
                    # Junk after the end, or too little yet to tell it from a further member.
                    data = data[: len(_GZIP)] if _GZIP.startswith(data) else b"junk"
                    break
                inflater = zlib.decompressobj(window)
            try:
                while piece := inflater.decompress(data, CHUNK):
                    yield piece
                    data = inflater.unconsumed_tail
                    if inflater.eof:
                        break
            except zlib.error as error:
                raise Retry("the compressed reply is damaged") from error
            data = inflater.unused_data
    if not inflater.eof:
        raise Retry("the compressed reply was cut off")
