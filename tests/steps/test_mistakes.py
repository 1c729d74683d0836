"""A mistake in a step names the file, the place and the fix."""

import pytest

from oai2lod.errors import ConfigError
from oai2lod.project import Project

FILES = {
    "three.csv": b"old,new,remark\na,b,c\n",
    "ragged.csv": b"a,b\nc,d,e\n",
    "open.csv": b'a,b\n"c,d\ne,f\n',
    "latin.csv": b"a,b\ncaf\xe9,d\n",
    "empty.csv": b"\n",
    "broken.ttl": b"<urn:a> <urn:b> ",
    "bare.ttl": b"<urn:a> <urn:b> <urn:c> .",
    "cut.ttl.gz": b"\x1f\x8b\x08\x00",
    "mine.py": b"def tidy(record, width):\n    pass\ndef none():\n    pass\nnumber = 1\n",
    "typo.py": b"def tidy(record:\n",
    "needy.py": b"\nimport not_installed_anywhere\n",
}


def where(table):
    return f'do = "keep", where = {table}'


def lookup(rest):
    return f'do = "lookup", field = "a", table = {rest}'


@pytest.mark.parametrize(
    ("step", "place", "fix"),
    [
        ('do = "normalise_date"', "do", 'did you mean "normalize_date"?'),
        ('field = "a"', "do", "the choices are add,"),
        ('do = "keep"', "where", "required"),
        ('do = "remove", feild = "a"', "feild", 'did you mean "field"?'),
        ('do = "remove", field = "cd:title"', "field", "prefix"),
        ('do = "remove", field = []', "field", "at least one"),
        ('do = "remove", field = "@identifier"', "field", "cannot be changed"),
        ('do = "remove", field = "a", only = {}', "only", "write a test"),
        ('do = "add", field = "a", value = "{b"', "value", "double a brace"),
        ('do = "add", field = "a", value = "{@id}"', "value", "@identifier"),
        ('do = "add", field = "a", value = 1.10', "value", "in quotes"),
        ('do = "add", field = "a", value = " "', "value", '"remove"'),
        ('do = "tag_language", language = "Greek"', "language", 'like "el"'),
        ('do = "split", field = "a", separator = ""', "separator", "cannot be empty"),
        ('do = "join", field = ["a", "b"]', "", 'to = "'),
        ('do = "replace", field = "a", with = "b"', "", "either text"),
        ("do = 'replace', field = 'a', pattern = '(', with = ''", "pattern", "put \\ before"),
        ("do = 'replace', field = 'a', pattern = 'b', with = '\\2'", "with", "first (group)"),
        (lookup('"absent.csv"'), "table", "cannot read"),
        (lookup('"~absent.csv"'), "table", "~absent.csv"),
        (lookup(r'"C:\temp\new.csv"'), "table", "'single quotes'"),
        (lookup('"three.csv"'), "table", "columns = "),
        (lookup('"three.csv", columns = ["old", "neu"]'), "table", 'did you mean "new"?'),
        (lookup('"ragged.csv"'), "table", "ragged.csv, line 2, has 3"),
        (lookup('"open.csv"'), "table", "not valid CSV"),
        (lookup('"latin.csv"'), "table", "line 2: this is not UTF-8"),
        (lookup('"empty.csv"'), "table", "is empty"),
        (lookup('{ M.Sc = "Thesis" }'), "table", 'needs "quotes"'),
        ('do = "enrich", field = "a", vocabulary = "broken.ttl"', "vocabulary", "not valid Turtle"),
        ('do = "enrich", field = "a", vocabulary = "bare.ttl"', "vocabulary", "skos:prefLabel"),
        ('do = "enrich", field = "a", vocabulary = "cut.ttl.gz"', "vocabulary", "cannot read"),
        ('do = "enrich", field = "a", vocabulary = "three.csv"', "vocabulary", "end in .ttl"),
        (where("{}"), "where", "write a condition"),
        (where('"dc:title"'), "where", "is a table"),
        (where('[{ source = "s" }]'), "where", "all = ["),
        (where('{ field = "a" }'), "where", "exists = true"),
        (where('{ equals = "a" }'), "where", "which field"),
        (where('{ field = "a", equals = ["b"] }'), "where.equals", "in quotes"),
        (where('{ field = "a", one_of = "b" }'), "where.one_of", '["a", "b"]'),
        (where('{ field = "a", min = 2, max = 1 }'), "where.min", "swap"),
        (where('{ field = "a", from = "1/7/1965" }'), "where.from", '"1950-06-30"'),
        (where('{ field = "a", from = true }'), "where.from", "not a date"),
        (where('{ not = { field = "a", contain = "b" } }'), "where.not.contain", '"contains"?'),
        (where('{ xpath = "a[" }'), "where.xpath", "not valid XPath"),
        (where("{ xpath = \"a[lower-case(.) = 'b']\" }"), "where.xpath", "no function lower-case"),
        ('do = "absent:tidy"', "do", "absent.py, and no module absent"),
        ('do = "mine.py:tidy/"', "do", "my_steps:fix_title"),
        ('do = "mine:tidi"', "do", 'did you mean "tidy"?'),
        ('do = "mine:number"', "do", "plain function"),
        ('do = "mine:none"', "do", "first argument"),
        ('do = "mine:tidy"', "width", "needs this option"),
        ('do = "mine:tidy", widht = 1', "widht", 'did you mean "width"?'),
        ('do = "typo:tidy"', "do", "typo.py, line 1"),
        ('do = "needy:tidy"', "do", "needy.py, line 2"),
    ],
)
def test_a_mistake_is_explained(step, place, fix, tmp_path):
    for name, content in FILES.items():
        if name.partition(".")[0] in step:
            (tmp_path / name).write_bytes(content)
    config = tmp_path / "site.toml"
    config.write_text(
        '[sources.s]\ntype = "oai"\nurl = "http://127.0.0.1/oai"\n'
        f'steps = [\n  {{ do = "clean" }},\n  {{ {step} }},\n]\n'
    )
    with pytest.raises(ConfigError) as error:
        Project.load(config)
    for part in ("site.toml", f"sources.s.steps[2].{place}".rstrip("."), fix):
        assert part in str(error.value)
