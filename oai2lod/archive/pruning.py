"""Removing the content of old versions. Their events, digests and recipes stay."""

from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import bindparam

from oai2lod.archive import events, versions
from oai2lod.archive.database import Transaction
from oai2lod.archive.items import PRUNED
from oai2lod.archive.schema.core import natives
from oai2lod.archive.versions import Past, Version


class Cut(NamedTuple):
    past: Past
    versions: list[Version]
    # The version that each native record came with, and its format.
    natives: list[tuple[int, str]]
    size: int


def cut(past: Past, keep: int, before: float) -> Cut | None:
    """All but the last `keep` versions, of those that were replaced by that time."""
    old = [v for v in past.versions[:-keep] if past.version(v.number + 1).time <= before]
    if not (going := [version for version in old if version.content != PRUNED]):
        return None
    last = going[-1].number
    replaced = [
        (came, packed)
        for came, packed in past.natives
        if packed.payload
        and came <= last
        and past.natives_at(last + 1)[packed.format] is not packed
    ]
    size = sum(len(version.content or b"") for version in going)
    size += sum(len(packed.payload or b"") for _, packed in replaced)
    return Cut(past, going, [(came, packed.format) for came, packed in replaced], size)


def apply(transaction: Transaction, cuts: Sequence[Cut]) -> None:
    versions.fill(transaction, [(version, PRUNED) for each in cuts for version in each.versions])
    update = natives.update().values(payload=PRUNED)
    update = update.where(
        natives.c.item == bindparam("i"),
        natives.c.version == bindparam("v"),
        natives.c.format == bindparam("f"),
    )
    if rows := [{"i": each.past.id, "v": v, "f": f} for each in cuts for v, f in each.natives]:
        transaction.connection.execute(update, rows)
    details = {
        c.past.id: f"the content up to version {c.versions[-1].number} is gone" for c in cuts
    }
    events.record_each(transaction, events.PRUNING, details)
