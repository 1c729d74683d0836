"""What a source is: settings, and a way to read native records in batches."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from threading import Event
from typing import Any, ClassVar, NamedTuple

from pydantic import field_validator

from oai2lod.config import Settings
from oai2lod.config.fields import FieldMap
from oai2lod.config.schedule import Schedule
from oai2lod.notes import Notes
from oai2lod.record import Native, SetInfo
from oai2lod.xslt import Stylesheet, StylesheetFile

BATCH_SIZE = 500
BATCH_BYTES = 8 * 2**20


class Rejected(NamedTuple):
    """A record that could not be read. Its previous version, if any, stays published.

    key: "" if not even that could be read.
    """

    key: str
    raw: bytes
    reason: str
    place: str = ""


@dataclass(slots=True)
class Batch:
    """A stretch of one list of records. It is committed whole, together with its `state`.

    format: the `format` of every record in this list.
    present: keys that the source still has, sent without their records.
    sets: the source's own sets, with its own specs.
    starts: the list starts, or starts over, here.
    complete: every key that the source has in this format was sent since `starts`: the others are
        gone.
    state: replaces `Reading.state` for later runs, as JSON. None leaves it as it is.
    expected: how many records the whole list is expected to hold, for the progress bar.
    """

    format: str
    records: list[Native] = field(default_factory=list)
    rejected: list[Rejected] = field(default_factory=list)
    present: list[str] = field(default_factory=list)
    sets: list[SetInfo] = field(default_factory=list)
    starts: bool = False
    complete: bool = False
    state: dict[str, Any] | None = None
    expected: int | None = None


@dataclass(slots=True)
class Reading:
    """What a source is told about the run that reads it.

    state: from the last batch that was committed with one.
    full: read everything, whatever `state` says is known already.
    notes: for warnings, by `notes.add(kind, example)`. Nothing else of it is for plug-ins.
    stopped: set when the run is abandoned. Wait on this instead of sleeping.
    missing: given a format and keys: those that the archive has neither live nor set aside, once
        the batches so far are committed. It waits for that.
    """

    name: str = "source"
    state: dict[str, Any] = field(default_factory=dict)
    full: bool = False
    admin_email: str = ""
    notes: Notes = field(default_factory=Notes)
    stopped: Event = field(default_factory=Event)
    missing: Callable[[str, list[str]], list[str]] = lambda format, keys: []


class Source(Settings):
    """Subclass this and register it in the entry point group `oai2lod.sources`.

    Only `read` is required. A subclass may also override `may_repeat` and the other methods and
    properties below, whose defaults suit most sources.
    """

    _neighbours: ClassVar[tuple[str, ...]] = ("type", "steps")
    # Whether the same record may come twice in one list without that being worth a word.
    may_repeat: ClassVar[bool] = False

    name: str | None = None
    """The name of the source's set, as visitors see it."""
    description: str = ""
    """A sentence or two about the source, for its set."""
    every: Schedule | None = None
    """How often `serve` harvests it: an interval such as "1d", or a cron expression."""
    stylesheet: StylesheetFile | None = None
    """An XSLT file that maps its records, in place of the built-in ones."""
    fields: FieldMap | None = None
    """Which column, path or XPath fills which field, in place of a stylesheet."""
    publish_native: bool = False
    """Offer the records in `/oai` as they came, too. Steps do not apply to those."""

    @field_validator("stylesheet")
    @classmethod
    def _compiles(cls, stylesheet: Stylesheet | None) -> Stylesheet | None:
        if stylesheet:
            stylesheet.check()
        return stylesheet

    @abstractmethod
    def read(self, reading: Reading) -> Iterator[Batch]:
        """Raises SourceError where it cannot go on. The batches before that are kept."""

    def check_state(self, state: dict[str, Any]) -> None:
        """Before a remap: raise ConfigError if the settings do not fit what was last read."""

    def changed_at(self) -> float:
        """When its content last changed, if a glance at local files tells; or else 0."""
        return 0

    @property
    def format_names(self) -> tuple[str, ...]:
        """The formats that it is read in, the leading one first, if that is a setting."""
        return ()

    @property
    def keeps_identifiers(self) -> bool:
        """Whether its keys are OAI identifiers that the items keep."""
        return False

    @property
    def provenance_url(self) -> str:
        """The base URL of the OAI-PMH repository behind it, free of secrets; "" if none."""
        return ""
