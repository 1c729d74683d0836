import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from oai2lod.errors import ConfigError
from oai2lod.sources.rows import text_of
from tests.support.files import reader

HEADER = "id,title,Object Name,height\n"
ROWS = ['007,"Café, at night",poster,80.7\n', '8,"Über ""den""\nWolken",,12\n', "9,Señor,vase,\n"]
CLEAN = HEADER + "".join(ROWS)


@pytest.fixture
def load(tmp_path):
    return reader(tmp_path, "csv", "objects.csv")


def rewritten(change=lambda row: row, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(map(change, csv.reader(io.StringIO(CLEAN))))
    return text.getvalue()


def test_rows_keep_their_text_and_leading_zeros(load):
    result = load(CLEAN)
    assert result.keys == ["007", "8", "9"]
    assert result.titles == ["Café, at night", 'Über "den"\nWolken', "Señor"]
    assert [native.place for native in result.natives][-1] == "objects.csv, row 4"
    assert result.complete and not result.notes.kinds


SAVED = {
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN[:-1],
    "separate accents": CLEAN.replace("é", "e\u0301"),
    "no-break space": CLEAN.replace("at night", "at\xa0night"),
    "semicolons": rewritten(delimiter=";"),
    "tabs": rewritten(delimiter="\t"),
    "all quoted": rewritten(quoting=csv.QUOTE_ALL),
    "spaces": CLEAN.replace(',"', ', "').replace('",p', '" , p'),
    "backslashes": CLEAN.replace('""den""', '\\"den\\"'),
    "column order": rewritten(lambda row: row[::-1]),
    "trailing separator": rewritten(lambda row: [*row, ""]),
    "row order": HEADER + "".join(reversed(ROWS)),
    "header case": " ID ,TITLE,object  name,Height \n" + "".join(ROWS),
    "title above": "Our collection\n\n" + CLEAN,
    "padded title above": "Our collection,,,\n,,,\n" + CLEAN,
    "details above": "Title,Our collection\nExported,2024-01-01\n" + CLEAN,
    "groups above": "Identity,Text,Text,Size\n" + CLEAN,
    "units": HEADER + ",,,cm\n" + "".join(ROWS),
    "sep line": "sep=;\n" + rewritten(delimiter=";"),
    "empty rows": HEADER + "\n  \n" + ",,,\n".join(ROWS) + ",,,\n\n",
    "totals": CLEAN + "Total,,,92.7\n",
    "joined exports": HEADER + ROWS[0] + "\ufeff" + HEADER + ROWS[1] + ROWS[2],
    "null": CLEAN.replace("vase,", "vase,NULL").replace(",,12", ",#N/A,12"),
    "exponent": CLEAN.replace("80.7", "8.07E+01"),
    "zeros kept for excel": CLEAN.replace("007", '="007"'),
}


@pytest.mark.parametrize("how", SAVED)
def test_the_way_it_was_saved_changes_nothing(load, how):
    expected, result = load(CLEAN).payloads, load(SAVED[how])
    assert result.payloads == expected
    assert result.complete and not result.rejected


def test_decimal_commas_do_not_hide_semicolons(load):
    assert load("navn;mål\nA, B;1,5\nC, D;2,5\n").texts("mål") == [["1,5"], ["2,5"]]


def test_a_title_is_found_above_columns_with_no_usual_names(load):
    assert load("Funde 1999\n\nFundort,Art,Tiefe\nRom,Vase,3\n").texts("fundort") == [["Rom"]]


def test_an_unnamed_index_column_leaves_the_header_in_place(load):
    assert load(",title\n0,A\n1,B\n").titles == ["A", "B"]


def test_a_code_fence_is_dropped_only_from_around_the_file(load):
    assert load("```csv\nid,title\n1,A\n```\n").keys == ["1"]
    assert load('id,title\n1,"A\n```\nB"\n').titles == ["A\n```\nB"]


def test_ids_that_were_all_saved_as_floats_are_whole_again(load):
    assert load("id,title\n1.0,A\n2.0,B\n").keys == ["1", "2"]
    assert load("id,title\n1.0,A\n1.10,B\n1,C\n").keys == ["1.0", "1.10", "1"]


def test_a_number_that_excel_shortened_is_reported(load):
    result = load("id,isbn\n1,9.78031E+12\n")
    assert result.texts("isbn") == [["9.78031E+12"]] and result.noted("lost digits")


def test_a_file_without_a_header_asks_for_the_setting(load):
    assert "`header_row`" in load("1,Vase,1900\n2,Cup,1901\n").error
    result = load("1,Vase\n2,Cup\n", header_row=0, id="column_1", fields={"dc:title": "column_2"})
    assert (result.keys, result.titles) == (["1", "2"], ["Vase", "Cup"])


def test_header_row_settles_which_row_names_the_columns(load):
    assert load("id,title\nnr,text\n1,A\n", header_row=2).texts("text") == [["A"]]


@pytest.mark.parametrize(
    "broken",
    ["2,Two, too,1900\n", "2,Two, too,\n", '2,"Never closed,1900\n', '2,"A "b\nc" d",1900\n'],
)
@pytest.mark.parametrize("last", ['3,"Three",1901\n', "3,Three,1901\n"])
def test_a_broken_row_costs_that_row(load, broken, last):
    result = load("id,title,date\n1,One,1899\n" + broken + last + "4,Four,1902\n")
    assert result.titles == ["One", "Three", "Four"] and result.complete
    assert result.rejected[0][:2] == ("2", broken.splitlines(keepends=True)[0].encode())
    assert result.rejected[0].place == "objects.csv, row 3"


def test_quotes_that_were_not_escaped_are_kept(load):
    assert load('id\ttitle\n1\t"Hi" she said\n2\t12" disc\n').titles == [
        '"Hi" she said',
        '12" disc',
    ]
    assert load('id,title\n"1","The "big", one"\n').rejected
    assert load('id,title\n"1","The "big" one"\n').titles == ['The "big" one']


def test_a_row_without_its_id_is_set_aside_with_its_place(load):
    result = load("nr,title\n1,A\n,B\n", id="Nr")
    assert [(r.place, r.raw) for r in result.rejected] == [("objects.csv, row 3", b",B\n")]
    assert '"Nr" is empty' in result.rejected[0].reason


def test_several_columns_can_make_the_id(load):
    assert load("box,nr\na/b,c\na,b/c\n", id=["box", "nr"]).keys == ["a%2Fb/c", "a/b%2Fc"]


def test_without_an_id_keys_follow_the_content_and_equal_rows_both_count(load):
    one, other = load("title,by\nA,x\nB,y\nA,x\n"), load("BY,Title\ny,B\nx,A\nx,A\n")
    assert one.payloads == other.payloads and len(one.payloads) == 3
    assert one.noted("set `id`")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"id": "idd"}, 'id: objects.csv has no column "idd"; did you mean "id"?'),
        ({"fields": {"dc:type": "objectname"}}, 'did you mean "Object Name"?'),
        ({"fields": {"dc:type": "table"}}, "it has id, title"),
        ({"fields": {"dc:type": "zzz"}}, "it has id, title, Object Name, height"),
    ],
)
def test_a_setting_that_names_no_column_is_an_error(load, settings, message):
    with pytest.raises(ConfigError) as error:
        load(CLEAN, **settings)
    assert message in str(error.value)


def test_changed_fields_are_checked_against_the_last_harvest(load):
    state = load(CLEAN).state
    source = load(CLEAN.replace("height", "heigth"), fields={"dc:format": "heigth"}).source
    with pytest.raises(ConfigError, match='did you mean "height"'):
        source.check_state(state)


@pytest.mark.parametrize("content", ["<!DOCTYPE html><html>", '[{"id": 1}]', b"%PDF-1.4\n"])
def test_a_file_of_another_kind_is_named_for_what_it_is(load, content):
    assert ", but " in load(content).error


def test_a_delimiter_is_one_character(load):
    with pytest.raises(ValidationError, match="one character"):
        load(CLEAN, delimiter=";;")


@given(
    st.lists(st.lists(st.text('ab ,;"\n\t|é', max_size=6), min_size=2, max_size=2), min_size=1),
    st.sampled_from(",;\t|"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_whatever_python_writes_is_read_back(tmp_path, table, delimiter, quoting):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, quoting=quoting)
    writer.writerows([["id", "x", "y"], *([n, *row] for n, row in enumerate(table))])
    result = reader(tmp_path, "csv", "any.csv")(text.getvalue())
    found = [["".join(record.texts(name)) for name in "xy"] for record in result.records]
    assert found == [[text_of(cell) for cell in row] for row in table]
