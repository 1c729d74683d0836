"""Writing to a terminal. Harvested text gets there only through these."""

import json
import sys
import time
from typing import TYPE_CHECKING, Any

from oai2lod.text import printable

if TYPE_CHECKING:
    from oai2lod.notes import Notes

_MOST_NOTES = 20
_SECONDS_BETWEEN_LINES = 15


def say(text: str = "") -> None:
    print(printable(text))


def warn(text: str) -> None:
    print(printable(text), file=sys.stderr)


def say_json(report: Any) -> None:
    print(json.dumps(report, indent=2))


class ProgressLines:
    """Where no bar can be drawn, as in a log, a line now and then."""

    def __init__(self) -> None:
        self._last = time.monotonic()

    def tell(self, name: str, done: int, expected: int | None = None) -> None:
        if time.monotonic() - self._last > _SECONDS_BETWEEN_LINES:
            self._last = time.monotonic()
            warn(f"{name}: {done:,}{f' of {expected:,}' if expected else ''} records so far")


def one_line(text: str, longest: int = 300) -> str:
    text = " ".join(text.split())
    return text if len(text) <= longest else f"{text[: longest - 1]}…"


def note_lines(notes: "Notes") -> list[str]:
    kinds = sorted(notes.kinds.items(), key=lambda each: -each[1].count)
    lines = []
    for kind, note in kinds[:_MOST_NOTES]:
        lines.append(f"  {note.count:,} × {one_line(kind)}")
        lines += [f"      {one_line(example)}" for example in note.examples]
    if len(kinds) > _MOST_NOTES:
        lines.append(f"  and {len(kinds) - _MOST_NOTES:,} more kinds, which `status --json` lists")
    return lines


def counts_in_words(counts: dict[str, int]) -> str:
    shown = {name: n for name, n in counts.items() if n or name != "dropped"}
    return ", ".join(f"{n:,} {name.replace('_', ' ')}" for name, n in shown.items())
