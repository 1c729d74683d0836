"""The `fields` of a source: which column, path or XPath fills which field."""

import re
from functools import lru_cache
from typing import Any

from pydantic import Field, field_validator, model_validator

from oai2lod.config.settings import Settings
from oai2lod.config.types import FieldName, Many
from oai2lod.iris import repair_language
from oai2lod.namespaces import PROPERTIES


class FieldRule(Settings):
    """`"title"` is short for `{ from = "title" }`."""

    origin: str = Field(alias="from")
    """The column, path or XPath that holds the values."""
    split: str | None = None
    """Text that separates several values."""

    @model_validator(mode="before")
    @classmethod
    def _from_short_form(cls, rule: Any) -> Any:
        if not isinstance(rule, str | dict | FieldRule):
            raise ValueError('write a name in quotes, or a table like { from = "a", split = ";" }')
        return {"from": rule} if isinstance(rule, str) else rule

    @field_validator("origin")
    @classmethod
    def _names_something(cls, origin: str) -> str:
        if not origin.strip():
            raise ValueError("this should name a column, path or XPath")
        return origin

    @field_validator("split")
    @classmethod
    def _separates(cls, split: str | None) -> str | None:
        if split == "":
            raise ValueError('this should be the text between values, such as ";"')
        return split


FieldMap = dict[FieldName, Many[FieldRule]]

_PREFIXES = {"dct": "dcterms", "dublin_core": "dc", "europeana": "edm", "ese": "edm"}
# Qualifiers that change the element's meaning. DSpace keeps staff notes in the last.
_QUALIFIED = {
    ("contributor", "author"): "dc:creator",
    ("title", "alternative"): "dcterms:alternative",
    ("date", "accessioned"): "dcterms:dateAccepted",
    ("date", "available"): "dcterms:available",
    ("date", "modified"): "dcterms:modified",
    ("date", "updated"): "dcterms:modified",
    ("date", "submitted"): "dcterms:dateSubmitted",
    ("date", "datesubmitted"): "dcterms:dateSubmitted",
    ("description", "provenance"): "",
}
_COLUMN = re.compile(
    r"(?:(?P<prefix>dc|dcterms|dct|dublin_core|edm|ese|europeana)[:._-]+)?(?P<name>[a-z]+)"
    r"(?:\(s\))?(?(prefix)(?:\.(?P<qualifier>[a-z]+))?)"
    r"(?:[._#-]*\d{1,2})?(?:_?\[(?P<language>[\w*-]*)\])?"
)


@lru_cache(maxsize=8192)
def own_field(column: str) -> tuple[str, str]:
    """The field that a column's key names by itself, or "", and the language that it names."""
    match = _COLUMN.fullmatch(column)
    if not match:
        return "", ""
    prefix, name = match["prefix"] or "dc", match["name"]
    properties = PROPERTIES[_PREFIXES.get(prefix, prefix)]
    field = properties.get(name) or properties.get(name.removesuffix("s"), "")
    if not field and match["prefix"] in ("dc", "dublin_core"):
        field = PROPERTIES["dcterms"].get(name, "")
    field = _QUALIFIED.get((name, match["qualifier"]), field)
    return field, repair_language(match["language"] or "")
