"""ISO 2709 as exports really write it. Terminators are trusted before lengths and addresses."""

import re
from codecs import BOM_UTF8
from collections.abc import Iterator
from typing import IO, NamedTuple

from oai2lod.errors import RecordError

RECORD_END, FIELD_END, DELIMITER = b"\x1d", b"\x1e", b"\x1f"
# Ten times what the standard allows, since systems do write longer records.
MAX_RECORD = 1_000_000
_LEADER = rb"[0-9]{5}[ -~]{7}[0-9]{5}[ -~]{7}"
_START = re.compile(_LEADER + rb"(?:[0-9A-Za-z ]{3}[0-9]{9})+\x1e")
_DIRECTORY = re.compile(r"0[0-9]{11}(?:[0-9A-Za-z]{3}[0-9]{9})*")
_PADDING = b"\r\n\t\x00\x1a"


class RawRecord(NamedTuple):
    leader: str
    fields: list[tuple[str, bytes]]
    # What was wrong with its structure and has been put right; "" if nothing.
    repair: str = ""

    @property
    def content(self) -> bytes:
        return FIELD_END.join([content for _, content in self.fields])


class Unterminated(Exception):
    """The stream ends inside a record, or has none."""


def split(stream: IO[bytes]) -> Iterator[bytes]:
    """The bytes of each record, broken or not. Raises Unterminated."""
    rest = b""
    while block := stream.read(2**18):
        *pieces, rest = (rest + block).split(RECORD_END)
        for piece in pieces:
            yield from _records_in(piece)
        if len(rest) > MAX_RECORD:
            *whole, rest = _records_in(rest) or [b""]
            yield from whole
            if len(rest) > MAX_RECORD:
                raise Unterminated
    if last := _records_in(rest):
        yield from last[:-1]
        if not _is_whole(last[-1]):
            raise Unterminated
        yield last[-1]


def _is_whole(data: bytes) -> bool:
    return data[:5].isdigit() and int(data[:5]) == len(data) + 1


def _trimmed(data: bytes) -> bytes:
    data = data.strip(_PADDING).removeprefix(BOM_UTF8)
    # Blanks pad a block, but they also stand for the length in a leader that does not give it.
    bare = data.strip(_PADDING + b" ")
    return bare if not bare or bare[:5].isdigit() else data


def _records_in(piece: bytes) -> list[bytes]:
    """One record as a rule; more where a terminator was lost, perhaps with a record's end."""
    piece = _trimmed(piece)
    if _is_whole(piece):
        return [piece]
    unwrapped = piece.translate(None, b"\r\n")
    if _is_whole(unwrapped) or b"\n" in piece.partition(FIELD_END)[0][1:200]:
        piece = unwrapped
    starts = [0]
    for match in _START.finditer(piece, 1):
        # A directory's own digits can pass for a leader, but not for one with the right address.
        if start := _true_start(piece, match):
            starts.append(start)
    records = (_trimmed(piece[a:b]) for a, b in zip(starts, [*starts[1:], None], strict=True))
    return list(filter(None, records))


def _true_start(piece: bytes, match: re.Match[bytes]) -> int:
    for start in range(match.start(), match.end() - 36, 12):
        base = piece[start + 12 : start + 17]
        if (
            base == b"%05d" % (match.end() - start)
            and piece[start + 5 : start + 8].strip().isalpha()
        ):
            return start
    return 0


def parse(data: bytes) -> RawRecord:
    """Raises RecordError."""
    data = data.removesuffix(RECORD_END)
    end = data.find(FIELD_END, 24)
    if end < 0:
        raise RecordError("this is not a MARC record: it has no directory")
    leader, entries, repair = _head(data[:end].decode("ascii", "replace").replace("\ufffd", " "))
    body = data[end + 1 :]
    if (fields := _by_address(entries, body)) is not None:
        return RawRecord(leader, _with_subfields(fields), repair)
    contents = body.removesuffix(FIELD_END).split(FIELD_END)
    if len(contents) != len(entries) or not body.endswith(FIELD_END):
        if len(contents) <= len(entries):
            raise RecordError(f"the record is cut short: it should have {len(entries)} fields")
        raise RecordError("the record has more fields than its directory")
    if len(body) < 100_000 and all(entry[7:].isdecimal() for entry in entries):
        stored = sorted(range(len(entries)), key=lambda n: entries[n][7:])
        contents = [content for _, content in sorted(zip(stored, contents, strict=True))]
    fields = [(entry[:3], content) for entry, content in zip(entries, contents, strict=True)]
    return RawRecord(leader, _with_subfields(fields), "wrong lengths in its directory")


def _head(head: str) -> tuple[str, list[str], str]:
    """The leader, the directory's entries, and what was wrong with them."""
    start, width = 24, 12
    if head[20:23] in ("451", "452", "453") and (len(head) - 24) % (12 + int(head[22])) == 0:
        # Each entry ends in digits of the format's own.
        width += int(head[22])
    elif odd := len(head) % 12:
        # Blanks were trimmed from the leader, or added. The entries are counted from their end.
        start = 24 + odd if odd < 4 else 12 + odd
        if not _DIRECTORY.fullmatch(head, start):
            raise RecordError("the record's leader or directory is damaged")
    entries = [head[at : at + 12] for at in range(start, len(head), width)]
    return head[:start].ljust(24)[:24], entries, "a leader of the wrong length" * (start != 24)


def _by_address(entries: list[str], body: bytes) -> list[tuple[str, bytes]] | None:
    """None unless each entry leads from one field terminator to the next."""
    fields = []
    for entry in entries:
        if not entry[3:].isdecimal():
            return None
        start = int(entry[7:])
        end = start + int(entry[3:7]) - 1
        after_a_field = not start or body[start - 1 : start] == FIELD_END
        if not after_a_field or end < start or body.find(FIELD_END, start) != end:
            return None
        fields.append((entry[:3], body[start:end]))
    return fields


def _with_subfields(fields: list[tuple[str, bytes]]) -> list[tuple[str, bytes]]:
    """Text that stands in a data field before any subfield is taken as its subfield a."""
    for position, (tag, content) in enumerate(fields):
        if content[2:3] != DELIMITER and tag >= "010" and tag.isdigit():
            loose = content.partition(DELIMITER)[0]
            if loose[2:].strip():
                cut = 2 if re.match(rb"[0-9 #|]{2}", loose) else 0
                fields[position] = tag, content[:cut].ljust(2) + DELIMITER + b"a" + content[cut:]
            elif loose == content:
                fields[position] = tag, content + DELIMITER
    return fields


def salvage(data: bytes) -> list[tuple[str, str]]:
    """The control number of a record that cannot be parsed, as its fields, if it is to be had."""
    _, *contents = data.split(FIELD_END, 2)
    if len(contents) == 2 and b"001" in data[22:29] and DELIMITER not in contents[0]:
        return [("001", contents[0].decode(errors="replace"))]
    return []
