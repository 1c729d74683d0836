"""Steps that add, remove and move values."""

from typing import Annotated

from pydantic import AfterValidator

from oai2lod.config import Many
from oai2lod.record import Record, Value
from oai2lod.steps.base import Context, Step, extend
from oai2lod.steps.criteria import Criteria
from oai2lod.steps.settings import Language, Origins, Target, Targets, not_empty, read
from oai2lod.steps.templates import TemplateText


class Add(Step):
    field: Target
    """The field to write to."""
    value: Annotated[Many[TemplateText], AfterValidator(not_empty)]
    """Text, or several. `{dc:title}` in it stands for that field's value."""
    language: Language | None = None
    """The language tag of the new text."""

    def apply(self, record: Record, context: Context) -> None:
        values = [new for text in self.value for new in text.fill(record, context, self.language)]
        extend(record.fields, self.field, values)


class Fill(Add):
    def apply(self, record: Record, context: Context) -> None:
        if not record.values(self.field):
            super().apply(record, context)


class _Selecting(Step):
    only: Criteria | None = None
    """Tests that choose some of the values. Without them, all are meant."""

    def chosen(self, name: str, record: Record, context: Context) -> list[Value]:
        values = read(name, record, context)
        if self.only is None:
            return values
        return [value for value in values if self.only.met_by(value, record, context)]

    def taken(self, name: str, record: Record, context: Context) -> list[Value]:
        values = self.chosen(name, record, context)
        gone = set(values)
        record.put(name, [value for value in record.values(name) if value not in gone])
        return values


class Remove(_Selecting):
    field: Targets
    """The field, or several, to remove values from."""

    def apply(self, record: Record, context: Context) -> None:
        for name in self.field:
            self.taken(name, record, context)


class Rename(_Selecting):
    field: Targets
    """The field, or several, to take values from."""
    to: Target
    """The field that gets them, after any that it has."""

    def apply(self, record: Record, context: Context) -> None:
        values = [value for name in self.field for value in self.taken(name, record, context)]
        extend(record.fields, self.to, values)


class Copy(_Selecting):
    field: Origins
    """The field, or several, to copy values from."""
    to: Target
    """The field that gets them, after any that it has."""

    def apply(self, record: Record, context: Context) -> None:
        values = [value for name in self.field for value in self.chosen(name, record, context)]
        extend(record.fields, self.to, values)
