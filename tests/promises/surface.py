"""All that programs can rely on, a line each: `python -m tests.promises.surface`."""

import inspect
import typing
from dataclasses import fields, is_dataclass
from unittest.mock import Mock

import typer
from pydantic import BaseModel

import oai2lod
from oai2lod.cli import app
from oai2lod.config import plugin, plugin_names
from oai2lod.namespaces import PREFIXES
from oai2lod.project import Config
from oai2lod.web.admin.pages import PAGES
from oai2lod.web.app import _routes

KINDS = ("sources", "steps", "formats", "metrics")


def commands(group, before="command"):
    for name, command in group.commands.items():
        if not command.hidden:
            yield (words := f"{before} {name}")
            arguments = [each for each in command.params if each.param_type_name == "argument"]
            yield from (f"{words} argument {n}" for n in range(1, len(arguments) + 1))
            options = [each for each in command.params if each not in arguments]
            flags = [
                f for each in options if not each.hidden for f in each.opts + each.secondary_opts
            ]
            yield from (f"{words} {flag}" for flag in flags)
            yield from commands(command, words) if hasattr(command, "commands") else ()


def _parts(annotation):
    yield annotation
    for each in typing.get_args(annotation):
        yield from _parts(each)


def keys(table, place, around=()):
    """`around` are the kinds of table that it stands in, as a condition may in a condition."""
    table.model_rebuild()
    for name, field in table.model_fields.items():
        yield (key := f"{place}{field.alias or name}")
        for part in _parts(field.annotation):
            if typing.get_origin(part) is typing.Literal:
                yield from (f"{key} = {choice}" for choice in typing.get_args(part))
            elif inspect.isclass(part) and issubclass(part, BaseModel) and part not in around:
                yield from keys(part, f"{key}.", (*around, part))


def config():
    yield from keys(Config, "config ")
    for kind in KINDS:
        for name in plugin_names(kind):
            if (table := plugin(kind, name, "")).__module__.startswith("oai2lod."):
                yield f"config {kind}({name})"
                if issubclass(table, BaseModel):
                    yield from keys(table, f"config {kind}({name}).")


def routes():
    for route in _routes(Mock()):
        yield from (f"route {method} {route.path}" for method in route.methods or ["GET"])
    yield from (f"route {page.method} /admin/{page.path}" for page in PAGES)


def _callable(name, function):
    yield f"python {name}"
    parameters = inspect.signature(function).parameters.values()
    for place, each in enumerate(
        p for p in parameters if p.name not in ("self", "cls") and p.name[0] != "_"
    ):
        yield f"python {name}({'*' if each.kind == each.KEYWORD_ONLY else place}: {each.name})"


def python():
    for name in oai2lod.__all__:
        thing = getattr(oai2lod, name)
        if not inspect.isclass(thing):
            yield from _callable(name, thing)
            continue
        own = [vars(kind) for kind in thing.__mro__ if kind.__module__.startswith("oai2lod.")]
        is_made = is_dataclass(thing) or issubclass(thing, tuple) or "__init__" in own[0]
        yield from _callable(name, thing) if is_made else [f"python {name}"]
        members = {key for each in own for key in (*each, *each.get("__annotations__", ()))}
        members |= {each.name for each in fields(thing)} if is_dataclass(thing) else set()
        for key in members:
            if not key.startswith(("_", "model_")):
                member = inspect.getattr_static(thing, key, None)
                is_method = inspect.isfunction(member) or isinstance(member, classmethod)
                if is_method:
                    yield from _callable(f"{name}.{key}", getattr(thing, key))
                else:
                    yield f"python {name}.{key}"


def surface():
    prefixes = (f"prefix {prefix} {iri}" for prefix, iri in PREFIXES.items())
    return {*commands(typer.main.get_command(app)), *config(), *routes(), *python(), *prefixes}


if __name__ == "__main__":
    print("\n".join(sorted(surface())))
