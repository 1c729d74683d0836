"""The `normalize_rights` step."""

from pydantic import Field

from oai2lod import rights
from oai2lod.record import Record, Value
from oai2lod.steps.base import Context, Step, extend, rewrite
from oai2lod.steps.settings import Target, Targets


class NormalizeRights(Step):
    field: Targets = Field(default=list(rights.FIELDS))
    """The field, or several, that state rights. By default `dc:rights` and its relatives."""
    to: Target | None = None
    """A field that gets each recognised statement too, such as `edm:rights`."""

    def apply(self, record: Record, context: Context) -> None:
        links = []

        def change(value: Value) -> list[Value]:
            found = rights.recognise(value.text)
            if found is None:
                context.note("a value is not one known rights statement", record, value.text)
                return [value]
            links.append(Value.iri(found.iri))
            return [links[-1]] if found.whole else [value, links[-1]]

        rewrite(record.fields, self.field, change)
        if self.to:
            extend(record.fields, self.to, links)
