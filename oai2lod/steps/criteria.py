"""What a single value can be tested for."""

import datetime
import re
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import BeforeValidator, Field, ValidationInfo, model_validator

from oai2lod.config import Settings, mistake, watched
from oai2lod.record import Record, Value
from oai2lod.steps import edtf
from oai2lod.steps.settings import Language, Pattern, Text, Texts, not_empty
from oai2lod.steps.tables import read_lines
from oai2lod.text import caseless

if TYPE_CHECKING:
    from oai2lod.steps.base import Context

# "1,250" is left out: it may be a decimal or a thousand.
_NUMBER = re.compile(r"[+-]?(\d+(\.\d*|,\d{1,2}|,\d{4,})?|\.\d+)([eE][+-]?\d+)?")
_SHOWN = 5
_WORDS = {
    "equals": "equals",
    "one_of": "is one of",
    "contains": "contains",
    "matches": "matches",
    "language": "is tagged",
    "min": "is at least",
    "max": "is at most",
    "start": "is a date from",
    "until": "is a date until",
}


def _choices(value: Any, info: ValidationInfo) -> Any:
    if not isinstance(value, str):
        return not_empty(value)
    path = watched(value, info)
    if not path.is_file():
        raise ValueError(f'there is no file {path}; a list of values is written ["a", "b"]')
    return read_lines(path)


def _day(value: Any) -> str:
    text = f"{value:0{4 + (value < 0)}}" if type(value) is int else str(value)
    if isinstance(value, datetime.datetime) or not edtf.is_plain(text):
        raise ValueError(f'"{value}" is not a date; write it like 1950, "1950-06" or "1950-06-30"')
    return text


Day = Annotated[str, BeforeValidator(_day)]


class Criteria(Settings):
    """A value meets these if it passes every test that is given."""

    equals: Text | None = None
    """The whole value, in any case."""
    one_of: Annotated[list[Text], BeforeValidator(_choices)] | None = None
    """A list of whole values, in any case, or the path of a file with one on each line."""
    contains: Texts | None = None
    """Text within the value, in any case. Of a list, one is enough."""
    matches: Pattern | None = None
    """A regular expression that is found in the value."""
    language: Language | None = None
    """The value's language tag; "en" covers "en-GB"."""
    min: float | None = None
    """The lowest number."""
    max: float | None = None
    """The highest number."""
    start: Day | None = Field(None, alias="from")
    """The first year, month or day."""
    until: Day | None = None
    """The last year, month or day."""

    @model_validator(mode="after")
    def _can_be_met(self) -> Self:
        if self.min is not None and self.max is not None and self.min > self.max:
            raise mistake("this is above max, so nothing can match; swap them", "min")
        if self._days[0] > self._days[1]:
            raise mistake("this is after until, so nothing can match; swap them", "from")
        if self.contains and not all(part.strip() for part in self.contains):
            raise mistake("every value contains blank text; give a word", "contains")
        if type(self) is Criteria and not self.tests:
            raise ValueError('this is empty; write a test, such as { contains = "draft" }')
        return self

    @cached_property
    def tests(self) -> list[str]:
        """Each test that is given, in words."""
        given = ((words, getattr(self, name)) for name, words in _WORDS.items())
        return [f"{words} {shown(setting)}" for words, setting in given if setting is not None]

    def met_by(self, value: Value, record: Record, context: "Context") -> bool:
        """A link is tested by its address, and by the labels that the record has for it."""
        node = record.nodes.get(value.text) if value.is_iri else None
        if node is None:
            return self._passes(value, record, context)
        labels = node.get("skos:prefLabel") or [Value(record.label(value))]
        return any(self._passes(form, record, context) for form in (*labels, value))

    def _passes(self, value: Value, record: Record, context: "Context") -> bool:
        text = value.text
        if self.equals is not None and caseless(text) != caseless(self.equals):
            return False
        if self.one_of is not None and caseless(text) not in self._whole_values:
            return False
        if self.contains and not any(map(caseless(text).__contains__, self._parts)):
            return False
        if self.matches and not self.matches.search(text):
            return False
        if self.language and not f"{value.language}-".lower().startswith(
            f"{self.language}-".lower()
        ):
            return False
        return self._within_numbers(text, record, context) and self._within_days(
            text, record, context
        )

    def _within_numbers(self, text: str, record: Record, context: "Context") -> bool:
        if self.min is None and self.max is None:
            return True
        if not _NUMBER.fullmatch(text.strip()):
            context.note("a value is not a number, so it is in no range", record, text)
            return False
        number = float(text.replace(",", "."))
        return (self.min is None or self.min <= number) and (self.max is None or number <= self.max)

    def _within_days(self, text: str, record: Record, context: "Context") -> bool:
        if self.start is None and self.until is None:
            return True
        span = edtf.span(text)
        if span is None:
            context.note("a value is not a date, so it is in no range", record, text)
            return False
        return self._days[0] <= span[0] and span[1] <= self._days[1]

    @cached_property
    def _whole_values(self) -> frozenset[str]:
        return frozenset(map(caseless, self.one_of or ()))

    @cached_property
    def _parts(self) -> list[str]:
        return [caseless(part) for part in self.contains or ()]

    @cached_property
    def _days(self) -> edtf.Span:
        return edtf.bounds(self.start or "..")[0], edtf.bounds(self.until or "..")[1]


def shown(setting: Any) -> str:
    if isinstance(setting, list):
        more = f" or {len(setting) - _SHOWN} more" if len(setting) > _SHOWN else ""
        return (" or ".join(map(shown, setting[:_SHOWN])) or "nothing") + more
    if isinstance(setting, float):
        return f"{setting:.15g}"
    return f'"{getattr(setting, "pattern", setting)}"'
