"""Every example in docs/steps.md does what it shows."""

import re

import pytest

from oai2lod.config import plugin, plugin_names
from oai2lod.config.settings import known_keys
from oai2lod.steps import order
from oai2lod.steps.base import Dropped, trail_of
from oai2lod.steps.chain import run
from oai2lod.steps.conditions import Condition
from tests.steps.notation import applied, described, record, steps, value
from tests.support.needs import ROOT, module

PAGE = (ROOT / "docs" / "steps.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(r"(?s)```toml\nsteps = \[([^`]*)\]\n```\n```diff\n(.*?)```", PAGE)


def rows(heading):
    """The cells of a table, each as the pieces of code in it."""
    table = re.search(rf"(?m)^\| {heading} \|.*\n.*\n((?:\|.*\n)+)", PAGE)[1]
    return [
        [re.findall("`([^`]+)`", cell) for cell in line[2:-2].split(" | ")]
        for line in table.splitlines()
    ]


@pytest.fixture
def folder(tmp_path):
    for name, content in re.findall(r"(?s)\n`([\w.]+)`:\n```\w+\n(.*?)```", PAGE):
        (tmp_path / name).write_text(content, encoding="utf-8")
    return tmp_path


@pytest.mark.parametrize(("tables", "diff"), EXAMPLES, ids=[t.split('"')[1] for t, _ in EXAMPLES])
def test_a_step_does_what_its_example_shows(tables, diff, folder):
    if "country" in tables:
        module("pyproj"), module("tzfpy")
    claimed = {}
    for part in diff.split("\n\n"):
        before, after = (
            [line[2:] for line in part.splitlines() if line[0] != sign] for sign in "+-"
        )
        changed, context = described(*before)
        try:
            run(steps(tables, folder), changed, context, "steps")
        except Dropped as reason:
            assert after == ["dropped: " + str(reason).split("): ", 1)[1]]
            continue
        key = context.natives[0].key
        winners = {claimed.setdefault(claim, key) for claim in trail_of(context).claims} - {key}
        if winners:
            assert after == [f"dropped: a repeat of {winners.pop()}"]
        else:
            assert changed == record(*after)


@pytest.mark.parametrize(("condition", "meeting", "failing"), rows("Condition"))
def test_a_condition_holds_where_its_example_says(condition, meeting, failing, folder):
    where = steps(f'{{ do = "keep", where = {condition[0]} }}', folder)[0].where
    assert where.holds(*described(*meeting))
    assert not where.holds(*described(*failing))


@pytest.mark.parametrize("kind", ["date", "language", "rights"])
def test_values_become_what_the_tables_say_and_then_stay_so(kind):
    step, field = f'{{ do = "normalize_{kind}" }}', f"dc:{kind}"
    for texts, results in rows(kind.title()):
        for text in texts:
            [expected] = results or [text]
            for given in (text, expected):
                assert applied(step, f"{field} = {given}")[0].values(field) == [value(expected)]


def test_points_are_read_as_the_table_says():
    for texts, expected in rows("Point"):
        for text in texts:
            placed, _ = applied('{ do = "locate", point = "at" }', f"at = {text}")
            assert list(map(placed.label, placed.values("dcterms:spatial"))) == expected, text
            assert placed.texts("place_flag") == ([] if expected else ["unusable"])


@pytest.mark.parametrize("tables", [tables for tables, _ in rows("Wrong order")])
def test_each_wrong_order_is_warned_of_and_its_reverse_is_not(tables):
    def warned(tables):
        return list(order.warnings(order.placed("steps", steps(", ".join(tables)))))

    [warning] = warned(tables)
    assert "steps[1]" in warning and "steps[2]" in warning
    assert warned(tables[::-1]) == []


@pytest.mark.parametrize("name", plugin_names("steps"))
def test_every_step_has_an_example_and_names_its_settings(name):
    assert any(f'do = "{name}"' in tables for tables, _ in EXAMPLES)
    assert [key for key in known_keys(plugin("steps", name, "do")) if f"`{key}`" not in PAGE] == []


def test_every_key_of_a_condition_has_an_example():
    shown = " ".join(condition[0] for condition, _, _ in rows("Condition"))
    assert [key for key in known_keys(Condition) if f" {key} = " not in shown] == []


def test_no_example_is_passed_over():
    assert len(EXAMPLES) == PAGE.count("```diff")
