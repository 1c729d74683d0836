"""The `share` step."""

from hashlib import sha256

import orjson

from oai2lod import iris
from oai2lod.namespaces import is_published
from oai2lod.record import Fields, Record, Value
from oai2lod.steps.base import Context, Step, extend, put
from oai2lod.steps.settings import Targets

# Deeper than any real description, and well within Python's stack.
_DEEPEST = 20


class Share(Step):
    """Gives a node an IRI made from what it is, so that every record gives it the same one."""

    field: Targets | None = None
    """The field, or several, whose nodes are shared. By default all."""
    by: Targets | None = None
    """The fields of a node that tell which it is. By default all that is said about it."""

    def apply(self, record: Record, context: Context) -> None:
        shared: dict[str, str | None] = {}
        for name in self.field or filter(is_published, record.fields):
            for value in record.values(name):
                if _is_own(value, record):
                    self._iri(value.text, record, shared, 0)
        if None in shared.values():
            context.note("a node that leads back to itself was not shared", record)
        names = {old: new for old, new in shared.items() if new}
        if not names:
            return
        nodes: dict[str, Fields] = {}
        for iri, node in record.nodes.items():
            whole = nodes.setdefault(names.get(iri, iri), {})
            for name, values in node.items():
                extend(whole, name, _renamed(values, names))
        record.nodes = nodes
        for name, values in list(record.fields.items()):
            if (renamed := _renamed(values, names)) != values:
                put(record.fields, name, renamed)

    def _iri(
        self, own: str, record: Record, shared: dict[str, str | None], depth: int
    ) -> str | None:
        """What a shared node points to is shared too, as `#…` differs from item to item."""
        if own in shared:
            return shared[own]
        shared[own] = None
        said: dict[str, list[Value]] = {}
        for name, values in record.nodes[own].items():
            said[name] = []
            for value in values:
                if _is_own(value, record):
                    inner = depth < _DEEPEST and self._iri(value.text, record, shared, depth + 1)
                    if not inner:
                        return None
                    value = Value.iri(inner)
                said[name].append(value)
        if self.by and all(name in said for name in self.by):
            telling = ["rdf:type", *self.by]
        else:
            telling = sorted(filter(is_published, said))
        identity = [(name, sorted(set(said.get(name, ())))) for name in telling]
        digest = sha256(orjson.dumps(identity, default=list)).hexdigest()[:16]
        shared[own] = f"{iris.NODE_PATH}{record.source}/{digest}"
        return shared[own]


def _is_own(value: Value, record: Record) -> bool:
    return value.is_iri and value.text.startswith("#") and value.text in record.nodes


def _renamed(values: list[Value], names: dict[str, str]) -> list[Value]:
    return [Value.iri(names[v.text]) if v.is_iri and v.text in names else v for v in values]
