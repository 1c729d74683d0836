"""Text with fields in braces, such as "{side} frieze", and the values that steps write."""

import re
from dataclasses import dataclass
from typing import Annotated, Any
from urllib.parse import quote

from pydantic import PlainSerializer, PlainValidator

from oai2lod import iris
from oai2lod.config.types import checked_field
from oai2lod.record import Record, Value
from oai2lod.steps.base import Context
from oai2lod.steps.settings import as_text, read, readable

_TOKEN = re.compile(r"\{\{|\}\}|\{([^{}]+)\}|[{}]|[^{}]+")
_ADDRESS = re.compile(r"(?i)https?://\S*")
_ESCAPE = re.compile(r"%25(?=[0-9A-Fa-f]{2})")


def written(text: str, language: str | None = None) -> Value:
    """Text from the config as a value: a link if it is one web address and nothing else."""
    text = text.strip()
    if _ADDRESS.fullmatch(text) and (iri := iris.repair_iri(text)):
        return Value.iri(iri)
    return Value(text, language or "")


@dataclass(frozen=True)
class Template:
    # One more text than fields: they alternate.
    texts: tuple[str, ...]
    fields: tuple[str, ...]

    @classmethod
    def parse(cls, setting: Any) -> "Template":
        source = as_text(setting)
        if not source.strip():
            raise ValueError('this is blank; to empty a field, use do = "remove"')
        texts, fields = [""], []
        for token in _TOKEN.finditer(source):
            if token[1]:
                fields.append(readable(checked_field(token[1].strip())))
                texts.append("")
            elif token[0] in "{}":
                raise ValueError(
                    f'"{source}" has a lone {token[0]}; write a field like {{dc:title}}, '
                    "and double a brace that is meant as text"
                )
            else:
                texts[-1] += token[0][0] if token[0] in ("{{", "}}") else token[0]
        return cls(tuple(texts), tuple(fields))

    def fill(self, record: Record, context: Context, language: str | None) -> list[Value]:
        """One value for each of the fields' values; several fields pair up by position."""
        columns = [
            [record.label(value) for value in read(name, record, context)] for name in self.fields
        ]
        if [] in columns:
            context.note(f"nothing was added: there is no {self.fields[columns.index([])]}", record)
            return []
        lengths = {len(column) for column in columns} - {1}
        if len(lengths) > 1:
            names = " and ".join(self.fields)
            context.note(f"nothing was added: {names} differ in their number of values", record)
            return []
        return [
            written(self._joined([column[row % len(column)] for column in columns]), language)
            for row in range(max(lengths, default=1))
        ]

    def _joined(self, parts: list[str]) -> str:
        if _ADDRESS.fullmatch("".join(self.texts)) and self.texts[0]:
            parts = [_ESCAPE.sub("%", quote(part, safe="/:@,()")) for part in parts]
        return "".join(text + part for text, part in zip(self.texts, [*parts, ""], strict=True))


TemplateText = Annotated[
    Template,
    PlainValidator(Template.parse),
    PlainSerializer(lambda template: [template.texts, template.fields]),
]
