"""Cells that show an error such as #N/A, which calamine reads as empty, or as 0, without a word."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import IO

from oai2lod.sources.files import File
from oai2lod.sources.tables import ERRORS

_ODS_MARK = b'value-type="error"'
# The start tag, and the text that the cell shows.
_ODS_CELL = re.compile(
    rb'(<table:table-cell\b[^<>]*value-type="error"[^<>]*>)(?=(?:\s*<text:p>([^<]*))?)'
)
_ODS_VALUE = re.compile(rb'\s(?:office|calcext):(?:string-)?value(?:-type)?="[^"]*"')
_XLSX_CELL = re.compile(rb'<(?:\w+:)?c\s[^<>]*\bt="e"')
# The records BOOLERR and FORMULA: type and length, the cell's place and style, and then its value.
_XLS_CODE = rb"[\x00\x07\x0f\x17\x1d\x24\x2a]"
_XLS_CELLS = (
    re.compile(rb"(?s)\x05\x02\x08\x00...\x00..%s\x01" % _XLS_CODE),
    re.compile(rb"(?s)\x06\x00.....\x00..\x02.%s...\xff\xff" % _XLS_CODE),
)
# The records BrtCellError and BrtFmlaError.
_XLSB_CELLS = frozenset({3, 11})


def for_calamine(file: File) -> IO[bytes]:
    """The workbook. The errors of an ods are turned into text; those of others are reported."""
    file.stream.seek(0)
    content = file.stream.read()
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if "content.xml" in archive.namelist():
                return _ods_with_errors_as_text(archive) or io.BytesIO(content)
            has_errors = any(_sheet_has_errors(archive, name) for name in archive.namelist())
    else:
        has_errors = any(cell.search(content) for cell in _XLS_CELLS)
    if has_errors:
        kind = "a workbook has errors such as #N/A, which are read as empty"
        file.notes.add(f"{kind}; saved as xlsx, it shows their rows", file.name)
    return io.BytesIO(content)


def _ods_with_errors_as_text(archive: zipfile.ZipFile) -> IO[bytes] | None:
    cells = archive.read("content.xml")
    if _ODS_MARK not in cells:
        return None
    with zipfile.ZipFile(copy := io.BytesIO(), "w") as mended:
        mended.writestr("content.xml", _ODS_CELL.sub(_as_text, cells))
        for name in ("mimetype", "META-INF/manifest.xml"):
            mended.writestr(name, archive.read(name))
    copy.seek(0)
    return copy


def _as_text(cell: re.Match[bytes]) -> bytes:
    # LibreOffice has codes of its own, such as Err:502, and translates the others.
    error = cell[2] if (cell[2] or b"").decode(errors="replace") in ERRORS else b"#VALUE!"
    value = b' office:value-type="string" office:string-value="%s" ' % error
    return _ODS_VALUE.sub(b"", cell[1]).replace(b"table-cell", b"table-cell" + value, 1)


def _sheet_has_errors(archive: zipfile.ZipFile, name: str) -> bool:
    if not re.fullmatch(r"xl/worksheets/(?!binaryIndex)[^/]+\.(?:xml|bin)", name):
        return False
    sheet = archive.read(name)
    if name.endswith(".xml"):
        return _XLSX_CELL.search(sheet) is not None
    return not _XLSB_CELLS.isdisjoint(_record_types(sheet))


def _record_types(sheet: bytes) -> Iterator[int]:
    at = 0
    while at < len(sheet):
        kind, at = _number(sheet, at)
        size, at = _number(sheet, at)
        at += size
        yield kind


def _number(sheet: bytes, start: int) -> tuple[int, int]:
    """One of up to four bytes, of which each gives seven bits; and where it ends."""
    number = 0
    for count, byte in enumerate(sheet[start : start + 4]):
        number |= (byte & 0x7F) << 7 * count
        if byte < 0x80:
            return number, start + count + 1
    return number, len(sheet)
