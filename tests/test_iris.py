from urllib.parse import unquote, urljoin

import pytest
import requests
from hypothesis import given
from hypothesis import strategies as st

from oai2lod import iris

AWKWARD = st.lists(st.sampled_from([*'a/.%#?+ :é&\\"<', "..", "%2F", ".ttl", "\n"]), min_size=1)
IDENTIFIERS = (AWKWARD.map("".join) | st.text(min_size=1)).filter(lambda i: i not in (".", ".."))


@given(IDENTIFIERS)
def test_an_identifier_survives_its_iri_and_any_client(identifier):
    base = "http://example.org/lod/"
    iri = base + iris.item_iri(identifier)
    assert iris.is_valid(iri)
    sent = requests.Request("GET", urljoin("http://example.org/", iri)).prepare().url
    assert unquote(sent.removeprefix(base + iris.ITEM_PATH)) == identifier


def test_colons_and_slashes_stay_literal():
    assert iris.item_iri("oai:x.org:12/3 é") == "resource/item/oai:x.org:12/3%20%C3%A9"


@pytest.mark.parametrize(
    ("text", "iri"),
    [
        (" http://x.org/a b\n", "http://x.org/a%20b"),
        ("http://x.org/100%", "http://x.org/100%25"),
        ("http://x.org/a#b#c", "http://x.org/a#b%23c"),
        ("https://doi.org/10.1/(SICI)1<2::A>", "https://doi.org/10.1/(SICI)1%3C2::A%3E"),
        ("http://x.org/a/../b/./c", "http://x.org/b/c"),
        ("http://x.org/Αθήνα?q=[1]", "http://x.org/Αθήνα?q=%5B1%5D"),
        ("http://x.org/a\u00a0b", "http://x.org/a%C2%A0b"),
        ("urn:nbn:de:1", "urn:nbn:de:1"),
        ("http://", None),
        ("http://x.org:port/", None),
        ("http://x.org and more", None),
        ("www.x.org", None),
    ],
)
def test_iris_are_repaired_or_refused(text, iri):
    assert iris.repair_iri(text) == iri


@given(st.sampled_from(["http://x.org", "http://", ""]), AWKWARD.map("".join) | st.text())
def test_a_repaired_iri_is_valid_and_needs_no_more_repair(start, rest):
    if iri := iris.repair_iri(start + rest):
        assert iris.is_valid(iri)
        assert iris.repair_iri(iri) == iri


@pytest.mark.parametrize(
    ("tag", "repaired"),
    [("en_US", "en-US"), (" de ", "de"), ("el_GR.UTF-8", "el-GR"), ("*", ""), ("en US", "")],
)
def test_language_tags_are_repaired_or_dropped(tag, repaired):
    assert iris.repair_language(tag) == repaired


@given(st.text())
def test_any_upstream_spec_becomes_a_legal_one_below_its_source(spec):
    ours = iris.source_set("a", spec)
    assert iris.SET_SPEC.fullmatch(ours)
    assert ours.startswith("a:")


def test_ancestors_come_first_and_once():
    assert iris.with_ancestors(("a:b:c", "a:d")) == ("a", "a:b", "a:b:c", "a:d")
