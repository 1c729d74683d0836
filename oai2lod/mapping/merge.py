"""One Record from an item's Records in several formats."""

from collections.abc import Sequence

from oai2lod.errors import RecordError
from oai2lod.record import Fields, Record, Value


def merged(parts: Sequence[Record | RecordError]) -> Record | RecordError:
    """The first one's values lead, and the others add what is new. One failure fails the item."""
    records = []
    for part in parts:
        if isinstance(part, RecordError):
            return part
        records.append(part)
    whole = records[0]
    for number, record in enumerate(records[1:], 2):
        # `#creator-1` in one format need not be the `#creator-1` of another.
        renamed = {
            iri: f"{iri}-{number}"
            for iri, node in record.nodes.items()
            if iri.startswith("#") and whole.nodes.get(iri, node) != node
        }
        _add(whole.fields, record.fields, renamed)
        for iri, node in record.nodes.items():
            _add(whole.nodes.setdefault(renamed.get(iri, iri), {}), node, renamed)
    return whole


def _add(into: Fields, fields: Fields, renamed: dict[str, str]) -> None:
    for name, values in fields.items():
        present = into.setdefault(name, [])
        for value in values:
            if value.is_iri:
                value = Value.iri(renamed.get(value.text, value.text))
            if value.language and Value(value.text) in present:
                present[present.index(Value(value.text))] = value
            elif not any(_covers(old, value) for old in present):
                present.append(value)


def _covers(old: Value, new: Value) -> bool:
    return old == new or (new == Value(old.text) and not old.is_iri)
