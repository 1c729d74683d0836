"""A config's list of steps: reading it, running it, and telling whether it has changed."""

import inspect
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from hashlib import sha256
from operator import attrgetter
from pathlib import Path
from typing import Annotated, Any

import orjson
from pydantic import BaseModel, BeforeValidator, PlainSerializer, PlainValidator, ValidationInfo

from oai2lod.config import files, mistake, plugin
from oai2lod.config.plugins import check_class, is_foreign, release
from oai2lod.errors import ConfigError, Oai2lodError, RecordError, described
from oai2lod.record import Record
from oai2lod.steps import soundness
from oai2lod.steps.base import Context, Dropped, Step, place_of, trail_of
from oai2lod.steps.filters import Keep
from oai2lod.steps.python import Function, PythonStep, check_result

_header = attrgetter("identifier", "source", "sets")
_EXAMPLE = '{ do = "clean" }'

on_cluster = ContextVar("on_cluster", default=False)


class Lacking(Oai2lodError):
    """A cluster's worker lacks what the step at this place needs, which is no record's fault."""


def _step(table: Any, info: ValidationInfo) -> Step:
    if not isinstance(table, dict):
        raise ValueError(f"a step is a table, such as {_EXAMPLE}")
    name, settings = table.get("do"), {key: table[key] for key in table if key != "do"}
    if isinstance(name, str) and ":" in name:
        module, _, function = name.partition(":")
        folder = (info.context or {}).get("folder", Path.cwd())
    else:
        found = plugin("steps", name, "do")
        if not inspect.isroutine(found):
            check_class(found, Step, "do")
            step: Step = found.model_validate(settings, context=info.context)
            step._verb = str(name)
            return step
        module, function, folder = found.__module__, found.__qualname__, None
    try:
        settings["do"] = Function.find(module, function, folder)
    except ValueError as error:
        raise mistake(str(error), "do") from error
    own = PythonStep.model_validate(settings, context=info.context)
    own.check()
    if own.do.file:
        files.watch(own.do.file, info)
    own._verb = str(name)
    return own


def _listed(steps: Any) -> Any:
    if not isinstance(steps, list):
        raise ValueError(f"steps are a list, such as [{_EXAMPLE}]")
    return steps


Steps = Annotated[
    list[
        Annotated[
            Step, PlainValidator(_step), PlainSerializer(lambda step: fingerprint(step).hex())
        ]
    ],
    BeforeValidator(_listed),
]


def run(
    steps: Sequence[Step],
    record: Record,
    context: Context,
    table: str,
    watch: Callable[[str, Record], None] | None = None,
) -> None:
    """Apply steps in order. Raises Dropped or RecordError, with the step's place in the message."""
    if not steps:
        return
    roots = soundness.standalone(record) if record.nodes else set()
    before, trail = record.copy(), trail_of(context)
    for number, step in enumerate(steps, 1):
        trail.place = place_of(step, table, number)
        try:
            # `keep` tests its condition itself, to tell which part of it is not met.
            if step.where is None or type(step) is Keep or step.where.holds(record, context):
                _apply(step, record, context, before)
        except Dropped as reason:
            raise Dropped(f"{trail.place}: {str(reason) or 'no reason was given'}") from None
        except RecordError as error:
            _refuse_if_lacking(error.__cause__, trail.place)
            raise RecordError(f"{trail.place}: {error}") from error
        except (Exception, SystemExit) as error:
            _refuse_if_lacking(error, trail.place)
            raise RecordError(f"{trail.place}: {described(error)}") from error
        if record.fields != before.fields or record.nodes != before.nodes:
            trail.changed.append(trail.place)
            before = record.copy()
        if watch:
            # The record itself keeps its nodes until the end, as a later step may link them again.
            shown = record.copy()
            soundness.prune(shown, roots)
            watch(trail.place, shown)
    if record.nodes:
        soundness.prune(record, roots)


def _refuse_if_lacking(error: BaseException | None, place: str) -> None:
    if on_cluster.get() and isinstance(error, ImportError | FileNotFoundError | ConfigError):
        raise Lacking(place) from error


def _apply(step: Step, record: Record, context: Context, before: Record) -> None:
    if not (is_foreign(step) or isinstance(step, PythonStep)):
        step.apply(record, context)
        return
    apply: Callable[[Record, Context], object] = step.apply
    check_result(apply(record, context), record)
    if _header(record) != _header(before):
        raise RecordError("a step may not change a record's identifier, source or sets")
    soundness.mend(record, before)


def fingerprint(thing: BaseModel) -> bytes:
    """Changes with the settings of a step, condition or format, their files, and its own code."""
    kind = f"{type(thing).__module__}:{type(thing).__qualname__}"
    settings = thing.model_dump(exclude_defaults=True)
    parts: list[object] = [kind, settings]
    if is_foreign(thing):
        parts += release(type(thing).__module__)
    elif isinstance(thing, PythonStep) and not thing.do.file:
        parts += release(thing.do.module)
    options = orjson.OPT_SORT_KEYS | orjson.OPT_NON_STR_KEYS
    return sha256(orjson.dumps(parts, default=_plain, option=options)).digest()


def _plain(setting: Any) -> Any:
    """Settings of plug-ins that JSON has no form for."""
    if isinstance(setting, Path):
        return sha256(setting.read_bytes()).hexdigest() if setting.is_file() else setting.name
    if isinstance(setting, set | frozenset):
        return sorted(setting, key=str)
    return str(setting)
