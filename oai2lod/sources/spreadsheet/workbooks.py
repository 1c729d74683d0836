"""The cells of a workbook as text.

openpyxl reads xlsx, as it streams and knows number formats; calamine reads the other kinds.
"""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from functools import lru_cache
from typing import Any, Protocol

from oai2lod.errors import Oai2lodError, SourceError
from oai2lod.sources.files import File
from oai2lod.sources.rows import text_of
from oai2lod.sources.spreadsheet.error_cells import for_calamine
from oai2lod.sources.tables import Line

# Unpacked. An xlsx file's table of strings is held in memory, and all of an xls or ods sheet.
MAX_HELD = 512 * 2**20
MAX_ROWS = 2**20

_NEVER_CALCULATED = re.compile(rb'(?<!"str")><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')


class Workbook(Protocol):
    sheets: list[str]
    visible: list[str]

    def lines(self, sheet: str) -> Iterator[Line]: ...


@contextmanager
def opened(file: File) -> Iterator[Workbook]:
    head = file.stream.read(8)
    file.stream.seek(0)
    if not head:
        raise SourceError(f"{file.name} is empty")
    if not head.startswith((b"PK", b"\xd0\xcf\x11\xe0")):
        raise SourceError(
            f"{file.name} is not a workbook, whatever its name; "
            'if it is text with commas or tabs, set type = "csv"'
        )
    try:
        yield _Openpyxl(file) if _can_stream(file) else _Calamine(file)
    except (Oai2lodError, GeneratorExit, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        # Neither library has one exception for a damaged file, and calamine may panic.
        raise SourceError(f"{file.name} is damaged, or locked by a password: {error}") from error


def _can_stream(file: File) -> bool:
    if file.stream.read(2) != b"PK":
        _check_size(file, file.stream.seek(0, 2))
        return False
    with zipfile.ZipFile(file.stream) as archive:
        sizes = {info.filename: info.file_size for info in archive.infolist()}
        is_xlsx = "xl/workbook.xml" in sizes
        if is_xlsx:
            with archive.open("xl/workbook.xml") as workbook:
                # openpyxl finds no sheets in the "strict" flavour.
                is_xlsx = b"purl.oclc.org/ooxml" not in workbook.read(4096)
        streamed = [name for name in sizes if is_xlsx and re.match(r"xl/worksheets/[^/]+$", name)]
        held = set(sizes) - set(streamed)
        _check_size(file, sum(sizes[name] for name in held if name.endswith((".xml", ".bin"))))
        for name in streamed:
            with archive.open(name) as sheet:
                if _NEVER_CALCULATED.search(sheet.read(2**18)):
                    kind = "formulas that were never calculated were read as empty"
                    file.notes.add(f"{kind}; open the workbook and save it", file.name)
    return is_xlsx


def _check_size(file: File, size: int) -> None:
    if size > MAX_HELD:
        raise SourceError(
            f"{file.name} needs more than {MAX_HELD // 2**20} MB of memory, which is the limit; "
            "save the sheet as CSV"
        )


class _Openpyxl:
    def __init__(self, file: File) -> None:
        import openpyxl

        # It warns of the styles and extensions that it would lose on saving.
        warnings.filterwarnings("ignore", category=UserWarning, module="openpyxl")
        file.stream.seek(0)
        self._book = openpyxl.load_workbook(
            file.stream, read_only=True, data_only=True, keep_links=False
        )
        self.sheets = [sheet.title for sheet in self._book.worksheets]
        self.visible = [s.title for s in self._book.worksheets if s.sheet_state == "visible"]

    def lines(self, sheet: str) -> Iterator[Line]:
        worksheet: Any = self._book[sheet]
        # Many programs state a wrong size, beyond which nothing would be read.
        worksheet.reset_dimensions()
        for number, cells in enumerate(worksheet.iter_rows(), 1):
            if number > MAX_ROWS:
                raise ValueError(f"it has more than {MAX_ROWS:,} rows")
            yield _line(number, [_shown(cell) for cell in cells])


def _shown(cell: Any) -> str:
    """The value, with the leading zeros or the precision of date that its format gives it."""
    value = cell.value
    if value is None or isinstance(value, bool):
        return text_of(value)
    if isinstance(value, str):
        if "_x" in value:
            value = re.sub(r"_x(00[01][0-9A-F])_", lambda code: chr(int(code[1], 16)), value)
        return text_of(value)
    text = text_of(value)
    if isinstance(value, date):
        return text[: _date_length(cell.number_format)]
    mask = _zero_mask(cell.number_format)
    if not (mask and text.isdigit()):
        return text
    digits = list(text.zfill(mask.count("0")))
    shown = "".join(digits.pop() if mark == "0" else mark for mark in reversed(mask))
    return "".join(digits) + shown[::-1]


@lru_cache(maxsize=256)
def _zero_mask(number_format: str) -> str:
    mask = re.sub(r'\\(.)|"([^"0]*)"', r"\1\2", number_format.partition(";")[0])
    has_sign = re.search(r"[#?%@*_\[,]|E[+-]", mask) or re.search(r'(?<![\\"])\.0', number_format)
    return mask if "00" in mask and not has_sign else ""


@lru_cache(maxsize=256)
def _date_length(number_format: str) -> int | None:
    """Typing "May 1950" stores the first of May, under a format without a day."""
    letters = set(re.sub(r'\[[^\]]*\]|"[^"]*"|\\.', "", number_format.lower()))
    if "y" not in letters or letters & set("dhs"):
        return None
    return 7 if "m" in letters else 4


class _Calamine:
    def __init__(self, file: File) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self._file = file
        self._book = CalamineWorkbook.from_filelike(for_calamine(file))
        sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        self.sheets = [sheet.name for sheet in sheets]
        self.visible = [s.name for s in sheets if s.visible == SheetVisibleEnum.Visible]

    def lines(self, sheet: str) -> Iterator[Line]:
        worksheet = self._book.get_sheet_by_name(sheet)
        _check_size(self._file, worksheet.total_height * worksheet.total_width * 16)
        for number, cells in enumerate(worksheet.to_python(skip_empty_area=False), 1):
            yield _line(number, [text_of(cell) for cell in cells])


def _line(number: int, cells: list[str]) -> Line:
    while cells and not cells[-1]:
        cells.pop()
    return Line(number, cells)
