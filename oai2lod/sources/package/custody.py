"""What a package source needs of the archive. A package is delivered once, and may then go."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from oai2lod.record import Native
from oai2lod.sources.base import Reading


class Custody:
    """This one holds nothing and keeps nothing, which is right for a preview."""

    def current(self, keys: Sequence[str]) -> dict[str, Native]:
        """What is stored under these keys, deletions too."""
        return {}

    def members(self, spec: str) -> list[str]:
        """The keys of the items in one of the source's own sets, whether published or not."""
        return []

    def keep(self, document: bytes) -> None:
        """Store a file once, by its hash."""

    def judged(self, report: str, accepted: bool) -> None:
        """Record that a package has been verified."""


@dataclass(slots=True)
class CustodialReading(Reading):
    custody: Custody = field(default_factory=Custody)
