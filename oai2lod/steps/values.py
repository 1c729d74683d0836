"""Steps that reshape the values of a field."""

import re
from functools import cached_property
from typing import Annotated, Any, Self
from urllib.parse import quote

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from oai2lod import iris
from oai2lod.config import HttpUrl, Many, mistake, watched
from oai2lod.record import Record, Value
from oai2lod.steps.base import Context, Step, extend, put, rewrite
from oai2lod.steps.settings import (
    Language,
    Pattern,
    Target,
    Targets,
    Text,
    Texts,
    not_empty,
)
from oai2lod.steps.tables import read_pairs
from oai2lod.steps.templates import written
from oai2lod.text import caseless

_RESOLVERS = (
    (re.compile(r"(?i)(?:doi:?\s*|info:doi/)?(10\.\d{4,9}/\S+)"), "https://doi.org/"),
    (re.compile(r"(?i)(?:hdl:\s*|info:hdl/)(\d[\d.]*/\S+)"), "https://hdl.handle.net/"),
    (re.compile(r"(?i)(ark:/?\d+/\S+)"), "https://n2t.net/"),
)
_LINK = re.compile(r"(?i)(?:(?:https?|ftp)://|(?:urn|info|mailto):)\S+")
# A space may be part of a file's name. After any other address it starts a remark.
_FILE = re.compile(r"(?i)(?:https?|ftp)://(?!.*://)[^\n;]+\.[a-z][a-z0-9]{2,3}")


class Split(Step):
    field: Targets
    """The field, or several, whose texts are split."""
    separator: Texts
    """The text between values, or several such."""

    @field_validator("separator")
    @classmethod
    def _longest_first(cls, separators: list[str]) -> list[str]:
        if "" in separators:
            raise ValueError('a separator cannot be empty; write it like ";"')
        return sorted(separators, key=len, reverse=True)

    def apply(self, record: Record, context: Context) -> None:
        rewrite(record.fields, self.field, self._parts)

    def _parts(self, value: Value) -> list[Value]:
        parts = re.split("|".join(map(re.escape, self.separator)), value.text)
        if value.is_iri or len(parts) == 1:
            return [value]
        return [Value(part.strip(), value.language) for part in parts]


class Join(Step):
    field: Targets
    """The field, or several, whose values become one text."""
    separator: str = "; "
    """The text to put between them."""
    to: Target | None = None
    """A field to add the text to, leaving the values where they are."""

    @model_validator(mode="after")
    def _has_one_target(self) -> Self:
        if len(self.field) > 1 and not self.to:
            raise ValueError('say where the text of several fields goes, with to = "..."')
        return self

    def apply(self, record: Record, context: Context) -> None:
        values = [value for name in self.field for value in record.values(name)]
        if len(values) > 1:
            languages = {value.language for value in values}
            text = self.separator.join(map(record.label, values))
            values = [Value(text, languages.pop() if len(languages) == 1 else "")]
        if self.to and self.to not in self.field:
            extend(record.fields, self.to, values)
        else:
            put(record.fields, self.to or self.field[0], values)


class Replace(Step):
    field: Targets
    """The field, or several, whose values are changed."""
    text: Text | None = None
    """The text to find, exactly as written."""
    pattern: Pattern | None = None
    """A regular expression to find, in place of `text`."""
    replacement: Text = Field(alias="with")
    r"""What to put there. After a `pattern`, `\1` stands for its first group."""

    @model_validator(mode="after")
    def _finds_one_thing(self) -> Self:
        if bool(self.text) == bool(self.pattern):
            raise ValueError("say what to find with either text = \"...\" or pattern = '...'")
        try:
            self._replaced("")
        except (re.error, IndexError) as error:
            hint = r"\1 is the first (group) of the pattern, and \\ is a backslash"
            raise mistake(f"{error}; {hint}", "with") from error
        return self

    def _replaced(self, text: str) -> str:
        if self.pattern:
            return self.pattern.sub(self.replacement, text)
        return text.replace(self.text or "", self.replacement)

    def apply(self, record: Record, context: Context) -> None:
        def change(value: Value) -> list[Value]:
            if value.is_iri and not iris.is_absolute(value.text):
                return [value]
            text = self._replaced(value.text)
            if text == value.text:
                return [value]
            if not value.is_iri:
                return [Value(text.strip(), value.language)]
            iri = iris.repair_iri(text)
            if iri and value.text in record.nodes:
                node = record.nodes[value.text]
                record.nodes.setdefault(iri, {name: list(node[name]) for name in node})
            return [Value.iri(iri) if iri else Value(text.strip())]

        rewrite(record.fields, self.field, change)


def _table(value: Any, info: ValidationInfo) -> Any:
    columns = info.data.get("columns")
    if isinstance(value, str):
        return read_pairs(watched(value, info), columns)
    if not isinstance(value, dict):
        raise ValueError('this should be { "old" = "new" }, or the path of a CSV file in quotes')
    if columns:
        raise ValueError("columns are for a table in a file; leave them out")
    for key, new in value.items():
        if isinstance(new, dict):
            raise mistake('a key with a dot in it needs "quotes"', key)
    return not_empty(value)


class Lookup(Step):
    field: Targets
    """The field, or several, whose values are looked up."""
    columns: Annotated[list[str], Field(min_length=2, max_length=2)] | None = None
    """The headings of the file's columns of old and new values, if it has more than two."""
    table: Annotated[dict[str, Many[Text]], BeforeValidator(_table)]
    """Old values with their new ones, or the path of a CSV file of them."""
    to: Target | None = None
    """A field to add the new values to, leaving the old ones where they are."""
    language: Language | None = None
    """The language tag of the new text."""

    @cached_property
    def _caseless(self) -> dict[str, list[str] | None]:
        """Keys that differ only in case, and disagree, match only as they are written."""
        found: dict[str, list[str] | None] = {}
        for old, new in self.table.items():
            key = caseless(old)
            found[key] = new if found.get(key, new) == new else None
        return found

    def _new(self, value: Value, record: Record, context: Context) -> list[Value] | None:
        for text in (value.text, record.label(value)):
            new = self.table.get(text, self._caseless.get(caseless(text)))
            if new is not None:
                return [written(text, self.language) for text in new]
        context.note("a value is not in the table", record, record.label(value))
        return None

    def apply(self, record: Record, context: Context) -> None:
        def change(value: Value) -> list[Value]:
            new = self._new(value, record, context)
            return [value] if new is None else new

        if self.to is None:
            rewrite(record.fields, self.field, change)
            return
        for value in [value for name in self.field for value in record.values(name)]:
            extend(record.fields, self.to, self._new(value, record, context) or ())


class AsLink(Step):
    field: Targets
    """The field, or several, whose texts become links."""
    prefix: HttpUrl | None = None
    """The start of an address, for values that are only its end."""

    def apply(self, record: Record, context: Context) -> None:
        def change(value: Value) -> list[Value]:
            if value.is_iri:
                return [value]
            if iri := self.link(value.text):
                return [Value.iri(iri)]
            context.note("a value is not an address, and stays text", record, value.text)
            return [value]

        rewrite(record.fields, self.field, change)

    def link(self, text: str) -> str | None:
        return iris.repair_iri(self._address(text.strip()))

    def _address(self, text: str) -> str:
        if text.lower().startswith("www."):
            text = f"http://{text}"
        if iris.is_web_link(text):
            return text if _LINK.fullmatch(text) or _FILE.fullmatch(text) else ""
        if self.prefix:
            return self.prefix + quote(text, safe="/:@,()")
        for pattern, resolver in _RESOLVERS:
            if match := pattern.fullmatch(text):
                return resolver + quote(match[1], safe="/:@,();=")
        return text if _LINK.fullmatch(text) else ""
