import json
from urllib.parse import quote_plus

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from oai2lod.web import markup
from oai2lod.web.display import Row, Shown
from oai2lod.web.signposts import Link
from tests.web.catalogue import HOSTILE


@given(st.text("az09_.~-:/,<> +%&=é\n", max_size=12))
def test_a_value_is_quoted_as_urllib_would(text):
    assert markup.in_query(text) == quote_plus(text)


@pytest.mark.parametrize("search", ["", HOSTILE])
@pytest.mark.parametrize("href", ["", f'http://{HOSTILE[2:8]}<b>"/{HOSTILE}'])
def test_every_part_of_a_field_stays_text(search, href):
    def entry(rows):
        return Shown(HOSTILE, f"de-{HOSTILE}", href, HOSTILE, rows, search, 2)

    inner = [Row(HOSTILE, HOSTILE, [entry([])] * 16)]
    root = etree.fromstring(markup.fields([Row(HOSTILE, HOSTILE, [entry(inner)])]))
    names = {"dl", "dt", "dd", "div", "span", "a", "small", "details", "summary"}
    assert {element.tag for element in root.iter()} <= names
    assert set(root.xpath("//dt/text() | //@title | //@id | //*[@dir]/text()")) == {HOSTILE}
    assert set(root.xpath("//@href")) == {search, href} - {""}
    assert len(root.xpath("//*[@dir]")) == 17


def test_every_part_of_a_head_stays_text():
    summary = {"name": HOSTILE, "description": HOSTILE}
    head = markup.for_machines([Link("item", HOSTILE, HOSTILE)], summary, HOSTILE)
    root = etree.fromstring(f"<head>{head}{markup.downloads(HOSTILE)}</head>")
    assert json.loads(root.findtext("script")) == summary
    assert all(text.startswith(HOSTILE) for text in root.xpath("//@href | //@content"))
    assert root.xpath("link[@rel='item']/@type") == [HOSTILE]
