import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from oai2lod.errors import ConfigError
from oai2lod.row import to_xml
from oai2lod.sources import window
from oai2lod.sources.rows import row_of
from tests.support.files import read, reader

ITEMS = [
    {"id": 1, "title": "Café", "makers": [{"name": "Ann", "role": "artist"}, {"name": "Bo"}]},
    {"id": 2, "title": "Über", "makers": None, "size": 12},
    {"id": 3, "title": "Three"},
]
LINES = "".join(json.dumps(item) + "\n" for item in ITEMS)
SAVED = {
    "lines": LINES,
    "indented": json.dumps(ITEMS, indent=2, sort_keys=True, ensure_ascii=False),
    "one after another": "".join(json.dumps(item, indent=1) for item in ITEMS),
    "utf-16": json.dumps(ITEMS).encode("utf-16"),
    "wrapped": json.dumps({"title": "Export", "response": {"count": 3, "docs": ITEMS}}),
    "wrapped under any name": json.dumps({"count": 3, "Werke": ITEMS}),
    "pages": json.dumps({"items": ITEMS[:2]}) + "\n" + json.dumps({"items": ITEMS[2:]}),
    "filed by id": json.dumps({item["id"]: item for item in ITEMS}),
    "numbers": LINES.replace('"id": 1', '"id": "1"').replace("12", "1.20E1"),
    "by hand": "// ours\n" + json.dumps(ITEMS, indent=1).replace('"Bo"', '"Bo",')[:-2] + ",\n]",
}


@pytest.fixture
def load(tmp_path):
    return reader(tmp_path, "json", "a.json")


@pytest.mark.parametrize("how", SAVED)
def test_the_way_it_was_saved_changes_nothing(load, how):
    expected = load(json.dumps(ITEMS)).payloads
    result = load(SAVED[how], **({"records": "items"} if how == "pages" else {}))
    assert result.payloads == expected and result.keys == ["1", "2", "3"]
    assert result.complete


def test_a_file_can_be_one_record_though_it_holds_a_list(tmp_path):
    for item in ITEMS:
        (tmp_path / f"{item['id']}.json").write_text(json.dumps(item, indent=2))
    assert read("json", tmp_path).titles == ["Café", "Über", "Three"]


def test_paths_reach_nested_values_for_ids_and_fields(load):
    result = load(LINES, id="makers[role=artist].name", fields={"dc:creator": "makers.name"})
    assert (result.keys, result.texts("dc:creator")) == (["Ann"], [["Ann", "Bo"]])
    assert [rejected.place for rejected in result.rejected] == ["a.json, line 2", "a.json, line 3"]


def test_long_ids_keep_every_digit(load):
    assert load('[{"id": 12345678901234567890123}]').keys == ["12345678901234567890123"]


@pytest.mark.parametrize(
    "text",
    [
        '{"id": 1}\n{"id": 2, "title": "cut\n{"id": 3}\n',
        '[{"id": 1}, {"id": 2, "title": oops}, {"id": 3}]',
        '[{"id": 1}, {"id": 2, "x": ' + "[" * 5000 + "]" * 5000 + '}, {"id": 3}]',
        '[\n {"id": 1},\n {"id": 2, "title": "12" disc"},\n {"id": 3, "title": "Three"}\n]',
        '[\n {"id": 1},\n {"id": 2, "a": {"b": 1},\n {"id": 3, "title": "Three"}\n]',
    ],
    ids=["lines", "list", "deep", "stray quote", "lost brace"],
)
def test_a_broken_record_costs_that_record(load, text):
    result = load(text)
    assert (result.keys, [r.key for r in result.rejected]) == (["1", "3"], ["2"])
    assert result.complete


@pytest.mark.parametrize(
    "text", ["[]", '{"items": []}', "{}", "null", "<html>", '{"error": "busy"}']
)
def test_an_answer_without_records_completes_nothing(load, text):
    result = load(text)
    assert result.error and not result.complete


def test_a_wrong_path_is_an_error_that_offers_the_right_one(load):
    with pytest.raises(ConfigError, match=r'did you mean "makers\.name"'):
        load(LINES, fields={"dc:creator": "name"})
    assert "its keys are Werke" in load(json.dumps({"Werke": ITEMS}), records="works").error


VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.text('a"\\]},é\n', max_size=4),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from("xy"), inner),
    max_leaves=6,
)


@given(st.lists(VALUES, min_size=1, max_size=4), st.integers(1, 9), st.sampled_from([None, 1]))
def test_reading_in_small_pieces_agrees_with_python(tmp_path, values, chunk, indent):
    items = [{"id": n, "v": value} for n, value in enumerate(values)]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(window, "_CHUNK", chunk)
        result = reader(tmp_path, "json", "a")(
            json.dumps({"n": 12345, "data": items}, indent=indent)
        )
    assert list(result.payloads.values()) == [to_xml(row_of(item.items())) for item in items]
