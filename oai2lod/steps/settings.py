"""Kinds of setting that several steps and conditions take."""

import re
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import (
    AfterValidator,
    BeforeValidator,
    PlainSerializer,
    PlainValidator,
)

from oai2lod.config import FieldName, Many, suggestion
from oai2lod.iris import repair_language
from oai2lod.record import Record, Value

if TYPE_CHECKING:
    from oai2lod.steps.base import Context

# What can be read like a field, though it is none.
HEADER = ("@identifier", "@key", "@source")


def read(name: str, record: Record, context: "Context") -> list[Value]:
    """The values of a field, or of one of HEADER."""
    if name not in HEADER:
        return record.values(name)
    if name == "@key":
        return [Value(native.key) for native in context.natives[:1]]
    return [Value(record.identifier if name == "@identifier" else record.source)]


def readable(name: str) -> str:
    if name.startswith("@") and name not in HEADER:
        raise ValueError(f'"{name}" is unknown; {suggestion(name, HEADER)}')
    return name


def _writable(name: str) -> str:
    if name.startswith("@"):
        raise ValueError(f'"{name}" cannot be changed; name a field, such as "dc:identifier"')
    return name


def not_empty(values: Any) -> Any:
    if not values:
        raise ValueError("this is empty; give at least one")
    return values


def as_text(value: Any) -> str:
    """Whole numbers may go without quotes. Others may not: TOML reads 1.10 as 1.1."""
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise ValueError("this should be text, in quotes")
    return str(value)


def _pattern(text: Any) -> re.Pattern[str]:
    try:
        return re.compile(as_text(text))
    except (re.error, OverflowError) as error:
        raise ValueError(
            f"this is not a regular expression: {error}; to match a sign such as ( or [ itself, "
            "put \\ before it, and the whole in 'single quotes'"
        ) from error


def _language(tag: str) -> str:
    if not re.fullmatch(r"[A-Za-z]{2,3}(-.+)?", tag) or repair_language(tag) != tag:
        raise ValueError(f'"{tag}" is not a language tag; write it like "el" or "pt-BR"')
    return tag


Text = Annotated[str, BeforeValidator(as_text)]
Texts = Annotated[Many[Text], AfterValidator(not_empty)]
Target = Annotated[FieldName, AfterValidator(_writable)]
Targets = Annotated[Many[Target], AfterValidator(not_empty)]
Origins = Annotated[Many[Annotated[FieldName, AfterValidator(readable)]], AfterValidator(not_empty)]
Language = Annotated[str, AfterValidator(_language)]
Pattern = Annotated[
    re.Pattern[str], PlainValidator(_pattern), PlainSerializer(lambda pattern: pattern.pattern)
]
