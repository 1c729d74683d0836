import pytest

from oai2lod.errors import ConfigError
from oai2lod.project import Project

SOURCE = '[sources.a]\ntype = "oai"\nurl = "http://127.0.0.1/oai"\n'


def load(tmp_path, text, encoding="utf-8"):
    (tmp_path / "c.toml").write_bytes(text.encode(encoding))
    return Project.load(tmp_path / "c.toml")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            '[server]\nbase_ur = "x"',
            'line 2: server.base_ur: unknown key; did you mean "base_url"?',
        ),
        (SOURCE + "step = []", 'line 4: sources.a.step: unknown key; did you mean "steps"?'),
        (
            '[sources.a]\ntype = "oia"',
            'line 2: sources.a.type: "oia" is unknown; did you mean "oai"',
        ),
        ('\n[sources.a]\ntype = "oai"', "line 2: sources.a.url: this is required"),
        (SOURCE + 'every = "daily"', 'sources.a.every: "daily" is not understood; write it like'),
        (SOURCE + "retry_wait = inf", 'retry_wait: "inf" is not understood'),
        (
            '[sources.a]\ntype = "xml"\npath = "c.toml"\nfields = { "dc:title" = "a[lower(.)]" }',
            "XPath 1.0 has no function lower()",
        ),
        (SOURCE + 'every = "61 * * * *"', "not a cron expression"),
        (SOURCE + 'stylesheet = "no.xsl"', "sources.a.stylesheet: cannot read"),
        (
            SOURCE + 'steps = [\n{ do = "clean" },\n{ do = "remove", field = "dx:title" },\n]',
            "line 6: sources.a.steps[2].field",
        ),
        (SOURCE + 'steps = [{ do = "remove", field = "dc:titel" }]', 'did you mean "dc:title"?'),
        (SOURCE + 'steps = [{ do = "remove", field = "edm:isshownat" }]', '"edm:isShownAt"?'),
        (SOURCE.replace("s.a", 's."a b"'), "a name may hold only"),
        (SOURCE + '[sets.a]\nwhere = { source = "a" }', "sets.a: a source has this name"),
        (SOURCE + '[sets.b]\nname = "B"', "sets.b: say which records"),
        (SOURCE + '[sets.b]\nwhere = { source = "aa" }', 'no source "aa"; did you mean "a"?'),
        (SOURCE + '[sets.b]\nwhere = { set = "theses" }', '"source:set"'),
        ("[formats.emd]", 'formats.emd: unknown format; did you mean "edm"?'),
        (
            SOURCE + '[[links]]\nsource = "a"\ntarget = "b"',
            'links[1].target: there is no source "b"',
        ),
        (
            '[server]\nname = "${OAI2LOD_UNSET}"',
            "server.name: the environment variable OAI2LOD_UNSET",
        ),
        ("[server]\nname = “Mine”", "typographic quote"),
        ('data_dir = "C:\\Users\\x"', "'single quotes'"),
        ('[server]\nport = "many"', "server.port: this should be a whole number"),
        ('[server]\nbase_url = "data.example.org"', "not a web address"),
    ],
)
def test_a_mistake_is_named_with_its_place_and_fix(tmp_path, text, message):
    with pytest.raises(ConfigError) as raised:
        load(tmp_path, text)
    assert "c.toml" in str(raised.value)
    assert message in str(raised.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_a_config_is_read_as_editors_save_it(tmp_path, encoding, ending):
    project = load(tmp_path, f'[server]{ending}name = "Bücherei"{ending}', encoding)
    assert project.config.server.name == "Bücherei"


def test_a_code_page_is_not_guessed(tmp_path):
    with pytest.raises(ConfigError, match="line 2: this is not UTF-8"):
        load(tmp_path, '[server]\nname = "Bücherei"', "cp1252")


def test_the_environment_fills_in_secrets(tmp_path, monkeypatch):
    monkeypatch.setenv("WORD", 'a"b')
    assert load(tmp_path, '[server]\nname = "${WORD} $${WORD}"').config.server.name == 'a"b ${WORD}'


def test_paths_are_relative_to_the_file_and_the_base_url_is_a_folder(tmp_path):
    project = load(tmp_path, '[server]\nbase_url = "https://data.example.org/lod"')
    assert project.data_dir == tmp_path / "data"
    assert project.bases() == ["https://data.example.org/lod/"]
    assert project.config.server.domain == "data.example.org"


def test_the_case_of_a_type_does_not_matter(tmp_path):
    project = load(tmp_path, SOURCE.replace('"oai"', '"OAI"'))
    assert project.config.sources["a"].reader.format_names == ("oai_dc",)
