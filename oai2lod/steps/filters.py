"""Steps that decide whether a record is published."""

from hashlib import sha256

from oai2lod.record import Record
from oai2lod.steps.base import Context, Dropped, Step, trail_of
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


class Repeat(Dropped):
    """The record has lost its key in `unique` to the one that the source calls `winner`."""

    def __init__(self, place: str, winner: str) -> None:
        super().__init__(f"{place}: a repeat of {winner}")
        # What a run's report counts it by.
        self.kind = f"{place}: a repeat of another record"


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
        trail = trail_of(context)
        trail.claims.append((trail.place, key))
