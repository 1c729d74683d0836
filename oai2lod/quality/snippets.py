"""Steps as lines of TOML to paste into a config."""

import re
from collections.abc import Iterable
from typing import Any, Literal

# How a source's steps are written: not yet, as `steps = [...]`, or as `[[sources.x.steps]]`.
Style = Literal["none", "list", "tables"]

_VARIABLE = re.compile(r"\$(?=\{[A-Za-z_]\w*\})")
_BARE = re.compile(r"[a-z_]+")


class Placeholder(str):
    """A variable in the config's own notation, so that one left unfilled is refused by name."""


def _quoted(text: str) -> str:
    if "\\" in text and "'" not in text and text.isprintable():
        return f"'{text}'"
    escaped = text.replace("\\", "\\\\").replace('"', '\\"')
    return '"' + "".join(c if c.isprintable() else f"\\U{ord(c):08X}" for c in escaped) + '"'


def written(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(_pairs(value)) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(written, value)) + "]"
    if isinstance(value, str):
        # Harvested text must not be able to read the environment.
        return _quoted(value if isinstance(value, Placeholder) else _VARIABLE.sub("$$", value))
    return repr(value).lower()


def _pairs(table: dict[str, Any]) -> list[str]:
    return [f"{k if _BARE.fullmatch(k) else _quoted(k)} = {written(v)}" for k, v in table.items()]


def lines(steps: Iterable[dict[str, Any]], source: str, style: Style) -> list[str]:
    if style == "tables":
        return [line for step in steps for line in (f"[[{_table(source)}.steps]]", *_pairs(step))]
    return [f"{written(step)}," for step in steps]


def block(steps: Iterable[dict[str, Any]], source: str, style: Style) -> str:
    """With where it goes."""
    body, table = lines(steps, source, style), f"[{_table(source)}]"
    if style == "tables":
        return "\n".join([f"# After the last step of {table}:", *body])
    body = [f"  {line}" for line in body]
    if style == "list":
        return "\n".join([f"# At the end of the steps of {table}:", *body])
    return "\n".join([f"# In {table}:", "steps = [", *body, "]"])


def _table(source: str) -> str:
    return f'sources."{source}"' if "." in source else f"sources.{source}"
