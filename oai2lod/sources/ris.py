"""RIS files."""

import re
from collections.abc import Iterator

from oai2lod.errors import SourceError
from oai2lod.row import Row
from oai2lod.sources.bibliographies import Reference, ReferenceSource
from oai2lod.sources.decoding import lines
from oai2lod.sources.files import File, Item

# With other spacing than the standard's, only a usual tag is one: a text may go on "UK - based".
_TAG = re.compile(
    r"([A-Z][A-Z0-9])  -(?:\s|$)|\s*(TY|ER|TI|AU|AB|PY|KW|DO|ID|UR|JO|JF|VL|IS|SP|EP|SN|PB|LA|DA"
    r"|CY|AN|ET|[ATNYL][1-4])\s+-(?:\s|$)"
)
# What a word processor makes of spaces and hyphens.
_PLAIN = str.maketrans("\xa0–—‑", " ---")
# EndNote writes the further values of these on lines of their own.
_LISTS = {"KW", "AU", "A1", "A2", "A3", "A4", "ED", "SN", "UR", "L1", "L2", "L4", "AD", "DB", "LA"}
_SHORT = {"TY", "ID", "PY", "Y1", "DA", "VL", "IS", "SP", "EP", "DO", "AN"}


class RisSource(ReferenceSource):
    """References as reference managers and databases export them."""

    kind = "ris"
    suffixes = (".ris",)
    own_ids = ("id", "do", "an")
    work = ("ti", "t1", "au", "a1", "py", "y1", "t2", "jo", "jf", "vl", "is", "sp", "et")

    def is_chapter(self, row: Row) -> bool:
        return row.get("ty") in (["CHAP"], ["ECHAP"])

    def parse(self, file: File) -> Iterator[Item]:
        reference: Reference | None = None
        line = ""
        with self.text(file) as text:
            for number, line in lines(text, file.name):
                match = _TAG.match(line.translate(_PLAIN))
                tag = match and (match[1] or match[2])
                if reference and tag == "TY" and "TY" in dict(reference.values):
                    file.notes.add("a reference has no ER line", reference.place)
                    yield self.native(reference, file)
                    reference = None
                if reference is None and tag not in (None, "ER"):
                    reference = Reference(f"{file.name}, line {number}")
                if reference is None:
                    continue
                reference.extend(line)
                if tag == "ER" or line.strip() == "ER":
                    yield self.native(reference, file)
                    reference = None
                elif match and tag:
                    reference.values.append((tag, line[match.end() :]))
                elif line.strip():
                    if reference.values[-1][0] in _SHORT:
                        kind = "a line without a tag was read as part of the value above it"
                        file.notes.add(kind, f"{file.name}, line {number}")
                    reference.carry_on(line.strip(), reference.values[-1][0] in _LISTS)
        if reference:
            reference.fault = "it has no ER line, so the file is cut short"
            yield self.native(reference, file)
            raise SourceError(f"{reference.place}: {reference.fault}")
        if re.fullmatch(r"TY? *", line):
            raise SourceError(f"{file.name} is cut short in its last line")
