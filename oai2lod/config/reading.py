"""Reading the config file, and saying what is wrong with it, and where."""

import os
import re
import tomllib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from oai2lod.config import slips
from oai2lod.config.files import read_text
from oai2lod.config.server import ServerSettings
from oai2lod.errors import ConfigError

Place = Sequence[str | int]

_VARIABLE = re.compile(r"\$(\$?)\{([A-Za-z_]\w*)\}")
_MOST_MISTAKES = 8
# A line that is added at the end of the file falls under whichever heading is the last.
_HOMES = (
    dict.fromkeys(ServerSettings.model_fields.keys() - {"name", "description"}, "under [server]")
    | dict.fromkeys(("fields", "id", "every", "steps"), "under its source's heading")
    | dict.fromkeys(("data_dir", "database"), "above the first heading")
)
_PLAIN_WORDS = {
    "missing": "this is required",
    "string_type": "this should be text, in quotes",
    "path_type": "this should be a path, in quotes",
    "bool_type": "this should be true or false",
    "bool_parsing": "this should be true or false",
    "int_type": "this should be a whole number",
    "int_parsing": "this should be a whole number",
    "list_type": "this should be a list, in [ ]",
    "dict_type": "this should be a table",
    "model_type": "this should be a table",
}


class ConfigFile:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._text = _text_of(path)
        try:
            # Before `${NAME}` is filled in.
            self.written: dict[str, Any] = tomllib.loads(self._text)
        except tomllib.TOMLDecodeError as error:
            line, advice = slips.explained(self._text, str(error))
            raise ConfigError(f"{self.path}, line {line}: {advice}") from None

    def table(self) -> dict[str, Any]:
        return {key: self._expanded(value, (key,)) for key, value in self.written.items()}

    def error(self, invalid: ValidationError) -> ConfigError:
        lines = [self.mistake(_place(each), _message(each)) for each in invalid.errors()]
        return ConfigError("\n".join(list(dict.fromkeys(lines))[:_MOST_MISTAKES]))

    def mistake(self, place: Place, message: str) -> str:
        line = self._line_of(place)
        parts = [f"{self.path}, line {line}" if line else str(self.path), spelled(place), message]
        return ": ".join(filter(None, parts))

    def _expanded(self, value: Any, place: tuple[str | int, ...]) -> Any:
        def variable(match: re.Match[str]) -> str:
            if match[1]:
                return match[0][1:]
            if match[2] not in os.environ:
                message = (
                    f"the environment variable {match[2]} is not set; set it, or write your own"
                    f" text in place of the whole of {match[0]}"
                )
                raise ConfigError(self.mistake(place, message))
            return os.environ[match[2]]

        if isinstance(value, dict):
            return {key: self._expanded(each, (*place, key)) for key, each in value.items()}
        if isinstance(value, list):
            return [self._expanded(each, (*place, n)) for n, each in enumerate(value)]
        return _VARIABLE.sub(variable, value) if isinstance(value, str) else value

    def _line_of(self, place: Place) -> int | None:
        """tomllib keeps no positions: find the first line up to which the file has the place."""
        lines = self._text.split("\n")
        depths = [(number, _depth(table, place)) for number, table in _beginnings(lines)]
        deepest = max((depth for _, depth in depths), default=0)
        return next((number for number, depth in depths if depth == deepest and depth), None)


def _beginnings(lines: list[str]) -> Iterator[tuple[int, dict[str, Any]]]:
    """What the file says up to each line, closing a list that is still open there."""
    for number in range(1, min(len(lines), 1000) + 1):
        for closing in ("", "\n]", "\n]}", "\n]}]"):
            try:
                yield number, tomllib.loads("\n".join(lines[:number]) + closing)
                break
            except tomllib.TOMLDecodeError:
                continue


def _depth(table: Any, place: Place) -> int:
    for depth, part in enumerate(place):
        try:
            if isinstance(table, str):
                return depth
            table = table[part]
        except (LookupError, TypeError):
            return depth
    return len(place)


def spelled(place: Place) -> str:
    """`sources.library.steps[2].field`, counting from 1."""
    parts = [f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in place]
    return "".join(parts).lstrip(".")


def _place(error: ErrorDetails) -> Place:
    # pydantic adds the names of its own validators and of union members.
    return [p for p in error["loc"] if isinstance(p, int) or not re.search(r"\[.*\]$", p)]


def _message(error: ErrorDetails) -> str:
    message = error["msg"].removeprefix("Value error, ").replace("Input should", "this should")
    if message.startswith("unknown key") and (home := _HOMES.get(str(error["loc"][-1]))):
        return f"unknown key here; it belongs {home}"
    return _PLAIN_WORDS.get(error["type"], message)


def _text_of(path: Path) -> str:
    try:
        return read_text(path)
    except ValueError as error:
        if isinstance(error.__cause__, FileNotFoundError):
            served = sorted(path.parent.glob("data/*/oai2lod.toml"))
            known = f" (`serve` has written {', '.join(map(str, served[:5]))})" if served else ""
            raise ConfigError(
                f"there is no config file {path}; name one with -c{known}, or write one with"
                " `oai2lod init URL` or `oai2lod init FILE`"
            ) from None
        raise ConfigError(str(error)) from None
