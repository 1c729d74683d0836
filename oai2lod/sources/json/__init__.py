"""JSON files: a list of records, JSON Lines, or one record a file."""

import re
from collections.abc import Collection, Iterator
from typing import IO, Any

from oai2lod.config.fields import own_field
from oai2lod.errors import SourceError
from oai2lod.record import Native
from oai2lod.row import column_key, select, steps
from oai2lod.sources import rows
from oai2lod.sources.base import Rejected
from oai2lod.sources.decoding import lines
from oai2lod.sources.files import File, Item, TextFileSource
from oai2lod.sources.json.scanner import Found, Scanner, parsed
from oai2lod.sources.window import Window

_USUAL_LISTS = {"records", "items", "data", "results", "docs", "hits", "features", "rows", "@graph"}
_SEARCH_DEPTH = 3
_LINES_TRIED = 5

Path = tuple[str, ...]


class JsonSource(TextFileSource):
    """Objects, whose nested values are reached by paths."""

    kind = "json"
    suffixes = (".json", ".jsonl", ".ndjson", ".geojson", ".jsonld")

    records: str | None = None
    """The path of the list of records, such as "response.docs". Default: detected."""
    id: rows.Id = None
    """The path, or list of paths, that tells one record from another."""

    def check_names(self, names: Collection[str], where: str) -> None:
        if len(names) < rows.MAX_NAMES:
            rows.check_names(self.id, self.fields, names, where)

    def parse(self, file: File) -> Iterator[Item]:
        maker = rows.Rows(self.kind, self.id, file.notes)
        with self.text(file) as text:
            path = self._path_in(text, file)
            is_lines = not path and _has_a_value_a_line(text)
            text.seek(0)
            found = _by_line(text, file) if is_lines else _by_value(text, path, file)
            for number, one in enumerate(found, 1):
                place = f"{file.name}, line {one.line}" + ("" if is_lines else f", record {number}")
                yield self._record(one, place, maker, file)

    def _record(self, found: Found, place: str, maker: rows.Rows, file: File) -> Native | Rejected:
        fault = found.fault or ("" if isinstance(found.value, dict) else "it is not an object")
        if found.value == {}:
            fault = "it is empty"
        if not fault:
            try:
                record = maker.native(found.value, place)
            except RecursionError:
                fault = f"it is nested more than {rows.MAX_DEPTH} deep"
            else:
                _learn_names(found.value, "", file.names)
                if isinstance(record, Native):
                    return record
                fault = record.reason
        return Rejected(self._salvaged_key(found), found.raw.encode(errors="replace"), fault, place)

    def _salvaged_key(self, found: Found) -> str:
        """Knowing which record is broken keeps its last good version from being deleted."""
        if not found.fault or len(self.id or ()) > 1:
            return ""
        names = "|".join(map(re.escape, self.id or rows.ID_COLUMNS))
        match = re.search(rf'(?i)"(?:{names})"\s*:\s*("[^"]*"|\d+(?=\s*[,}}]))', found.raw)
        return rows.text_of(parsed(match[1], 0).value) if match else ""

    def _path_in(self, text: IO[str], file: File) -> Path:
        if self.records is not None:
            return tuple(step.name for step in steps(self.records) if step.name != "$")
        scanner = Scanner(Window(text), file.name)
        if scanner.peek() != "{":
            return ()
        lists: dict[Path, int] = {}
        own: dict[str, Any] = {}
        try:
            _explore(scanner, (), lists, own)
            if scanner.peek():
                return ()
        except SourceError:
            # Reading it properly will say what is wrong, after the records before that.
            if _has_a_value_a_line(text):
                return ()
        path = self._wrapped(lists, own)
        if not path and own.get("error"):
            raise SourceError(f'{file.name} holds an "error" in place of records')
        if path or _USUAL_LISTS & {step for path in lists for step in path}:
            taken = f'to be at "{".".join(path)}"' if path else "to be whole files"
            file.notes.add(f"the records were taken {taken}; if wrongly, set `records`", file.name)
        return path

    def _wrapped(self, lists: dict[Path, int], own: dict[str, Any]) -> Path:
        """Where a lone object keeps its records; nowhere, if it is a record itself."""
        row = rows.row_of(own.items())
        if any(select(row, path) for path in self.id or rows.ID_COLUMNS):
            return ()
        if usual := [path for path in lists if path[-1] in _USUAL_LISTS]:
            return max(usual, key=lambda path: lists[path])
        named = [path for _, path in rows.named_in(self.id, self.fields)]
        if any(select(row, path) for path in named) or any(
            own_field(key)[0] == "dc:title" for key in row
        ):
            return ()
        if len(own) > 1 and all(value == {} for value in own.values()):
            firsts = {steps(path)[0].name for path in named if steps(path)}
            return () if firsts & set(map(column_key, own)) else ("*",)
        return max(lists, key=lambda path: lists[path], default=())


def _explore(scanner: Scanner, above: Path, lists: dict[Path, int], own: dict[str, Any]) -> None:
    """Count the objects in each list of an object, and collect the values at its top."""
    for key in scanner.members():
        path, first = (*above, column_key(key)), scanner.peek()
        value: Any = None
        if first == "[":
            if path[-1] in _USUAL_LISTS and len(lists) < rows.MAX_NAMES:
                lists.setdefault(path, 0)
            for _ in scanner.members():
                if scanner.peek() == "{" and (path in lists or len(lists) < rows.MAX_NAMES):
                    lists[path] = lists.get(path, 0) + 1
                scanner.value()
        elif first == "{" and len(path) < _SEARCH_DEPTH:
            value = {}
            _explore(scanner, path, lists, own)
        else:
            value = scanner.value().value
        if not above and len(own) < rows.MAX_NAMES:
            own[key] = value


def _has_a_value_a_line(text: IO[str]) -> bool:
    """JSON Lines is read by the line, so that a line which is cut off costs only itself."""
    text.seek(0)
    head = (text.readline(2**20) for _ in range(_LINES_TRIED))
    starts = [line for line in head if line.strip() and not line.startswith(("/", "#", "`"))]
    whole = sum(isinstance(parsed(line, 0).value, dict) for line in starts if line[0] == "{")
    return bool(starts) and starts[0].startswith("{") and whole * 2 >= len(starts) > 1


def _by_line(text: IO[str], file: File) -> Iterator[Found]:
    for number, line in lines(text, file.name):
        content = line.strip().removesuffix(",")
        if content and not content.startswith(("//", "#")):
            found = parsed(content, number)
            if found.fault and not line.endswith("\n"):
                raise SourceError(f"{file.name} is cut short in line {number}")
            yield found


def _by_value(text: IO[str], path: Path, file: File) -> Iterator[Found]:
    scanner = Scanner(Window(text), file.name)
    if scanner.peek() not in ("[", "{", ""):
        raise SourceError(f"{file.name} is not JSON: it starts with {scanner.peek()}, not [ or {{")
    met: set[str] = set()
    any_found = False
    while first := scanner.peek():
        if first == ",":
            scanner.window.position += 1
            continue
        for found in _below(scanner, path, met):
            any_found = True
            yield found
    if path and not any_found:
        keys = ", ".join(sorted(met)[:30])
        raise SourceError(f'{file.name} has no records at "{".".join(path)}"; its keys are {keys}')


def _below(scanner: Scanner, path: Path, met: set[str]) -> Iterator[Found]:
    first = scanner.peek()
    if first == "[":
        for _ in scanner.members():
            yield from _below(scanner, path, met) if path else [scanner.value()]
    elif not path:
        yield scanner.value()
    elif first == "{":
        for key in scanner.members():
            if len(met) < rows.MAX_NAMES:
                met.add(key)
            if path[0] not in ("*", column_key(key)):
                scanner.skip()
                continue
            for found in _below(scanner, path[1:], met):
                # Where records are filed under their ids, nothing else may hold those.
                if path == ("*",) and isinstance(found.value, dict):
                    found.value.setdefault("id", key)
                yield found
    else:
        scanner.value()


def _learn_names(value: Any, above: str, names: dict[str, None]) -> None:
    if isinstance(value, list):
        for member in value:
            _learn_names(member, above, names)
    elif isinstance(value, dict) and len(names) < rows.MAX_NAMES:
        for key, member in value.items():
            names[path := above + key.strip()] = None
            if isinstance(member, list | dict):
                _learn_names(member, path + ".", names)
