"""Keeping a Record fit to be stored and published, whatever the steps did to it."""

from collections.abc import Iterable
from typing import Any

from oai2lod import iris
from oai2lod.config.types import checked_field
from oai2lod.errors import RecordError
from oai2lod.namespaces import PREFIXES, is_published
from oai2lod.record import Fields, Record, Value
from oai2lod.steps.base import extend

# The relative IRIs that a step may write. Any other is more likely text that was taken for a link.
_OWN = ("#", "resource/", PREFIXES["vocab"])


def standalone(record: Record) -> set[str]:
    """Nodes that the item never pointed to, such as an aggregation that points to the item."""
    return record.nodes.keys() - _referred(record)


def _referred(record: Record) -> set[str]:
    return {
        value.text
        for fields in (record.fields, *record.nodes.values())
        for values in fields.values()
        for value in values
        if value.is_iri
    }


def prune(record: Record, roots: Iterable[str]) -> None:
    """Forget the nodes that no published field leads to any more."""
    reached = {iri for iri in roots if iri in record.nodes}
    waiting = [record.fields, *(record.nodes[iri] for iri in reached)]
    for fields in waiting:
        for name in filter(is_published, fields):
            for text, _, _, is_iri in fields[name]:
                if is_iri and text in record.nodes and text not in reached:
                    reached.add(text)
                    waiting.append(record.nodes[text])
    if len(reached) < len(record.nodes):
        record.nodes = {iri: node for iri, node in record.nodes.items() if iri in reached}


def mend(record: Record, before: Record) -> None:
    """After code that is not ours. Raises RecordError for what cannot be put right."""
    if not isinstance(record.nodes, dict):
        raise RecordError("record.nodes must stay a dict")
    mender = _Mender(before)
    record.fields = mender.fields(record.fields, before.fields)
    nodes = {
        mender.iri(iri): mender.fields(node, before.nodes.get(iri, {}))
        for iri, node in record.nodes.items()
    }
    record.nodes = {iri: node for iri, node in nodes.items() if node}


class _Mender:
    """A stylesheet may write more than a step may, so what the record came with is let pass."""

    def __init__(self, before: Record) -> None:
        self._names = set(before.fields).union(*before.nodes.values())
        self._iris = _referred(before).union(before.nodes)

    def fields(self, fields: Any, before: Fields) -> Fields:
        if not isinstance(fields, dict):
            raise RecordError(f"fields must be a dict, not {type(fields).__name__}")
        sound: Fields = {}
        for name, values in fields.items():
            if name in before and values == before[name] and name not in sound:
                # With its repeats: two authors can share a name.
                sound[name] = list(before[name])
                continue
            try:
                spelling = name if name in self._names else checked_field(_text(name))
            except ValueError as error:
                raise RecordError(str(error)) from error
            listed = values if type(values) in (list, tuple) else [values]
            extend(sound, spelling, [self._value(v, name) for v in listed if v is not None])
        return sound

    def iri(self, text: Any) -> str:
        iri = _text(text)
        is_own = iri.startswith(_OWN) and iris.is_valid(iris.PLACEHOLDER_BASE + iri)
        if iri in self._iris or is_own:
            return iri
        if repaired := iris.repair_iri(iri):
            return repaired
        raise RecordError(f'"{iri}" is not a valid IRI')

    def _value(self, value: Any, name: str) -> Value:
        if isinstance(value, str):
            return Value(_text(value))
        if not isinstance(value, Value):
            kind = type(value).__name__
            raise RecordError(f"{name} holds {kind}; use Value(text) or Value.iri(iri)")
        text = _text(value.text)
        if value.is_iri and text.strip():
            return Value.iri(self.iri(text))
        if value.datatype:
            if not iris.is_valid(_text(value.datatype)):
                raise RecordError(f'the datatype "{value.datatype}" of {name} is not a full IRI')
            return Value(text, "", str(value.datatype))
        tag = iris.repair_language(_text(value.language)) if value.language else ""
        if value.language and not tag:
            raise RecordError(f'"{value.language}" on {name} is not a language tag')
        return Value(text, tag)


def _text(text: Any) -> str:
    if not isinstance(text, str):
        raise RecordError(f"{text!r} stands where text is needed")
    # Half of a surrogate pair cannot be stored.
    return text.encode(errors="replace").decode()
