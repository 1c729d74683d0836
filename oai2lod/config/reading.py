"""Reading the config file, and saying what is wrong with it, and where."""

import os
import re
import tomllib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from oai2lod.config.files import read_text
from oai2lod.errors import ConfigError

Place = Sequence[str | int]

_VARIABLE = re.compile(r"\$(\$?)\{([A-Za-z_]\w*)\}")
_MOST_MISTAKES = 8
_TYPOGRAPHIC = re.compile("[“”„‘’«»\u00a0]")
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
            raise ConfigError(
                f"{self.path} is not valid TOML: {error}{self._hint(error)}"
            ) from None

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
                message = f"the environment variable {match[2]} is not set"
                raise ConfigError(self.mistake(place, message))
            return os.environ[match[2]]

        if isinstance(value, dict):
            return {key: self._expanded(each, (*place, key)) for key, each in value.items()}
        if isinstance(value, list):
            return [self._expanded(each, (*place, n)) for n, each in enumerate(value)]
        return _VARIABLE.sub(variable, value) if isinstance(value, str) else value

    def _hint(self, error: tomllib.TOMLDecodeError) -> str:
        found = re.search(r"line (\d+)", str(error))
        line = self._text.split("\n")[int(found[1]) - 1] if found else ""
        if _TYPOGRAPHIC.search(line):
            return '. That line has a typographic quote or space; type plain " and spaces'
        if "\\" in line:
            return ". Write text that has backslashes in 'single quotes'"
        if "Invalid value" in str(error):
            return '. Text needs "quotes", and true and false are in lower case'
        return ""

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
    return _PLAIN_WORDS.get(error["type"], message)


def _text_of(path: Path) -> str:
    try:
        return read_text(path)
    except ValueError as error:
        if isinstance(error.__cause__, FileNotFoundError):
            raise ConfigError(
                f"there is no config file {path}; name one with -c, or write one with"
                " `oai2lod init URL`"
            ) from None
        raise ConfigError(str(error)) from None
