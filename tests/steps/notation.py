"""Records written as in docs/steps.md, and steps written as in a config."""

import re
import tomllib
from pathlib import Path

from pydantic import TypeAdapter

from oai2lod.record import Native, Record, Value
from oai2lod.steps.base import Context, trail_of
from oai2lod.steps.chain import Steps, run

_STEPS = TypeAdapter(Steps)


def value(text):
    if re.fullmatch(r"<\S+>", text) and text.count("<") == 1:
        return Value.iri(text[1:-1])
    return Value(*re.fullmatch(r"(?s)(.*?)(?: @([\w-]+))?", text).groups(""))


def described(*lines):
    """A record and its context, from lines like `dc:title = Faust @de` or `<iri> field = …`."""
    record, header = Record(), {}
    for line in lines:
        name, text = line.split(" = ", 1)
        if name.startswith("@"):
            header[name] = text
        elif " " in name:
            node, name = name.split()
            record.nodes.setdefault(node[1:-1], {}).setdefault(name, []).append(value(text))
        else:
            record.add(name, value(text))
    record.identifier = header.get("@identifier", "oai:example.org:1")
    record.source = header.get("@source", "library")
    record.sets = (record.source, *header.get("@set", "").split())
    native = Native(header.get("@key", "1"), header.get("@native", "<r/>").encode())
    return record, Context([native])


def record(*lines):
    return described(*lines)[0]


def steps(tables, folder=Path()):
    """From what stands between the brackets of `steps = [...]`."""
    listed = tomllib.loads(f"steps = [{tables}]")["steps"]
    return _STEPS.validate_python(listed, context={"folder": folder})


def applied(tables, *lines, folder=Path()):
    """The record after the steps, and how often each thing was noted."""
    changed, context = described(*lines)
    run(steps(tables, folder), changed, context, "steps")
    return changed, {kind: note.count for kind, note in trail_of(context).notes.kinds.items()}
