import subprocess
import sys

import pytest
import rdflib
from rdflib.namespace import DC

import oai2lod
from tests.support.site import Site, oai_source
from tests.support.upstream import Reply, Upstream, dc


def test_every_public_name_loads():
    assert [getattr(oai2lod, name).__name__ for name in oai2lod.__all__] == oai2lod.__all__


def test_a_graph_stays_as_it_was_while_harvests_go_on(tmp_path):
    with Upstream() as upstream:
        instance, graphs = oai2lod.open(Site(tmp_path, oai_source(upstream)).path), []
        for title in "ABC":
            upstream.put("1", dc(title=title))
            instance.harvest()
            graphs.append(instance.graph())
        upstream.spoil = lambda *_: Reply(b"", 404)
        with pytest.raises(oai2lod.Oai2lodError, match=r"^a: .*404"):
            instance.harvest("a", full=True)
    assert isinstance(graphs[0], rdflib.Graph)
    assert [str(title) for graph in graphs for title in graph.objects(None, DC.title)] == [
        "A",
        "B",
        "C",
    ]
    assert [row.t for row in graphs[0].query("SELECT ?t { ?s dc:title ?t }")] == [
        rdflib.Literal("A")
    ]


def test_a_plain_script_can_harvest_enough_to_need_workers(tmp_path):
    (tmp_path / "a.csv").write_text("id,title\n" + "".join(f"{n},Title {n}\n" for n in range(2600)))
    Site(tmp_path, '[sources.a]\ntype = "csv"\npath = "a.csv"')
    (tmp_path / "script.py").write_text('import oai2lod\nprint(oai2lod.open().harvest()[0]["new"])')
    ran = subprocess.run(
        [sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True
    )
    assert (ran.stdout, ran.stderr) == ("2600\n", "")
