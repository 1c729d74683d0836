"""The `fields` of a source: which column, path or XPath fills which field."""

from typing import Any

from pydantic import Field, model_validator

from oai2lod.config.settings import Settings
from oai2lod.config.types import FieldName, Many


class FieldRule(Settings):
    """`"title"` is short for `{ from = "title" }`."""

    origin: str = Field(alias="from")
    """The column, path or XPath that holds the values."""
    split: str | None = None
    """Text that separates several values."""

    @model_validator(mode="before")
    @classmethod
    def _from_short_form(cls, rule: Any) -> Any:
        return {"from": rule} if isinstance(rule, str) else rule


FieldMap = dict[FieldName, Many[FieldRule]]
