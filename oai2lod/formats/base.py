"""What a metadata format of `/oai` is: settings, and a way to write a Record as XML."""

from abc import abstractmethod

from oai2lod.config import Settings
from oai2lod.record import Record


class NotOffered(Exception):
    """The record breaks the format's rules. The message names the rule, not the record."""


class Format(Settings):
    """Subclass this and register it in the entry point group `oai2lod.formats`."""

    neighbours = ("type", "steps")

    @abstractmethod
    def describe(self) -> tuple[str, str]:
        """The format's XML namespace and the URL of its schema."""

    @abstractmethod
    def render(self, record: Record, base: str) -> bytes:
        """One XML element in UTF-8 that declares its own namespaces. May raise NotOffered."""
