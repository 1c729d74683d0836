"""What a step is: settings, and a change to one Record."""

from abc import abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar

from oai2lod.config import Settings
from oai2lod.notes import Notes
from oai2lod.record import Fields, Native, Record, Value
from oai2lod.steps.conditions import Condition


class Dropped(Exception):
    """Raised by a step to keep the record from being published, or from one format.

    The message says why. Records are counted by it, so it should not name the record.
    """


@dataclass(slots=True)
class Trail:
    """What the steps leave behind on their way over one record."""

    notes: Notes = field(default_factory=Notes)
    # The step that is running, for messages: `sources.library.steps[2] (lookup)`.
    place: str = ""
    # (place, key): of the records of a source that claim the same key, only one is published.
    claims: list[tuple[str, str]] = field(default_factory=list)
    # The places of the steps that changed the record.
    changed: list[str] = field(default_factory=list)


@dataclass(slots=True)
class Context:
    """What a step can see and say, besides the record. `Context()` serves for testing one.

    `natives` are the item's native records, one in each format, the leading format first.
    """

    natives: list[Native] = field(default_factory=list)
    _trail: Trail = field(default_factory=Trail, repr=False)

    def note(self, kind: str, record: Record, text: str = "") -> None:
        """Count something for the run's report. What differs between records goes in `text`."""
        example, trail = ": ".join(filter(None, (record.identifier, text))), self._trail
        trail.notes.add(f"{trail.place}: {kind}" if trail.place else kind, example)


def trail_of(context: Context) -> Trail:
    return context._trail


class Step(Settings):
    """Subclass this and register it in the entry point group `oai2lod.steps`.

    It is a pydantic model, whose fields are the keys of its table in the config. It is pickled for
    worker processes, and sees records in any order and perhaps twice. So its effect must depend
    only on the record, its native records and the settings. Records are mapped again when a
    setting changes, or a file that a `Path` setting names.
    """

    _neighbours: ClassVar[tuple[str, ...]] = ("do",)

    where: Condition | None = None
    """Apply the step only to records that meet this condition. That is tested before `apply`."""

    @cached_property
    def _verb(self) -> str:
        """Replaced by what `do` called it, for a step from a config."""
        return type(self).__name__

    @abstractmethod
    def apply(self, record: Record, context: Context) -> None:
        """Change the record's fields and nodes in place, or raise Dropped.

        A field that was changed then loses its blank values and repeats. Any other exception, or a
        field name, IRI or language tag that cannot be repaired, sets this record aside.
        """


def verb_of(step: Step) -> str:
    return step._verb


def place_of(step: Step, table: str, number: int) -> str:
    """For messages: `sources.library.steps[2] (lookup)`."""
    return f"{table}[{number}] ({step._verb})"


def put(fields: Fields, name: str, values: Iterable[Value]) -> None:
    """Replace a field's values, leaving out blank ones and repeats."""
    if kept := list(dict.fromkeys(value for value in values if value.text.strip())):
        fields[name] = kept
    else:
        fields.pop(name, None)


def extend(fields: Fields, name: str, values: Iterable[Value]) -> None:
    put(fields, name, [*fields.get(name, ()), *values])


def rewrite(
    fields: Fields, names: Iterable[str], change: Callable[[Value], Iterable[Value]]
) -> None:
    """Replace each value of these fields with the values that `change` gives for it."""
    for name in list(names):
        if name in fields:
            put(fields, name, [new for old in fields[name] for new in change(old)])


def linking_field(name: str) -> str:
    """Simple Dublin Core stays text: links for `dc:subject` go in `dcterms:subject`."""
    return name.replace("dc:", "dcterms:", 1) if name.startswith("dc:") else name
