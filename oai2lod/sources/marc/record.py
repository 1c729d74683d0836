"""A MARC record in Unicode, whatever it came in: its key, and its one MARCXML form."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

from oai2lod.errors import RecordError
from oai2lod.notes import Notes
from oai2lod.record import Native
from oai2lod.sources.encodings import WESTERN_CHARACTERS
from oai2lod.sources.marc.iso2022 import with_escapes_restored
from oai2lod.sources.rows import Id, content_key, joined_key
from oai2lod.text import xml_attribute, xml_text

FORMAT = "marcxml"
MARCXML = "http://www.loc.gov/MARC21/slim"
DELIMITER = "\x1f"
# Many records may have been copied from one of OCLC's, so its number tells none of them apart.
_SHARED_NUMBER = re.compile(r"(?i)\(OCoLC|(oc[lmn]|on)\w")

_NEEDS_ESCAPING = re.compile('[&<>"\x00-\x1e\ud800-\udfff\ufffe\uffff]')
_REFERENCE = re.compile(r"&(?:#[xX]([0-9A-Fa-f]{1,6})|#([0-9]{1,7})|(amp|lt|gt|quot|apos));")
_ENTITIES = {"amp": "&", "lt": "<", "gt": ">", "quot": '"', "apos": "'"}
_AS_BYTE = {ord(WESTERN_CHARACTERS[byte]): byte for byte in range(0x80, 0xA0)}
_LOOKS_TWICE_ENCODED = re.compile(f"[Â-ÅÈÊ-ÑÖ-Ùáâã][\x80-\xbf{''.join(map(chr, _AS_BYTE))}]")
# The Library of Congress has had two mappings for the marks that span two letters.
_HALVES = (
    (re.compile("\ufe20([^\ufe20]{1,3}?)\ufe21"), "\u0361\\1"),
    (re.compile("[\ufe20\ufe22]([^\ufe22]{1,3}?)\ufe23"), "\u0360\\1"),
)


def is_field_spec(spec: str) -> bool:
    """Whether this names a control field, "001", or a subfield: "999c" or "999$c"."""
    return re.fullmatch(r"00[1-9]|(?!00)[0-9]{3} ?\$?[0-9A-Za-z]", spec) is not None


def checked_field_spec(spec: str) -> str:
    if not is_field_spec(spec):
        raise ValueError(f'"{spec}" is not a control field or subfield; write "001" or "999c"')
    return spec


@dataclass(slots=True)
class Marc:
    leader: str
    # Tags and contents. A data field is its indicators, then each subfield after a DELIMITER.
    fields: list[tuple[str, str]]

    def first(self, spec: str) -> str:
        return next(self.values(spec), "")

    def values(self, spec: str) -> Iterator[str]:
        """Of a control field, or of a subfield's first occurrence in each field."""
        tag, code = spec[:3], spec[3:][-1:]
        for own, content in self.fields:
            if own == tag:
                if code:
                    content = content.partition(DELIMITER + code)[2].partition(DELIMITER)[0]
                if value := " ".join(content.split()):
                    yield value

    @property
    def is_unimarc(self) -> bool:
        """MARC 21 has no field 200, and a name where UNIMARC has coded data."""
        tags = {tag for tag, _ in self.fields}
        return "245" not in tags and ("200" in tags or self.first("100a")[:8].isdigit())

    def key(self, specs: Id) -> str:
        """The record's own number, or "". Several specs are parts of one key."""
        if specs is not None:
            return joined_key([self.first(spec) for spec in specs])
        numbers = (number for number in self.values("035a") if not _SHARED_NUMBER.match(number))
        return self.first("001") or next(numbers, "")

    def native(self, specs: Id, place: str, notes: Notes) -> Native:
        """Raises RecordError."""
        if not self.fields:
            raise RecordError("the record has no fields")
        clean = Marc(self.leader, [(tag, _clean(text, place, notes)) for tag, text in self.fields])
        is_marked = self.leader[5:6] == "d"
        # Whole records keep this status in exports for years, so only a stub is a deletion.
        deleted = is_marked and not any(tag in ("200", "245") for tag, _ in self.fields)
        key = clean.key(specs)
        if not key and (specs or deleted):
            raise RecordError(f"the record has no {' or '.join(specs or ['001'])} to identify it")
        if not key and specs is None:
            notes.add(
                "a record without a number of its own is identified by its content, so an edit "
                "makes it a new item; set `id` if another field holds its number",
                place,
            )
        if not key:
            key = content_key(repr([field for field in clean.fields if field[0] != "005"]).encode())
        if deleted:
            notes.add("a record was taken as a deletion, as its leader has the status d", place)
        elif is_marked:
            notes.add(
                "a whole record has the status d (deleted) and was read; to leave such records out,"
                """ add the step { do = "drop", where.xpath = "substring(leader, 6, 1) = 'd'" }""",
                place,
            )
        return Native(key, None if deleted else clean.xml(), FORMAT, place=place)

    def xml(self) -> bytes:
        # Lengths and the coding scheme describe bytes that are gone, and would make twins differ.
        old = self.leader.ljust(24)
        coding = " " if self.is_unimarc else "a"
        leader = f"00000{old[5:9]}{coding}2200000{old[17:24]}"
        parts = [f'<record xmlns="{MARCXML}"><leader>{xml_text(leader)}</leader>']
        parts += [_field_xml(tag, content) for tag, content in self.fields]
        return "".join([*parts, "</record>"]).encode()


def _field_xml(tag: str, content: str) -> str:
    tag = tag if tag.isalnum() else xml_attribute(tag)
    if DELIMITER not in content:
        return f'<controlfield tag="{tag}">{xml_text(content)}</controlfield>'
    indicators, *subfields = content.split(DELIMITER)
    first, second = indicators[:1] or " ", indicators[1:2] or " "
    pairs = [(subfield[0], subfield[1:]) for subfield in subfields if subfield[1:]]
    if _NEEDS_ESCAPING.search(content):
        first, second = xml_attribute(first), xml_attribute(second)
        pairs = [(xml_attribute(code), xml_text(text)) for code, text in pairs]
    inner = "".join([f'<subfield code="{code}">{text}</subfield>' for code, text in pairs])
    return f'<datafield tag="{tag}" ind1="{first}" ind2="{second}">{inner}</datafield>'


def _clean(content: str, place: str, notes: Notes) -> str:
    if content.isascii() and "&" not in content and "$1" not in content:
        return content
    # A mark at the start of a subfield must not combine with the subfield's code.
    head, *subfields = content.split(DELIMITER)
    cleaned = [subfield[:1] + _clean_text(subfield[1:], place, notes) for subfield in subfields]
    return DELIMITER.join([_clean_text(head, place, notes), *cleaned])


def _clean_text(text: str, place: str, notes: Notes) -> str:
    while _LOOKS_TWICE_ENCODED.search(text):
        try:
            text = text.translate(_AS_BYTE).encode("latin-1").decode()
        except UnicodeError:
            break
        notes.add("text that had been encoded as UTF-8 twice was repaired", f"{place}: {text}")
    if "&" in text:
        # This is how MARC-8 carries the characters that it lacks.
        text = _REFERENCE.sub(_referenced, text)
    if "$1" in text and (restored := with_escapes_restored(text)) != text:
        text = restored
        notes.add("East Asian text that had lost its escapes was repaired", f"{place}: {text}")
    if text.isascii():
        return text
    for halves, whole in _HALVES:
        text = halves.sub(whole, text)
    return unicodedata.normalize("NFC", text)


def _referenced(match: re.Match[str]) -> str:
    if match[3]:
        return _ENTITIES[match[3]]
    point = int(match[1], 16) if match[1] else int(match[2])
    return chr(point) if 0x20 <= point < 0xD800 or 0xE000 <= point <= 0x10FFFF else match[0]
