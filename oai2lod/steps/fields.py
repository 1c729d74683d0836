"""Steps that add, remove and move values."""

from typing import Annotated

from pydantic import AfterValidator

from oai2lod.config import Many
from oai2lod.namespaces import is_published
from oai2lod.record import Record, Value
from oai2lod.steps.base import Context, Step, extend, linking_field
from oai2lod.steps.criteria import Criteria
from oai2lod.steps.settings import Language, Origins, Target, Targets, not_empty, read
from oai2lod.steps.templates import TemplateText

_NAMES = ("dc:creator", "dc:contributor", "dc:publisher")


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
        _take_out(record, name, values)
        return values


class Remove(_Selecting):
    field: Targets
    """The field, or several, to remove values from."""

    def apply(self, record: Record, context: Context) -> None:
        for name in self.field:
            values = self.taken(name, record, context)
            _take_links(record, name, values)
            _take_roles(record, name, values)


class Rename(_Selecting):
    field: Targets
    """The field, or several, to take values from."""
    to: Target
    """The field that gets them, after any that it has."""

    def apply(self, record: Record, context: Context) -> None:
        for name in self.field:
            values = self.taken(name, record, context)
            links = _take_links(record, name, values)
            extend(record.fields, self.to, values)
            if is_published(self.to):
                extend(record.fields, linking_field(self.to), links)
            else:
                _take_roles(record, name, values)


class Copy(_Selecting):
    field: Origins
    """The field, or several, to copy values from."""
    to: Target
    """The field that gets them, after any that it has."""

    def apply(self, record: Record, context: Context) -> None:
        values = [value for name in self.field for value in self.chosen(name, record, context)]
        extend(record.fields, self.to, values)


def _take_out(record: Record, name: str, values: list[Value]) -> None:
    gone = set(values)
    record.put(name, [value for value in record.values(name) if value not in gone])


def _take_links(record: Record, name: str, values: list[Value]) -> list[Value]:
    """The mappings repeat a name or heading as a labelled link, which would keep it public."""
    twin, texts = linking_field(name), {value.text for value in values}
    links = [
        link
        for link in record.values(twin)
        if twin != name and link.is_iri
        if any(v.text in texts for v in record.nodes.get(link.text, {}).get("skos:prefLabel", ()))
    ]
    _take_out(record, twin, links)
    return links


def _take_roles(record: Record, name: str, values: list[Value]) -> None:
    """They repeat a name under its role, too."""
    if name in _NAMES:
        texts = {value.text for value in values}.difference(*map(record.texts, _NAMES))
        for role in [role for role in record.fields if role.startswith("relators:")]:
            record.put(role, [value for value in record.values(role) if value.text not in texts])
