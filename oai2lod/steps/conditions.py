"""The one language of filters, of `where` on a step, and of sets."""

import builtins
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import AfterValidator, Field, model_validator

from oai2lod.config import Many, mistake
from oai2lod.iris import source_set, with_ancestors
from oai2lod.record import Record
from oai2lod.steps import xpaths
from oai2lod.steps.criteria import Criteria, shown
from oai2lod.steps.settings import Origins, Texts, not_empty, read

if TYPE_CHECKING:
    from oai2lod.steps.base import Context

_EXAMPLE = '{ field = "dc:type", equals = "Thesis" }'


class Condition(Criteria):
    """It holds if everything in its table does."""

    field: Origins | None = None
    """The field to test, or several. One value that passes all the tests is enough."""
    exists: bool | None = None
    """Whether the field has a value."""
    source: Texts | None = None
    """The name of the record's source, or several to choose from."""
    set: Texts | None = None
    """A set that the record is in or below, such as "library:theses", or several."""
    xpath: Annotated[str, AfterValidator(xpaths.checked)] | None = None
    """An XPath 1.0 expression that is true of the native record, or finds something in it."""
    all: Annotated[Many["Condition"], AfterValidator(not_empty)] | None = None
    """Conditions that must all hold."""
    any: Annotated[Many["Condition"], AfterValidator(not_empty)] | None = None
    """Conditions of which at least one must hold."""
    negated: "Condition | None" = Field(None, alias="not")
    """A condition that must not hold."""

    @model_validator(mode="before")
    @classmethod
    def _is_a_table(cls, table: Any) -> Any:
        if isinstance(table, list):
            raise ValueError("several conditions go in { all = [...] } or { any = [...] }")
        if not isinstance(table, dict | Condition):
            raise ValueError(f"a condition is a table, such as {_EXAMPLE}")
        return table

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        tested = self.tests or self.exists is not None
        if tested and not self.field:
            raise ValueError(f"this does not say which field to test; write it like {_EXAMPLE}")
        if self.field and not tested:
            raise ValueError(
                "this names a field but no test; add exists = true, or one of equals, one_of, "
                "contains, matches, language, min, max, from and until"
            )
        if self.exists is False and self.tests:
            raise mistake("a missing field passes no other test; use { not = { ... } }", "exists")
        if not str(self):
            raise ValueError(f"this is empty; write a condition, such as {_EXAMPLE}")
        return self

    def holds(self, record: Record, context: "Context") -> bool:
        return self.unmet(record, context) is None

    def unmet(self, record: Record, context: "Context") -> "Condition | None":
        """The condition that the record fails: this one, or one of those in `all`."""
        if (
            (self.source and record.source not in self.source)
            or (self.set and self._sets.isdisjoint(with_ancestors(record.sets)))
            or (self.field and not self._field_holds(self.field, record, context))
            or (self.xpath and not xpaths.finds(self.xpath, context.natives))
            or (self.negated and self.negated.holds(record, context))
            or (self.any and not any(part.holds(record, context) for part in self.any))
        ):
            return self
        return next(filter(None, (part.unmet(record, context) for part in self.all or ())), None)

    def walk(self) -> Iterator["Condition"]:
        """This condition and all within it."""
        yield self
        for part in (*(self.all or ()), *(self.any or ()), *filter(None, [self.negated])):
            yield from part.walk()

    def _field_holds(self, names: list[str], record: Record, context: "Context") -> bool:
        values = [value for name in names for value in read(name, record, context)]
        if not self.tests:
            return bool(values) == self.exists
        return any(self.met_by(value, record, context) for value in values)

    @cached_property
    def _sets(self) -> builtins.set[str]:
        """A source's own spec may be written as the source has it, or as we publish it."""
        specs = self.set or []
        return {*specs, *(source_set(*spec.split(":", 1)) for spec in specs if ":" in spec)}

    def __str__(self) -> str:
        parts = []
        if self.source:
            parts.append(f"the source is {shown(self.source)}")
        if self.set:
            parts.append(f"the set is {shown(self.set)}")
        if self.field:
            tests = " and ".join(self.tests) or ("exists" if self.exists else "is missing")
            parts.append(f"{' or '.join(self.field)} {tests}")
        if self.xpath:
            parts.append(f"the native record has {self.xpath}")
        if self.negated:
            parts.append(f"not ({self.negated})")
        if self.any:
            parts.append(f"({' or '.join(map(str, self.any))})")
        return " and ".join([*parts, *map(str, self.all or ())])
