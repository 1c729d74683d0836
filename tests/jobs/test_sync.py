"""The graph takes triples straight from a job only while they are still true."""

import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from oai2lod.archive.items import compressed
from oai2lod.formats import rdf
from oai2lod.graph.snapshots import GraphFolder
from oai2lod.jobs.indexing import sync
from oai2lod.jobs.session import Session
from oai2lod.project import Project
from tests.support.records import RECORDS
from tests.support.site import Site, eventually, oai_source, parsed
from tests.support.upstream import Upstream, dc, synthetic

EVERYTHING = "CONSTRUCT WHERE { ?s ?p ?o }"
FIRST, SECOND = (f"oai:upstream.example.org:{n}" for n in (0, 1))


@pytest.fixture
def upstream():
    with Upstream(synthetic(20)) as upstream:
        yield upstream


def agrees(site):
    return set(parsed(site.run("query", EVERYTHING).out, "ttl")) == set(site.graph())


@given(RECORDS)
def test_triples_made_for_any_base_are_those_made_for_one(record):
    base = "https://example.org/lod/"
    assert rdf.placed(rdf.unplaced_ntriples(record), base).decode() == rdf.ntriples(record, base)


@given(st.binary(max_size=40), st.integers(1, 100))
def test_a_stored_payload_unpacks_whatever_its_size(piece, times):
    assert zlib.decompress(compressed(piece * times)) == piece * times


@pytest.mark.parametrize("memory", [1, 2**20])
def test_a_new_record_is_not_read_back_from_the_archive(tmp_path, upstream, monkeypatch, memory):
    monkeypatch.setattr("oai2lod.jobs.indexing.handover._MOST_IN_MEMORY", memory)
    asked, read = [], sync.read
    monkeypatch.setattr(sync, "read", lambda archive, ids: asked.extend(ids) or read(archive, ids))
    monkeypatch.setattr(sync, "_SHORTEST_WAIT", 600)
    site = Site(tmp_path, oai_source(upstream))
    site.harvest()
    assert not asked
    assert agrees(site)


def test_what_changes_again_before_it_is_indexed_leaves_no_trace(tmp_path, upstream, monkeypatch):
    monkeypatch.setattr(sync, "_SHORTEST_WAIT", 600)
    site = Site(tmp_path, oai_source(upstream))
    with Session.open(Project.load(site.path)) as session:
        session.harvest("a")
        upstream.put(FIRST, dc(title="Second thoughts"))
        upstream.delete(SECOND)
        session.harvest("a")
    assert "Second thoughts" in site.export()
    assert agrees(site)


def test_a_job_goes_on_from_what_another_has_indexed(tmp_path, upstream, monkeypatch):
    monkeypatch.setattr(sync, "_SHORTEST_WAIT", 0.01)
    with Upstream(synthetic(5, seed=2)) as other:
        site = Site(tmp_path, oai_source(upstream) + oai_source(other, "b"))
        project = Project.load(site.path)
        folder = GraphFolder(project.data_dir, site.base)
        with Session.open(project) as session:
            session.harvest("a")
            eventually(lambda: not sync.is_behind(session.archive, folder))
            monkeypatch.setattr(sync, "is_behind", lambda *_: False)
            site.harvest("b")
            upstream.put(FIRST, dc(title="Second thoughts"))
            session.harvest("a")
    assert agrees(site)
    assert not list(folder.path.glob("*draft*"))
