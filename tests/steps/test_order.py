"""Steps in the wrong order get a warning, and usual idioms get none."""

import pytest

from oai2lod.project import Project
from oai2lod.steps import order
from tests.steps.notation import steps
from tests.support.needs import ROOT
from tests.support.site import Site

FILL = '{ do = "fill", field = "dc:language", value = "el" }'
TAG = '{ do = "tag_language" }'


def warned(*tables):
    return list(order.warnings(order.placed("steps", steps(", ".join(tables)))))


@pytest.mark.parametrize(
    "tables",
    [
        ('{ do = "normalize_language" }', FILL),
        (TAG, FILL, TAG),
        ('{ do = "remove", field = "dc:language" }', FILL, TAG),
        ('{ do = "rename", field = "dc:language", to = "old" }', FILL),
        ('{ do = "remove", field = "dc:language", only = { equals = "other" } }', TAG),
        ('{ do = "clean", where = { field = "dc:language", exists = false } }', FILL),
        ('{ do = "fill", field = "dc:language", value = "{tongue}" }', FILL),
        (
            '{ do = "fill", field = "a", value = "1", where = { field = "b", equals = "2" } }',
            '{ do = "copy", field = "a", to = "b" }',
        ),
    ],
)
def test_an_idiom_is_no_wrong_order(tables):
    assert warned(*tables) == []


def test_a_filter_before_the_step_that_fills_its_field_is():
    keep = '{ do = "keep", where = { field = "dc:language", exists = true } }'
    assert warned(keep, FILL) == [
        "steps[1] (keep): wrong order: it reads dc:language before steps[2] (fill) writes it; "
        "move it after that"
    ]


def test_so_is_a_default_before_a_more_exact_one():
    exact = '{ do = "fill", field = "dc:language", value = "en", where = { set = "a:b" } }'
    assert "leaves no dc:language empty" in warned(FILL, exact)[0]
    assert warned(exact, FILL) == []


def test_the_examples_get_no_warning():
    for path in ("dspace-to-europeana", "cleaning-proxy", "discipline-sets"):
        config = Project.load(ROOT / "examples" / path / "oai2lod.toml").config
        assert [each for name in config.sources for each in config.warnings(name)] == []


def test_harvest_remap_and_preview_warn_also_of_a_formats_steps(tmp_path):
    (tmp_path / "a.csv").write_text("id,title,shelf\n1,Faust,7\n")
    site = Site(
        tmp_path,
        f"""[sources.a]
        type = "csv"
        path = "a.csv"
        steps = [{TAG}, {FILL}, {{ do = "remove", field = "shelf" }}]
        [formats.oai_dc]
        steps = [{{ do = "copy", field = "shelf", to = "dc:identifier" }}]""",
    )
    for command in (["harvest"], ["remap"], ["preview", "a"]):
        said = site.run(*command).err
        assert "sources.a.steps[1] (tag_language): wrong order" in said
        assert "formats.oai_dc.steps[1] (copy): wrong order: it reads shelf" in said
