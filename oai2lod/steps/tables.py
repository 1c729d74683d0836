"""Lists and look-up tables that a librarian keeps in files. Each is read once, with the config."""

import csv
import io
from pathlib import Path

from oai2lod.config import suggestion
from oai2lod.config.files import read_text


def read_lines(path: Path) -> list[str]:
    """One value a line. Raises ValueError."""
    return [line.strip() for line in read_text(path).splitlines() if line.strip()]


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
    text = read_text(path)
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
