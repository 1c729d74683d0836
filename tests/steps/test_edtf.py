import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from oai2lod.steps import edtf

DAYS = st.dates(datetime.date(1500, 1, 1), datetime.date(2099, 12, 31))
PIECES = "1904|1905|19|02|3|29|00|-|/| |.|,|?|[|]|c|ca. |May|or| to |s|u|X|T10:00|BC|..|٢٠٠١|²"


@given(DAYS, st.sampled_from(["%Y%m%d", "%d %B %Y", "%b. %d, %Y", "%Y/%m/%d", "%A, %d-%b-%Y"]))
def test_a_day_is_read_back_from_any_unambiguous_spelling(day, spelling):
    assert edtf.parse(day.strftime(spelling)) == day.isoformat()


@given(DAYS, st.sampled_from([("%d.%m.%Y", "dmy"), ("%m/%d/%Y", "mdy")]))
def test_day_and_month_are_never_guessed(day, way):
    text, is_plain = day.strftime(way[0]), day.day > 12 or day.day == day.month
    assert edtf.parse(text) == (day.isoformat() if is_plain else None)
    assert edtf.parse(text, way[1]) == day.isoformat()


@settings(max_examples=300)
@given(st.lists(st.sampled_from(PIECES.split("|")), max_size=7).map("".join) | st.text(max_size=9))
def test_whatever_comes_out_is_edtf_that_stays_as_it_is(text):
    if date := edtf.parse(text):
        assert edtf.is_valid(date)
        assert edtf.parse(date) == date


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2003-05-00", "2003-05"),
        ("5/2010", "2010-05"),
        ("1998/99", "1998/1999"),
        ("C. 1899?", "1899%"),
        ("[183-?]", "183X?"),
        ("1897-[19--]", None),
        ("3-5 May 1919", "1919-05-03/1919-05-05"),
        ("1863 February 16 - October 24", "1863-02-16/1863-10-24"),
        ("ca. 2144 B.C.-ca. 824 B.C", "-2143~/-0823~"),
        ("start=2011; end=2012", "2011/2012"),
        ("2025-11-26 2:16 PM -0500", "2025-11-26T14:16:00-05:00"),
        ("12 de marzo de 1999", "1999-03-12"),
        ("[1667,1668,1670..1672]", "[1667,1668,1670..1672]"),
        ("1900-02-29", None),
        ("1950-1940", None),
        ("1999-00", None),
        ("1999-9999", None),
        ("2000-1500 BC", None),
        # A year BC, and no open range.
        ("-2200-1-1", None),
        ("1863 or 1864 November 8", None),
        # October in Croatian, November in Polish.
        ("listopad 1990", None),
        ("War of 1812", None),
        ("1999-13-2001", None),
        ("13/13/2001", None),
        ("5 Spring 1974", None),
    ],
)
def test_a_date_is_read_only_if_it_has_one_meaning(text, expected):
    assert edtf.parse(text) == expected
