"""What the records of one source show, as far as the steps to suggest depend on it."""

import re
from collections import Counter
from dataclasses import dataclass, field

from oai2lod.formats.europeana import KINDS, kind_of
from oai2lod.quality import places
from oai2lod.quality.inspection import Inspection
from oai2lod.quality.wording import TERMS, TEXTS, untagged
from oai2lod.record import Record

_NAMERS = ("dcterms:alternative", "name", "dc:subject", "dc:type", "dc:identifier")
_MOST_VALUES = 200
_DEGREES = re.compile(r"[^\d]*\d{1,3}(\D|$)")


@dataclass
class Evidence:
    # The edm:type of records that have one, and what dc:format hints at in the others.
    kinds: Counter[str] = field(default_factory=Counter)
    hints: Counter[str] = field(default_factory=Counter)
    # Values of dc:type that settle one.
    types: dict[str, str] = field(default_factory=dict)
    # Of the records without an edm:type, whether they name a material, as museums' objects do.
    has_medium: Counter[bool] = field(default_factory=Counter)
    has_resolvers: bool = False
    unlinked_files: set[str] = field(default_factory=set)
    has_wrong_types: bool = False
    refused_rights: set[str] = field(default_factory=set)
    # The fields that have text without a language.
    untagged: set[str] = field(default_factory=set)
    # What records without a title have instead.
    namers: Counter[str] = field(default_factory=Counter)
    columns: tuple[str, str] | None = None
    has_grid: bool = False

    def add(self, record: Record, inspection: Inspection) -> None:
        attempt, marks = inspection.attempt, inspection.marks
        if attempt.kind:
            self.kinds[attempt.kind] += 1
        else:
            self.has_wrong_types |= bool(attempt.own("type"))
            self.hints[attempt.hinted_kind()] += 1
            self.has_medium["dcterms:medium" in record.fields] += 1
        self.has_resolvers |= "needs:resolver" in marks
        if "media:unlinked" in marks:
            self.unlinked_files.update(attempt.unlinked_files())
        for value in attempt.description.get("dc:type", ()):
            text = attempt.as_text("dc:type", value).text
            if text not in self.types and len(self.types) < _MOST_VALUES:
                parts = [value.text, *text.split(";")]
                if len(kinds := set(filter(None, map(kind_of, map(str.strip, parts))))) == 1:
                    self.types[text] = kinds.pop()
        if not attempt.rights and len(self.refused_rights) < _MOST_VALUES:
            self.refused_rights |= attempt.refused_rights()
        self.untagged.update(untagged(record, [n for n in TEXTS + TERMS if n not in self.untagged]))
        if "needs:title" in marks:
            self.namers.update([name for name in _NAMERS if name in record.fields][:1])
        if "place:unconverted" in marks and (columns := places.columns(record)):
            self.columns = columns
            self.has_grid |= not _DEGREES.match(record.texts(columns[1])[0])

    @property
    def usual_kind(self) -> str:
        """For records that give no sign of their own."""
        known = self.kinds + Counter({kind: n for kind, n in self.hints.items() if kind})
        if not known and self.has_medium[True] > self.has_medium[False]:
            return "IMAGE"
        return max(KINDS, key=known.__getitem__)

    def types_of(self, kind: str) -> list[str]:
        return sorted(text for text, own in self.types.items() if own == kind)
