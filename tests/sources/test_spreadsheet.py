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


def test_text_under_a_workbooks_name_is_sent_to_the_csv_source(path):
    path.write_text(AS_CSV, "utf-8")
    assert 'type = "csv"' in read("spreadsheet", path).error
