"""Steps that decide whether a record is published."""

from hashlib import sha256

from oai2lod.record import Record
from oai2lod.steps.base import Context, Dropped, Step
from oai2lod.steps.conditions import Condition
from oai2lod.steps.settings import Origins, read
from oai2lod.text import caseless

# Keys are indexed, and an index has a limit.
_MAX_KEY = 200


class Keep(Step):
    where: Condition
    """The condition that a record must meet to be published."""

    def apply(self, record: Record, context: Context) -> None:
        if unmet := self.where.unmet(record, context):
            raise Dropped(f"it is kept only if {unmet}")


class Drop(Step):
    where: Condition
    """The condition under which a record is not published."""

    def apply(self, record: Record, context: Context) -> None:
        raise Dropped(str(self.where))


class Unique(Step):
    field: Origins
    """The field, or the fields together, in which repeats are alike."""

    def apply(self, record: Record, context: Context) -> None:
        parts = []
        for name in self.field:
            # A node's address is relative to its item: every record has a `#creator-1`.
            texts = {
                caseless(record.label(value) if value.text.startswith("#") else value.text)
                for value in read(name, record, context)
            }
            if not texts:
                context.note(f"a record without {name} was kept unchecked", record)
                return
            parts.append(sorted(texts))
        key = " ".join(map(repr, parts))
        if len(key) > _MAX_KEY:
            key = f"{key[:_MAX_KEY]}… {sha256(key.encode()).hexdigest()}"
        context.claims.append((context.place, key))
