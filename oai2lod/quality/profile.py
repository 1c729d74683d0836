"""The `[quality]` table: which fields a complete record has."""

from collections.abc import Set
from functools import cached_property
from typing import Self

from pydantic import Field, model_validator

from oai2lod.config import Many, Settings, mistake
from oai2lod.steps.settings import Targets

_RECOMMENDED = [
    ["dc:creator", "dc:contributor"],
    ["dc:date", "dcterms:created", "dcterms:issued", "dcterms:temporal"],
    ["dc:description", "dcterms:abstract"],
    ["dc:subject", "dcterms:subject"],
    ["dc:type", "edm:type"],
    ["dc:language"],
]
_REQUIRED = [
    ["dc:title"],
    ["dc:identifier", "edm:isShownAt"],
    ["dc:rights", "edm:rights", "dcterms:license", "dcterms:accessRights"],
]


class Profile(Settings):
    required: Many[Targets] = Field(default=_REQUIRED)
    """The fields that every record must have. Of a list within the list, one is enough."""
    recommended: Many[Targets] = Field(default=_RECOMMENDED)
    """The fields that a record should have. They weigh half as much."""

    @model_validator(mode="after")
    def _asks_for_something(self) -> Self:
        if not self.required and not self.recommended:
            raise mistake('name at least one field, such as ["dc:title"]', "required")
        return self

    @cached_property
    def weights(self) -> dict[tuple[str, ...], int]:
        required = dict.fromkeys(map(tuple, self.required), 2)
        return required | {
            tuple(each): 1 for each in self.recommended if tuple(each) not in required
        }

    def lacking(self, present: Set[str]) -> list[tuple[str, ...]]:
        return [names for names in self.weights if present.isdisjoint(names)]

    def is_met(self, lacking: list[tuple[str, ...]]) -> bool:
        return all(list(names) not in self.required for names in lacking)

    def completeness(self, lacking: list[tuple[str, ...]]) -> float:
        return 1 - sum(self.weights[names] for names in lacking) / sum(self.weights.values())
