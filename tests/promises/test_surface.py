from pathlib import Path

from tests.promises.surface import surface

PROMISED = set(Path(__file__).with_name("surface.txt").read_text("utf-8").splitlines())


def test_all_that_was_promised_is_still_there():
    assert sorted(PROMISED - surface()) == []


def test_nothing_becomes_a_promise_by_accident():
    assert sorted(surface() - PROMISED) == []
