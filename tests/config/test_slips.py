"""A config edited by somebody who has never seen TOML."""

import pytest

from oai2lod.errors import ConfigError
from oai2lod.project import Project

SOURCE = '[sources.a]\ntype = "csv"\npath = "a.csv"\n'
STEP = '{ do = "clean" }'


@pytest.mark.parametrize(
    ("added", "line", "advice"),
    [
        (f"steps = [\n{STEP},\n]\nsteps = [\n{STEP},\n]", 4, "into the first list"),
        ('fields."dc:title" = "a"\nfields."dc:title" = "b"', 2, '["first", "second"]'),
        ('password = "secret"\npassword = "secret"', 2, "password is set twice"),
        (f"# steps = [\n  {STEP},\n# ]", 2, "between the lines"),
        (f"steps = [\n{STEP},\n# ]", 3, "not closed"),
        (f"steps = [\n{STEP},\n[formats.edm]", 3, "not closed"),
        (f"steps = [\n{STEP}\n{STEP}\n]", 3, "comma is missing at the end"),
        ('steps = [{ do = "remove" field = "a" }]', 1, "comma is missing on"),
        ('steps = [\n{ do = "remove",\nfield = "a" },\n]', 2, "on the same line"),
        ('name = "The "secret" Museum"', 1, "do not pair up"),
        ('name = "secret', 1, "do not pair up"),
        ("name = The secret's Museum", 1, 'needs "quotes"'),
        ("name = 1900 secret", 1, 'needs "quotes"'),
        ("name = “secret”", 1, "typographic"),
        ('name: "“secret”"', 1, 'name = "value"'),
        ('fields.dc:title = "a"', 1, "colon needs quotes"),
        ("[formats.edm]\n[formats.edm]", 2, "in the file twice"),
        ('base_url = "https://example.org/"', 1, "belongs under [server]"),
        ('[formats.edm]\nfields."dc:title" = "a"', 2, "under its source's heading"),
        ('data_dir = "x"', 1, "above the first heading"),
        ('name = "${OAI2LOD_UNSET}"', 1, "in place of the whole of ${OAI2LOD_UNSET}"),
        ("[formats.edm", 1, "not valid TOML"),
    ],
)
def test_a_slip_is_told_with_its_line_and_what_to_do(tmp_path, added, line, advice):
    path = tmp_path / "c.toml"
    path.write_text(f"{SOURCE}{added}\n", encoding="utf-8")
    with pytest.raises(ConfigError) as raised:
        Project.load(path)
    message = str(raised.value).removeprefix(str(path))
    assert message.startswith(f", line {line + 3}: ")
    assert advice in message and "secret" not in message


def test_rich_text_is_named(tmp_path):
    path = tmp_path / "c.toml"
    path.write_text("{\\rtf1\\ansi " + SOURCE)
    with pytest.raises(ConfigError, match="save it as plain text"):
        Project.load(path)
