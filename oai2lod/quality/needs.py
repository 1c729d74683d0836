"""What keeps a record from Europeana, judged by the code that writes ESE and EDM."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

from oai2lod import iris, rights
from oai2lod.formats.base import NotOffered
from oai2lod.formats.europeana import Delivery
from oai2lod.record import Record
from oai2lod.steps.values import AsLink

# Media types in dc:format. Text comes first, since a document's thumbnail is listed as well.
FORMATS = {
    "TEXT": r"(?i)^(text/|application/(pdf|msword|epub|rtf))",
    "VIDEO": r"(?i)^video/",
    "SOUND": r"(?i)^audio/",
    "3D": r"(?i)^model/",
    "IMAGE": r"(?i)^image/",
}
_FILES = ("edm:isShownBy", "edm:hasView", "edm:object")
_AS_LINK = AsLink(field=["dc:identifier"])


class Attempt(Delivery):
    """A delivery as far as it gets."""

    def __init__(self, record: Record, topics: tuple[str, ...]) -> None:
        self.topics, self.is_valid = topics, False
        with suppress(NotOffered):
            super().__init__(record, iris.PLACEHOLDER_BASE, topics)
            self.is_valid = True

    @cached_property
    def needs(self) -> set[str]:
        """With the language that it needs as soon as it is typed as a text."""
        if self.is_valid:
            return set()
        present, holders = self.description.keys(), {v.text for v in self.own("dataProvider")}
        unmet = {
            "type": not self.kind,
            "title": present.isdisjoint(("dc:title", "dc:description")),
            "topic": present.isdisjoint(self.topics),
            "language": (self.kind or self.hinted_kind()) in ("TEXT", "")
            and "dc:language" not in present,
            "provider": not self.provider.text,
            "data-provider": not holders,
            "one-data-provider": len(holders) > 1,
            self._link_need(): not (self.shown_at or self.shown_by),
            self._rights_need(): not self.rights,
        }
        return {f"needs:{name}" for name, is_unmet in unmet.items() if is_unmet}

    def media(self) -> Iterator[str]:
        """What is valid, and still shows nothing in Europeana."""
        if self.unlinked_files():
            yield "media:unlinked"
        elif self.kind == "IMAGE" and not (self.shown_by or self.thumbnail):
            yield "media:none"

    def unlinked_files(self) -> list[str]:
        """The fields that hold a file's name where its address belongs."""
        return [
            name
            for name in _FILES
            if any(not v.is_iri and not self._web([v]) for v in self.fields.get(name, ()))
        ]

    def hinted_kind(self) -> str:
        texts = [value.text for value in self.values("dc:format")]
        hinted = (
            kind for kind, shape in FORMATS.items() for text in texts if re.match(shape, text)
        )
        return next(hinted, "")

    def refused_rights(self) -> set[str]:
        """What `normalize_rights` leaves in edm:rights that Europeana does not take."""
        refused = {v.text for v in self.own("rights") if not rights.recognise(v.text)}
        return refused | {iri for iri in self._statements() if not rights.europeana_accepts(iri)}

    def _statements(self) -> set[str]:
        found = (rights.recognise(value.text) for value in self.values(*rights.FIELDS))
        return {statement.iri for statement in found if statement}

    def _link_need(self) -> str:
        links = (_AS_LINK.link(value.text) or "" for value in self.values("dc:identifier"))
        return "resolver" if any(link.startswith("http") for link in links) else "link"

    def _rights_need(self) -> str:
        if len(self._statements()) > 1:
            return "one-rights"
        return "accepted-rights" if self.refused_rights() else "rights"
