"""Lists and look-up tables that a librarian keeps in files. Each is read once, with the config."""

import codecs
import csv
import io
import unicodedata
from pathlib import Path

from oai2lod.config import suggestion


def caseless(text: str) -> str:
    """The form in which texts are compared: case and spacing do not count, accents do."""
    return " ".join(unicodedata.normalize("NFC", text.casefold()).split())


def read_lines(path: Path) -> list[str]:
    """One value a line. Raises ValueError."""
    return [line.strip() for line in _text(path).splitlines() if line.strip()]


def read_pairs(path: Path, columns: list[str] | None) -> dict[str, list[str]]:
    """Each key of a CSV file with its values, one from each of its rows. Raises ValueError."""
    rows = _rows(path)
    key, value, width = 0, 1, len(rows[0][1])
    if columns:
        heading = rows.pop(0)[1]
        for column in columns:
            if column not in heading:
                hint = suggestion(column, heading)
                raise ValueError(f'{path} has no column "{column}"; {hint}')
        key, value = map(heading.index, columns)
    elif width != 2:
        raise ValueError(
            f"{path} has {width} column(s); it needs two, or a heading row and "
            'columns = ["old", "new"] to choose two of them'
        )
    pairs: dict[str, list[str]] = {}
    for line, cells in rows:
        if len(cells) != width:
            raise ValueError(
                f"{path}, line {line}, has {len(cells)} cell(s) where the first row has {width}; "
                'put "quotes" around a cell that holds the separator'
            )
        pairs.setdefault(cells[key], []).append(cells[value])
    return pairs


def _rows(path: Path) -> list[tuple[int, list[str]]]:
    text = _text(path)
    first = text.strip().partition("\n")[0]
    # Where decimals have commas, spreadsheets separate by semicolons and leave commas unquoted.
    unquoted = "".join(first.split('"')[::2])
    delimiter = next((sign for sign in "\t;" if sign in unquoted), ",")
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True
    )
    try:
        rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
    except csv.Error as error:
        raise ValueError(f"{path}, line {reader.line_num}, is not valid CSV: {error}") from error
    if filled := [(line, cells) for line, cells in rows if any(cells)]:
        return filled
    raise ValueError(f"{path} is empty")


def _text(path: Path) -> str:
    try:
        content = path.read_bytes()
        wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        text = content.decode("utf-16" if wide else "utf-8-sig")
    except OSError as error:
        raise ValueError(f"cannot read {path}: {error.strerror}") from error
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        raise ValueError(f"{path}, line {line}, is not UTF-8; save it as CSV UTF-8") from error
    if "\0" in text:
        raise ValueError(f"{path} is not a text file; save it as CSV UTF-8")
    return text
