"""SPARQL allows space before any bracket, which the store's parser does not."""

import pytest

from oai2lod.graph.guard import BadQuery
from oai2lod.graph.rdflib_view import rdflib_graph
from oai2lod.graph.snapshots import GraphFolder
from tests.graph.test_guard import ask
from tests.support.upstream import Reply, Server


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("CONCAT ('a', 'b')", "ab"),
        ("coalesce\n\t(?service, concat # not here (\n ('a'))", "a"),
        ("isBlank(BNODE ())", "true"),
        ("CONCAT ('CONCAT (', '''it's BNODE (''', STR(<urn:a#b>))", "CONCAT (it's BNODE (urn:a#b"),
        ("IF(1<2, CONCAT ('a'), 2>1)", "a"),
    ],
)
def test_a_space_before_a_functions_bracket_changes_nothing(tmp_path, expression, value):
    query = f"SELECT ({expression} AS ?x) {{}} ORDER BY ?x"
    assert ask(query).splitlines() == ["x", value]
    graph = rdflib_graph(GraphFolder(tmp_path, "http://example.org/"))
    assert [str(row.x) for row in graph.query(query)] == [value]


def test_what_else_is_wrong_is_told_at_its_own_place():
    errors = []
    for call in ("CONCAT ('a')", "CONCAT( 'a')"):
        with pytest.raises(BadQuery) as raised:
            ask(f"SELECT ({call} AS ?x) {{ ?s ?p }}")
        errors.append(str(raised.value).partition(" expected")[0])
    assert errors[0] == errors[1] and "1:" in errors[0]


def test_service_is_refused_all_the_same():
    with Server(lambda _: Reply(b"")) as server:
        with pytest.raises(BadQuery, match="SERVICE is refused"):
            ask(f"SELECT (CONCAT ('a') AS ?x) {{ SERVICE <{server.url}> {{}} }}")
        assert not server.requests
