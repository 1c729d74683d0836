"""The `normalize_date` step."""

from typing import Literal

from pydantic import Field

from oai2lod.record import Record, Value
from oai2lod.steps import edtf
from oai2lod.steps.base import Context, Step, rewrite
from oai2lod.steps.settings import Targets

_DATES = (
    *("dc:date", "dcterms:date", "dcterms:created", "dcterms:issued", "dcterms:modified"),
    *("dcterms:available", "dcterms:valid", "dcterms:dateAccepted", "dcterms:dateCopyrighted"),
    "dcterms:dateSubmitted",
)


class NormalizeDate(Step):
    field: Targets = Field(default=list(_DATES))
    """The field, or several, that hold dates. By default `dc:date` and its refinements."""
    order: Literal["dmy", "mdy"] | None = None
    """Whether the source writes the day or the month first, in a date like 1/7/1965."""

    def apply(self, record: Record, context: Context) -> None:
        def change(value: Value) -> list[Value]:
            if value.is_iri:
                return [value]
            if date := edtf.parse(value.text, self.order):
                return [value if value.datatype and date == value.text else Value(date)]
            if self.order is None and edtf.span(value.text):
                kind = 'a date needs order = "dmy" or "mdy" to tell its day from its month'
            else:
                kind = "a date was not understood"
            context.note(kind, record, value.text)
            return [value]

        rewrite(record.fields, self.field, change)
