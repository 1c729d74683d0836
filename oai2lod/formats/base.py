"""What a metadata format of `/oai` is: settings, and a way to write a Record as XML."""

from abc import abstractmethod
from typing import ClassVar

from oai2lod.config import Settings
from oai2lod.record import Record


class NotOffered(Exception):
    """Raised by a format for a record that breaks its rules. The other formats still offer it.

    Records are counted by the message, so it names the rule and not the record.
    """


class Format(Settings):
    """Subclass this and register it in the entry point group `oai2lod.formats`.

    It is a pydantic model, whose fields are the keys of its table in the config. It is pickled for
    worker processes, and what it writes is stored. So that must depend only on the record and the
    settings. Records are written again when a setting changes, or a file that a `Path` one names.
    """

    _neighbours: ClassVar[tuple[str, ...]] = ("type", "steps")

    @abstractmethod
    def describe(self) -> tuple[str, str]:
        """The format's XML namespace and the URL of its schema."""

    @abstractmethod
    def render(self, record: Record, base: str) -> bytes:
        """One well-formed XML element in UTF-8 that declares its own namespaces, or NotOffered.

        The element is in the format's namespace. Anything else, or another exception, is reported,
        and the record is not offered in this format. Leave the record's working fields out. `base`
        stands for the base URL, which takes its place when the element is served: write it before
        a relative IRI, and never take it apart.
        """
