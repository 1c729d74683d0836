import struct
import zipfile
from datetime import date, datetime

import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text

from tests.support.files import read, reader

ROWS = [
    ["id", "title", "date", "height", "lent"],
    [7, "Café", date(1988, 9, 16), 0.1 + 0.2, True],
    ["008", "Über\nden Wolken", 1901, 12.0, False],
]
AS_CSV = (
    'id,title,date,height,lent\n7,Café,1988-09-16,0.3,TRUE\n008,"Über\nden Wolken",1901,12,FALSE\n'
)


def xlsx(path, formats=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    for cell, number_format in dict(formats).items():
        sheet[cell].number_format = number_format
    book.save(path)
    return path


def xls(path, Objects):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Objects")
    for y, row in enumerate(Objects):
        for x, value in enumerate(row):
            shown = "YYYY-MM-DD" if isinstance(value, date) else "General"
            sheet.write(y, x, value, xlwt.easyxf(num_format_str=shown))
    book.save(path)
    return path


def ods(path, Objects):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Objects")
    for values in Objects:
        sheet.addElement(row := table.TableRow())
        for value in values:
            if isinstance(value, str):
                cell = table.TableCell(valuetype="string")
                for line in value.split("\n"):
                    cell.addElement(text.P(text=line))
            elif isinstance(value, bool):
                cell = table.TableCell(valuetype="boolean", booleanvalue=str(value).lower())
            elif isinstance(value, date):
                cell = table.TableCell(valuetype="date", datevalue=value.isoformat())
            else:
                cell = table.TableCell(valuetype="float", value=value)
            row.addElement(cell)
    book.spreadsheet.addElement(sheet)
    book.save(path)
    return path


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book"


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_every_kind_of_workbook_gives_what_the_csv_gives(tmp_path, path, save):
    offset = [["Our objects"], [""], *(["", *row] for row in ROWS)]
    expected = reader(tmp_path, "csv", "a.csv")(AS_CSV).payloads
    assert read("spreadsheet", save(path, Objects=ROWS)).payloads == expected
    result = read("spreadsheet", save(path, Objects=offset))
    assert result.payloads == expected and result.natives[0].place == "book, row 4"


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_a_cut_workbook_completes_nothing(path, save):
    content = save(path, Objects=ROWS).read_bytes()
    path.write_bytes(content[: len(content) // 4])
    result = read("spreadsheet", path)
    assert "damaged" in result.error and not result.batches


@pytest.mark.parametrize(
    ("value", "number_format", "shown"),
    [
        (42, "00000", "00042"),
        (1234567, "000", "1234567"),
        (421, '"INV-"000\\-00', "INV-004-21"),
        (12, "0.00", "12"),
        (1234, "#,##0", "1234"),
        (9780306406157, "General", "9780306406157"),
        (date(1950, 5, 1), "mmm-yy", "1950-05"),
        (date(1950, 5, 2), "dd/mm/yyyy", "1950-05-02"),
        (datetime(1950, 5, 2, 9, 30), "dd/mm/yyyy hh:mm", "1950-05-02T09:30:00"),
    ],
)
def test_a_format_gives_leading_zeros_and_the_precision_of_a_date(
    path, value, number_format, shown
):
    xlsx(path, {"B2": number_format}, Objects=[["id", "x"], [1, value]])
    assert read("spreadsheet", path).texts("x") == [[shown]]


def test_the_sheet_with_the_table_is_found_and_the_setting_overrules(path):
    other = [["id", "title"], [1, "Other"]]
    xlsx(path, Notes=[["Read me"], ["Do not edit"]], Objects=ROWS, Loans=other)
    found = read("spreadsheet", path)
    assert found.keys == ["7", "008"] and found.noted("`sheet`")
    assert read("spreadsheet", path, sheet="loans").titles == ["Other"]
    assert read("spreadsheet", path, sheet=3).titles == ["Other"]
    assert 'did you mean "Loans"' in read("spreadsheet", path, sheet="Lones").error


def test_a_formula_without_a_result_is_reported(path):
    result = read("spreadsheet", xlsx(path, Objects=[["id", "title"], [1, '="A"&"B"']]))
    assert result.titles == [""] and result.noted("never calculated")


def zipped(path, members):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def rewritten(path, old, new):
    with zipfile.ZipFile(path) as archive:
        return zipped(path, {n: archive.read(n).replace(old, new) for n in archive.namelist()})


@pytest.mark.parametrize(
    ("attributes", "shown", "reported"),
    [
        ('office:value-type="string" office:string-value="" {}', "#N/A", "#N/A"),
        ('office:value-type="float" office:value="0" {}', "#DIV/0!", "#DIV/0!"),
        ('office:value-type="string" office:string-value="" {}', "Err:502", "#VALUE!"),
        ('office:value-type="error" office:string-value="#REF!"', "#REF!", "#REF!"),
    ],
)
def test_an_error_in_an_ods_is_empty_and_reported_with_its_row(path, attributes, shown, reported):
    ods(path, [["id", "title", "date"], [1, "X", 1901]])
    cell = attributes.format('xmlns:calcext="urn:calcext" calcext:value-type="error"')
    old = b'office:value-type="string"><text:p>X<'
    result = read("spreadsheet", rewritten(path, old, f"{cell}><text:p>{shown}<".encode()))
    assert (result.titles, result.texts("dc:date")) == ([""], [["1901"]])
    (note,) = result.notes.kinds.values()
    assert note.examples == [f"book, row 2: {reported}"]


def xls_with_constant(path, is_error):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Objects")
    for y, x, value in ((0, 0, "id"), (0, 1, "title"), (1, 0, "a")):
        sheet.write(y, x, value)
    if is_error:
        sheet.row(1).set_cell_error(1, 0x2A)
    else:
        sheet.write(1, 2, False)
    book.save(path)
    return path


def xls_with_formula(path, is_error):
    content = xls(path, [["id", "title"], ["a", xlwt.Formula("1/0")]]).read_bytes()
    # xlwt calculates nothing, and stores an empty text as the result.
    empty, error = b"\x03\0\0\0\0\0\xff\xff", b"\x02\0\x07\0\0\0\xff\xff"
    path.write_bytes(content.replace(empty, error if is_error else empty))
    return path


def strict_xlsx(path, is_error):
    xlsx(path, Objects=[["id", "title"], ["a", "#N/A" if is_error else None]])
    usual = b"schemas.openxmlformats.org/spreadsheetml/2006/main"
    return rewritten(path, usual, b"purl.oclc.org/ooxml/spreadsheetml/main")


def xlsb(path, is_error):
    def record(kind, data=b""):
        head = [kind] if kind < 0x80 else [kind & 0x7F | 0x80, kind >> 7]
        return bytes([*head, len(data)]) + data

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    def row(y, *texts):
        cells = (record(6, struct.pack("<II", x, 0) + wide(t)) for x, t in enumerate(texts))
        return record(0, struct.pack("<I13x", y)) + b"".join(cells)

    error = record(3, struct.pack("<IIB", 1, 0, 0x2A)) * is_error
    cells = record(145) + row(0, "id", "title") + row(1, "a") + error + record(146)
    sheets = record(156, bytes(8) + wide("r") + wide("Objects")) + record(144)
    relation = '<Relationship Id="r" Target="worksheets/sheet1.bin"/>'
    members = {
        "[Content_Types].xml": "<Types/>",
        "xl/_rels/workbook.bin.rels": f"<Relationships>{relation}</Relationships>",
        "xl/workbook.bin": sheets + record(157) + record(132),
        "xl/worksheets/sheet1.bin": record(148, struct.pack("<4I", 0, 1, 0, 1)) + cells,
    }
    return zipped(path, members)


@pytest.mark.parametrize("save", [xls_with_constant, xls_with_formula, strict_xlsx, xlsb])
@pytest.mark.parametrize("is_error", [True, False])
def test_an_error_in_another_kind_of_workbook_is_empty_and_reported(path, save, is_error):
    result = read("spreadsheet", save(path, is_error))
    assert (result.keys, result.titles, result.noted("#N/A")) == (["a"], [""], is_error)


def test_text_under_a_workbooks_name_is_sent_to_the_csv_source(path):
    path.write_text(AS_CSV, "utf-8")
    assert 'type = "csv"' in read("spreadsheet", path).error
