"""What a step is: settings, and a change to one Record."""

from abc import abstractmethod
from dataclasses import dataclass, field

from oai2lod.config import Settings
from oai2lod.notes import Notes
from oai2lod.record import Native, Record


class Dropped(Exception):
    """Raised by a step to keep the record from being published. The message says why."""


@dataclass(slots=True)
class Context:
    """What steps and conditions can see and say, besides the record."""

    natives: list[Native] = field(default_factory=list)
    notes: Notes = field(default_factory=Notes)
    # The step that is running, for messages: `sources.library.steps[2] (lookup)`.
    place: str = ""
    # (place, key): of the records of a source that claim the same key, only one is published.
    claims: list[tuple[str, str]] = field(default_factory=list)


class Step(Settings):
    """Subclass this and register it in the entry point group `oai2lod.steps`."""

    neighbours = ("do",)

    @abstractmethod
    def apply(self, record: Record, context: Context) -> None:
        """Change the record in place, or raise Dropped."""
