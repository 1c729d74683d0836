"""The base of every table in the config, and the look-up of classes that a table names."""

from collections.abc import Iterable
from difflib import get_close_matches
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from pathlib import Path
from typing import Any, ClassVar

from pydantic import BaseModel, ConfigDict, ValidationError, ValidationInfo, model_validator
from pydantic_core import InitErrorDetails, PydanticCustomError

from oai2lod.config.files import resolve_path
from oai2lod.text import fold


class Settings(BaseModel):
    """A table of the config. Each setting is declared once, with its help as its docstring."""

    model_config = ConfigDict(extra="forbid", defer_build=True)

    # Keys that may stand in the same table but are read by another class.
    _neighbours: ClassVar[tuple[str, ...]] = ()

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, table: Any) -> Any:
        if isinstance(table, dict) and cls.model_config.get("extra") == "forbid":
            known = known_keys(cls)
            for key in table:
                if key not in known:
                    hint = suggestion(key, [*known, *cls._neighbours])
                    raise mistake(f"unknown key; {hint}", key)
        return table

    @model_validator(mode="before")
    @classmethod
    def _resolve_plug_in_paths(cls, table: Any, info: ValidationInfo) -> Any:
        """Plug-ins have no `ConfigPath`, and their paths are relative to the config too."""
        if cls.__module__.startswith("oai2lod.") or not isinstance(table, dict):
            return table
        return table | {
            key: resolve_path(table[key], info)
            for name, field in cls.model_fields.items()
            if field.annotation in (Path, Path | None)
            and isinstance(table.get(key := field.alias or name), str)
        }


def known_keys(table: type[Settings]) -> list[str]:
    return [info.alias or name for name, info in table.model_fields.items()]


def mistake(message: str, *place: str | int) -> ValidationError:
    """For a validator to raise when the mistake lies at `place` below the table it checks."""
    error = PydanticCustomError("mistake", "{message}", {"message": message})
    details = InitErrorDetails(type=error, loc=place, input=None)
    return ValidationError.from_exception_data("config", [details])


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown word: the nearest known one, or all of them."""
    choices = sorted(known)
    if nearest := get_close_matches(word, choices, n=1) or get_close_matches(
        fold(word), choices, n=1
    ):
        return f'did you mean "{nearest[0]}"?'
    return f"the choices are {', '.join(choices)}" if choices else "there are none"


@cache
def _registered(kind: str) -> dict[str, EntryPoint]:
    """A plug-in's name wins over ours, or a new built-in could change what a config means."""
    points = entry_points(group=f"oai2lod.{kind}")
    return {point.name: point for point in points} | {point.name: point for point in _foreign(kind)}


@cache
def _foreign(kind: str) -> list[EntryPoint]:
    points = entry_points(group=f"oai2lod.{kind}")
    return [point for point in points if not point.module.startswith("oai2lod.")]


def plugin_names(kind: str) -> list[str]:
    """The names registered as `sources`, `steps`, `formats` or `metrics`."""
    return sorted(_registered(kind))


def plugin(kind: str, name: object, key: str) -> Any:
    """What is registered under the name that a table gives for `key`."""
    if not isinstance(name, str):
        raise mistake(f"this is required; the choices are {', '.join(plugin_names(kind))}", key)
    name = name if name in _registered(kind) else name.strip().lower()
    if name not in _registered(kind):
        raise mistake(f'"{name}" is unknown; {suggestion(name, plugin_names(kind))}', key)
    if len(rivals := sorted({point.value for point in _foreign(kind) if point.name == name})) > 1:
        raise mistake(f'"{name}" is the name of {" and ".join(rivals)}; uninstall one', key)
    try:
        return _registered(kind)[name].load()
    except Exception as error:
        raise mistake(f'"{name}" cannot be loaded: {error}', key) from error
