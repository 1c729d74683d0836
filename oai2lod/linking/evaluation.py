"""Precision and recall against pairs that a user has labelled."""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from oai2lod.errors import ConfigError

_LABELS = dict.fromkeys(("1", "true", "yes", "y", "match", "same"), True) | dict.fromkeys(
    ("0", "false", "no", "n", "non-match", "different"), False
)


class Labelled(NamedTuple):
    line: int
    one: str
    other: str
    label: str

    def check_label(self, file: Path) -> None:
        if self.label not in _LABELS:
            raise ConfigError(
                f'{file}, line {self.line}: the third column has "{self.label[:40]}"; write 1 for '
                "a match and 0 for none, or leave the column out"
            )


class Scores(NamedTuple):
    right: int
    wrong: int
    missed: int
    # Of the missed pairs, those that wait on the review list.
    in_review: int
    # Rows that name an item which is not there.
    unknown: list[Labelled]

    @property
    def precision(self) -> float:
        return self.right / max(self.right + self.wrong, 1)

    @property
    def recall(self) -> float:
        return self.right / max(self.right + self.missed, 1)

    @property
    def f1(self) -> float:
        return 2 * self.right / max(2 * self.right + self.wrong + self.missed, 1)


def read_pairs(file: Path) -> list[Labelled]:
    """Two columns that name items, and perhaps a third that says whether they match."""
    text = _text(file)
    delimiter = max(",;\t", key=text.lstrip().partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=True)
    rows = []
    try:
        for cells in reader:
            one, other, label = (cell.strip() for cell in [*cells, "", "", ""][:3])
            if one and other:
                rows.append(Labelled(reader.line_num, one, other, label.lower()))
            elif one or other:
                raise ConfigError(f"{file}, line {reader.line_num}: a pair needs two columns")
    except csv.Error as error:
        raise ConfigError(f"{file}, line {reader.line_num}: {error}") from error
    if not rows:
        raise ConfigError(f"{file} has no pairs")
    # The first row may be a heading.
    if any(row.label for row in rows[1:]):
        for row in rows[1:]:
            row.check_label(file)
    return rows


def _text(file: Path) -> str:
    try:
        data = file.read_bytes()
    except OSError as error:
        raise ConfigError(f"cannot read {file}: {error.strerror}") from error
    try:
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def score(
    file: Path,
    rows: Sequence[Labelled],
    identifiers: Sequence[tuple[str | None, str | None]],
    verdicts: Iterable[tuple[str, str, str]],
) -> Scores:
    """`identifiers` are those of each row's items, where known.

    A file without non-matches is taken to list every match. With them, only its pairs are judged.
    """
    labels: dict[frozenset[str], bool] = {}
    unknown = []
    for row, (one, other) in zip(rows, identifiers, strict=True):
        if row is rows[0] and not (one or other):
            continue
        if row.label:
            row.check_label(file)
        if not (one and other):
            unknown.append(row)
        pair = frozenset((one or f"? {row.one}", other or f"?? {row.other}"))
        if len(pair) == 2:
            labels[pair] = _LABELS.get(row.label, True)
    true = {pair for pair, label in labels.items() if label}
    found: dict[str, set[frozenset[str]]] = {"link": set(), "review": set(), "": set()}
    for source, target, verdict in verdicts:
        found[verdict].add(frozenset((source, target)))
    linked = found["link"] if len(true) == len(labels) else found["link"] & labels.keys()
    missed = true - linked
    waiting = len(missed & found["review"])
    return Scores(len(linked & true), len(linked - true), len(missed), waiting, unknown)
