import pytest

from oai2lod.errors import RecordError
from oai2lod.record import Native
from oai2lod.steps.base import Dropped
from tests.steps.notation import applied, described, steps

MARC = (
    '@native = <m:record xmlns:m="http://www.loc.gov/MARC21/slim">'
    '<m:datafield tag="502"><m:subfield code="a">Thesis</m:subfield></m:datafield></m:record>'
)


def condition(table):
    return steps(f'{{ do = "keep", where = {table} }}')[0].where


@pytest.mark.parametrize(
    ("table", "lines", "expected"),
    [
        # Several tests are for one and the same value.
        ('{ field = "n", min = 10, max = 20 }', ["n = 5", "n = 25"], False),
        ('{ field = "n", min = 10, max = 20 }', ["n = 5", "n = 12,5"], True),
        ('{ field = "n", min = 0 }', ["n = -1"], False),
        ('{ field = "n", max = 0 }', ["n = 1"], False),
        ('{ field = "n", min = 1 }', ["n = inf", "n = 1,250", "n = 3 pages"], False),
        ('{ field = "n", equals = 7 }', ["n = 7"], True),
        ('{ field = "t", equals = "café" }', ["t = CAFE\u0301"], True),
        ('{ field = "t", equals = "café" }', ["t = cafe"], False),
        ('{ field = "t", language = "en" }', ["t = x @enm"], False),
        ('{ field = "d", from = 2020-02-29 }', ["d = 2020-02-29T10:00:00Z"], True),
        ('{ field = "d", until = 1950 }', ["d = 1950-12-31"], True),
        ('{ field = "d", until = 1950 }', ["d = 1940-"], False),
        ('{ field = "d", from = 1800, until = 1899 }', ["d = 19th century"], True),
        ('{ field = "d", from = -500, until = 79 }', ["d = 44 BC"], True),
        # Either reading of 1/7/1965 is in 1965, but only one is in its second half.
        ('{ field = "d", from = 1965, until = 1965 }', ["d = 1/7/1965"], True),
        ('{ field = "d", from = "1965-07" }', ["d = 1/7/1965"], False),
        ('{ field = ["a", "b"], exists = false }', ["b = x"], False),
        ('{ field = "s", equals = "b" }', ["s = <urn:1>", "<urn:1> skos:prefLabel = B @el"], True),
        ('{ field = "s", equals = "urn:1" }', ["s = <urn:1>", "<urn:1> rdfs:label = B"], True),
        ('{ source = "library", field = "t", exists = true }', ["x = y"], False),
        ('{ set = "library" }', ["@set = library:a"], True),
        ('{ set = "library:a b" }', ["@set = library:a~20b"], True),
        ('{ not = { not = { any = [{ all = [{ source = "library" }] }] } } }', [], True),
        ("{ xpath = \"marc:datafield[@tag = '502']\" }", [MARC], True),
        ("{ xpath = \"//subfield[not(@code = 'a') or (. = 'x(')]\" }", [MARC], False),
        ('{ xpath = "number(//subfield)" }', [MARC], False),
    ],
)
def test_a_condition(table, lines, expected):
    assert condition(table).holds(*described(*lines)) is expected


def test_xpath_looks_at_each_format_of_an_item():
    record, context = described()
    context.natives += [Native("1", None), Native("1", b"<other><open/></other>")]
    assert condition('{ xpath = "open" }').holds(record, context)


def test_an_xpath_that_fails_on_a_record_sets_it_aside():
    with pytest.raises(RecordError, match=r"steps\[1\] \(keep\): the XPath .* failed"):
        applied('{ do = "keep", where = { xpath = "//subfield[count(1)]" } }', MARC)


def test_a_value_outside_every_range_for_being_unreadable_is_counted():
    step = '{ do = "drop", where = { field = "dc:date", until = 1900 } }'
    assert applied(step, "dc:date = undated")[1] == {
        "steps[1] (drop): a value is not a date, so it is in no range": 1
    }


def test_keep_names_the_part_of_its_condition_that_failed():
    where = '{ all = [{ field = "a", exists = true }, { field = "b", one_of = ["x", "y"] }] }'
    with pytest.raises(Dropped) as dropped:
        applied(f'{{ do = "clean" }}, {{ do = "keep", where = {where} }}', "a = 1")
    assert str(dropped.value) == 'steps[2] (keep): it is kept only if b is one of "x" or "y"'
