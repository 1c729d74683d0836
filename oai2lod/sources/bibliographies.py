"""What bibliographies share: a reference as it is read, and its key."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import ClassVar

from oai2lod.errors import SourceError
from oai2lod.record import Native
from oai2lod.row import Row, select, to_xml
from oai2lod.sources import rows
from oai2lod.sources.base import Rejected
from oai2lod.sources.decoding import MAX_RECORD_SIZE, TOO_LARGE
from oai2lod.sources.files import File, TextFileSource
from oai2lod.text import fold

_DOI = re.compile(r"10\.\d{4,}/\S+")


@dataclass(slots=True)
class Reference:
    place: str
    values: list[tuple[str, str]] = field(default_factory=list)
    fault: str = ""
    lines: list[str] = field(default_factory=list)
    size: int = 0

    def extend(self, line: str) -> None:
        self.lines.append(line)
        self.size += len(line)
        if self.size > MAX_RECORD_SIZE:
            raise SourceError(f"{self.place} is {TOO_LARGE}")

    def carry_on(self, text: str, is_list: bool) -> None:
        """A line without a tag is another value of a list, or else more of the same value."""
        name, before = self.values[-1]
        if is_list:
            self.values.append((name, text))
        else:
            self.values[-1] = (name, f"{before.rstrip()}\n{text}")


class ReferenceSource(TextFileSource):
    # The names that may hold a reference's own id, in order, and those that describe the work.
    own_ids: ClassVar[tuple[str, ...]]
    work: ClassVar[tuple[str, ...]] = ()

    id: rows.Id = None
    """The tag or field, or list of them, that tells one reference from another."""

    def check_names(self, names: Collection[str], where: str) -> None:
        # Any two letters may be a tag, and its absence from one export is no mistake.
        fields = {
            name: [rule for rule in rules if len(rule.origin) > 2]
            for name, rules in (self.fields or {}).items()
        }
        rows.check_names(self.id, fields, names, where)

    def native(self, reference: Reference, file: File) -> Native | Rejected:
        row = rows.row_of(reference.values)
        if len(file.names) < rows.MAX_NAMES:
            file.names |= dict.fromkeys(name for name, _ in reference.values)
        key = rows.key_of(row, self.id) if self.id else self._own_key(row)
        if reference.fault:
            raw = "".join(reference.lines).encode()
            return Rejected(key, raw, reference.fault, reference.place)
        return rows.keyed(key, self.id or (), to_xml(row, self.kind), self.kind, reference.place)

    def is_chapter(self, row: Row) -> bool:
        return False

    def _own_key(self, row: Row) -> str:
        """With no id, a reference is known by its work, so that a new note changes nothing."""
        for name in self.own_ids if self.id is None else ():
            for text in select(row, name):
                if name not in ("do", "doi"):
                    return text
                # The chapters of a book often all carry the book's DOI.
                if (doi := _DOI.search(text)) and not self.is_chapter(row):
                    return doi[0].lower()
        words = [re.findall(r"\w+", fold(text)) for name in self.work for text in select(row, name)]
        return rows.content_key(repr(words).encode() if words else to_xml(row))
